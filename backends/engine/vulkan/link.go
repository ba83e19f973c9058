package vulkan

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/ir"
)

// Stages are compiled apart and joined by semantic, as in D3D, but Vulkan joins them by location, and wants
// the same type at both ends. So a stage's inputs are declared anew as the outputs of the one before, and what
// it had declared is computed from those.

// A varying is a parameter of an entry point.
type varying struct {
	*ir.Varying // valid until the entry point gets another
	param       *ir.Value
	one         *ir.Type // for one vertex or primitive
}

// varyingsOf returns the inputs, or the outputs, of an entry point. A payload is neither.
func varyingsOf(f *ir.Func, outputs bool) (list []varying) {
	for i, param := range f.Params {
		v := varying{&f.Entry.Varyings[i], param, param.Type}
		if param.IsOutput() != outputs || !outputs && param.Type.Kind == ir.Pointer {
			continue
		} else if outputs {
			v.one = v.one.Elem
		}
		if f.Entry.IsArrayed(*v.Varying) {
			v.one = v.one.Elem
		}
		list = append(list, v)
	}
	return list
}

func outputFor(f *ir.Func, b ir.Builtin) *ir.Value {
	for _, v := range varyingsOf(f, true) {
		if v.Builtin == b {
			return v.param
		}
	}
	return nil
}

func declare(f *ir.Func, name string, t *ir.Type, v ir.Varying) *ir.Value {
	f.Entry.Varyings = append(f.Entry.Varyings, v)
	return f.AddParam(name, t)
}

// atStart puts instructions before all others of a function.
func atStart(f *ir.Func, build func(b *ir.Builder)) {
	b, head := &ir.Builder{Module: f.Module, Func: f, Pos: f.Pos}, ir.Region{}
	b.Fill(&head, func() { build(b) })
	f.Body = slices.Concat(head, f.Body)
}

// replaceParam puts a value that is computed at the start of an entry point in place of a parameter.
func replaceParam(f *ir.Func, param *ir.Value, compute func(b *ir.Builder) *ir.Value) {
	atStart(f, func(b *ir.Builder) { param.ReplaceWith(compute(b)) })
	i := slices.Index(f.Params, param)
	f.Params, f.Entry.Varyings = slices.Delete(f.Params, i, i+1), slices.Delete(f.Entry.Varyings, i, i+1)
	f.Resolve()
}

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

// A semantic names a row that passes between stages.
type semantic struct {
	name    string
	index   int
	isPatch bool
}

// semanticOf returns that of a varying's first row. Those that have none are numbered by their locations.
func semanticOf(v *ir.Varying) semantic {
	name := strings.TrimRight(v.Semantic, "0123456789")
	index, _ := strconv.Atoi(v.Semantic[len(name):])
	if v.Semantic == "" {
		index = v.Location
	}
	return semantic{strings.ToLower(name), index, v.Rate == ir.PerPatch}
}

// A source is a row of an output.
type source struct {
	ir.Varying
	param *ir.Value
	one   *ir.Type
	row   int
}

// join makes a stage take its inputs from the one before.
func join(from, to *ir.Func) error {
	passPlainly(from, to)
	sources, next := map[semantic]source{}, 0
	for _, out := range varyingsOf(from, true) {
		if out.Builtin != ir.NoBuiltin {
			continue
		}
		name := semanticOf(out.Varying)
		out.Location, next = next, next+locations(out.one)
		for row := range rows(out.one) {
			sources[name] = source{*out.Varying, out.param, out.one, row}
			name.index++
		}
	}
	j := &joiner{to: to, sources: sources, mirrors: map[*ir.Value]*ir.Value{}}
	for _, param := range slices.Clone(to.Params) {
		in := to.Entry.Varyings[slices.Index(to.Params, param)]
		switch {
		case param.Type.Kind == ir.Pointer:
		case in.Builtin == ir.NoBuiltin:
			replaceParam(to, param, func(b *ir.Builder) *ir.Value { return j.input(b, param, in) })
		case isHandedOn(in.Builtin, from, to) && outputFor(from, in.Builtin) == nil:
			replaceParam(to, param, func(b *ir.Builder) *ir.Value { return b.Zero(param.Type) })
		}
	}
	return j.err
}

// isHandedOn reports whether a built-in input has a value only if the stage before writes one.
func isHandedOn(b ir.Builtin, from, to *ir.Func) bool {
	makesPrimitives := from.Entry.Stage == ir.Geometry || from.Entry.Stage == ir.Mesh
	return b == ir.ClipDistance || b == ir.CullDistance || b == ir.PrimitiveID && makesPrimitives
}

// passPlainly makes ordinary varyings of the built-ins that mean nothing to the device between two stages.
// That is all that a vertex has on its way to another stage than the fragment's, and the choice of a
// viewport, since there is only one.
func passPlainly(from, to *ir.Func) {
	for _, v := range slices.Concat(varyingsOf(from, true), varyingsOf(to, false)) {
		isOfVertex := v.Rate == ir.PerVertex || v.param.IsOutput() && v.Rate == ir.PerInvocation
		isPlain := v.Builtin == ir.ViewportIndex || isOfVertex && to.Entry.Stage != ir.Fragment
		if v.Builtin != ir.NoBuiltin && isPlain {
			if v.Semantic == "" {
				v.Semantic = v.Builtin.String()
			}
			v.Builtin = ir.NoBuiltin
		}
	}
}

type joiner struct {
	to      *ir.Func
	sources map[semantic]source
	mirrors map[*ir.Value]*ir.Value // the input for each output
	err     error
}

// input computes what a stage had declared. A row that the stage before lacks is zeros.
func (j *joiner) input(b *ir.Builder, param *ir.Value, in ir.Varying) *ir.Value {
	name, t, vertices := semanticOf(&in), param.Type, 0
	if in.Rate == ir.PerVertex {
		t, vertices = t.Elem, t.Len
	}
	if s, ok := j.sources[name]; ok && s.row == 0 && s.one.String() == t.String() {
		return j.mirror(s, in, vertices)
	}
	one := func(vertex int) *ir.Value {
		next := name
		return byRows(b, t, func(row *ir.Type) *ir.Value {
			s, ok := j.sources[next]
			next.index++
			if !ok {
				return b.Zero(row)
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
func (j *joiner) mirror(s source, in ir.Varying, vertices int) *ir.Value {
	if param := j.mirrors[s.param]; param != nil {
		if j.to.Entry.Varyings[slices.Index(j.to.Params, param)].Interpolation != in.Interpolation {
			j.err = fmt.Errorf("not supported: on the vulkan engine, interpolating the parts of %s differently", s.Semantic)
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
	number := b.Number(t.Scalar)
	return b.Assemble(t, func(i int) *ir.Value {
		switch {
		case i >= x.Type.Lanes():
			return b.Zero(number)
		case x.Type.Scalar.Size() == t.Scalar.Size():
			return b.Bitcast(b.Extract(x, i), number)
		}
		return b.Convert(b.Extract(x, i), t.Scalar)
	})
}
