package preprocess

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// pieces are the lines of random headers. A and B come from the command line.
var pieces = []string{
	"#define C A + 1", "#define C 2", "#undef C", "#define F(x) [x C]", "#define F(x...) #x", "#undef F",
	"#define G(x, y) x##y", "#define H F", "#undef A", "#define __LINE__",
	"#if A\nyes\n#else\nno\n#endif", "#if B > 1\n#define D (\n#if A\n#endif\n#endif",
	"F(\n#if A\nC\n#endif\n)", "F\n#pragma between\n(B)", "H(A)", "F(F(1))", "G(A, B) G(C,)", "F", "D 1)",
	"A", "C", "__COUNTER__", "__LINE__", `_Pragma("pack_matrix(row_major)")`, "#line 90",
}

func randomHeader(r *rand.Rand) string {
	var text strings.Builder
	for range 30 {
		fmt.Fprintln(&text, pieces[r.IntN(len(pieces))])
		if r.IntN(2) == 0 {
			fmt.Fprintln(&text, strings.Repeat("word ", fewestTokens)+";")
		}
	}
	return text.String()
}

// preprocessed includes a header after a main file of some length, and returns all that comes of it.
func preprocessed(header string, padding int, cfg Config) (tokens []syntax.Token, rest string) {
	cfg.Diags = &diag.List{Files: &diag.FileSet{}}
	main := cfg.Diags.Files.AddFile("main", strings.Repeat("\n", padding)+"#include <h>\nC F(1)")
	included := cfg.Diags.Files.AddFile("h", header)
	cfg.Include = func(string, bool, *diag.File) (*diag.File, error) { return included, nil }
	consulted := ""
	cfg.Consulted = func(name string) { consulted += name }
	out := File(main, cfg)
	return out.Tokens, fmt.Sprint(out.Packing, out.kept, out.Partial, consulted, *included, cfg.Diags.All())
}

func TestMemoryChangesNothing(t *testing.T) {
	r, kept := rand.New(rand.NewPCG(1, 2)), 0
	for range 300 {
		header, memory := randomHeader(r), &Memory{}
		for range 12 {
			cfg := Config{Defines: []string{fmt.Sprint("A=", r.IntN(2)), fmt.Sprint("B=", r.IntN(3))}}
			cfg.LegacyPaste = r.IntN(4) == 0
			padding := r.IntN(5)
			want, wantRest := preprocessed(header, padding, cfg)
			cfg.Memory = memory
			got, gotRest := preprocessed(header, padding, cfg)
			if !slices.Equal(got, want) || gotRest != wantRest {
				t.Fatalf("with %v:\n%s\n got %v\n%s\nwant %v\n%s", cfg.Defines, header, got, gotRest, want, wantRest)
			}
		}
		for _, text := range memory.texts {
			kept += len(text.at)
		}
	}
	if kept < 300 {
		t.Errorf("only %d passages were kept", kept)
	}
}

func TestAPassageIsExpandedOnceForEachMeaning(t *testing.T) {
	header := strings.Repeat("A ", fewestTokens) + "\n#pragma next\n" + strings.Repeat("B ", fewestTokens)
	memory := &Memory{}
	for b := range 10 {
		preprocessed(header, 0, Config{Defines: []string{"A=1", fmt.Sprint("B=", b)}, Memory: memory})
	}
	at := memory.texts[textKey{text: header}].at
	if same, differing := len(at[0]), len(at[strings.Index(header, "B")]); same != 1 || differing != mostVariants {
		t.Errorf("the passages have %d and %d variants, want 1 and %d", same, differing, mostVariants)
	}
}
