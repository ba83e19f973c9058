package analysis

import "github.com/slir-lang/slir/ir"

// An Effect is what running some code may do, beyond giving a result.
type Effect struct {
	// Reads and Writes leave out memory that cannot change and, for a function, its own
	// variables. An atomic or a barrier reads and writes all shared memory, since it orders accesses.
	Reads, Writes ir.Spaces
	Convergent    bool // it depends on which invocations run it
	Barrier       bool
	Other         bool // it prints, discards, asks whether it is a helper, or may never end
}

// IsRemovable reports whether the code may be left out when nothing uses its result.
func (e Effect) IsRemovable() bool { return e.Writes == 0 && !e.Other }

// IsPure reports whether the result depends on the operands alone, and nothing else happens.
func (e Effect) IsPure() bool { return e == Effect{} }

func (e *Effect) add(o Effect) {
	e.Reads, e.Writes = e.Reads|o.Reads, e.Writes|o.Writes
	e.Convergent, e.Barrier, e.Other = e.Convergent || o.Convergent, e.Barrier || o.Barrier, e.Other || o.Other
}

// Effects summarizes functions on demand, and remembers the summaries. The zero value is
// ready for use. A summary stays true while the function is only optimized.
type Effects struct{ funcs map[*ir.Func]Effect }

// Distrust takes a call of f to do anything, whatever its body says.
func (es *Effects) Distrust(f *ir.Func) {
	if es.funcs == nil {
		es.funcs = map[*ir.Func]Effect{}
	}
	es.funcs[f] = Effect{Reads: ^ir.Spaces(0), Writes: ^ir.Spaces(0), Convergent: true, Barrier: true, Other: true}
}

// OfFunc returns the effect of calling f.
func (es *Effects) OfFunc(f *ir.Func) Effect {
	e, known := es.funcs[f]
	if known {
		return e
	}
	es.Distrust(f) // which is what a recursive call finds
	f.Walk(func(v *ir.Value) {
		e.Other = e.Other || v.Op == ir.OpLoop && !IsCounted(v)
		if !v.Op.Is(ir.Reads | ir.Writes | ir.Convergent) {
			return
		}
		inner := es.Of(v)
		if !reachesCaller(v) {
			inner.Reads, inner.Writes = inner.Reads&^(1<<ir.Local), inner.Writes&^(1<<ir.Local)
		}
		e.add(inner)
	})
	es.funcs[f] = e
	return e
}

// reachesCaller reports whether v is given local memory that is not its function's own.
func reachesCaller(v *ir.Value) bool {
	for _, arg := range v.Args {
		if arg.Type.Kind == ir.Pointer && arg.Type.Space == ir.Local && arg.Root().Op != ir.OpVar {
			return true
		}
	}
	return false
}

// Of returns the effect of one instruction, without that of its regions.
func (es *Effects) Of(v *ir.Value) Effect {
	op := v.Op
	e := Effect{Convergent: op.Is(ir.Convergent), Barrier: op.Class() == ir.ClassBarrier}
	switch {
	case !op.Is(ir.Reads | ir.Writes):
		return e
	case op == ir.OpCall:
		return es.OfFunc(v.Callee)
	case !op.Is(ir.Writes) && readsConstant(v):
		return e
	}
	touched := op.Info().Touches
	if op.Is(ir.Addressed) {
		touched |= 1 << v.Args[0].Type.Space
	}
	if op.Is(ir.Writes) {
		e.Writes = touched
	}
	if op.Is(ir.Reads) || op.Class() == ir.ClassAtomic { // even an atomic store publishes what came before
		e.Reads = touched
	}
	e.Other = touched == 0
	return e
}

// readsConstant reports whether the address or image that v reads holds what never changes.
func readsConstant(v *ir.Value) bool {
	if v.Op.Is(ir.Addressed) {
		return IsImmutable(v.Args[0])
	}
	return v.Op.Class() == ir.ClassImage && isUnchanging(v.Args[0])
}

// IsImmutable reports whether the memory at addr stays the same throughout a dispatch.
func IsImmutable(addr *ir.Value) bool {
	if addr.Type.Space.IsReadOnly() {
		return true
	}
	switch root := addr.Root(); root.Op {
	case ir.OpGlobal:
		return root.Global.Flags&ir.ReadOnly != 0
	case ir.OpBufferAddr, ir.OpRawAddr:
		return isUnchanging(root.Args[0])
	}
	return false
}

// isUnchanging reports whether a resource is known to be written under no name.
func isUnchanging(handle *ir.Value) bool {
	if handle.Type.Resource.Writable || handle.Op != ir.OpLoad {
		return false
	}
	root := handle.Args[0].Root()
	return root.Op == ir.OpGlobal && root.Type.Space == ir.Handle && root.Global.Flags&ir.Aliased == 0
}

// HasOutwardEffect reports whether v does what a helper invocation must leave undone.
func HasOutwardEffect(v *ir.Value) bool {
	switch {
	case v.Op == ir.OpAtomicLoad, v.Op == ir.OpDiscard: // they write only in the sense that they have an order
		return false
	case v.Op.Is(ir.Addressed):
		return v.Op.Is(ir.Writes) && v.Args[0].Type.Space.IsShared()
	case v.Op.Class() == ir.ClassRay, v.Op.Class() == ir.ClassDebug: // a query is the invocation's own, as a local is
		return false
	}
	return v.Op.Is(ir.Writes) && !v.Op.Is(ir.Convergent) // a call or a barrier is for all to run
}
