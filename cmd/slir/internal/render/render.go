// Package render runs a fragment shader over a picture, on a compute engine, and compares pictures.
//
// The shader covers the picture as a full-screen triangle would. SV_Position is the pixel's
// center. Every other floating-point input is (u, v, 0, 1), where u and v run from 0 at the top
// left corner to 1 at the bottom right. The first color output goes to the picture, in 8 bits a
// channel, and with no conversion to sRGB. A discarded pixel stays transparent.
package render

import (
	"fmt"
	"image"
	"slices"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A Frame is a compute shader that draws a fragment shader's picture.
type Frame struct {
	Module  *ir.Module // for an engine to load; it has one entry point
	Groups  [3]int     // to dispatch
	Picture *image.NRGBA

	target *ir.Global
}

const (
	maxPixels = 1 << 25
	// A workgroup draws a square tile, in which each four invocations in a row are a quad.
	tile = 16
)

// CheckSize returns an error unless a Frame can have this size.
func CheckSize(size image.Point) error {
	if min(size.X, size.Y) < 1 || max(size.X, size.Y) > engine.MaxExtent || size.X*size.Y > maxPixels {
		return fmt.Errorf("the picture has %d x %d pixels; the limits are 1 to %d on a side, and %d in all", size.X, size.Y, engine.MaxExtent, maxPixels)
	}
	const bytesPerPixel = 16 // with the expected picture, and the difference
	return engine.CheckRoom("the picture", int64(size.X*size.Y)*bytesPerPixel)
}

// NewFrame prepares a fragment entry point, whose name may be empty if it is the only one.
// It leaves m as it is.
func NewFrame(m *ir.Module, entry string, size image.Point) (*Frame, error) {
	if err := CheckSize(size); err != nil {
		return nil, err
	}
	m = m.Clone()
	shader, err := engine.FindEntry(m, entry, ir.Fragment)
	if err != nil {
		return nil, err
	}
	m.Funcs = slices.DeleteFunc(m.Funcs, func(f *ir.Func) bool { return f.Entry != nil && f != shader })
	r := &rasterizer{Module: m, shader: shader, varyings: shader.Entry.Varyings, size: size, diags: diag.List{Files: m.Files}}
	if r.convert(); r.diags.HasErrors() {
		return nil, r.diags.Err()
	}
	groups := [3]int{(size.X + tile - 1) / tile, (size.Y + tile - 1) / tile, 1}
	return &Frame{m, groups, image.NewNRGBA(image.Rectangle{Max: size}), r.target}, nil
}

// Bind adds the picture to the resources of a dispatch.
func (f *Frame) Bind(resources map[string]*engine.Resource) {
	resources[f.target.Name] = &engine.Resource{Data: f.Picture.Pix}
}
