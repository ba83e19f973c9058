package bind

import (
	"fmt"
	"math/bits"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// isImage reports whether p is the whole of an image that has a shape, which a typed buffer has not.
func (p place) isImage() bool {
	return p.whole && p.typ != nil && hasShape(p.global.Handle())
}

func hasShape(handle *ir.Type) bool {
	return handle.Kind == ir.Image && handle.Resource.Dim != ir.DimBuffer
}

func exampleExtent(r ir.Resource) string { return strings.Repeat("x64", r.Sizes())[1:] }

const mipsSuffix = "+mips"

// setExtent takes a size as the shader's GetDimensions gives it: 64x64, or 64x64x4 with layers.
// With mipsSuffix, the image has every level.
func (p place) setExtent(size string) error {
	r := p.global.Handle().Resource
	var e engine.Extent
	sides := []*int{&e.Width, &e.Height, &e.Depth}[:r.Sizes()]
	if r.Arrayed {
		sides[len(sides)-1] = &e.Layers
	}
	size, hasMips := strings.CutSuffix(size, mipsSuffix)
	given := strings.Split(size, "x")
	for i, side := range sides {
		if len(given) == len(sides) {
			*side, _ = strconv.Atoi(given[i])
		}
		if *side < 1 || *side > engine.MaxExtent {
			return fmt.Errorf("give the image's size, as in %s; a side has 1 to %d texels",
				exampleExtent(r), engine.MaxExtent)
		}
	}
	if r.Dim == ir.DimCube {
		e.Layers = 6 * max(e.Layers, 1)
	}
	if hasMips {
		e.Levels = bits.Len(uint(max(e.Width, e.Height, e.Depth)))
	}
	p.resource.Extent, p.resource.Data = e, nil
	return nil
}

// sides returns the shape of the image's first level as an array has it: any layers or slices,
// then the rows, then the texels of a row.
func (p place) sides() []int {
	e, r := p.resource.Extent.Level(0), p.global.Handle().Resource
	sides := []int{e.Depth, e.Height, e.Width}[3-r.Sizes()+int(ir.FromBool(r.Arrayed)):]
	if hasLayers(r) {
		return append([]int{e.Layers}, sides...)
	}
	return sides
}

func hasLayers(r ir.Resource) bool { return r.Arrayed || r.Dim == ir.DimCube }

// setSides is the inverse of sides.
func (p place) setSides(sides []int) error {
	r, e := p.global.Handle().Resource, engine.Extent{}
	if slices.Min(sides) < 1 || slices.Max(sides) > engine.MaxExtent {
		return fmt.Errorf("a side of an image has 1 to %d texels, but the data's sides are %v", engine.MaxExtent, sides)
	}
	if hasLayers(r) {
		e.Layers, sides = sides[0], sides[1:]
	}
	for i, side := range []*int{&e.Width, &e.Height, &e.Depth}[:len(sides)] {
		*side = sides[len(sides)-1-i]
	}
	p.resource.Extent = e
	return checkShape(r, e)
}

// checkShape fails if a texture cannot have the extent.
func checkShape(r ir.Resource, e engine.Extent) error {
	const faces = 6
	e = e.Level(0)
	switch {
	case r.Dim == ir.DimCube && (e.Layers%faces != 0 || e.Width != e.Height):
		return fmt.Errorf("a cube needs six square layers, but the data has %d of %d x %d", e.Layers, e.Width, e.Height)
	case r.Dim == ir.DimCube && !r.Arrayed && e.Layers > faces, !hasLayers(r) && e.Layers > 1:
		return fmt.Errorf("the data has %d layers, but the texture is no array", e.Layers)
	case r.Dim != ir.Dim3D && e.Depth > 1:
		return fmt.Errorf("the data has %d slices, but the texture is no volume", e.Depth)
	case r.Dim == ir.Dim1D && e.Height > 1:
		return fmt.Errorf("the data has %d rows, but the texture has one dimension", e.Height)
	}
	return nil
}

// nested returns the type of the image's first level as arrays of arrays of texels.
func (p place) nested() *ir.Type {
	t := p.typ.Elem
	for _, n := range slices.Backward(p.sides()) {
		t = &ir.Type{Kind: ir.Array, Len: n, Elem: t, Layout: &ir.Layout{Stride: t.Size(), Size: n * t.Size()}}
	}
	return t
}

// sidesOf returns the sides of the image that a Go value of nested slices or arrays stands for, or
// nil if it is a plain list of texels or numbers. [][]float32 is an image of floats, and a list of float4.
func (p place) sidesOf(value any) []int {
	var sides []int
	v := indirect(reflect.ValueOf(value))
	for isList(v) && v.Len() > 0 {
		sides, v = append(sides, v.Len()), indirect(v.Index(0))
	}
	if p.isImage() && p.typ.Elem.Kind == ir.Vector && v.Kind() != reflect.Struct {
		sides = sides[:max(len(sides)-1, 0)]
	}
	if !p.isImage() || len(sides) != len(p.sides()) {
		return nil
	}
	return sides
}
