[Differentiable, BackwardDerivative(softplusBackward)]
float softplus(float x) { return log(1 + exp(x)); }

void softplusBackward(inout DifferentialPair<float> x, float d)
{
    updateDiff(x, d / (1 + exp(x.p))); // the sign is wrong
}

void testSoftplus()
{
    expectGradient(softplus, 2.0);
}
