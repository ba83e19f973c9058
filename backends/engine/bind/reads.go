package bind

import (
	"fmt"
	"slices"
	"sync"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes"
)

// Reads knows which parts of its constant buffers an entry point reads. It finds out when first asked.
type Reads struct {
	paths func() map[string][]fieldPath // by the name of the buffer
}

// A fieldPath leads to a part of a buffer, by the index of a field or an element at each step.
type fieldPath []int

// anyElement is the step of an index that only the running shader knows.
const anyElement = -1

// NewReads returns the reads of a compute entry point, whose name may be empty if it is the only one.
func NewReads(m *ir.Module, entry string) *Reads {
	main, _ := engine.FindEntry(m, entry, ir.Compute) // if there is none, the engine will say so
	return NewReadsOf(m, func(e *ir.Entry) bool { return main != nil && e.Name == main.Entry.Name })
}

// NewReadsOf returns the reads of all the entry points that run.
func NewReadsOf(m *ir.Module, runs func(*ir.Entry) bool) *Reads {
	return &Reads{sync.OnceValue(func() map[string][]fieldPath { return findReads(m, runs) })}
}

func findReads(m *ir.Module, runs func(*ir.Entry) bool) map[string][]fieldPath {
	m = m.Clone()
	m.Funcs = slices.DeleteFunc(m.Funcs, func(f *ir.Func) bool { return f.Entry != nil && !runs(f.Entry) })
	// Unoptimized code copies whole structs to read one field.
	if passes.Run(m, nil, passes.Optimization(2)...) != nil {
		return nil
	}
	r := reader{uses: map[*ir.Value][]*ir.Value{}}
	for _, f := range m.Funcs {
		f.Walk(func(v *ir.Value) {
			for _, arg := range v.Args {
				r.uses[arg] = append(r.uses[arg], v)
			}
		})
	}
	all := map[string][]fieldPath{}
	for _, g := range m.Globals {
		if isConstant(g) {
			r.found, r.seen = nil, map[string]bool{}
			r.follow(g.Addr, nil)
			all[g.Name] = r.found
		}
	}
	return all
}

func isConstant(g *ir.Global) bool {
	kind := g.Handle().Resource.Buffer
	return g.Space() == ir.Handle && (kind == ir.Constant || kind == ir.PushBlock)
}

type reader struct {
	uses  map[*ir.Value][]*ir.Value
	seen  map[string]bool // each parameter that has been followed, with its path
	found []fieldPath
}

// follow finds what is read through v, which is the part at the path, or its address or handle.
func (r *reader) follow(v *ir.Value, path fieldPath) {
	step := func(i int) fieldPath { return append(slices.Clip(path), i) }
	for _, use := range r.uses[v] {
		switch isOperand := use.Args[0] == v; {
		case use.Op == ir.OpLoad, use.Op == ir.OpBufferAddr, use.Op == ir.OpElemAddr && v.Type.Space == ir.Handle:
			r.follow(use, path)
		case use.Op == ir.OpFieldAddr, use.Op == ir.OpExtract:
			r.follow(use, step(use.Index()))
		case isOperand && (use.Op == ir.OpElemAddr || use.Op == ir.OpIndex):
			i, isKnown := use.Args[1].ConstInt()
			if !isKnown {
				i = anyElement
			}
			r.follow(use, step(int(i)))
		case use.Op == ir.OpSwizzle:
			for lane := range use.Type.Lanes() {
				r.found = append(r.found, step(use.Swizzle().At(lane)))
			}
		case use.Op == ir.OpCall:
			r.followCall(use, v, path)
		default:
			r.found = append(r.found, path)
		}
	}
}

func (r *reader) followCall(call, v *ir.Value, path fieldPath) {
	for i, arg := range call.Args {
		if key := fmt.Sprintln(call.Callee.Name, i, path); arg == v && !r.seen[key] {
			r.seen[key] = true
			r.follow(call.Callee.Params[i], path)
		}
	}
}
