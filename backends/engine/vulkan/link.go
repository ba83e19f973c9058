package vulkan

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/ir"
)

// Stages are compiled apart and joined by semantic, as in D3D, but Vulkan joins them by location, and wants
// the same type at both ends. So a stage's inputs are declared anew as the outputs of the one before, and what
// it had declared is computed from those.

// rows returns the numbers or vectors that a varying of type t has. Each has a semantic of its own.
func rows(t *ir.Type) int {
	if t.IsNumeric() {
		return 1
	}
	return t.Len * rows(t.Elem)
}

func rowType(t *ir.Type) *ir.Type {
	for !t.IsNumeric() {
		t = t.Elem
	}
	return t
}

const locationSize = 16 // bytes

func locations(t *ir.Type) int {
	return rows(t) * ((rowType(t).Size() + locationSize - 1) / locationSize)
}

// A slot is a row of a varying.
type slot struct {
	semantic string // without its index; may be empty
	index    int
	location int // in the source
	isPatch  bool
}

func firstSlot(v *ir.Varying) slot {
	name := strings.TrimRight(v.Semantic, "0123456789")
	index, _ := strconv.Atoi(v.Semantic[len(name):])
	return slot{strings.ToLower(name), index, v.Location, v.Rate == ir.PerPatch}
}

// after returns the slot that follows one of a row.
func (s slot) after(row *ir.Type) slot {
	s.index, s.location = s.index+locations(row), s.location+locations(row)
	return s
}

// matches goes by semantic, and by location where a side has none.
func (s slot) matches(t slot) bool {
	if s.semantic != "" && t.semantic != "" {
		return s.isPatch == t.isPatch && s.semantic == t.semantic && s.index == t.index
	}
	return s.isPatch == t.isPatch && s.location == t.location
}

// A source is a row of an output.
type source struct {
	varying
	slot slot
	row  int
}

// join makes a stage take its inputs from the one before.
func join(from, to *ir.Func) error {
	// Of a vertex, the device needs nothing until the rasterizer, and there is only one viewport.
	passPlainly(from, to, func(v varying) bool {
		isOfVertex := v.Rate == ir.PerVertex || v.param.IsOutput() && v.Rate == ir.PerInvocation
		return v.Builtin == ir.ViewportIndex || isOfVertex && to.Entry.Stage != ir.Fragment
	})
	j, next := &joiner{to: to, mirrors: map[*ir.Value]*ir.Value{}}, 0
	for _, out := range varyingsOf(from, true) {
		if out.Builtin != ir.NoBuiltin {
			continue
		}
		at := firstSlot(out.Varying)
		out.Location, next = next, next+locations(out.one)
		for row := range rows(out.one) {
			j.sources, at = append(j.sources, source{out, at, row}), at.after(rowType(out.one))
		}
	}
	for _, param := range slices.Clone(to.Params) {
		in := to.Entry.Varyings[slices.Index(to.Params, param)]
		switch {
		case param.Type.Kind == ir.Pointer:
		case in.Builtin == ir.NoBuiltin:
			replaceParam(to, param, func(b *ir.Builder) *ir.Value { return j.input(b, param, in) })
		case isHandedOn(in.Builtin, from) && outputFor(from, in.Builtin) == nil:
			replaceParam(to, param, func(b *ir.Builder) *ir.Value { return b.Zero(param.Type) })
		}
	}
	return j.err
}

// nowhere is the location of a varying that only its semantic may match.
const nowhere = -1 << 20

// passPlainly makes ordinary varyings of some of the built-ins between two stages. The second may be nil.
func passPlainly(from, to *ir.Func, isChosen func(varying) bool) {
	between := varyingsOf(from, true)
	if to != nil {
		between = append(between, varyingsOf(to, false)...)
	}
	for _, v := range between {
		if v.Builtin != ir.NoBuiltin && isChosen(v) {
			v.Semantic, v.Builtin, v.Location = cmp.Or(v.Semantic, v.Builtin.String()), ir.NoBuiltin, nowhere
		}
	}
}

type joiner struct {
	to      *ir.Func
	sources []source
	mirrors map[*ir.Value]*ir.Value // the input for each output
	err     error
}

func (j *joiner) find(at slot) *source {
	if i := slices.IndexFunc(j.sources, func(s source) bool { return s.slot.matches(at) }); i >= 0 {
		return &j.sources[i]
	}
	return nil
}

// isHandedOn reports whether a built-in input has a value only if the stage before writes one.
func isHandedOn(b ir.Builtin, from *ir.Func) bool {
	makesPrimitives := from.Entry.Stage == ir.Geometry || from.Entry.Stage == ir.Mesh
	return b == ir.ClipDistance || b == ir.CullDistance || b == ir.PrimitiveID && makesPrimitives
}

// input computes what a stage had declared. A row that the stage before lacks is zeros.
func (j *joiner) input(b *ir.Builder, param *ir.Value, in ir.Varying) *ir.Value {
	start, t, vertices := firstSlot(&in), param.Type, 0
	if in.Rate == ir.PerVertex {
		t, vertices = t.Elem, t.Len
	}
	if s := j.find(start); s != nil && s.row == 0 && s.one.String() == t.String() {
		return j.mirror(s, in, vertices)
	}
	one := func(vertex int) *ir.Value {
		at := start
		return byRows(b, t, func(row *ir.Type) *ir.Value {
			s := j.find(at)
			at = at.after(row)
			if s == nil {
				return b.Zero(row)
			}
			if given := rowType(s.one).Scalar; given.IsFloat() != row.Scalar.IsFloat() {
				j.err = fmt.Errorf("%s is made of %s in the %s stage, but of %s in the one before",
					cmp.Or(in.Semantic, param.Name), row.Scalar, j.to.Entry.Stage, given)
			}
			x := j.mirror(s, in, vertices)
			if vertices > 0 {
				x = b.Extract(x, vertex)
			}
			return fitted(b, rowOf(b, x, s.row), row)
		})
	}
	if vertices > 0 {
		return b.Assemble(param.Type, one)
	}
	return one(0)
}

// mirror returns the input that takes an output as it is.
func (j *joiner) mirror(s *source, in ir.Varying, vertices int) *ir.Value {
	if param := j.mirrors[s.param]; param != nil {
		if j.to.Entry.Varyings[slices.Index(j.to.Params, param)].Interpolation != in.Interpolation {
			j.err = fmt.Errorf("not supported: on the vulkan engine, interpolating the parts of %s differently",
				s.Semantic)
		}
		return param
	}
	t := sameType(j.to.Module, s.one)
	if vertices > 0 {
		t = j.to.Module.Array(t, vertices)
	}
	in.Location = s.Location
	if j.to.Entry.Stage == ir.Fragment && s.Rate == ir.PerPrimitive {
		in.Rate = ir.PerPrimitive
	} else if in.Rate == ir.PerPrimitive {
		in.Rate = ir.PerInvocation
	}
	j.mirrors[s.param] = declare(j.to, s.param.Name, t, in)
	return j.mirrors[s.param]
}

// sameType returns a varying's type as another module has it.
func sameType(m *ir.Module, t *ir.Type) *ir.Type {
	if t.Kind == ir.Array {
		return m.Array(sameType(m, t.Elem), t.Len)
	}
	return m.WithScalar(t, t.Scalar)
}

// byRows assembles a varying of type t, from first row to last.
func byRows(b *ir.Builder, t *ir.Type, row func(*ir.Type) *ir.Value) *ir.Value {
	if t.IsNumeric() {
		return row(t)
	}
	return b.Assemble(t, func(int) *ir.Value { return byRows(b, t.Elem, row) })
}

func rowOf(b *ir.Builder, x *ir.Value, row int) *ir.Value {
	for !x.Type.IsNumeric() {
		n := rows(x.Type.Elem)
		x, row = b.Extract(x, row/n), row%n
	}
	return x
}

// fitted returns a number or a vector as another. Components that it lacks are zero.
func fitted(b *ir.Builder, x *ir.Value, t *ir.Type) *ir.Value {
	return b.Assemble(t, func(i int) *ir.Value {
		if i >= x.Type.Lanes() {
			return b.Zero(b.Number(t.Scalar))
		}
		return b.Convert(b.Extract(x, i), t.Scalar)
	})
}
