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
