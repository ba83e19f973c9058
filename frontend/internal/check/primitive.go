package check

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// passesInPlace makes a parameter refer to its argument, if that belongs to the pipeline and so
// cannot be copied in or out:
//
//	void main(in payload Work work, out vertices Vertex all[64]);
//	void quad(TriangleStream<Vertex> stream);
func passesInPlace(v *typed.Var) {
	switch {
	case v.Mods.Has(syntax.MeshOutputs), v.Type.IsStream(), v.Type.IsMeshOutput():
		v.Dir = typed.Ref
	case v.Mods.Has(syntax.Payload) && !v.Mods.Has(syntax.Out):
		v.Dir, v.Mods = typed.Ref, v.Mods|syntax.ConstRef
	}
}

// wrappedElement returns an element of the array that a patch or a mesh output wraps.
func (c *checker) wrappedElement(pos diag.Pos, wrapper, index Expr) Expr {
	t := c.Fields(wrapper.Type())[0].Type
	array := &typed.Field{Node: node(pos, t), X: wrapper}
	return &typed.Index{Node: node(pos, t.Elem()), X: array, I: index}
}
