// The expectations of shader tests. Only a compilation of tests sees them.
//
// Their bodies are empty: whoever runs the tests replaces each by a comparison. Those with a message
// become a function whose body only prints it, for the runner to take apart.

void expect<T : __Bool>(T condition) {}
void expectEqual<T>(T got, T want) {}
void expectNotEqual<T>(T got, T want) {}
void expectLess<T>(T got, T want) {}
void expectLessEqual<T>(T got, T want) {}
void expectGreater<T>(T got, T want) {}
void expectGreaterEqual<T>(T got, T want) {}
void expectNear<T>(T got, T want, float tolerance) {}
void expectNearRelative<T>(T got, T want, float tolerance) {}
void expectNearUlps<T>(T got, T want, uint ulps) {}

[__intrinsic("expect")]
void expect<T : __Bool, each A>(T condition, string format, expand each A args);

[__intrinsic("expect")]
void expectEqual<T, each A>(T got, T want, string format, expand each A args);

[__intrinsic("expect")]
void expectNotEqual<T, each A>(T got, T want, string format, expand each A args);

[__intrinsic("expect")]
void expectLess<T, each A>(T got, T want, string format, expand each A args);

[__intrinsic("expect")]
void expectLessEqual<T, each A>(T got, T want, string format, expand each A args);

[__intrinsic("expect")]
void expectGreater<T, each A>(T got, T want, string format, expand each A args);

[__intrinsic("expect")]
void expectGreaterEqual<T, each A>(T got, T want, string format, expand each A args);

[__intrinsic("expect")]
void expectNear<T, each A>(T got, T want, float tolerance, string format, expand each A args);

[__intrinsic("expect")]
void expectNearRelative<T, each A>(T got, T want, float tolerance, string format, expand each A args);

[__intrinsic("expect")]
void expectNearUlps<T, each A>(T got, T want, uint ulps, string format, expand each A args);


// For expectGradient(f, args...), this judges the slope of one number that f gives by one that it takes.
// The samples are that output, with the input from two steps below its value to two above. A derivative
// lies between the slopes to either side, also at a kink, but for rounding and for a change of curvature.
void __expectSlope<T : __Float>(T forward, T backward, T samples[5], T step, T precision, int output, int input)
{
    T left = (samples[2] - samples[1]) / step, right = (samples[3] - samples[2]) / step;
    T slope = (left + right) / 2, coarse = (samples[4] - samples[0]) / (4 * step);
    T rounding = 16 * precision * max(abs(samples[2]), T(1)) / step;
    T tolerance = abs(left - right) / 2 + abs(coarse - slope) + rounding + abs(slope) * sqrt(precision);

    // The two modes must agree more closely than that.
    T apart = max(abs(slope), T(1)) * sqrt(precision);
    if (abs(forward - slope) <= tolerance && abs(backward - slope) <= tolerance)
    {
        slope = forward;
        tolerance = apart;
    }
    expectNear(vector<T, 2>(forward, backward), vector<T, 2>(slope), float(tolerance),
               "fwd_diff and bwd_diff of output %d by input %d", output, input);
}
