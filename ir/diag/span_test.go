package diag

import (
	"encoding/json"
	"strings"
	"testing"
)

// report returns an error at the first occurrence of caret in text, from that of first to the
// last occurrence of last. An empty first gives it no span.
func report(text, caret, first, last string) *Diagnostic {
	list := &List{Files: &FileSet{}}
	f := list.Files.AddFile("a", text)
	d := list.Errorf(f.Pos(strings.Index(text, caret)), "wrong")
	if first != "" {
		d.Underline(Span{f.Pos(strings.Index(text, first)), f.Pos(strings.LastIndex(text, last))})
	}
	return d
}

func TestUnderline(t *testing.T) {
	for _, c := range []struct{ text, caret, first, last, want string }{
		{"x = light.dir;", "light", "", "", "    ^~~~~"},
		{"x <<= 1;", "<", "", "", "  ^~~"},
		{"x = 1.5e-3f-2;", "1", "", "", "    ^~~~~~~"},
		{"in 10..20", "1", "", "", "   ^~"},
		{`f("a\"b", 1)`, `"`, "", "", "  ^~~~~~"},
		{"add %x1, 2", "%", "", "", "    ^~~"},
		{"a%b", "%", "", "", " ^"},
		{"a\nb", "\n", "", "", " ^"},
		{"x = one + two;", "+", "one", "two", "    ~~~~^~~~~"},
		{"\t光源 +\tb;", "+", "光", "b", "    ~~~~~^~~~"},
		{"光源 = 1;", "光", "", "", "^~~~"},
		{"x = a\n  + b  \n  * c;", "+", "a", "c", "  ^~~"},
		{"x = f(a,\n  b);", "f", "f", ")", "    ^~~~"},
		{"A<B<int>> x;", "B", "B", ">>", "  ^~~~~~"},
	} {
		lines := strings.Split(report(c.text, c.caret, c.first, c.last).Render(false), "\n")
		if _, got, _ := strings.Cut(lines[2], "| "); got != c.want {
			t.Errorf("%q:\n got %q\nwant %q", c.text, got, c.want)
		}
	}
}

func TestUnderlineEndsWithTheExcerpt(t *testing.T) {
	text := "a" + strings.Repeat(" ", 500) + "+" + strings.Repeat(" ", 500) + "b"
	got := report(text, "+", "a", "b").Render(false)
	want := strings.Repeat("~", maxExcerpt) + "^" + strings.Repeat("~", maxExcerpt-1)
	if !strings.HasSuffix(got, " "+want+"\n") {
		t.Errorf("got:\n%s", got)
	}
}

func TestSpanInAnotherFileIsIgnored(t *testing.T) {
	list := &List{Files: &FileSet{}}
	a, b := list.Files.AddFile("a", "one two"), list.Files.AddFile("b", "three")
	d := list.Errorf(a.Pos(4), "wrong").Underline(Span{a.Pos(0), b.Pos(0)})
	if d.Start != (Point{1, 5}) || d.End != (Point{1, 8}) {
		t.Errorf("it covers %v to %v", d.Start, d.End)
	}
}

func TestRangeInJSON(t *testing.T) {
	got, err := json.Marshal(report("a +\n bc", "+", "a", "bc"))
	const want = `"line":1,"column":3,"message":"wrong","start":{"line":1,"column":1},"end":{"line":2,"column":4},`
	if err != nil || !strings.Contains(string(got), want) {
		t.Errorf("got %s, %v", got, err)
	}
}
