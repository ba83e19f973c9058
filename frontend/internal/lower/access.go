package lower

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// maxInlineDepth bounds ref accessors that use one another.
const maxInlineDepth = 32

// accessed is a property or subscript. Each load runs its getter, and each store its setter.
type accessed struct {
	*typed.Access
	operands []operand // the receiver, if any, and the indices
}

func (b *body) access(e *typed.Access) place {
	p := &accessed{e, make([]operand, 0, len(e.Args)+2)}
	if e.Recv != nil {
		p.operands = append(p.operands, operand{place: b.place(e.Recv)})
	}
	for _, arg := range e.Args {
		p.operands = append(p.operands, operand{place: value{b.expr(arg)}})
	}
	b.Pos = e.At
	if e.Ref != nil && (e.Get == nil && e.Set == nil || isIntrinsic(e.Ref)) {
		return p.reference(b)
	}
	return p
}

func (p *accessed) load(b *body) *ir.Value {
	b.Pos = p.At
	if p.Get == nil {
		return p.reference(b).load(b)
	}
	return b.apply(p.Get, p.operands, nil)
}

func (p *accessed) store(b *body, x *ir.Value) {
	b.Pos = p.At
	if p.Set == nil {
		p.reference(b).store(b, x)
		return
	}
	b.apply(p.Set, append(p.operands, operand{place: value{x}}), nil)
}

func (p *accessed) address(b *body) *ir.Value {
	if p.Ref == nil {
		return nil
	}
	return b.addressOf(p.reference(b))
}

// reference runs the ref accessor. The IR has no function that returns an address, so its body
// is lowered in line.
func (p *accessed) reference(b *body) place {
	f := p.Ref
	switch {
	case f == nil: // a store through a getter alone changes only a copy
		return value{b.zero(b.typeOf(p.T))}
	case isIntrinsic(f):
		return b.intrinsicPlace(f, b.pass(f, p.operands))
	case f.Dynamic() != nil:
		return &dispatchedRef{p}
	}
	block := b.prog.Body(f)
	if block == nil {
		b.diags.Errorf(p.At, "'%s' is called but never defined", f.QualifiedName())
		return value{b.zero(b.typeOf(p.T))}
	}
	if !returnsLast(block) {
		return &branchingRef{p, block}
	}
	var result place = value{b.Undef(b.typeOf(p.T))}
	p.inline(b, block, func(returned place) { result = returned })
	return result
}

// inline lowers the body of the ref accessor, and hands yield each place that it returns.
func (p *accessed) inline(b *body, block *typed.Block, yield func(place)) {
	if b.inlined >= maxInlineDepth {
		b.diags.Errorf(p.At, "shaders cannot be recursive: '%s' uses itself", p.Ref.QualifiedName())
		return
	}
	inner := *b
	inner.locals = b.takeLocals()
	inner.targets, inner.handlers, inner.deferred, inner.yield = nil, nil, nil, yield
	inner.inlined++
	inner.survey(block)
	for i, arg := range p.operands {
		// The accessor may return a part of its receiver, so that is never copied.
		if v := param(p.Ref, i); v == p.Ref.This {
			inner.vars[v] = arg.place
		} else {
			inner.bind(v, arg.load(b))
		}
	}
	inner.block(block)
	b.releaseLocals(inner.locals)
	b.Pos = p.At
}

// returnsLast reports whether the one return in block is its last statement.
func returnsLast(block *typed.Block) bool {
	var returns []typed.Stmt
	typed.Walk(block, func(n typed.Tree) bool {
		if r, ok := n.(*typed.Return); ok {
			returns = append(returns, r)
		}
		return true
	})
	return len(returns) == 1 && slices.Index(block.Stmts, returns[0]) == len(block.Stmts)-1
}

// branchingRef is a ref accessor that chooses among places. It runs for each load and store.
type branchingRef struct {
	*accessed
	block *typed.Block
}

func (p *branchingRef) address(*body) *ir.Value { return nil }

func (p *branchingRef) load(b *body) *ir.Value {
	t := b.typeOf(p.T)
	return b.Func.AddResult(b.Block(func(done *ir.Value) {
		p.inline(b, p.block, func(returned place) { b.Exit(done, returned.load(b)) })
		b.Exit(done, b.Undef(t))
	}), t)
}

func (p *branchingRef) store(b *body, x *ir.Value) {
	b.Block(func(done *ir.Value) {
		p.inline(b, p.block, func(returned place) {
			returned.store(b, x)
			b.Exit(done)
		})
	})
}

func isRefAccessor(f *typed.Func) bool {
	d, ok := f.Syntax.(*syntax.FuncDecl)
	return ok && d.Kind == syntax.Accessor && d.Name == "ref" || f.Reference != nil
}
