package host

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// An Outlet is the outputs of a port, or a part of them, that code writes as it goes: a stream, the
// array all in "out vertices Vertex all[64]", or all[i].color.x. Any function can write them, given the operands.
type Outlet struct {
	OutletShape
	// Operands holds the address of each output, and then the indices that have been applied: the
	// vertex, if the outputs are arrays, and the way into a single output.
	Operands []*ir.Value
}

// OutletShape is all of an Outlet that is known at compile time.
type OutletShape struct {
	port         *Port
	first, count int // among the port's outputs
	indices      int
	Type         *ir.Type
}

// Outlet returns the outputs of p, if it is a stream or an output of a mesh stage.
func (p *Port) Outlet() (Outlet, bool) {
	isMeshOutput := meshVertices <= p.role && p.role <= meshPrimitives
	return p.outlet(), p.role == stream || isMeshOutput
}

func (p *Port) outlet() Outlet {
	o := Outlet{OutletShape: OutletShape{port: p, count: len(p.outs), Type: p.typ}}
	for _, v := range p.outs {
		o.Operands = append(o.Operands, v.value)
	}
	return o
}

// Stream returns the number of the stream, and whether the outlet is one.
func (o Outlet) Stream() (int, bool) { return o.port.stream, o.port.role == stream }

// isWholeArray reports whether no vertex or primitive has been chosen yet.
func (o Outlet) isWholeArray() bool {
	return o.indices == 0 && o.port.role != ordinary && o.port.role != stream
}

// Field returns field i of a struct.
func (o Outlet) Field(i int) Outlet {
	if o.isWholeArray() {
		o.Type = o.Type.Part(i) // the array that the struct wraps
		return o
	}
	skipped := 0
	for k := range i {
		skipped += countVaryings(o.Type.Part(k))
	}
	o.Type = o.Type.Part(i)
	n := countVaryings(o.Type)
	o.Operands = slices.Concat(o.Operands[skipped:skipped+n], o.Operands[o.count:])
	o.first, o.count = o.first+skipped, n
	return o
}

// Elem returns an element, a row or a component. That fails for an array of structs within a vertex,
// whose elements are different outputs, unless the index is a constant in range.
func (o Outlet) Elem(i *ir.Value) (Outlet, bool) {
	if o.isWholeArray() || isVarying(o.Type) {
		o = o.indexed(i)
		o.Type = o.Type.Elem
		return o, true
	}
	n, isFixed := i.ConstInt()
	if !isFixed || n < 0 || n >= int64(o.Type.Len) {
		return o, false
	}
	return o.Field(int(n)), true
}

func (o Outlet) indexed(i *ir.Value) Outlet {
	o.Operands = append(slices.Clip(o.Operands), i)
	o.indices++
	return o
}

func countVaryings(t *ir.Type) (n int) {
	if isVarying(t) {
		return 1
	}
	for i := range t.NumParts() {
		n += countVaryings(t.Part(i))
	}
	return n
}

// Store writes the parts of x to the outputs.
func (o Outlet) Store(code Code, x *ir.Value) {
	if isVarying(x.Type) && !o.isWholeArray() {
		w := *o.port.pipeline
		w.Code = code
		w.writeOutput(o.port.outs[o.first], o.Operands[0], o.Operands[1:], x)
		return
	}
	for i := range x.Type.NumParts() {
		var part Outlet
		if x.Type.Kind == ir.Struct {
			part = o.Field(i)
		} else {
			part, _ = o.Elem(code.Int(i))
		}
		part.Store(code, code.Extract(x, i))
	}
}

// writeOutput stores x in the part of an output that the indices lead to.
func (w *Pipeline) writeOutput(v *varying, addr *ir.Value, indices []*ir.Value, x *ir.Value) {
	if v.isArrayed() {
		addr, indices = w.ElemAddr(addr, indices[0]), indices[1:]
	}
	if v.isDistance() {
		w.writeDistances(v, addr, indices, x)
		return
	}

	t := v.typ
	for _, i := range indices {
		isOnlyRow := t.Kind == ir.Matrix && t.Len == 1 // wireType has made a vector of that
		if !isOnlyRow && addr.Type.Elem.HasElems() {
			addr = w.ElemAddr(addr, i)
		}
		t = t.Elem
	}
	x = w.Reshape(x, addr.Type.Elem)
	if v.is(ir.Position) && w.opts.InvertY && w.entry.Stage != ir.Hull {
		x = w.invertY(x, indices)
	}
	w.Store(addr, x)
}

// invertY negates the y of a position. If x is one component, the last index says which.
func (w *Pipeline) invertY(x *ir.Value, indices []*ir.Value) *ir.Value {
	if x.Type.Kind == ir.Vector {
		return w.Insert(x, 1, w.Op(ir.OpNeg, w.Extract(x, 1)))
	}
	i := indices[len(indices)-1]
	return w.Select(w.Op(ir.OpEq, i, w.ConstInt(i.Type, 1)), w.Op(ir.OpNeg, x), x)
}

// writeDistances stores x at its place in the array of all clip, or all cull, distances.
func (w *Pipeline) writeDistances(v *varying, all *ir.Value, indices []*ir.Value, x *ir.Value) {
	fixed, t := v.first, v.typ
	var offsets []*ir.Value
	for _, i := range indices {
		t = t.Elem
		if n, isFixed := i.ConstInt(); isFixed {
			fixed += int(n) * t.Leaves()
		} else {
			offsets = append(offsets, w.Op(ir.OpMul, w.Convert(i, ir.I32), w.Int(t.Leaves())))
		}
	}

	n := t.Leaves()
	x = w.Reshape(x, w.Array(w.Number(ir.F32), n))
	for k := range n {
		at := w.Int(fixed + k)
		for _, offset := range offsets {
			at = w.Op(ir.OpAdd, offset, at)
		}
		w.Store(w.ElemAddr(all, at), w.Extract(x, k))
	}
}
