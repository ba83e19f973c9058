package stage

import (
	"cmp"
	"slices"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes"
)

// A Shader is one stage, on its way to being a kernel.
type Shader struct {
	*ir.Entry // as the stage had it
	Traits

	// Link lays out the records that it writes: for vertices, and for patches or primitives.
	Vertex, Extra Layout
	// Kernel finds these.
	Attributes  []Attribute // of a vertex stage
	PayloadSize int         // the bytes from an amplification stage to a mesh stage

	main   *ir.Func
	slots  [][]*slot // by parameter
	before *Shader   // nil for the first stage
	diags  diag.List
}

// Traits is what a stage does that bears on when, and whether, it must run.
type Traits struct {
	HasEffects bool            // it writes a resource, or prints
	Resources  map[string]bool // those that it uses, and whether it can write each; a heap counts as read

	// The rest are of a fragment stage.

	Discards      bool
	IsOrdered     bool // overlapping fragments must run in the order of their primitives
	RunsPerSample bool
	RunsAlone     bool // it can have the arrangement ByPixels
	needsQuads    bool // an invocation looks at others, so helpers must run
}

// Open takes a stage out of its module, which stays as it is.
func Open(from engine.Shader, stage ir.Stage) (*Shader, error) {
	m := from.Module.Clone()
	if err := m.Specialize(from.Constants); err != nil {
		return nil, err
	}
	main, err := engine.FindEntry(m, from.Entry, stage)
	if err != nil {
		return nil, err
	}
	m.Funcs = slices.DeleteFunc(m.Funcs, func(f *ir.Func) bool { return f.Entry != nil && f != main })
	for _, f := range m.Funcs {
		f.Flags &^= ir.Exported
	}
	// The code for the stage must be chosen while it still is one.
	if err := passes.Run(m, nil, "choose-cpu", "dead-globals", "fix-sizes"); err != nil {
		return nil, err
	}
	s := &Shader{Entry: main.Entry, main: main, diags: diag.List{Files: m.Files}}
	if s.reaches(isEvaluation) {
		if err := passes.Run(m, nil, "legalize-operands"); err != nil {
			return nil, err
		}
	}
	s.findTraits()
	s.findSlots()
	if err := s.findReads(); err != nil {
		return nil, err
	}
	return s, s.diags.Err()
}

func (s *Shader) module() *ir.Module { return s.main.Module }

func (s *Shader) walk(visit func(*ir.Value)) {
	for _, f := range s.module().Funcs {
		f.Walk(visit)
	}
}

func (s *Shader) reaches(matches func(*ir.Value) bool) (found bool) {
	s.walk(func(v *ir.Value) { found = found || matches(v) })
	return found
}

func (s *Shader) findTraits() {
	s.HasEffects = s.reaches(analysis.HasOutwardEffect)
	s.Discards = s.reaches(func(v *ir.Value) bool { return v.Op == ir.OpDiscard })
	s.IsOrdered = s.reaches(isOrdered)
	s.RunsPerSample = slices.ContainsFunc(s.Varyings, func(v ir.Varying) bool {
		return v.Builtin == ir.SampleIndex || v.Builtin == ir.SamplePosition || v.Interpolation&ir.PerSample != 0
	})
	s.needsQuads, s.RunsAlone = s.reaches(looksAtOthers), s.canRunAlone()
	s.Resources = map[string]bool{}
	s.walk(func(v *ir.Value) {
		for _, arg := range v.Args {
			if g := arg.Global; g != nil && g.Space() == ir.Handle {
				s.Resources[cmp.Or(g.ViewOf, g.Name)] = g.Handle().Resource.Writable && g.ViewOf == ""
			}
		}
		if v.Needs()&ir.HasAttachments != 0 {
			s.diags.Unsupportedf(v.Pos, "a subpass input in a draw on the CPU")
		}
	})
}

func isEvaluation(v *ir.Value) bool { return v.Op.Class() == ir.ClassEvaluation }

func isOrdered(v *ir.Value) bool {
	return v.IsInterlock() || slices.ContainsFunc(v.Args, func(arg *ir.Value) bool {
		return arg.Op == ir.OpGlobal && arg.Global.Flags&ir.Ordered != 0
	})
}

// Gives reports whether the stage has a built-in among its outputs.
func (s *Shader) Gives(builtin ir.Builtin) bool {
	return slices.ContainsFunc(s.outputs(), func(out *slot) bool { return out.Builtin == builtin })
}

// Kernel returns a module with one compute entry point, which runs the stage. A Shader gives only one, after
// both of its links are made. A fragment stage has FragmentKernel instead.
func (s *Shader) Kernel() (*ir.Module, error) {
	switch s.Stage {
	case ir.Vertex:
		s.vertexKernel()
	case ir.Hull:
		s.hullKernel()
	case ir.Domain:
		s.domainKernel()
	case ir.Geometry:
		s.geometryKernel()
	case ir.Amplification:
		s.amplificationKernel()
	case ir.Mesh:
		s.meshKernel()
	}
	return s.module(), s.diags.Err()
}
