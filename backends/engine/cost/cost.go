// Package cost counts the operations that each line of a shader runs, and the lanes that idle meanwhile.
//
// A Profile is an observer of the interpreter. It gives each stretch of straight code on one line a mark, which
// weighs as much as its instructions. When a gang reaches the mark, that weight counts once for each active lane,
// and as idle once for each other lane of a wave that has an active one.
package cost

import (
	"cmp"
	"fmt"
	"sync"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/debug"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/ir"
)

// A Profile sums the cost of any number of runs. The zero value is empty and ready. It is safe for concurrent use.
type Profile struct {
	mu      sync.Mutex
	samples map[string]*sample // by their stacks, as text
}

// A Cost counts operations, once for each lane.
type Cost struct{ Operations, Idle int64 }

// Plus returns the sum of two.
func (c Cost) Plus(more Cost) Cost { return Cost{c.Operations + more.Operations, c.Idle + more.Idle} }

// A sample is the cost of a line under one call stack.
type sample struct {
	Cost
	stack []location // innermost first
}

type location struct {
	function string
	debug.Line
}

// Lines returns the cost of each line, without that of the source's functions which it calls.
func (p *Profile) Lines() map[debug.Line]Cost {
	p.mu.Lock()
	defer p.mu.Unlock()
	lines := map[debug.Line]Cost{}
	for _, s := range p.samples {
		lines[s.stack[0].Line] = s.Plus(lines[s.stack[0].Line])
	}
	return lines
}

// DropLocals removes the debug ops of a module that has just been lowered, which would keep the optimizer from
// some of its work. The scopes stay, and tell of inlined calls.
func DropLocals(m *ir.Module) {
	debug.SettleScopes(m) // before inlining hides which code is an entry point's own
	for _, f := range m.Funcs {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			if v.Op.Class() != ir.ClassDebug {
				b.Keep(v)
			}
		})
	}
}

// weight returns the operations that an instruction counts as. Variables and the parts of values cost nothing,
// since a GPU keeps them in registers.
func weight(v *ir.Value) int {
	switch v.Op {
	case ir.OpIf, ir.OpSwitch, ir.OpCounterInc, ir.OpCounterDec:
		return 1
	case ir.OpSelect, ir.OpConvert:
		return v.Type.Lanes()
	case ir.OpLoad, ir.OpStore:
		if space := v.Args[0].Type.Space; space.IsShared() || space.IsBuffer() {
			return 1
		}
	}
	switch v.Op.Class() {
	case ir.ClassArithmetic, ir.ClassComparison, ir.ClassBits, ir.ClassGeometry, ir.ClassShape:
		numbers := v.Type.Leaves()
		for _, arg := range v.Args {
			numbers = max(numbers, arg.Type.Leaves())
		}
		return numbers
	case ir.ClassAtomic, ir.ClassBarrier, ir.ClassWave, ir.ClassImage, ir.ClassRay:
		return 1
	}
	return 0
}

// Mark implements interp.Observer. Only a module with Debug has lines to count.
func (p *Profile) Mark(entry *ir.Func) interp.Listener {
	m := entry.Module
	c := &counter{Profile: p, module: m, weights: map[uint64]int64{}}
	if m.Debug == nil {
		return c
	}
	debug.SettleScopes(m)
	for _, f := range m.Funcs {
		var mark *ir.Value // of the stretch, if that has one yet
		line := func(v *ir.Value) int { return m.Files.Position(v.Pos).Line }
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			if n := weight(v); n > 0 && v.Pos != 0 { // with none, a test or a kernel has added it
				if mark == nil || mark.Scope != v.Scope || line(mark) != line(v) {
					local := m.Debug.AddLocal(ir.SourceLocal{Scope: cmp.Or(m.Debug.Source(v.Scope), 1)})
					mark = b.EmitImm(ir.OpDebugValue, b.Void(), local, b.Bool(true))
				}
				c.weights[mark.Imm] += int64(n)
			}
			if v.Op.Class() == ir.ClassControl {
				mark = nil
			}
			b.Keep(v)
		})
	}
	return c
}

// A counter counts the dispatches of one kernel.
type counter struct {
	*Profile
	module  *ir.Module
	weights map[uint64]int64 // of the marks, by their immediates
	root    *node
}

// A node stands for a call or a mark, under the calls of the nodes above.
type node struct {
	Cost
	below map[*ir.Value]*node
}

func (n *node) child(v *ir.Value) *node {
	if n.below == nil {
		n.below = map[*ir.Value]*node{}
	}
	if n.below[v] == nil {
		n.below[v] = &node{}
	}
	return n.below[v]
}

func (c *counter) Start(*engine.Dispatch)                 { c.root = &node{} }
func (c *counter) Fault(interp.Gang, interp.Lane, string) {}

func (c *counter) Reach(g interp.Gang, op *ir.Value) {
	weight := c.weights[op.Imm]
	if weight == 0 {
		return
	}
	n := c.root
	for _, call := range g.Calls() {
		n = n.child(call)
	}
	active, lanes, nextWave := int64(len(g.Active())), int64(0), 0
	for _, l := range g.Active() {
		if size := g.WaveSize(); int(l) >= nextWave {
			lanes, nextWave = lanes+int64(size), int(l)/size*size+size
		}
	}
	n = n.child(op)
	n.Cost = n.Plus(Cost{weight * active, weight * (lanes - active)})
}

func (c *counter) End() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.samples == nil {
		c.samples = map[string]*sample{}
	}
	c.gather(c.root, nil)
}

// gather adds the marks under a node to the profile. The code that a kernel has around the shader is left out.
func (c *counter) gather(n *node, calls []*ir.Value) {
	for v, child := range n.below {
		if v.Op == ir.OpCall {
			c.gather(child, append(calls, v))
			continue
		}
		var stack []location
		for _, f := range debug.Frames(c.module.Debug, calls, v) {
			at := c.module.Files.Position(f.Pos)
			stack = append(stack, location{f.Function, debug.Line{File: at.File, Number: at.Line}})
		}
		key := fmt.Sprint(stack)
		if stack == nil {
			continue
		} else if c.samples[key] == nil {
			c.samples[key] = &sample{stack: stack}
		}
		c.samples[key].Cost = c.samples[key].Plus(child.Cost)
	}
}
