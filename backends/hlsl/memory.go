package hlsl

import (
	"strconv"

	"github.com/slir-lang/slir/ir"
)

// globalOf returns the global that a handle is loaded from.
func globalOf(handle *ir.Value) *ir.Global { return handle.Args[0].Root().Global }

// memory spells a load, or an address that starts from a resource.
func (w *function) memory(v *ir.Value) expr {
	switch {
	case v.Op == ir.OpRawAddr:
		return w.rawAccess("Load", v)
	case v.Op == ir.OpDeref:
		return w.devicePlace(v)
	case v.Op == ir.OpLoad && v.Args[0].Op == ir.OpDeref:
		return w.deviceAccess("Load", v.Args[0])
	case v.Op == ir.OpTexelAddr:
		return w.value(v.Args[0]).index(w.value(v.Args[1]))
	}
	return w.value(v.Args[0])
}

// rawAccess calls the variant of Load or Store that takes the type at a raw address.
func (w *function) rawAccess(method string, addr *ir.Value, args ...expr) expr {
	switch t := addr.Type.Elem; {
	case t.Scalar != ir.U32:
		method += "<" + w.typeName(t) + ">"
	case t.Kind == ir.Vector:
		method += strconv.Itoa(t.Len)
	}
	return w.value(addr.Args[0]).method(method, append([]expr{w.value(addr.Args[1])}, args...)...)
}

func (w *function) store(v *ir.Value) {
	addr, x := v.Args[0], w.value(v.Args[1])
	switch {
	case addr.Op == ir.OpRawAddr:
		w.statement(w.rawAccess("Store", addr, x).text)
	case addr.Op == ir.OpDeref:
		w.statement(w.deviceAccess("Store", addr, x).text)
	case addr.Op == ir.OpVar:
		w.set(w.variableOf(addr), x)
	default:
		w.assign(w.value(addr), v.Args[1].Type, x)
	}
}

func (w *function) count(v *ir.Value) expr {
	if v.Op == ir.OpCounterInc {
		return w.value(v.Args[0]).method("IncrementCounter")
	}
	return w.value(v.Args[0]).method("DecrementCounter")
}

func (w *function) bufferLen(v *ir.Value) {
	outs := []expr{w.output(v, "count")}
	if v.Args[0].Type.Resource.Buffer == ir.Structured {
		outs = append(outs, w.scratch(v.Type, "stride"))
	}
	w.statement(w.value(v.Args[0]).method("GetDimensions", outs...).text)
}

// output declares the variable of an instruction whose result is an out parameter.
func (w *function) output(v *ir.Value, hint string) expr {
	x := w.variableOf(v)
	if x.hint == "" {
		x.hint = hint
	}
	return w.declare(x)
}

// scratch declares a variable for an out parameter that nothing needs.
func (w *function) scratch(t *ir.Type, hint string) expr {
	return w.declare(&variable{typ: t, hint: hint})
}

// atomic writes a call of an Interlocked function. HLSL has no atomic load or store, so
// those are an or with zero and an exchange.
func (w *function) atomic(v *ir.Value) {
	addr, t := v.Args[0], v.Args[0].Type.Elem
	if v.Op == ir.OpAtomicLoad && (t.Scalar.IsFloat() || !isWritable(addr.Root())) {
		w.set(w.variableOf(v), w.value(addr))
		return
	}
	name, args := "InterlockedExchange", w.typedValues(v.Args[1:])
	switch v.Op {
	case ir.OpAtomic:
		name = "Interlocked" + combineNames[v.Combine()].atomic
	case ir.OpAtomicLoad:
		name, args = "InterlockedOr", []expr{w.constant(w.Zero(t))}
	case ir.OpAtomicCompareExchange:
		name = "InterlockedCompareExchange"
	}
	if t.Size() < 4 || t.Scalar.IsFloat() && (name != "InterlockedExchange" || t.Scalar != ir.F32) {
		w.warn("HLSL has no " + name + " of " + w.typeName(t) + ", so dxc will refuse the output")
	}
	switch {
	case v.Op == ir.OpAtomicStore:
		args = append(args, w.scratch(t, "original"))
	case v.Op != ir.OpAtomic || w.of(v).copies > 0:
		args = append(args, w.output(v, "original"))
	}
	if addr.Op != ir.OpRawAddr {
		w.statement(call(name, append([]expr{w.value(addr)}, args...)...).text)
		return
	}
	if t.Scalar.IsFloat() {
		name += "Float"
	} else if t.Size() == 8 {
		name += "64"
	}
	w.statement(w.value(addr.Args[0]).method(name, append([]expr{w.value(addr.Args[1])}, args...)...).text)
}

func isWritable(root *ir.Value) bool {
	return root.Type.Space != ir.Storage || root.Op == ir.OpDeref || root.Args[0].Type.Resource.Writable
}
