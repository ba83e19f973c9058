package lower

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/lower/host"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// fromHeap lowers "ResourceDescriptorHeap[i]" once it has met its type.
func (c *builtinCall) fromHeap() *ir.Value { return c.view(host.View{}, c.args[0]) }

// fromHandle lowers defaultGetDescriptorFromHandle. Only a combined image has a use for the second word.
func (c *builtinCall) fromHandle() *ir.Value {
	words, options := c.args[0], c.args[1]
	if !options.IsConst() {
		c.diags.Errorf(c.Pos, "the options of %s choose a binding, so they must be a constant", c.f.Name)
		return nil
	}
	if c.result().Kind == ir.Scene && c.opts.SPIRV && !c.opts.Heaps.AreNative { // the handle is its address
		return c.Emit(ir.OpSceneAt, c.result(), c.Bitcast(words, c.Number(ir.U64)))
	}
	view := host.View{ByKind: options.IsZero(), HasSamplerSlots: c.result().Resource.Combined}
	if view.HasSamplerSlots {
		return c.view(view, c.Extract(words, 0), c.Extract(words, 1))
	}
	return c.view(view, c.Extract(words, 0))
}

// fromDynamic casts a __DynamicResource: it takes the same way into a view of its global.
func (c *builtinCall) fromDynamic() *ir.Value {
	untyped := c.args[0]
	if untyped.Op != ir.OpLoad || untyped.Args[0].Root().Op != ir.OpGlobal || untyped.Args[0].Type.Space != ir.Handle {
		c.diags.Unsupportedf(c.Pos, "casting a __DynamicResource that has been passed or assigned; cast it first")
		return nil
	}
	var indices []*ir.Value
	for addr := untyped.Args[0]; addr.Op == ir.OpElemAddr; addr = addr.Args[0] {
		indices = append(indices, addr.Args[1])
	}
	slices.Reverse(indices)
	return c.view(host.View{Untyped: untyped.Args[0].Root().Global}, indices...)
}

// view returns the call's result: the resource at these indices of a view.
func (c *builtinCall) view(view host.View, indices ...*ir.Value) *ir.Value {
	view.Type = c.f.Result
	p := c.host.DeclareView(view, c.declaring, c.Pos)
	if p == nil {
		return nil
	}
	return c.parameterPlace(p, view.Type, nil, indices).load(c.body)
}

// initializer evaluates what a variable starts with. A resource that comes from a heap there takes the format
// that the variable declares.
func (b *body) initializer(v *typed.Var, init typed.Expr) *ir.Value {
	b.declaring = v
	x := b.expr(init)
	b.declaring = nil
	return x
}
