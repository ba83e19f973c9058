package host

import (
	"slices"
	"strings"
	"unicode"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// selectTests makes an entry point of each test in the first file. What looks like a test and cannot
// be one is an error, since a test that is left out would seem to pass.
func (h *Boundary) selectTests() {
	for _, f := range h.prog.Funcs {
		if f.Prelude || !h.isInTestFile(f.Pos) {
			continue
		}
		isNamedSo := strings.HasPrefix(f.Name, "test")
		switch {
		case isNamedSo && f.This == nil:
			h.addTest(f)
		case isNamedSo && len(f.Params) == 0 && f.Result.Kind == typed.Void:
			h.diags.Errorf(f.Pos, "the test %s cannot be a method; make it static, or rename it", f.Name)
		case isMisnamedTest(f):
			h.diags.Errorf(f.Pos, "%s would never run: the name of a test starts with test, in small letters", f.Name)
		}
	}
	h.refuseGenericTests(h.prog.Files[0].Decls)
}

func (h *Boundary) isInTestFile(pos diag.Pos) bool {
	file := h.diags.Files.File(pos)
	return file != nil && file.Name == h.prog.Files[0].Name
}

// isMisnamedTest recognizes "void TestSort()", and any function with a test's attributes.
func isMisnamedTest(f *typed.Func) bool {
	if f.Attrs.Has(typed.AttrTestBind) || f.Attrs.Has(typed.AttrTestGroups) || f.Attrs.Has(typed.AttrTestCases) {
		return true
	}
	rest, hasCapital := strings.CutPrefix(f.Name, "Test")
	isOwnWord := strings.IndexFunc(rest, unicode.IsLower) != 0
	needsNothing := len(f.Params) == 0 || f.Attrs.Has(typed.AttrNumThreads)
	isShapedSo := f.This == nil && f.Result.Kind == typed.Void && needsNothing
	return hasCapital && isOwnWord && isShapedSo
}

func (h *Boundary) refuseGenericTests(decls []syntax.Decl) {
	for _, d := range decls {
		switch d := d.(type) {
		case *syntax.NamespaceDecl:
			h.refuseGenericTests(d.Members)
		case *syntax.FuncDecl:
			if d.Generics != nil && strings.HasPrefix(d.Name, "test") && h.isInTestFile(d.At) {
				h.diags.Errorf(d.At, "the test %s cannot be generic; rename it, and call it from a test", d.Name)
			}
		}
	}
}

func (h *Boundary) addTest(f *typed.Func) {
	before := h.diags.ErrorCount()
	if f.Result.Kind != typed.Void {
		h.diags.Errorf(f.Pos, "the test %s must return void; check its result with expect, or rename it", f.Name)
		return
	}
	for _, p := range f.Params {
		switch {
		case h.hasSemantics(p) && !f.Attrs.Has(typed.AttrNumThreads):
			h.diags.Errorf(f.Pos, "the test %s takes the system value %s, so it needs [numthreads]", f.Name, p.Name)
		case !h.isDrawn(p):
		case p.Dir != typed.In:
			h.diags.Errorf(p.Pos, "the test %s cannot have an out parameter; if it is a helper, rename it", f.Name)
		case !h.canDraw(p.Type):
			h.diags.Errorf(p.Pos, "a test's parameter must be made of numbers, which %s is not; "+
				"if %s is a helper, rename it", p.Type, f.Name)
		}
	}
	if h.diags.ErrorCount() == before {
		h.addEntry(f, "compute")
	}
}

// isDrawn reports whether the test runner chooses the values of an entry point's parameter.
func (h *Boundary) isDrawn(p *typed.Var) bool {
	isBound := p.Mods.Has(syntax.Uniform) || isPushed(p) || h.HoldsResource(p.Type)
	return h.opts.selectsTests() && !isBound && !h.hasSemantics(p)
}

func (o *Options) selectsTests() bool { return o.Tests && len(o.Entries) == 0 && o.Function == "" }

// canDraw reports whether any numbers make a valid value of t, as they do not of an enum.
func (h *Boundary) canDraw(t *typed.Type) bool {
	switch t.Kind {
	case typed.Scalar:
		return true
	case typed.Vector, typed.Matrix, typed.Array:
		return t.Len() >= 0 && h.canDraw(t.Elem())
	case typed.Struct:
		cannot := func(field *typed.Var) bool { return !h.canDraw(field.Type) }
		return !t.IsUnion() && t.Builtin() == typed.NotBuiltin && !slices.ContainsFunc(h.prog.Fields(t), cannot)
	}
	return false
}

// Drawn returns the variable that holds a parameter of a property test, or nil for any other parameter.
func (h *Boundary) Drawn(p *typed.Var) *ir.Global { return h.drawn[p] }

// describeTest returns the inputs that are written beside a test.
func (h *Boundary) describeTest(f *typed.Func) *ir.Test {
	test := &ir.Test{Groups: [3]int{1, 1, 1}}
	for _, p := range f.Params {
		if h.isDrawn(p) {
			test.Params = append(test.Params, h.declareDrawn(p))
		} else if a := p.Attrs.Find(typed.AttrTestRange); a != nil {
			h.diags.Errorf(a.Pos(), "[%s] belongs on a parameter whose values slir chooses", a.Name())
		}
	}
	for i := range f.Attrs {
		switch a := &f.Attrs[i]; a.Kind {
		case typed.AttrTestBind:
			test.Binds = append(test.Binds, h.testBinds(a)...)
		case typed.AttrTestGroups:
			for axis := range a.Args {
				test.Groups[axis] = h.countArgument(a, axis)
			}
		case typed.AttrTestCases:
			test.Cases = h.countArgument(a, 0)
			if len(test.Params) == 0 {
				h.diags.Errorf(a.Pos(), "[%s] belongs on a test with parameters", a.Name())
			}
		}
	}
	return test
}

// countArgument refuses zero, with which a test would pass without running.
func (h *Boundary) countArgument(a *typed.Attr, i int) int {
	before := h.diags.ErrorCount()
	n := h.intArgument(a, i)
	if n == 0 && h.diags.ErrorCount() == before {
		h.diags.Errorf(a.Syntax.Args[i].Pos(), "an argument of [%s] must be at least 1", a.Name())
	}
	return n
}

func (h *Boundary) testBinds(a *typed.Attr) (binds []ir.TestBind) {
	for i, text := range a.Words {
		path, value, found := strings.Cut(text, "=")
		at := a.Syntax.Args[i].Pos()
		if !found {
			h.diags.Errorf(at, `[%s] takes "NAME=VALUE", as the flag -bind does`, a.Name())
		}
		binds = append(binds, ir.TestBind{Path: strings.TrimSpace(path), Value: value, Pos: at})
	}
	return binds
}

func (h *Boundary) declareDrawn(p *typed.Var) ir.TestParam {
	g := h.m.NewGlobal("test."+p.Name, ir.Private, h.lowering.TypeOf(p.Type))
	g.Pos, g.Init = p.Pos, h.m.Zero(g.Type())
	if h.drawn == nil {
		h.drawn = map[*typed.Var]*ir.Global{}
	}
	h.drawn[p] = g
	a := p.Attrs.Find(typed.AttrTestRange)
	if a == nil {
		return ir.TestParam{Global: g.Name}
	}
	bounds := new([2]float64)
	for i, e := range a.Args {
		c := h.lowering.Constant(e)
		if c == nil || c.Type.Kind != ir.Number {
			h.diags.Errorf(a.Syntax.Args[i].Pos(), "an argument of [%s] must be a constant number", a.Name())
			return ir.TestParam{Global: g.Name}
		}
		bits, _ := ir.Convert(c.Type.Scalar, ir.F64, c.Bits(0))
		bounds[i] = ir.F64.Float(bits)
	}
	if isOrdered := bounds[0] <= bounds[1]; !isOrdered {
		h.diags.Errorf(a.Pos(), "[%s] takes the least value, and then the greatest", a.Name())
	}
	return ir.TestParam{Global: g.Name, Range: bounds}
}
