package legalize

import (
	"slices"
	"strconv"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes/internal/optimize"
)

// Copies may add this many instructions, and this many for each that the module has.
const baseCopyBudget, copiesPerInstruction = 1 << 16, 8

// specializeResources gives a function that takes resources, or addresses in globals, one copy
// for each choice of them. Unlike inlining, that cannot make a tree of calls explode. A call
// whose resources are not evident stays as it is.
func specializeResources(m *ir.Module) {
	s := specializer{copies: map[copyKey]*ir.Func{}, first: map[*ir.Func]*ir.Func{}, budget: baseCopyBudget}
	var o optimize.Optimizer
	for _, f := range m.Funcs {
		s.budget += copiesPerInstruction * f.NumIDs()
		o.PromoteWhere(f, (*ir.Type).IsHandle)
	}
	// The copies join the end of the list, and so get their turn.
	for i := 0; i < len(m.Funcs); i++ {
		if f := m.Funcs[i]; !passesResources(f) {
			f.Walk(s.call)
		}
	}
	for original, first := range s.first {
		original.Name, first.Name = first.Name, original.Name // the original is about to go
	}
}

type specializer struct {
	copies map[copyKey]*ir.Func
	first  map[*ir.Func]*ir.Func
	budget int
	recipe []byte      // spells how the resources of the current call retrace from globals
	args   []*ir.Value // its other arguments, and the indices in the recipe
}

type copyKey struct {
	f      *ir.Func
	recipe string
}

func (s *specializer) call(v *ir.Value) {
	if v.Op != ir.OpCall || !passesResources(v.Callee) || isResource(v.Type) || isPointer(v) {
		return
	}
	s.recipe, s.args = s.recipe[:0], nil
	for _, arg := range v.Args {
		if !isResource(arg.Type) {
			s.args = append(s.args, arg)
		} else if !s.describe(arg) {
			return
		}
	}
	key := copyKey{v.Callee, string(s.recipe)}
	if s.copies[key] == nil {
		s.budget -= v.Callee.NumIDs()
		if s.budget < 0 {
			return
		}
		s.copies[key] = copyFor(v)
		if s.first[v.Callee] == nil {
			s.first[v.Callee] = s.copies[key]
		}
	}
	v.Callee, v.Args = s.copies[key], s.args
}

// derivations are the ops that lead from a global to a resource or an address. Some take an index.
var derivations = [...]ir.Op{ir.OpLoad, ir.OpSamplerOf, ir.OpBufferAddr, ir.OpFieldAddr, ir.OpElemAddr, ir.OpRawAddr}

// describe adds x to the recipe, and reports whether it derives from globals and indices alone.
func (s *specializer) describe(x *ir.Value) bool {
	switch {
	case x.Op == ir.OpGlobal:
		s.recipe = strconv.AppendQuote(s.recipe, x.Global.Name)
		return !hidesHandle(x.Global)
	case x.Op == ir.OpLoad && !isEvident(x), !slices.Contains(derivations[:], x.Op), !s.describe(x.Args[0]):
		return false
	}
	s.recipe = strconv.AppendUint(append(s.recipe, x.Op.String()...), x.Imm, 10)
	if len(x.Args) == 1 {
		return true
	}
	index := x.Args[1]
	s.recipe = append(append(s.recipe, index.Type.String()...), x.Type.String()...)
	switch {
	case x.Type.Space == ir.Handle && index.IsConst():
		s.recipe = strconv.AppendUint(s.recipe, index.Imm, 10)
		return true
	case x.Type.Space == ir.Handle && index.Op == ir.OpNonUniform:
		s.recipe = append(s.recipe, '!')
	}
	s.args = append(s.args, index)
	return true
}

// copyFor returns a copy of a call's callee that derives the call's resources by itself.
func copyFor(call *ir.Value) *ir.Func {
	from := call.Callee
	f := from.Module.NewFunc(from.Name, from.Result)
	f.Pos, f.Flags = from.Pos, from.Flags&^ir.Exported
	copier := ir.NewCopier(from, f)
	f.Build(func(b *ir.Builder) {
		for i, p := range from.Params {
			if isResource(p.Type) {
				copier.Set(p, retrace(b, call.Args[i], p.Name))
			} else {
				f.Params = append(f.Params, copier.Value(p))
			}
		}
		for _, v := range from.Body {
			b.Append(copier.Value(v))
		}
	})
	return f
}

// retrace repeats what describe has described, with a new parameter for each index.
func retrace(b *ir.Builder, x *ir.Value, name string) *ir.Value {
	if x.Op == ir.OpGlobal {
		return x
	}
	base := retrace(b, x.Args[0], name)
	if len(x.Args) == 1 {
		return b.EmitImm(x.Op, x.Type, x.Imm, base)
	}
	index, choosesHandle := x.Args[1], x.Type.Space == ir.Handle
	if !choosesHandle || !index.IsConst() {
		index = b.Func.AddParam(name+"_index", index.Type)
	}
	if choosesHandle && x.Args[1].Op == ir.OpNonUniform {
		index = b.Op(ir.OpNonUniform, index)
	}
	return b.Emit(x.Op, x.Type, base, index)
}
