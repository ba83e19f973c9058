// Package render makes one picture from the shaders of one module.
//
// If the module has a vertex or a mesh stage, that is a draw with a depth test, as package launch runs it.
//
// A lone fragment shader covers the picture as a full-screen triangle would. SV_Position is the pixel's
// center. Every other floating-point input is (u, v, 0, 1), where u and v run from 0 at the top
// left corner to 1 at the bottom right. The first color output goes to the picture as four floats,
// neither clamped nor converted to sRGB. A discarded pixel stays transparent.
//
// Engines run only compute shaders, so Draw wraps a lone one in that. That works out a pixel
// from its own index, calls the shader, and stores the color in a buffer, which is the picture's memory.
package render

import (
	"context"
	"errors"
	"fmt"
	"image"
	"slices"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/datafile"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/ir"
)

// Options say what is drawn, and how.
type Options struct {
	Size image.Point
	// Bind, if set, gives the shader's uniforms and textures their values.
	Bind func(*bind.Set) error
	// Launch chooses the engine, and the fragment entry point if there are several. Its Groups are a mesh stage's.
	Launch launch.Options
	// Only, if set, is the one pixel of interest. A lone fragment shader that can write no resource then runs
	// just on the tile around it.
	Only *image.Point

	// The rest is for a module with more than a fragment stage.

	Entries []string // needed where a stage has several
	Mesh    *datafile.Mesh
	// Vertices is how many are drawn. Zero means the whole mesh or, if there is none, one primitive.
	Vertices  int
	Instances int // 0 counts as 1
	// State is as in a launch.Frame. With no depth test it has one, which keeps the nearest and then the latest.
	State engine.Pipeline
	// HowToGiveMesh ends the error for a vertex shader that lacks one.
	HowToGiveMesh string
}

func (o *Options) extent() engine.Extent { return engine.Extent{Width: o.Size.X, Height: o.Size.Y} }

const (
	// Picture is the path of the one result of Draw.
	Picture = "picture"

	maxPixels = 1 << 25
	pixelSize = 16
	// A workgroup draws a square tile, in which each four invocations in a row are a quad.
	tile = 16
)

// CheckSize returns an error unless a picture can have this size.
func CheckSize(size image.Point) error {
	if min(size.X, size.Y) < 1 || max(size.X, size.Y) > engine.MaxExtent || size.X*size.Y > maxPixels {
		return fmt.Errorf("the picture has %d x %d pixels; the limits are 1 to %d on a side, and %d in all",
			size.X, size.Y, engine.MaxExtent, maxPixels)
	}
	const bytesPerPixel = 3 * pixelSize // with the expected picture, and a file's
	return engine.CheckRoom("the picture", int64(size.X*size.Y)*bytesPerPixel)
}

// Draw returns the picture that m makes, and leaves m as it is. The picture is also there if launch.HasResults
// says so of the error.
func Draw(ctx context.Context, m *ir.Module, opts Options) (launch.Results, error) {
	if err := CheckSize(opts.Size); err != nil {
		return launch.Results{}, err
	}
	stages, err := stagesOf(m, append(slices.Clip(opts.Entries), opts.Launch.Entry))
	if err == nil {
		err = opts.checkWork(stages)
	}
	if err != nil {
		return launch.Results{}, err
	}
	set := bind.NewSet(m)
	if opts.Bind != nil {
		if err := opts.Bind(set); err != nil {
			return launch.Results{}, err
		}
	}
	draw := drawPipeline
	if len(stages) == 1 {
		draw = drawAlone
	}
	picture, err := draw(ctx, stages, set, opts)
	if !launch.HasResults(err) {
		return launch.Results{}, err
	}
	canvas, holder := newCanvas(picture.Format.Scalar())
	holder.Resources[Picture] = &engine.Resource{Data: picture.Data, Extent: picture.Extent}
	return launch.ResultsOf(canvas, holder), err
}

// drawAlone is drawPipeline for a lone fragment stage.
func drawAlone(ctx context.Context, stages pipeline, set *bind.Set, opts Options) (*engine.Resource, error) {
	size, how := opts.Size, opts.Launch
	r, err := newRasterizer(stages[ir.Fragment].Module.Clone(), stages[ir.Fragment].Entry.Name, size)
	if err != nil {
		return nil, err
	}
	picture := &engine.Resource{Format: new(ir.FormatRGBA32F.Format()), Extent: opts.extent()}
	picture.Data = make([]byte, size.X*size.Y*pixelSize)
	set.Resources[r.target.Name] = &engine.Resource{Data: picture.Data}
	how.Roles = r.roles()
	if opts.Only != nil && len(launch.ResultsOf(stages[ir.Fragment].Module, set).Written) == 0 {
		r.keepToTile(opts.Only.Div(tile))
	}
	how.Entry, how.Groups = "", []int{(size.X + tile - 1) / tile, (size.Y + tile - 1) / tile}
	return picture, launch.Run(ctx, r.Module, set, how)
}

// newCanvas makes the picture a texture, so that package bind reads and writes it in any format.
func newCanvas(channel ir.Scalar) (*ir.Module, *bind.Set) {
	m := ir.NewModule(nil)
	m.NewGlobal(Picture, ir.Handle, m.Image(m.Vector(channel, 4), ir.Resource{Dim: ir.Dim2D, Writable: true}))
	return m, bind.NewSet(m)
}

// SizeOf returns the size of the picture in a file, whose name tells its format.
func SizeOf(name string, data []byte) (image.Point, error) {
	_, set := newCanvas(ir.F32)
	err := set.PutText(Picture, "@"+name, func(string) ([]byte, error) { return data, nil })
	if err != nil {
		return image.Point{}, errors.Unwrap(err) // without the texture's name
	}
	extent := set.Resources[Picture].Extent
	return image.Pt(extent.Width, extent.Height), nil
}

// newRasterizer leaves m with one entry point: a compute shader that draws the picture.
func newRasterizer(m *ir.Module, entry string, size image.Point) (*rasterizer, error) {
	shader, err := engine.FindEntry(m, entry, ir.Fragment)
	if err != nil {
		return nil, err
	}
	color, err := colorOutput(shader)
	if err != nil {
		return nil, err
	}
	m.Funcs = slices.DeleteFunc(m.Funcs, func(f *ir.Func) bool { return f.Entry != nil && f != shader })
	r := &rasterizer{Module: m, shader: shader, varyings: shader.Entry.Varyings, size: size}
	r.diags.Files = m.Files
	r.convert(color)
	return r, r.diags.Err()
}
