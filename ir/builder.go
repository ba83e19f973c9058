package ir

import (
	"slices"

	"github.com/slir-lang/slir/ir/diag"
)

// A Builder appends instructions to the region that Fill or Rewrite has opened.
// Once that region has its terminator, whatever follows is dropped.
type Builder struct {
	*Module
	Func *Func
	Pos  diag.Pos // given to each new value
	// Precise is given to each new value, if set.
	Precise bool
	// Unchecked is given to each new value.
	Unchecked Hazards
	// Scope is too.
	Scope ScopeID

	start int // where the open region begins in Module.stack
	visit func(*Builder, *Value)
}

// Build sets the body of f to what body appends.
func (f *Func) Build(body func(*Builder)) {
	b := &Builder{Module: f.Module, Func: f, Pos: f.Pos}
	b.Fill(&f.Body, func() { body(b) })
}

// Prepend makes f begin with what start appends.
func (f *Func) Prepend(start func(*Builder)) {
	rest := slices.Clone(f.Body)
	f.Build(func(b *Builder) {
		start(b)
		for _, v := range rest {
			b.Append(v)
		}
	})
}

// Rewrite builds the body of f anew. It calls visit for each instruction in order, with the
// operands resolved and the builder at its place and position. An instruction is dropped
// unless visit passes it to Keep, which is also what visits the regions of a construct.
func (f *Func) Rewrite(visit func(*Builder, *Value)) {
	f.Build(func(b *Builder) {
		b.visit = visit
		b.Visit(f.Body)
	})
}

// Visit rewrites these instructions into the open region. It is for use within Rewrite.
func (b *Builder) Visit(values []*Value) {
	for _, v := range values {
		if b.Terminated() {
			return
		}
		if v.Op != OpForward {
			v.resolveArgs()
			b.Pos, b.Precise, b.Unchecked = v.Pos, v.Flags&Precise != 0, v.Unchecked
			b.Scope = v.Scope
			b.visit(b, v)
		}
	}
}

// Keep appends an instruction that Rewrite is visiting, and rewrites its regions.
func (b *Builder) Keep(v *Value) {
	b.Append(v)
	if regions := v.Regions(); regions != nil {
		for i := range regions {
			b.Fill(&regions[i], func() { b.Visit(regions[i]) })
		}
		b.Pos, b.Unchecked, b.Scope = v.Pos, v.Unchecked, v.Scope
	}
}

// Fill opens r, calls body, and then replaces the contents of r with what body appended.
func (b *Builder) Fill(r *Region, body func()) {
	outer := b.start
	b.start = len(b.stack)
	body()
	if values := b.stack[b.start:]; len(values) <= cap(*r) {
		*r = append((*r)[:0], values...)
	} else {
		*r = b.copyOf(values)
	}
	b.stack, b.start = b.stack[:b.start], outer
}

// Terminated reports whether the open region has its terminator.
func (b *Builder) Terminated() bool {
	return len(b.stack) > b.start && b.stack[len(b.stack)-1].Op.Is(Terminator)
}

// Append appends a value as it is, and returns it.
func (b *Builder) Append(v *Value) *Value {
	if !b.Terminated() {
		b.stack = append(b.stack, v)
	}
	return v
}

// Emit appends a new instruction.
func (b *Builder) Emit(op Op, t *Type, args ...*Value) *Value {
	v := b.Func.NewValue(op, t, args...)
	v.Pos, v.Unchecked, v.Scope = b.Pos, b.Unchecked, b.Scope
	if b.Precise && (t.Scalar.IsFloat() || op == OpCall) {
		v.Flags = Precise
	}
	return b.Append(v)
}

// EmitImm appends a new instruction with an immediate.
func (b *Builder) EmitImm(op Op, t *Type, imm uint64, args ...*Value) *Value {
	v := b.Emit(op, t, args...)
	v.Imm = imm
	return v
}

// Op appends an op whose signature decides its type: any whose ResultRule is not Given.
func (b *Builder) Op(op Op, args ...*Value) *Value {
	var first *Type
	if len(args) > 0 {
		first = args[0].Type
	}
	return b.Emit(op, b.ResultType(op, first), args...)
}
