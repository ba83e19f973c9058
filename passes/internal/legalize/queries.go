package legalize

import (
	_ "embed"
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/layout"
	"github.com/slir-lang/slir/ir/text"
	"github.com/slir-lang/slir/passes/internal/optimize"
)

//go:embed traversal.slir
var traversal string

// Queries turns each ray query into a variable, and each op on it into a call of the function in
// traversal.hlsl that has the op's name. Scenes become the buffers that package layout names.
func Queries(m *ir.Module, diags *diag.List) {
	usesRays := func(f *ir.Func) bool {
		return hasInstruction(f, func(v *ir.Value) bool { return v.Op.Class() == ir.ClassRay })
	}
	if !slices.ContainsFunc(m.Funcs, usesRays) {
		return
	}
	Resources(m, diags) // an op must know its query and its scene
	if diags.HasErrors() {
		return
	}
	own := m.Funcs
	l := &queryLowering{diags: diags, library: linkTraversal(m), roots: map[string]*ir.Global{}}
	for _, f := range own {
		f.Rewrite(l.visit)
	}
	optimize.DeadGlobals(m)
}

// linkTraversal adds traversal.slir to a module, and returns its functions by name.
func linkTraversal(m *ir.Module) map[string]*ir.Func {
	funcs, globals := text.Link(m, traversal)
	globals["nodes"].Name = layout.SceneNodes
	globals["primitives"].Name = layout.ScenePrimitives
	globals["instances"].Name = layout.SceneInstances

	stubs := map[*ir.Func]ir.Op{}
	for _, op := range [...]ir.Op{ir.OpGangAny, ir.OpGangCount, ir.OpGangFirst} {
		stubs[funcs[op.String()]] = op
	}
	for _, f := range funcs {
		f.Flags = ir.Library
		f.Walk(func(v *ir.Value) {
			if op, ok := stubs[v.Callee]; ok {
				v.Op, v.Callee = op, nil
			}
		})
	}
	return funcs
}

type queryLowering struct {
	diags   *diag.List
	library map[string]*ir.Func
	roots   map[string]*ir.Global // by the name under which the host binds the scenes
}

func (l *queryLowering) visit(b *ir.Builder, v *ir.Value) {
	if v.Op == ir.OpLoad && v.Type.Kind == ir.Scene {
		return // root looks at its address
	}
	if v.Op.Class() != ir.ClassRay {
		b.Keep(v)
		return
	}
	switch v.Op {
	case ir.OpNewQuery:
		state := b.Var(v.Name, l.library[ir.OpQueryStart.String()].Params[0].Type.Elem)
		b.Store(state, b.Zero(state.Type.Elem))
		v.ReplaceWith(state)
	case ir.OpQueryStart:
		v.Args[1] = l.root(b, v.Args[1])
		l.call(b, v, v.Op.String(), v.Args...).Unchecked &^= ir.UninitializedUse &^ b.Unchecked
	case ir.OpQueryProceed, ir.OpQueryAbort, ir.OpQueryConfirm, ir.OpQueryGenerate:
		l.call(b, v, v.Op.String(), v.Args...)
	case ir.OpCandidate, ir.OpCommitted:
		l.property(b, v)
	case ir.OpSceneAt:
		l.diags.Unsupportedf(v.Pos, "an acceleration structure at an address on the CPU")
	default:
		l.diags.Unsupportedf(v.Pos, "%s in a compute shader", v.Op)
	}
}

// call replaces v by a call, in which the sanitizer reports nothing.
func (l *queryLowering) call(b *ir.Builder, v *ir.Value, name string, args ...*ir.Value) *ir.Value {
	call := b.Call(l.library[name], args...)
	call.Unchecked = ir.AllHazards
	v.ReplaceWith(call)
	return call
}

func (l *queryLowering) property(b *ir.Builder, v *ir.Value) {
	getter := "get_" + v.RayProperty().String()
	if l.library[getter] == nil {
		v.ReplaceWith(b.Zero(v.Type))
		return
	}
	state := b.Load(v.Args[0])
	hit := slices.IndexFunc(state.Type.Fields, func(f ir.Field) bool { return f.Name == v.Op.String() })
	l.call(b, v, getter, state, b.Extract(state, hit))
}

// root returns the node at which a search of a scene starts.
func (l *queryLowering) root(b *ir.Builder, scene *ir.Value) *ir.Value {
	if scene.Op != ir.OpLoad {
		return b.Uint(0) // it has been reported
	}
	name := scene.Args[0].Root().Global.HostName()
	if l.roots[name] == nil {
		l.roots[name] = b.NewGlobal(name+layout.RootsSuffix, ir.Handle, bufferOf(b.Module, b.Number(ir.U32), false))
	}
	return b.Load(b.ElemAddr(b.BufferAddr(b.Load(l.roots[name].Addr)), flatIndex(b, scene.Args[0])))
}

// dissolveGangs makes each invocation a gang of its own.
func dissolveGangs(f *ir.Func) {
	if !hasInstruction(f, func(v *ir.Value) bool { return v.Op.Class() == ir.ClassGang }) {
		return
	}
	replaceEach(f, func(b *ir.Builder, v *ir.Value) *ir.Value {
		if v.Op.Class() != ir.ClassGang {
			return nil
		}
		return b.Convert(v.Args[0], v.Type.Scalar)
	})
}
