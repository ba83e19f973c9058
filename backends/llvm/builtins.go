package llvm

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// The parameters that replace the built-ins of an entry point.
const (
	laneParam   = 0 // counts the lanes of all gangs, from the start of the first workgroup
	groupParam  = 1 // x, y and z of that workgroup
	groupsParam = 4 // x, y and z of the dispatch
	numParams   = 7
)

// deriveBuiltins computes the built-ins from scalars, so that the analysis sees their strides.
// The function is then no entry point by the rules of the IR.
func (k *kernel) deriveBuiltins() {
	f, old := k.main, k.main.Params
	f.Params, f.Entry = nil, nil
	for range numParams {
		f.AddParam("", f.Module.Number(ir.U32))
	}
	components := map[*ir.Value][]*ir.Value{}
	f.Prepend(func(b *ir.Builder) {
		for i, p := range old {
			components[p] = k.builtin(b, k.point.Varyings[i].Builtin)
			if components[p] == nil {
				k.owner.diags.Errorf(p.Pos, "a compute shader has no input %s", p.Name)
				p.ReplaceWith(b.Undef(p.Type))
				continue
			}
			whole := b.Construct(p.Type, components[p]...)
			components[whole] = components[p]
			p.ReplaceWith(whole)
		}
	})
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		if v.Op == ir.OpExtract && components[v.Args[0]] != nil {
			v.ReplaceWith(components[v.Args[0]][v.Index()])
		} else {
			b.Keep(v)
		}
	})
}

// builtin returns the components of a built-in, or nil if the stage lacks it.
func (k *kernel) builtin(b *ir.Builder, which ir.Builtin) []*ir.Value {
	params, size := b.Func.Params, k.point.GroupSize
	by := func(op ir.Op, x *ir.Value, n int) *ir.Value { return b.Op(op, x, b.Uint(n)) }
	index, group, local := params[laneParam], slices.Clone(params[groupParam:groupsParam]), make([]*ir.Value, 3)
	x := index // from the start of the first workgroup's row, if it runs on into the others
	if k.abreast {
		x = by(ir.OpRem, index, k.chunk)
		group[0] = b.Op(ir.OpAdd, group[0], by(ir.OpDiv, x, size[0]))
		row := by(ir.OpDiv, index, k.chunk)
		local[0], local[1], local[2] = by(ir.OpRem, x, size[0]), by(ir.OpRem, row, size[1]), by(ir.OpDiv, row, size[1])
		index = b.Op(ir.OpAdd, by(ir.OpMul, row, size[0]), local[0])
	} else if k.pack > 1 {
		group[0], index = b.Op(ir.OpAdd, group[0],
			by(ir.OpDiv, index, k.Width/k.pack)), by(ir.OpRem, index, k.Width/k.pack)
	}
	for i, inner := 0, 1; i < len(local) && !k.abreast; i, inner = i+1, inner*size[i] {
		local[i] = index
		if inner > 1 {
			local[i] = by(ir.OpDiv, index, inner)
		}
		if size[i] == 1 {
			local[i] = b.Uint(0)
		} else if inner*size[i] < k.size {
			local[i] = by(ir.OpRem, local[i], size[i])
		}
	}
	switch which {
	case ir.LocalIndex:
		return []*ir.Value{index}
	case ir.LocalID:
		return local
	case ir.GroupID:
		return group
	case ir.NumGroups:
		return params[groupsParam:]
	case ir.GlobalID:
		if k.abreast || k.pack*size[0] == k.Width && k.size == size[0] {
			group[0], local[0] = params[groupParam], x
		}
		for i := range local {
			local[i] = b.Op(ir.OpAdd, by(ir.OpMul, group[i], size[i]), local[i])
		}
		return local
	}
	return nil
}
