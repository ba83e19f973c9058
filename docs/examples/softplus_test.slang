[Differentiable, BackwardDerivative(softplusBackward)]
float softplus(float x) { return log(1 + exp(x)); }

void softplusBackward(inout DifferentialPair<float> x, float d)
{
#ifdef WRONG_SIGN
    updateDiff(x, d / (1 + exp(x.p)));
#else
    updateDiff(x, d / (1 + exp(-x.p)));
#endif
}

void testSoftplus()
{
    expectGradient(softplus, 2.0);
}
