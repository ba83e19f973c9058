package text_test

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/text"
)

// testdata/all.slir is version 1 of the format. It must parse for ever.
func sample(t testing.TB) []byte {
	data, err := os.ReadFile("testdata/all.slir")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func reprint(data []byte) ([]byte, error) {
	var diags diag.List
	m := text.Parse("a.slir", data, &diags)
	if m == nil {
		return nil, diags.Err()
	}
	return text.Print(m.Clone(), text.Options{}), nil
}

func TestRoundTrip(t *testing.T) {
	want := sample(t)
	for name, data := range map[string][]byte{
		"plain":    want,
		"windows":  append([]byte("\uFEFF"), bytes.ReplaceAll(want, []byte("\n"), []byte("\r\n"))...),
		"comments": bytes.ReplaceAll(want, []byte("\n"), []byte("\t// note\n\n")),
		"unended":  bytes.TrimSpace(want),
	} {
		got, err := reprint(data)
		if diff := cmp.Diff(string(want), string(got)); err != nil || diff != "" {
			t.Errorf("%s: %v (-want +got):\n%s", name, err, diff)
		}
	}
}

func TestErrors(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{`#format("rgba8")`, `#format("rgba9")`, `"rgba9" is no image format`},
		{"slir 1", "slir 3", "1:6: error: this slir reads versions 1 to 2"},
		{"add %i, 1u", "add %i, 1", "63:15: error: @operator+: add: an operand has type i32, want u32"},
		{"add %i, 1u", "addd %i, 1u", `did you mean "add"?`},
		{"add %i, 1u", "add %i,\u00a01u", "non-breaking space"},
		{"add %i, 1u", "add %i", "has 1 operands, want 2"},
		{"ge %i, %n", "ge %i, 1.0", "43:16: error: @operator+: ge"},
		{"return %sum", "return %4", "operand 1 (wave_reduce ) is not in scope"},
		{"return %sum", "return %summ", `%summ is not defined above; did you mean "%sum"?`},
		{"  return %sum\n", "", "the function ends without return"},
		{"        discard", "next ^loop1 %i, %2", "only the loop's own region may end in next"},
		{"exit 2.0", "exit", "has 0 operands, want 1"},
		{"case 2:", "case 1:", "a label stands twice"},
		{"field[turn]", "field[9]", "has no part 9"},
		{"swizzle[zx]", "swizzle[zw]", "has no component 3"},
		{"store %4, f32x2(0.5)", "store @scale, 1.0", "the space special is read-only"},
		{"#group_size(8, 1, 1)", "", "each side of a workgroup"},
		{"[4][2]u64", "std430<[2]u64>", "only buffers, hold laid-out types"},
		{"[4][2]u64", strings.Repeat("[1]", 3000) + "u64", "deeper than the limit"},
		{"#unroll", "#unrol", `did you mean "unroll"?`},
		{"1.0, -inf", "1e9, -inf", "expected a number of type f16"},
	} {
		_, err := reprint(bytes.Replace(sample(t), []byte(c.old), []byte(c.new), 1))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %.40q: got %v, want %q", c.new, err, c.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sample(f))
	f.Fuzz(func(t *testing.T, data []byte) {
		first, err := reprint(data)
		if err != nil {
			return
		}
		if second, err := reprint(first); err != nil || !bytes.Equal(first, second) {
			t.Errorf("%v\nfirst:\n%s\nsecond:\n%s", err, first, second)
		}
	})
}

func TestAttributesOfVersion1BecomeModes(t *testing.T) {
	const old = `slir 1

func @main() #entry(fragment, "main") #attribute("RootSignature(\"CBV(b0)\")") #attribute("RequireFullQuads") ` +
		`#attribute("[vk::depth_unchanged]") #attribute("EngineHint(3)") #early_tests {
  return
}
`
	const want = `#root_signature("CBV(b0)") #full_quads #depth_unchanged #attribute("EngineHint(3)") #early_tests {`
	source := []byte(old)
	for range 2 { // and what is printed reads back
		printed, err := reprint(source)
		if err != nil {
			t.Fatal(err)
		}
		source = printed
		if !bytes.HasPrefix(source, []byte("slir 2\n")) || !bytes.Contains(source, []byte(want)) {
			t.Fatalf("got\n%s\nwant version 2, with %s", source, want)
		}
	}
}
