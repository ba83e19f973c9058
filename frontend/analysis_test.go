package frontend_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"unicode/utf8"

	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/ir/diag"
)

// A sample is one analyzed file, in which a test finds places by their text.
type sample struct {
	*frontend.Analysis
	t          *testing.T
	name, text string
}

func analyzeSample(t *testing.T, name, text string) sample {
	sources := []frontend.Source{{Name: name, Text: []byte(text)}}
	opts := &frontend.Options{Record: frontend.RecordAll, CheckAll: true}
	return sample{frontend.Analyze(t.Context(), sources, opts), t, name, text}
}

func cleanSample(t *testing.T, name, text string) sample {
	t.Helper()
	s := analyzeSample(t, name, text)
	if len(s.Diagnostics()) > 0 {
		t.Fatal(s.Diagnostics())
	}
	return s
}

// at returns the place that ^ marks in a piece of the text.
func (s sample) at(marked string) diag.Position {
	s.t.Helper()
	piece := strings.Replace(marked, "^", "", 1)
	if n := strings.Count(s.text, piece); n != 1 {
		s.t.Fatalf("%q occurs %d times", piece, n)
	}
	lines := strings.Split(s.text[:strings.Index(s.text, piece)+strings.Index(marked, "^")], "\n")
	return diag.Position{File: s.name, Line: len(lines), Col: utf8.RuneCountInString(lines[len(lines)-1]) + 1}
}

func (s sample) textOf(start, end diag.Point) string {
	lines := strings.SplitAfter(s.text, "\n")
	offset := func(p diag.Point) int {
		return len(strings.Join(lines[:p.Line-1], "")) + len(string([]rune(lines[p.Line-1])[:p.Col-1]))
	}
	return s.text[offset(start):offset(end)]
}

// A link is a use, the definition that it leads to, and the kind and type of that.
type link struct{ use, definition, want string }

func (s sample) checkLinks(links []link) {
	s.t.Helper()
	for _, l := range links {
		use, ok := s.NameAt(s.at(l.use))
		if !ok || use.Defines {
			s.t.Errorf("%s: no use, but %+v", l.use, use)
			continue
		}
		if got := strings.TrimSpace(string(use.Object.Kind) + " " + use.Object.Type); got != l.want {
			s.t.Errorf("%s: got %q, want %q", l.use, got, l.want)
		}
		if want := s.at(l.definition); use.Object.Declared != want {
			s.t.Errorf("%s: declared at %s, want %s", l.use, use.Object.Declared, want)
		}
		definition, _ := s.NameAt(s.at(l.definition))
		if !definition.Defines || !slices.Contains(s.Mentions(definition.Object), use) {
			s.t.Errorf("%s: %+v does not lead back to it", l.use, definition)
		}
	}
}

const slangSample = `namespace sky { static const float tint = 2; }
enum Mode { Flat, Smooth }
interface IShape { float area(); }
struct Disc : IShape {
    float radius;
    property float width { get { return 2 * radius; } set(float w) { radius = w / 2; } }
    float area() { return width; }
}
typealias Plate = Disc;
float twice(float x) { return 2 * x; }
int twice(int n) { return 2 * n; }
float total<S : IShape, let N : int>(S shape) { return shape.area() * N; }
float apply(functype(int) -> int f) { return f(1); }
float draw(Plate plate, Mode mode, out bool hit) {
    /* 光 */ float sum = twice(plate.radius) + twice(3) + sky::tint;
    hit = mode == Mode.Smooth;
    for (int i = 0; i < 2; i++) {
        bool sum = i > 0;
        hit = !sum;
    }
    let add = (float y) => y + sum;
    return total<Disc, 2>(plate) + add(1) + apply(twice) + saturate(sum) + float3(1, 2, 3).zy.x;
}
`

func TestNamesInSlang(t *testing.T) {
	s := cleanSample(t, "a.slang", slangSample)
	s.checkLinks([]link{
		{"^twice(plate", "float ^twice", "function float(float x)"},
		{"tw^ice(3)", "int ^twice", "function int(int n)"},
		{"apply(^twice)", "int ^twice", "function int(int n)"},
		{"plate.^radius", "float ^radius", "field float"},
		{"2 * ^radius", "float ^radius", "field float"},
		{"return ^width", "float ^width", "property float"},
		{"^w / 2", "float ^w)", "parameter float"},
		{"^sky::", "namespace ^sky", "namespace"},
		{"::^tint", "float ^tint", "variable float"},
		{"Mode.^Smooth", ", ^Smooth", "enum case Mode"},
		{"^Mode.Smooth", "enum ^Mode", "type Mode"},
		{"(^Plate", "typealias ^Plate", "type Disc"},
		{"Disc : ^IShape", "interface ^IShape", "type IShape"},
		{"shape.^area", "{ float ^area();", "function float()"},
		{"(^S shape", "<^S :", "generic parameter S"},
		{"* ^N", "let ^N", "generic parameter int"},
		{"^total<Disc", "float ^total", "function float(S shape)"},
		{"!^sum", "bool ^sum", "variable bool"},
		{"y + ^sum", "float ^sum", "variable float"},
		{"^y + sum", "float ^y", "parameter float"},
		{"^hit = mode", "bool ^hit", "parameter bool"},
	})
	builtin, _ := s.NameAt(s.at("^saturate"))
	if builtin.Object.Kind != frontend.FunctionObject || builtin.Object.Declared.IsValid() {
		t.Errorf("saturate is %+v", builtin.Object)
	}
	for _, name := range s.Names() {
		if name.File != s.name || s.textOf(name.Start, name.End) != name.Object.Name {
			t.Errorf("%+v is not in the source", name)
		}
	}
	if name, ok := s.NameAt(s.at("twice^(3)")); ok {
		t.Errorf("a bracket is %+v", name)
	}
}

func TestNamesInHLSL(t *testing.T) {
	s := cleanSample(t, "a.hlsl", `#define SCALED(v) (v * gain)
cbuffer Params { float gain; };
enum Side { Left, Right };
namespace geo { struct Ray { float t; float at(); }; float length2(Ray r) { return r.t; } }
float geo::Ray::at() { return t + 1; }
float later(float unnamed);
template <typename T> T pick(T first) { T copy = first; return copy; }
float use(geo::Ray ray, float k) { return later(gain) + Right + length2(ray) + ray.at() + SCALED(k) + pick(k); }
float later(float x) { return x; }
`)
	s.checkLinks([]link{
		{"later(^gain)", "float ^gain", "field float"},
		{"+ ^Right", ", ^Right", "enum case Side"},
		{"^later(gain)", "^later(float x)", "function float(float x)"},
		{"^length2(ray)", "^length2(Ray", "function float(geo.Ray r)"},
		{"ray.^at", "Ray::^at", "function float()"},
		{"SCALED(^k)", "float ^k", "parameter float"},
		{"^pick(k)", "T ^pick", "function T(T first)"},
	})
	prototype, _ := s.NameAt(s.at("^later(float unnamed)"))
	if n := len(s.Mentions(prototype.Object)); n != 3 {
		t.Errorf("the prototype of later leads to %d names, want it, the call and the definition", n)
	}
	if name, ok := s.NameAt(s.at("^SCALED(k)")); ok {
		t.Errorf("a macro is %+v", name)
	}
	if s.Lower() == nil {
		t.Fatal(s.Diagnostics())
	}
	s.checkLinks([]link{{"return ^copy", "T ^copy", "variable float"}})
}

func TestNamesInBWSL(t *testing.T) {
	s := cleanSample(t, "a.bwsl", `module M {
    half_of :: (float x) -> float { float y = x / 2.0; return y; }
    quarter :: (float z) -> float { return half_of(half_of(z)); }
}
`)
	s.checkLinks([]link{
		{"return ^y", "float ^y", "variable float"},
		{"^half_of(z)", "^half_of ::", "function float(float x)"},
	})
}

func TestNamesAcrossFiles(t *testing.T) {
	files := fstest.MapFS{
		"main.slang":   {Data: []byte("import lights;\nfloat f() { return power; }")},
		"lights.slang": {Data: []byte("static float power = 1;")},
	}
	opts := &frontend.Options{FS: files, Record: frontend.RecordNames}
	a := frontend.Analyze(t.Context(), []frontend.Source{{Name: "main.slang"}}, opts)
	use, _ := a.NameAt(diag.Position{File: "main.slang", Line: 2, Col: 20})
	if got := use.Object.Declared.String(); got != "lights.slang:1:14" {
		t.Errorf("power is declared at %s", got)
	}
}

// The signature of a template is only tried: for a type without Item it has no meaning.
func TestTrialsLeaveNoRecord(t *testing.T) {
	s := cleanSample(t, "a.hlsl", `struct Bag { typedef float Item; };
template <typename T> int get(T bag, typename T::Item a, typename T::Missing b) { return 1; }
int get(Bag bag, float a, float b) { return 2; }
int f(Bag mine) { return get(mine, 1, 2); }
`)
	s.checkLinks([]link{{"^get(mine", "^get(Bag", "function int(Bag bag, float a, float b)"}})
	if name, ok := s.NameAt(s.at("T::^Item")); ok {
		t.Errorf("the overload that lost has left %+v", name)
	}
	if x, ok := s.ExprAt(s.at("T::^Item")); ok {
		t.Errorf("the overload that lost has left %+v", x)
	}
}

func TestTypes(t *testing.T) {
	s := cleanSample(t, "a.slang", slangSample)
	for marked, want := range map[string]string{
		"^twice(3)":      "twice(3): int",
		"twice(^3)":      "3: int",
		"mode ^==":       "mode == Mode.Smooth: bool",
		"^plate.radius":  "plate: Disc",
		"plate.^radius":  "plate.radius: float",
		".^zy":           "float3(1, 2, 3).zy: float2",
		"^shape.area":    "shape: S",
		"(^Plate":        "Plate names Disc",
		"^float3(1":      "float3 names float3",
		"^for (int i = ": "",
	} {
		got := ""
		if x, ok := s.ExprAt(s.at(marked)); ok {
			got = s.textOf(x.Start, x.End) + map[bool]string{false: ": ", true: " names "}[x.IsType] + x.Type
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", marked, got, want)
		}
	}
}

func TestScopes(t *testing.T) {
	s := cleanSample(t, "a.slang", slangSample)
	const file = "file(sky Mode IShape Disc Plate twice twice total apply draw)"
	const draw = "function(plate mode hit sum add) " + file
	for marked, want := range map[string]string{
		"^typealias":    file,
		"^static const": "namespace(tint) " + file,
		"^Flat":         "type(Flat Smooth) " + file,
		"return ^width": "function() type(radius width area) " + file,
		"* ^N":          "function(S N shape) " + file,
		"i ^< 2":        "block(i) " + draw,
		"^!sum":         "block(sum) block(i) " + draw,
		"^let add":      draw,
		"y ^+ sum":      "block() function(y) " + draw,
	} {
		var chain []string
		for scope := s.ScopeAt(s.at(marked)); scope != nil; scope = scope.Parent {
			var names []string
			for _, o := range scope.Objects() {
				names = append(names, o.Name)
			}
			chain = append(chain, fmt.Sprintf("%s(%s)", scope.Kind, strings.Join(names, " ")))
		}
		if got := strings.Join(chain, " "); got != want {
			t.Errorf("%s:\n got %s\nwant %s", marked, got, want)
		}
	}
	twice := s.ScopeAt(s.at("2 * ^n"))
	if got := s.textOf(twice.Start, twice.End); got != "twice(int n) { return 2 * n; }" {
		t.Errorf("the scope of twice is %q", got)
	}
}

func TestOnlyWhatIsAskedForIsRecorded(t *testing.T) {
	sources := []frontend.Source{{Name: "a.slang", Text: []byte("int f(int x) { return x; }")}}
	x := diag.Position{File: "a.slang", Line: 1, Col: 23}
	for record, want := range map[frontend.Record][3]bool{
		0:                     {},
		frontend.RecordNames:  {0: true},
		frontend.RecordTypes:  {1: true},
		frontend.RecordScopes: {2: true},
	} {
		a := frontend.Analyze(t.Context(), sources, &frontend.Options{Record: record})
		_, hasName := a.NameAt(x)
		_, hasType := a.ExprAt(x)
		if got := [3]bool{hasName, hasType, a.ScopeAt(x) != nil}; got != want {
			t.Errorf("with %d, it has names, types and scopes: %v", record, got)
		}
	}
}

func TestAnalysisOutlivesErrors(t *testing.T) {
	s := analyzeSample(t, "a.slang", `int only(int a) { return a; }
void broken() { int a = (; }
int wrong(int b) { return only(b, missing); }
`)
	if len(s.Diagnostics()) != 2 || s.Err() != nil || s.Lower() != nil {
		t.Errorf("got %v, and:\n%v", s.Err(), s.Diagnostics())
	}
	s.checkLinks([]link{
		{"^only(b", "int ^only", "function int(int a)"},
		{"only(^b", "int ^b", "parameter int"},
	})
	noFiles := &frontend.Options{FS: fstest.MapFS{}}
	missing := frontend.Analyze(t.Context(), []frontend.Source{{Name: "no.slang"}}, noFiles)
	if len(missing.Diagnostics()) != 1 || missing.Lower() != nil {
		t.Errorf("a missing file gives %v", missing.Diagnostics())
	}
	if none := frontend.Analyze(t.Context(), nil, nil); none.Lower() != nil || len(none.Names()) > 0 {
		t.Error("something has come of no sources")
	}
}

// An editor analyzes a file after each keystroke.
func TestEveryPrefixCanBeAnalyzed(t *testing.T) {
	for end := range slangSample {
		text := slangSample[:end]
		s := analyzeSample(t, "a.slang", text)
		for _, name := range s.Names() {
			p := diag.Position{File: name.File, Line: name.Start.Line, Col: name.Start.Col}
			s.ExprAt(p)
			if scope := s.ScopeAt(p); scope == nil || !scope.Contains(p) {
				t.Fatalf("%s is in no scope of:\n%s", p, text)
			} else {
				scope.Objects()
			}
		}
		plain := frontend.Analyze(t.Context(), []frontend.Source{{Name: "a.slang", Text: []byte(text)}},
			&frontend.Options{CheckAll: true})
		if got, want := s.Diagnostics().Error(), plain.Diagnostics().Error(); got != want {
			t.Fatalf("recording has turned\n%s\ninto\n%s", want, got)
		}
	}
}

// cancelledOnDone ends as soon as someone waits for it, which only the checker does.
type cancelledOnDone struct {
	context.Context
	cancel context.CancelFunc
}

func (c cancelledOnDone) Done() <-chan struct{} {
	c.cancel()
	return c.Context.Done()
}

func TestCancel(t *testing.T) {
	files := fstest.MapFS{
		"main.slang":   {Data: []byte("import first; import second;\nfloat f() { return wrong; }")},
		"first.slang":  {},
		"second.slang": {Data: []byte("a syntax error")},
		"alone.slang":  {Data: []byte("float f() { return wrong; }")},
	}
	analyze := func(ctx context.Context, name string, onRead func(string)) {
		t.Helper()
		opts := &frontend.Options{FS: files, OnRead: onRead, Record: frontend.RecordAll}
		a := frontend.Analyze(ctx, []frontend.Source{{Name: name}}, opts)
		if !errors.Is(a.Err(), context.Canceled) || len(a.Diagnostics()) > 0 || a.Lower() != nil {
			t.Errorf("%s: got %v, and:\n%v", name, a.Err(), a.Diagnostics())
		}
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	analyze(ctx, "main.slang", func(name string) {
		if name == "first.slang" {
			cancel()
		}
	})

	ctx, cancelChecker := context.WithCancel(t.Context())
	defer cancelChecker()
	analyze(cancelledOnDone{ctx, cancelChecker}, "alone.slang", nil)
}

func TestCancelAfterAnalysisIsHarmless(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	const text = "template <typename T> T id(T x) { return x; }\nfloat f() { return id(1.5f); }"
	sources := []frontend.Source{{Name: "a.hlsl", Text: []byte(text)}}
	a := frontend.Analyze(ctx, sources, &frontend.Options{CheckAll: true})
	cancel()
	if a.Lower() == nil || a.Err() != nil {
		t.Errorf("got %v, and:\n%v", a.Err(), a.Diagnostics())
	}
}

func TestErrorsUnderlineTheirExpression(t *testing.T) {
	const declarations = "struct S { float x; }; S make(int a) { return S(a); } void put(out int a) { a = 0; }\n"
	for statement, want := range map[string]string{
		"int a = make(1 + 2);":            "make(1 + 2)",
		"S a = (1 + 2) * 3;":              "(1 + 2) * 3",
		"S a = (float)2;":                 "(float)2",
		"int a = 1 + make(s, 2).x;":       "make(s, 2)",
		"int a = 2 * (make(1) + s) + 1;":  "make(1) + s",
		"int a = -make(1) + 1;":           "-make(1)",
		"int a = make(1).y + 1;":          "make(1).y",
		"int a = missing(1) + 1;":         "missing",
		"int a = make(missing + 1).x;":    "missing",
		"int a[2] = { make(1), 2 };":      "make(1)",
		"int a = make(1) ? 1 : 2;":        "make(1)",
		"s.x = make(2);":                  "make(2)",
		"put(1 + int(s.x));":              "1 + int(s.x)",
		"if (make(3)) return;":            "make(3)",
		"let f = () => { S a = 1 + 2; };": "1 + 2",
	} {
		s := analyzeSample(t, "a.slang", declarations+"void f(S s) { "+statement+" }")
		if all := s.Diagnostics(); len(all) != 1 {
			t.Errorf("%s gives:\n%v", statement, all)
		} else if got := s.textOf(all[0].Start, all[0].End); got != want {
			t.Errorf("%s: %q is underlined, want %q", statement, got, want)
		}
	}
}

func TestCancelStopsInsideAnInclude(t *testing.T) {
	files := fstest.MapFS{
		"main.hlsl":  {Data: []byte(`#include "large.hlsl"`)},
		"large.hlsl": {Data: []byte(strings.Repeat("void f();\n", 1000) + "#error too far\n")},
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	opts := &frontend.Options{FS: files, OnInclude: func(string, int) { cancel() }}
	a := frontend.Analyze(ctx, []frontend.Source{{Name: "main.hlsl"}}, opts)
	if !errors.Is(a.Err(), context.Canceled) || len(a.Diagnostics()) > 0 {
		t.Errorf("got %v, and:\n%v", a.Err(), a.Diagnostics())
	}
}
