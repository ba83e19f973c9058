package host

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A varying is a scalar, vector, matrix or array of those that crosses the pipeline.
type varying struct {
	annotations
	typ     *ir.Type
	system  *systemValue // nil if it has a location
	value   *ir.Value    // of an input; of an output, its address
	first   int          // of a clip or cull distance: where it starts in the array of them all
	located int          // the index of its ir.Varying, if it has a location

	// At the rates of vertices and primitives, value is an array of which typ is one element.
	rate   ir.Rate
	stream int
}

func (v *varying) is(b ir.Builtin) bool { return v.system != nil && v.system.builtin == b }
func (v *varying) isDistance() bool     { return v.is(ir.ClipDistance) || v.is(ir.CullDistance) }
func (v *varying) isArrayed() bool      { return v.rate == ir.PerVertex || v.rate == ir.PerPrimitive }

// annotations holds what the declarations around a varying say about it.
type annotations struct {
	at       diag.Pos
	name     string
	semantic string // without its index
	index    int
	written  string // the semantic as the source has it
	location int    // or -1
	blend    int    // vk::index
	builtin  string // vk::builtin
	mods     syntax.Modifiers

	decorations typed.Attrs // of inline SPIR-V
}

// A cursor numbers the varyings inside a struct that has a semantic or a location itself.
type cursor struct{ index, location *int }

// isVarying reports whether t crosses the pipeline in one piece.
func isVarying(t *ir.Type) bool {
	for t.Kind == ir.Array && t.Len > 0 {
		t = t.Elem
	}
	return t.Scalar != ir.NoScalar
}

// flatten appends the varyings of a parameter or of the result to list, and returns them.
func (w *Pipeline) flatten(list *[]*varying, t *typed.Type, d typed.Decl, semantics []*syntax.Semantic) []*varying {
	first := len(*list)
	p, c := w.refine(annotations{location: -1}, cursor{}, d, semantics)
	if d == typed.Decl(w.entry.Source) {
		p.name = "result"
	}
	w.appendVaryings(list, t, p, c)
	return slices.Clone((*list)[first:])
}

// maxVaryings bounds the pieces of an entry point's inputs, or of its outputs.
const maxVaryings = 1024

func (w *Pipeline) appendVaryings(list *[]*varying, t *typed.Type, p annotations, c cursor) {
	plain := w.lowering.TypeOf(t)
	hasFields := (t.Kind == typed.Struct || t.Kind == typed.Pack) && plain.Kind == ir.Struct
	switch {
	case plain.Leaves() > 4*maxVaryings || len(*list) > maxVaryings:
		w.diags.Errorf(w.entry.Source.Pos, "%s has more inputs or outputs than any pipeline takes", w.entry.Source.Name)
	case isVarying(plain):
		n := locationCount(plain)
		if c.index != nil {
			if p.index != *c.index {
				p.index, p.written = *c.index, p.semantic+strconv.Itoa(*c.index)
			}
			*c.index += n
		}
		if c.location != nil {
			p.location = *c.location
			*c.location += n
		}
		*list = append(*list, &varying{annotations: p, typ: plain})
	case t.Kind == typed.Array && t.Len() >= 0:
		for range t.Len() {
			w.appendVaryings(list, t.Elem(), p, c)
		}
	case hasFields && !t.IsBlock():
		for _, field := range w.prog.Fields(t) {
			inner, innerCursor := w.refine(p, c, field, field.Semantics())
			w.appendVaryings(list, field.Type, inner, innerCursor)
		}
	case t.IsUnion():
		w.diags.Errorf(p.at, "a union cannot be an input or output of an entry point, and %s holds one", p.name)
	default:
		w.diags.Errorf(p.at, "%s cannot pass between stages, since its type is %s", p.name, t)
	}
}

// refine adds what a declaration says to what those around it did. The outer semantic wins.
func (w *Pipeline) refine(p annotations, c cursor, d typed.Decl, semantics []*syntax.Semantic) (annotations, cursor) {
	head := d.Head()
	p.at, p.name, p.mods = cmp.Or(head.Pos, p.at), cmp.Or(head.Name, p.name), p.mods|head.Mods
	if s := semanticOf(semantics); s != nil && c.index == nil {
		p.written, p.semantic = s.Name, strings.TrimRight(s.Name, "0123456789")
		n, _ := strconv.ParseUint(s.Name[len(p.semantic):], 10, 16)
		index := int(n)
		p.index, c.index = index, &index
	}
	if a := head.Attrs.Find(typed.AttrLocation); a != nil {
		location := w.intArgument(a, 0)
		c.location = &location
	}
	w.decorateVarying(&p, &c, head.Attrs)
	if a := head.Attrs.Find(typed.AttrBlendIndex); a != nil {
		p.blend = w.intArgument(a, 0)
	}
	if a := head.Attrs.Find(typed.AttrSystemValue); a != nil {
		p.builtin = a.Text()
	}
	return p, c
}

func semanticOf(list []*syntax.Semantic) *syntax.Semantic {
	for _, s := range list {
		if s.Args == nil {
			return s
		}
	}
	return nil
}

// declare adds a parameter to the entry point.
func (w *Pipeline) declare(name string, t *ir.Type, v ir.Varying) *ir.Value {
	w.Func.Entry.Varyings = append(w.Func.Entry.Varyings, v)
	return w.Func.AddParam(name, t)
}

// declareAtRate adds the parameter for v, which has type t for one vertex, primitive or patch.
func (w *Pipeline) declareAtRate(v *varying, t *ir.Type, described ir.Varying, output bool) *ir.Value {
	described.Rate, described.Stream = v.rate, v.stream
	if v.isArrayed() {
		t = w.Array(t, w.Func.Entry.ArrayLen(v.rate, output))
	}
	if output {
		t = w.Pointer(ir.Output, t)
	}
	name := v.name
	if v.isDistance() {
		name = described.Builtin.String()
	}
	return w.declare(name, t, described)
}

// declareLocated adds the parameter of a varying that is no system value.
func (w *Pipeline) declareLocated(v *varying, output bool) *ir.Value {
	t := w.wireType(v.typ)
	described := ir.Varying{Semantic: v.written, Index: v.blend}
	// Interpolation is of what goes into a fragment, or comes out of an earlier stage.
	if output != w.entry.Stage.Has(ir.HasInterpolants) {
		described.Interpolation = interpolation(v.mods)
		if s := scalarOf(t); !output && (!s.IsFloat() || s == ir.F64) {
			described.Interpolation = ir.Flat
		}
	}
	v.located = len(w.Func.Params)
	param := w.declareAtRate(v, t, described, output)
	param.Pos = v.at
	return param
}

// wireType returns t as the pipeline carries it: with u32 for bool, and no matrix of one row or column.
func (w *Pipeline) wireType(t *ir.Type) *ir.Type {
	switch {
	case t.Kind == ir.Array:
		return w.Array(w.wireType(t.Elem), t.Len)
	case t.Scalar == ir.Bool:
		return w.wireType(w.WithScalar(t, ir.U32))
	case t.Kind == ir.Matrix && (t.Len == 1 || t.Cols() == 1):
		return w.Vector(t.Scalar, t.Leaves())
	}
	return t
}

func scalarOf(t *ir.Type) ir.Scalar {
	for t.Kind == ir.Array {
		t = t.Elem
	}
	return t.Scalar
}

func interpolation(mods syntax.Modifiers) (set ir.Interpolation) {
	if mods.Has(syntax.NoInterpolation) {
		return ir.Flat
	}
	if mods.Has(syntax.NoPerspective) {
		set |= ir.NoPerspective
	}
	if mods.Has(syntax.Sample) {
		set |= ir.PerSample
	} else if mods.Has(syntax.Centroid) {
		set |= ir.Centroid
	}
	return set
}

// locationCount returns the locations that a varying takes: one for each 16 bytes of each row.
func locationCount(t *ir.Type) int {
	const locationSize = 16
	switch {
	case t.Kind == ir.Matrix && t.Cols() == 1:
		return 1
	case !t.IsNumeric():
		return t.Len * locationCount(t.Elem)
	case t.Size() > locationSize:
		return 2
	}
	return 1
}

// assignLocations gives each varying the location that it names, or else the first that is free.
// Those of a patch need an order on which the hull and the domain stage agree.
func (w *Pipeline) assignLocations(all []*varying, isPatch bool) {
	located := slices.DeleteFunc(slices.Clone(all), func(v *varying) bool {
		return v.system != nil || w.isDecoratedBuiltin(v)
	})
	if isPatch {
		slices.SortStableFunc(located, func(a, b *varying) int { return cmp.Compare(a.rate, b.rate) })
	}
	if w.opts.AlphabeticalIO || isPatch && w.convention().sortsPatches {
		slices.SortStableFunc(located, func(a, b *varying) int { return strings.Compare(a.written, b.written) })
	}
	var used [2]ranges // by the index for blending
	for _, v := range located {
		n, taken := locationCount(v.typ), &used[min(v.blend, 1)]
		if v.location < 0 {
			continue
		}
		if taken.overlaps(v.location, n) {
			w.diags.Errorf(v.at, "location %d of %s is already taken", v.location, v.name)
		}
		taken.take(v.location, n)
	}
	for _, v := range located {
		if v.location < 0 {
			v.location = used[0].takeFree(locationCount(v.typ))
		}
		w.Func.Entry.Varyings[v.located].Location = v.location
	}
}
