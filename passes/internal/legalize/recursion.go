package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/layout"
)

// Recursion gives ray-tracing stages a stack, so that no function leads back to layout.RunStage.
//
// A stage that would call another pauses instead: its functions save what they need, and return to a loop
// in the entry point. That runs the other stage one level deeper, and then calls the first again, which
// finds its way back to where it paused. So the code of each stage exists once, however deep rays go.
func Recursion(m *ir.Module, diags *diag.List) {
	i := slices.IndexFunc(m.Funcs, func(f *ir.Func) bool { return f.Name == layout.RunStage })
	if i < 0 || !analysis.NewCallGraph(m.Funcs[i:i+1]).StartsCycle(m.Funcs[i]) {
		return
	}
	run := m.Funcs[i]
	Resources(m, diags) // a pause can then find each handle and address anew
	if diags.HasErrors() {
		return
	}
	s := newStageStack(m)
	pause, drive, funcs := s.newPause(), m.NewFunc("ray.drive", m.Void()), m.Funcs
	for _, f := range funcs {
		f.Walk(func(v *ir.Value) {
			if v.Callee == run && f.Entry != nil {
				v.Callee = drive
			} else if v.Callee == run {
				v.Callee = pause
			}
		})
	}
	s.buildDrive(drive, run)
	s.pauses = map[*ir.Func]bool{pause: true}
	for _, f := range analysis.NewCallGraph([]*ir.Func{run}).BottomUp {
		if hasInstruction(f, s.mayPause) {
			s.pauses[f] = true
			makeResumable(f, s)
		}
	}
}

// A stageStack has the addresses of what the stages of an invocation share.
type stageStack struct {
	m      *ir.Module
	depth  *ir.Value
	wanted *ir.Value // the stage for which one has paused
	// paused holds from a pause to the loop, and again from there back to the pause.
	paused *ir.Value
	pauses map[*ir.Func]bool
}

func newStageStack(m *ir.Module) *stageStack {
	private := func(name string, s ir.Scalar) *ir.Value {
		g := m.NewGlobal(name, ir.Private, m.Number(s))
		g.Init = m.Zero(g.Type())
		return g.Addr
	}
	return &stageStack{
		m: m, depth: private(layout.StageDepth, ir.U32), wanted: private("ray.wanted", ir.U32),
		paused: private("ray.paused", ir.Bool),
	}
}

func (s *stageStack) mayPause(v *ir.Value) bool { return s.pauses[v.Callee] }

// newLevels returns the address of an array with a t for each depth.
func (s *stageStack) newLevels(t *ir.Type) *ir.Value {
	return s.m.NewGlobal("ray.saved", ir.Private, s.m.Array(t, layout.MaxStageDepth+1)).Addr
}

// newPause returns the function that starts a pause and, when it is called again, ends it.
func (s *stageStack) newPause() *ir.Func {
	f := s.m.NewFunc("ray.pause", s.m.Void())
	f.Flags = ir.Library
	stage := f.AddParam("stage", s.m.Number(ir.U32))
	f.Build(func(b *ir.Builder) {
		b.Store(s.wanted, stage)
		b.Store(s.paused, b.Op(ir.OpNot, b.Load(s.paused)))
		b.Return()
	})
	return f
}

// buildDrive makes f run a stage, and all that it asks for.
func (s *stageStack) buildDrive(f, run *ir.Func) {
	f.Flags = ir.Library
	first, stages := f.AddParam("stage", s.m.Number(ir.U32)), s.newLevels(s.m.Number(ir.U32))
	round := func(b *ir.Builder, loop *ir.Value) {
		depth := b.Load(s.depth)
		b.Call(run, b.Load(b.ElemAddr(stages, depth)))
		b.If(b.Load(s.paused), func() {
			deeper := b.Op(ir.OpAdd, depth, b.Uint(1))
			b.Store(b.ElemAddr(stages, deeper), b.Load(s.wanted))
			b.Store(s.depth, deeper)
			b.Store(s.paused, b.Bool(false))
		}, func() {
			b.If(b.Op(ir.OpEq, depth, b.Uint(0)), func() { b.Return() }, nil)
			b.Store(s.depth, b.Op(ir.OpSub, depth, b.Uint(1)))
			b.Store(s.paused, b.Bool(true))
			b.If(b.Op(ir.OpEq, depth, b.Uint(1)), func() { b.Exit(loop) }, nil)
		})
	}
	f.Build(func(b *ir.Builder) {
		b.Store(b.ElemAddr(stages, b.Uint(0)), first)
		// With two loops, lanes wait for each other before they go on with the first stage.
		b.Loop(func(*ir.Value) { b.Loop(func(inner *ir.Value) { round(b, inner) }) })
		b.Return()
	})
}
