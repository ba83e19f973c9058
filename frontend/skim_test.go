package frontend_test

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/ir/diag"
)

func TestLargeHeadersAreReadAsFarAsTheyAreCalled(t *testing.T) {
	const header = `
float wrong() { return missing; }
float leadsToWrong() { return wrong(); }
float falls(bool b) { if (b) return 1; }
float garbled() { return +; }
float right() { return 1; }
static const float table[2] = {1, unknown};
static const float open[] = {table[0]};
static const float circle[1] = {circle[0]};
template<typename T> T pick(T i) { return table[i]; }
struct S { float bad() { return absent; } float operator[](int i) { return lost; } };
`
	const padding = "// This line makes the header a large one.\n"
	const start = "#include \"lib.h\"\nRWBuffer<float> o;\n[numthreads(1, 1, 1)] void main() "
	checkAll := frontend.Options{CheckAll: true}
	for _, test := range []struct {
		name, call string
		opts       frontend.Options
		small      bool
		want       []string
	}{
		{name: "unused", call: "right()"},
		{name: "called", call: "leadsToWrong()", want: []string{"missing is not defined"}},
		{name: "flow", call: "falls(true)", want: []string{"can reach its end"}},
		{name: "syntax", call: "garbled()", want: []string{"expected an expression"}},
		{name: "method", call: "((S)0).bad()", want: []string{"absent is not defined"}},
		{name: "operator", call: "((S)0)[1]", want: []string{"lost is not defined"}},
		{name: "table", call: "table[0]", want: []string{"unknown is not defined"}},
		{name: "table by another", call: "open[0]", want: []string{"unknown is not defined"}},
		{name: "table in a template", call: "pick(0)", want: []string{"unknown is not defined"}},
		{name: "circular table", call: "circle[0]", want: []string{"depends on itself"}},
		{name: "small", call: "right()", small: true, want: []string{"missing is", "absent is"}},
		{name: "check", call: "right()", opts: checkAll, want: []string{"missing is", "absent is"}},
	} {
		t.Run(test.name, func(t *testing.T) {
			text := header
			if !test.small {
				text += strings.Repeat(padding, 100)
			}
			main := start + "{ o[0] = " + test.call + "; }"
			test.opts.FS = fstest.MapFS{"lib.h": {Data: []byte(text)}, "main.hlsl": {Data: []byte(main)}}
			var diags diag.List
			frontend.Compile([]frontend.Source{{Name: "main.hlsl"}}, &test.opts, &diags)
			got := diags.All()
			if len(test.want) == 0 && len(got) > 0 {
				t.Errorf("got %v", got)
			}
			for _, want := range test.want {
				if len(got) == 0 || !strings.Contains(got.Error(), want) {
					t.Errorf("got %v, want %q", got, want)
				}
			}
		})
	}
}
