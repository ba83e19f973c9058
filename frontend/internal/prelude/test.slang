// The expectations of shader tests. Only a compilation of tests sees them.
//
// Their bodies are empty: whoever runs the tests replaces each call by a comparison.

void expect<T : __Bool>(T condition) {}
void expectEqual<T>(T got, T want) {}
void expectNear<T>(T got, T want, float tolerance) {}
