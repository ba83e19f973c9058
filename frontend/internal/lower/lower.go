// Package lower turns a checked program into IR.
//
// It starts from the entry points and follows calls through a work list, so only what is used
// is instantiated. Every assignable expression becomes a place. Properties, subscripts,
// interfaces, exceptions and matrix arithmetic all end here: the IR knows none of them.
package lower

import (
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// Options are the flags that bear on lowering.
type Options struct {
	// CheckAll lowers every function that is not generic, and asks for no entry point.
	CheckAll bool
	// RowMajor is the order of the matrices in buffers that state none.
	RowMajor bool

	Host
}

// A lowerer holds what the functions of one module share.
type lowerer struct {
	m     *ir.Module
	prog  *typed.Program
	opts  Options
	diags *diag.List

	types map[*typed.Type]*ir.Type

	host hostState
}

// A body builds one function.
type body struct {
	*lowerer
	*ir.Builder
}

// Lower returns the IR of a program that has no errors. It is incomplete if Lower reports one.
func Lower(prog *typed.Program, opts Options, diags *diag.List) *ir.Module {
	l := &lowerer{m: ir.NewModule(diags.Files), prog: prog, opts: opts, diags: diags}
	l.declareUniforms()
	l.entryPoints()
	return l.m
}

// build gives f, which has no counterpart in the source, the body that fill appends.
func (l *lowerer) build(f *ir.Func, fill func(*body)) {
	f.Build(func(b *ir.Builder) { fill(&body{lowerer: l, Builder: b}) })
}

// typeOf returns the IR type of the values of t.
func (l *lowerer) typeOf(t *typed.Type) *ir.Type { return l.types[t] }

// major returns the order in which a buffer stores the matrices of a variable or field.
func (l *lowerer) major(v *typed.Var) ir.Major { return ir.ColumnMajor }

// constant returns the value of e, or nil if it is not known before the shader runs.
func (l *lowerer) constant(e typed.Expr) *ir.Value { return nil }

// expr returns the value of e, or nil if its type is void.
func (b *body) expr(e typed.Expr) *ir.Value { return nil }

// place evaluates the bases and indices of e. Any expression will do: one that cannot be
// assigned gives a place that can only be read.
func (b *body) place(e typed.Expr) place { return nil }

// invoke calls f. The arguments begin with the receiver, if f has one. Each is a value if its
// parameter is In, and else an address. The result is nil if it is void.
func (b *body) invoke(f *typed.Func, args ...*ir.Value) *ir.Value { return nil }

// initStatics runs the initializers of the static variables that the entry point f uses.
func (b *body) initStatics(f *typed.Func) {}

// convert changes the scalar of a number, vector or matrix.
func (b *body) convert(x *ir.Value, to ir.Scalar) *ir.Value { return nil }

// componentwise applies an elementwise op to numbers, vectors or matrices of one type.
func (b *body) componentwise(op ir.Op, args ...*ir.Value) *ir.Value { return nil }

// temp returns the address of a variable that the source did not declare.
func (b *body) temp(t *ir.Type) *ir.Value { return nil }

// reinterpret returns the value of type t that has the bytes of x.
func (b *body) reinterpret(x *ir.Value, t *ir.Type) *ir.Value { return nil }
