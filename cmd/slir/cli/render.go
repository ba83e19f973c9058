package cli

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"math"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/datafile"
	"github.com/slir-lang/slir/backends/engine/golden"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/backends/engine/render"
	"github.com/slir-lang/slir/frontend/driver/flags"
)

// renderFlags say what is drawn, and what becomes of the picture.
type renderFlags struct {
	dispatchFlags
	size                 image.Point
	output, golden, diff string // files
	mesh                 string // likewise
	vertices, instances  int
	expect               golden.Expectation
}

func (r *renderFlags) declare(fs *flags.Set) {
	r.expect.Path = render.Picture
	fs.Text("o", "FILE", "write the picture: .png, or .exr to keep every value", &r.output)
	fs.Value("size", "WxH", "the size of the picture (default: that of -golden, else 512x512)", func(v string) error {
		width, height, _ := strings.Cut(v, "x")
		x, errX := strconv.Atoi(width)
		y, errY := strconv.Atoi(height)
		r.size = image.Pt(x, y)
		if errX != nil || errY != nil {
			return errors.New("want a width and a height, as in 640x360")
		}
		return render.CheckSize(r.size)
	})
	r.dispatchFlags.declare(fs)
	fs.Remove("repeat")
	fs.Text("mesh", "FILE", "what the vertex shader draws: .gltf, .glb or .obj", &r.mesh)
	fs.Count("vertices", "the vertices to draw (default: the whole mesh, or else one primitive)", &r.vertices)
	fs.Count("instances", "the instances to draw (default 1)", &r.instances)
	sanitizeFlags(fs, &r.checks)
	r.declareObservers(fs, "pixel", "X,Y", "pixel")
	fs.Heading = "Comparing"
	fs.Text("golden", "FILE", "fail unless the picture matches this one", &r.golden)
	fs.Value("tolerance", "N", "how far a channel may differ, in levels out of 255\n"+
		"(default: one of a PNG's own levels, else none)", r.setTolerance)
	fs.Value("max-different", "N", "the pixels that may differ by more (default 0)", func(v string) (err error) {
		r.expect.Outliers, err = strconv.Atoi(v)
		if err != nil || r.expect.Outliers < 0 {
			return errors.New("want a number of pixels")
		}
		return nil
	})
	fs.Text("diff", "FILE", "where a failure is shown (default: -o or -golden, ending in .diff.png)", &r.diff)
}

// setTolerance refuses a fraction, which could as well be meant as a share of the range.
func (r *renderFlags) setTolerance(v string) error {
	levels, err := strconv.ParseFloat(v, 64)
	if isLevels := err == nil && levels == math.Trunc(levels) && 0 <= levels && levels < math.MaxUint8; !isLevels {
		return errors.New("want a whole number of levels below 255; 2% of the range is 5")
	}
	r.expect.Tolerance = &golden.Tolerance{Levels: levels}
	return nil
}

func renderCommand(s *session, fs *flags.Set) func([]string) error {
	r := &renderFlags{}
	r.declare(fs)
	r.sourceFlags = s.sourceFlags(fs)
	return func(paths []string) error {
		if err := r.prepare(); err != nil {
			return err
		} else if err := r.observe(); err != nil {
			return err
		}
		if isObserved := r.stepper != nil || r.profile != nil; r.output == "" && r.golden == "" && !isObserved {
			return flags.Usagef("give -o FILE to write the picture, or -golden FILE to compare it")
		}
		if _, err := bind.KindOfFile(r.output); err != nil {
			return err
		} else if !isPNG(r.diff) {
			return fmt.Errorf("not supported: the format of %s; -diff writes PNG", r.diff)
		}
		expected, err := r.readGolden()
		if err != nil {
			return err
		}
		picture, err := r.draw(paths)
		err = r.observed(err)
		if launch.HasResults(err) && r.output != "" {
			err = cmp.Or(r.save(picture), err)
		}
		if err != nil || r.golden == "" {
			return err
		}
		return r.compare(picture, expected)
	}
}

// isPNG also holds for a name that tells no format, such as that of standard output.
func isPNG(path string) bool {
	kind, err := bind.KindOfFile(path)
	return err == nil && (kind == bind.PNGFile || kind == bind.RawFile)
}

// withFormat returns a name that tells package bind the format of a picture.
func withFormat(path string) string {
	if kind, _ := bind.KindOfFile(path); isPNG(path) && kind == bind.RawFile {
		return path + ".png"
	}
	return path
}

// readGolden returns the file of the expected picture, if there is one, and lets it choose the size.
func (r *renderFlags) readGolden() ([]byte, error) {
	if r.golden == "" {
		r.size = cmp.Or(r.size, image.Pt(512, 512))
		return nil, nil
	}
	data, err := r.readFile(r.golden)
	if err != nil {
		return nil, fmt.Errorf("%w; to make it, render with -o in place of -golden", err)
	}
	size, err := render.SizeOf(withFormat(r.golden), data)
	r.size = cmp.Or(r.size, size)
	return data, err
}

func (r *renderFlags) draw(paths []string) (launch.Results, error) {
	r.Options.Stage = cmp.Or(r.Options.Stage, "fragment")
	r.Options.WholeDraw, r.Options.DXPositionW = true, true
	shader, err := r.load(paths)
	opts := render.Options{
		Size: r.size, Bind: r.bindAll(r.binds), Launch: r.launch, Vertices: r.vertices, Instances: r.instances,
		HowToGiveMesh: "; add -mesh FILE, or give its attributes in a run description",
	}
	if r.stepper != nil && r.output == "" && r.golden == "" {
		opts.Only = r.stepper.Pixel()
	}
	if err == nil && r.mesh != "" {
		opts.Mesh, err = datafile.ReadMesh(r.mesh, r.readFile)
	}
	if err != nil {
		return launch.Results{}, err
	}
	for _, entry := range r.Options.Entries {
		opts.Entries = append(opts.Entries, entry.Name)
	}
	ctx, stop := r.stoppable(r.timeout)
	defer stop()
	return render.Draw(ctx, shader.Module, opts)
}

func (r *renderFlags) compare(picture launch.Results, expected []byte) error {
	err := r.expect.CheckFile(picture, withFormat(r.golden), expected)
	mismatch, _ := errors.AsType[*golden.Mismatch](err)
	if mismatch == nil || mismatch.Picture == nil {
		return err
	}
	stem := r.output
	if stem == "" || stem == "-" {
		stem = r.golden
	}
	path := cmp.Or(r.diff, golden.DiffName(stem))
	return errors.Join(r.write(path, mismatch.Picture), fmt.Errorf("%w; see %s", err, path))
}

func (r *renderFlags) save(picture launch.Results) error {
	data, err := picture.Encode(render.Picture, withFormat(r.output))
	if err != nil {
		return err
	}
	return r.write(r.output, data)
}
