package debug

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// A view is one frame of a gang that stands still.
type view struct {
	*kernel
	gang  interp.Gang
	frame Frame
	bound map[string]*engine.Resource
}

// locals returns the debug ops of those in sight. An inner one hides an outer of its name.
func (w view) locals() (ops []*ir.Value) {
	d := w.Debug
	for _, op := range w.debugOpsAbove(w.frame.at) {
		local := d.Locals[op.Imm]
		scope := w.frame.scope
		for scope != 0 && d.Source(scope) != local.Scope && scope != d.Frame(scope) {
			scope = d.Scopes[scope].Parent
		}
		if d.Source(scope) == local.Scope {
			ops = slices.DeleteFunc(ops, func(outer *ir.Value) bool { return d.Locals[outer.Imm].Name == local.Name })
			ops = append(ops, op)
		}
	}
	return ops
}

// operand returns that of a debug op, as the source has it.
func (k *kernel) operand(g interp.Gang, op *ir.Value, l interp.Lane) Value {
	t := k.declared[op.Imm]
	if op.Op == ir.OpDebugDeclare {
		t = t.Elem
	}
	return k.withUnions(t, fromDatum(g.Operand(op, l)))
}

// withUnions gives a value the type t again, in which the pass lower-unions has made words of each union.
func (k *kernel) withUnions(t *ir.Type, lowered Value) Value {
	switch {
	case !t.HoldsUnion():
		return lowered
	case t.Kind != ir.Union:
		return composite(t, t.NumParts(), func(i int) Value { return k.withUnions(t.Part(i), lowered.Part(i).Value) })
	}
	var words memory
	lowered.eachNumber(func(word Value) bool {
		size := word.shape.Size()
		words.data = binary.LittleEndian.AppendUint64(words.data, uint64(word.bits))[:len(words.data)+size]
		words.states = append(words.states, slices.Repeat([]interp.State{word.state}, size)...)
		return true
	})
	return words.value(layout.Apply(&k.Types, t, ir.CStyle, ir.ColumnMajor), 0)
}

func (w view) local(op *ir.Value, l interp.Lane) Variable {
	local := w.Debug.Locals[op.Imm]
	v := Variable{local.Name, w.operand(w.gang, op, l)}
	v.Type = local.Type
	return v
}

func (w view) allLocals(l interp.Lane) (all []Variable) {
	for _, op := range w.locals() {
		all = append(all, w.local(op, l))
	}
	return all
}

// globals returns the source's variables of one space.
func (w view) globals(space ir.Space, l interp.Lane) (all []Variable) {
	for _, g := range w.gang.Globals() {
		if g.Space() == space && w.lineOf(g.Pos).Number > 0 && ir.IsDescribable(g.Type()) {
			all = append(all, Variable{g.Name, fromDatum(w.gang.Global(g, l))})
		}
	}
	return all
}

// lookUp returns how to read what a name stands for, or nil. A global may go without its namespace.
func (w view) lookUp(name string) func(interp.Lane) Value {
	var this *ir.Value
	for _, op := range w.locals() {
		switch w.Debug.Locals[op.Imm].Name {
		case name:
			return func(l interp.Lane) Value { return w.local(op, l).Value }
		case "this":
			this = op
		}
	}
	for _, among := range []func(interp.Lane) Value{
		func(l interp.Lane) Value {
			if this == nil {
				return Value{}
			}
			return w.local(this, l).Value
		},
		func(l interp.Lane) Value { return listOf(w.globals(ir.Private, l)) },
		func(l interp.Lane) Value { return listOf(w.globals(ir.Workgroup, l)) },
		func(interp.Lane) Value { return listOf(w.allResources()) },
	} {
		if i := among(w.gang.Active()[0]).indexOf(name); i >= 0 {
			return func(l interp.Lane) Value { return among(l).Part(i).Value }
		}
	}
	return nil
}

// indexOf returns the part with a name, or -1.
func (v Value) indexOf(name string) int {
	for i := 0; i < v.Len && !v.IsIndexed(); i++ {
		if strings.HasSuffix("."+v.Part(i).Name, "."+name) {
			return i
		}
	}
	return -1
}

// acrossWave returns a list with a value for each lane of the wave that l is in.
func (w view) acrossWave(l interp.Lane, read func(interp.Lane) Value) Value {
	size := interp.Lane(w.gang.WaveSize())
	var lanes []Variable
	for _, other := range w.gang.Lanes() {
		if other/size != l/size {
			continue
		}
		v := Value{words: "<inactive>"}
		if isActive(w.gang, other) {
			v = read(other)
		}
		lanes = append(lanes, Variable{fmt.Sprintf("lane %d: %s", other%size, w.gang.Name(other)), v})
	}
	return listOf(lanes)
}

// A resource is a global as the source declares it. Lowering changes the type of an image.
type resource struct {
	name   string
	typ    *ir.Type
	isOpen bool // the source names its fields directly
}

func resourcesOf(m *ir.Module) (all []resource) {
	for _, g := range m.Globals {
		hasData := g.Handle().Kind == ir.Buffer || g.Handle().Kind == ir.Image
		if g.Space() == ir.Handle && g.Pos != 0 && hasData {
			all = append(all, resource{g.Name, g.Type(), g.Flags&ir.OpenBlock != 0})
		}
	}
	return all
}

func (w view) allResources() (all []Variable) {
	for _, r := range w.resources {
		bound := w.bound[r.name]
		if bound == nil {
			continue
		}
		v := fromResource(r.typ, bound)
		if !r.isOpen {
			all = append(all, Variable{r.name, v})
			continue
		}
		for i := range v.Len {
			all = append(all, v.Part(i))
		}
	}
	return all
}

// fromResource shows an array of resources flat, and of an image the first slice of its first level.
func fromResource(t *ir.Type, r *engine.Resource) Value {
	listType := func(elem *ir.Type) *ir.Type {
		return &ir.Type{Kind: ir.Array, Len: ir.Unsized, Elem: elem, Layout: &ir.Layout{Stride: elem.Size()}}
	}
	switch {
	case r == nil:
		return Value{words: "<unbound>"}
	case t.Kind == ir.Array && t.Elem.Kind == ir.Array, t.Kind == ir.Array && len(r.Elements) == 0:
		return fromResource(t.Elem, r)
	case t.Kind == ir.Array:
		return composite(t, len(r.Elements), func(i int) Value { return fromResource(t.Elem, r.Elements[i]) })
	case t.Kind == ir.Buffer && t.Resource.Buffer == ir.Raw:
		return fromBytes(listType(&ir.Type{Kind: ir.Number, Scalar: ir.U32}), r.Data)
	case t.Kind == ir.Buffer:
		return fromBytes(t.Elem, r.Data)
	}
	size := t.Elem.Size()
	if r.Format != nil {
		size = r.Format.Size()
	}
	stride := size * max(r.Samples, 1)
	texel := func(i int) Value { return fromTexel(t.Elem, r.Format, r.Data[i*stride:]) }
	v := composite(listType(t.Elem), len(r.Data)/stride, texel)
	if e := r.Extent.Level(0); t.Resource.Dim != ir.DimBuffer && t.Resource.Dim != ir.Dim1D {
		v.Len, v.width = min(v.Len, e.Width*e.Height), e.Width
		v.part = func(i int) Variable { return Variable{fmt.Sprintf("[%d, %d]", i%e.Width, i/e.Width), texel(i)} }
		v.Type = fmt.Sprintf("%s[%d x %d]", bind.TypeName(t.Elem), e.Width, e.Height)
	}
	return v
}

func fromTexel(t *ir.Type, format *ir.Format, data []byte) Value {
	if format == nil {
		return fromBytes(t, data)
	}
	texel := bind.Value{Type: t, Data: make([]byte, t.Size())}
	channels := format.Decode(data)
	for i, channel := range texel.Numbers() {
		bits, _ := ir.Convert(ir.F64, t.Scalar, ir.F64.FromFloat(channels[i]))
		channel.SetBits(bits)
	}
	return fromBytes(t, texel.Data)
}
