package description

import (
	"context"
	"math"
	"math/bits"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/ir"
)

// An image is how each run starts one.
type image struct {
	shape engine.Resource // with no Data
	data  *bind.Literal   // or nil
	clear [4]float64
}

func (r *reader) image(l *bind.Literal) *image {
	i := &image{}
	e := &i.shape.Extent
	r.object(l, keys{
		"format":  into(&i.shape.Format, r.format),
		"layers":  into(&e.Layers, integer(r, 1, engine.MaxExtent)),
		"levels":  into(&e.Levels, integer(r, 1, bits.Len(engine.MaxExtent))),
		"samples": func(l *bind.Literal) { i.shape.Samples = 1 << r.choice(l, "1", "2", "4", "8") },
		"data":    func(l *bind.Literal) { i.data = l },
		"clear":   func(l *bind.Literal) { copy(i.clear[:], each(r.some(l, 1, len(i.clear)), r.number)) },
		"size": func(l *bind.Literal) {
			longest := engine.MaxExtent
			if len(listed(l)) == 1 { // it may be for a typed buffer
				longest = maxCount
			}
			sides := append(each(r.some(l, 1, 3), integer(r, 1, longest)), 1, 1)
			e.Width, e.Height, e.Depth = sides[0], sides[1], sides[2]
		},
	})
	r.need(l, "an image", "format")
	r.exclude(l, "data", "clear")
	if i.data == nil {
		r.need(l, "an image with no data", "size")
	}
	switch most := bits.Len(uint(max(e.Width, e.Height, e.Depth))); {
	case e.Width > 0 && e.Levels > most:
		r.fail(member(l, "levels"), "an image of this size has at most %d levels", most)
	case e.Depth > 1 && e.Layers > 1:
		r.fail(member(l, "layers"), "a volume has no layers")
	case i.shape.Samples > 1 && max(e.Depth, e.Levels) > 1:
		r.fail(member(l, "samples"), "a multisampled image is flat, and has one level")
	}
	return i
}

func (r *reader) format(l *bind.Literal) *ir.Format {
	names := make([]string, ir.NumFormats)
	for id := range ir.NumFormats {
		names[id] = id.Format().Name
	}
	return ir.FormatNamed(names[r.choice(l, names...)])
}

// start returns a new resource. Data, if it is not nil, replaces the image's own.
func (i *image) start(data *bind.Literal, read bind.ReadFile) (*engine.Resource, error) {
	r := i.shape
	if data == nil {
		return &r, bind.NewTexels(&r, i.clear)
	}
	return &r, bind.FillTexels(&r, data, read)
}

func (r *reader) sampler(l *bind.Literal) *engine.Sampler {
	details := engine.Sampler{}.AllDetails()
	s := &engine.Sampler{Details: &details}
	filter := named[engine.Filter](r, []string{engine.Linear: "linear", engine.Nearest: "nearest"})
	address := named[engine.Address](r, []string{
		engine.Repeat: "repeat", engine.Mirror: "mirror", engine.MirrorOnce: "mirror-once",
		engine.ClampToEdge: "clamp", engine.ClampToBorder: "border",
	})
	r.object(l, keys{
		"mag":     into(&details.Magnify, filter),
		"min":     into(&s.Filter, filter),
		"mip":     into(&s.MipFilter, filter),
		"compare": into(&s.Compare, r.compare),
		"bias":    into(&details.Bias, r.finite),
		"border":  func(l *bind.Literal) { copy(details.Border[:], each(r.some(l, 1, 4), r.float)) },
		"address": func(l *bind.Literal) {
			modes := each(r.some(l, 1, 3), address)
			if l.Kind != bind.List {
				modes = append(modes, modes[0], modes[0])
			}
			copy(details.Address[:], modes)
		},
		"lod": func(l *bind.Literal) {
			lod := r.floats(l, 2)
			details.MinLod, details.MaxLod = lod[0], lod[1]
			if isInOrder := lod[0] <= lod[1]; !isInOrder {
				r.fail(l, "expected the least level, and then the greatest")
			}
		},
	})
	return s
}

func (r *reader) finite(l *bind.Literal) float32 {
	x := r.float(l)
	if isFinite := math.Abs(float64(x)) <= math.MaxFloat32; !isFinite {
		r.fail(l, "expected a finite number")
	}
	return x
}

func (r *reader) compare(l *bind.Literal) engine.Compare {
	return named[engine.Compare](r, []string{
		engine.Never: "never", engine.Less: "less", engine.Equal: "equal", engine.LessEqual: "less-equal",
		engine.Greater: "greater", engine.NotEqual: "not-equal", engine.GreaterEqual: "greater-equal",
		engine.Always: "always",
	})(l)
}

// resolve reads a step such as {"resolve": "samples", "into": "screen"}.
func (r *reader) resolve(s *step) {
	var from, to *bind.Literal
	r.object(s.at, keys{"resolve": into(&from, r.name), "into": into(&to, r.name)})
	r.need(s.at, "a resolve", "into")
	s.start = func(_ context.Context, c *chain, _ []launch.Shader, _ launch.Options) error {
		samples, err := c.imageNamed(from, false)
		if err != nil {
			return err
		}
		means, err := c.imageNamed(to, true)
		if err != nil {
			return err
		}
		return engine.Resolve(means, samples)
	}
}

// name keeps a name as a literal, to point at if nothing has it.
func (r *reader) name(l *bind.Literal) *bind.Literal {
	r.text(l)
	return l
}
