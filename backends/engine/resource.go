package engine

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// A Resource is what the host binds to a global.
type Resource struct {
	// Data holds a buffer's bytes, or an image's texels: by mip level, then layer or slice, then
	// row, with no padding. The samples of a texel follow each other.
	Data []byte
	// Format says how a texel is stored. Nil means as the shader's own type, such as four floats.
	Format *ir.Format
	// Samples is how many each texel of a multisampled image has. Zero counts as one.
	Samples int
	// Scene is what rays meet in an acceleration structure.
	Scene *Scene
	// Counter is the counter of a structured buffer.
	Counter uint32
	// Extent is the shape of an image. A typed buffer needs none.
	Extent Extent
	// Sampler is the state of a sampler, or of a combined image's.
	Sampler Sampler
	// Elements holds the members of an array of resources, the last index running fastest.
	Elements []*Resource
}

// Extent is the shape of an image. A zero counts as one. A cube has six layers.
type Extent struct{ Width, Height, Depth, Layers, Levels int }

// Level returns the shape of one mip level, with no zeros.
func (e Extent) Level(i int) Extent {
	return Extent{max(e.Width>>i, 1), max(e.Height>>i, 1), max(e.Depth>>i, 1), max(e.Layers, 1), 1}
}

// Texels returns the number of texels in all levels, or the largest int if that is less.
func (e Extent) Texels() int {
	var n int64
	for i := range max(e.Levels, 1) {
		l := e.Level(i)
		n += int64(l.Width) * int64(l.Height) * int64(l.Depth) * int64(l.Layers)
	}
	return int(min(n, math.MaxInt))
}

// MaxBufferSize bounds a resource's bytes, so that an offset fits in 31 bits.
const MaxBufferSize = 1<<31 - 1

// An UnboundError says that a dispatch lacks a resource.
type UnboundError struct{ Global *ir.Global }

func (e *UnboundError) Error() string {
	name := strings.TrimSuffix(e.Global.HostName(), layout.RootsSuffix)
	return "nothing is bound to " + name + ", which the shader uses"
}

// Bind checks the dispatch, and returns what it binds to each of the globals: one resource, or
// the members of an array. An unbound sampler gets the zero state.
func (d *Dispatch) Bind(globals []*ir.Global) ([][]*Resource, error) {
	total := int64(1)
	for _, n := range d.Groups {
		total *= int64(min(n, maxGroups))
		if n < 0 || n > maxGroups || total > maxGroups {
			return nil, fmt.Errorf("cannot dispatch %d x %d x %d workgroups; the limit is %d in all",
				d.Groups[0], d.Groups[1], d.Groups[2], maxGroups)
		}
	}
	d, err := d.withScenes(globals)
	if err != nil {
		return nil, err
	}
	bound := make([][]*Resource, len(globals))
	for i, g := range globals {
		bound[i], err = d.bindOne(g)
		if err != nil {
			return nil, err
		}
	}
	if AnyAliased(globals, bound) {
		freezeConstants(globals, bound)
	}
	return bound, nil
}

func (d *Dispatch) bindOne(g *ir.Global) ([]*Resource, error) {
	r := d.Resources[g.Name]
	switch texels := d.Resources[g.Name+texelsSuffix]; {
	case texels != nil:
		return texels.Elements, nil
	case r != nil && strings.HasSuffix(g.Name, layout.DescriptorSuffix):
		return r.Members(), nil
	case g.ViewOf != "":
		return d.bindView(g)
	}
	isOptional := g.Handle().Kind == ir.Sampler || g.Name == layout.Memory
	if r == nil && isOptional {
		r = &Resource{}
	}
	if r == nil {
		return nil, &UnboundError{g}
	}
	for _, member := range r.Members() {
		isEmpty := member != nil && member != r && len(member.Data) == 0 && !member.isImage()
		if err := member.check(g.Handle()); err != nil && !isEmpty {
			return nil, fmt.Errorf("%s: %w", g.Name, err)
		}
	}
	return r.Members(), nil
}

// Members returns the resources of an array, or else r itself.
func (r *Resource) Members() []*Resource {
	if len(r.Elements) == 0 {
		return []*Resource{r}
	}
	return r.Elements
}

// MaxExtent bounds each side of an image, and its layers.
const MaxExtent = 1 << 14

func (r *Resource) check(handle *ir.Type) error {
	switch {
	case r == nil:
		return fmt.Errorf("a member of the array is nil")
	case len(r.Data) > MaxBufferSize:
		return fmt.Errorf("%d bytes are bound; the limit is %d", len(r.Data), MaxBufferSize)
	case handle.Kind != ir.Image:
		return nil
	}
	if err := r.checkFormat(handle); err != nil || handle.Resource.Dim == ir.DimBuffer {
		return err
	}
	if err := r.checkExtent(); err != nil {
		return err
	}
	return r.checkTexels(handle.Elem)
}

// checkFormat fails if a shader cannot make sense of the texels, as such an image.
func (r *Resource) checkFormat(image *ir.Type) error {
	switch {
	case r.Samples > 1 && !image.Resource.Multisampled:
		return errors.New("the image is multisampled, but the shader's texture is not")
	case r.Format != nil && r.Format.Encoding.IsInteger() != image.Elem.Scalar.IsInteger():
		return fmt.Errorf("the image has the format %s, which a shader cannot take as %s", r.Format.Name, image.Elem)
	}
	return nil
}

func (r *Resource) checkExtent() error {
	e := r.Extent
	isNegative := min(e.Width, e.Height, e.Depth, e.Layers, e.Levels) < 0
	if isNegative || max(e.Width, e.Height, e.Depth, e.Layers) > MaxExtent || e.Levels > layout.MaxLevels {
		return fmt.Errorf("an image has at most %d texels on a side, as many layers, and 15 levels", MaxExtent)
	}
	return nil
}

func (r *Resource) checkTexels(texel *ir.Type) error {
	n, size, kind := r.Extent.Texels()*max(r.Samples, 1), texel.Size(), "type "+texel.String()
	if r.Format != nil {
		size, kind = r.Format.Size(), r.Format.Name
	}
	if len(r.Data) != n*size {
		return fmt.Errorf("%d bytes are bound, but %d texels of %s take %d", len(r.Data), n, kind, n*size)
	}
	return nil
}
