package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"image"
	"image/png"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/render"
	"github.com/slir-lang/slir/frontend/driver/flags"
)

// renderFlags say what is drawn, and what becomes of the picture.
type renderFlags struct {
	dispatchFlags
	size                 image.Point
	output, golden, diff string // files
	tolerance            int    // of a channel, out of 255
	allowed              int    // the pixels that may pass the tolerance
}

func (r *renderFlags) declare(fs *flags.Set) {
	r.tolerance = 1
	fs.Text("o", "FILE", "write the picture, as a PNG", &r.output)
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
	fs.Remove("groups", "repeat")
	flags.Choice(fs, "engine", "auto|interp|llvm", engineHelp, &r.engine)
	sanitizeFlags(fs, &r.checks)
	fs.Heading = "Comparing"
	fs.Text("golden", "FILE", "fail unless the picture matches this PNG", &r.golden)
	fs.Value("tolerance", "N",
		"how far a channel may differ: levels out of 255, or a fraction\nsuch as 0.01 (default 1)", r.setTolerance)
	fs.Value("max-different", "N", "the pixels that may differ by more (default 0)", func(v string) (err error) {
		r.allowed, err = strconv.Atoi(v)
		if err != nil || r.allowed < 0 {
			return errors.New("want a number of pixels")
		}
		return nil
	})
	fs.Text("diff", "FILE", "where a failure is shown (default: -o or -golden, ending in .diff.png)", &r.diff)
}

func (r *renderFlags) setTolerance(v string) error {
	if levels, err := strconv.ParseUint(v, 10, 8); err == nil {
		r.tolerance = int(levels)
	} else if fraction, err := strconv.ParseFloat(v, 64); err == nil && fraction >= 0 && fraction <= 1 {
		r.tolerance = int(fraction * math.MaxUint8)
	} else {
		return errors.New("want a whole number up to 255, or a fraction from 0.0 to 1.0")
	}
	return nil
}

func renderCommand(s *session, fs *flags.Set) func([]string) error {
	r := &renderFlags{}
	r.declare(fs)
	r.sourceFlags = s.sourceFlags(fs)
	return func(paths []string) error {
		if r.output == "" && r.golden == "" {
			return flags.Usagef("give -o FILE to write the picture, or -golden FILE to compare it")
		}
		if err := r.prepare(); err != nil {
			return err
		}
		for _, path := range []string{r.output, r.diff} {
			if kind, err := bind.KindOfFile(path); err != nil || kind == bind.JSONFile {
				return fmt.Errorf("not supported: the format of %s; render writes PNG", path)
			}
		}
		golden, err := r.readGolden()
		if err != nil {
			return err
		}
		picture, err := r.draw(paths)
		if err == nil && r.output != "" {
			err = r.writePNG(r.output, picture)
		}
		if err != nil || golden == nil {
			return err
		}
		return r.compare(picture, golden)
	}
}

// readGolden returns the expected picture, if there is one, and lets it choose the size.
func (r *renderFlags) readGolden() (image.Image, error) {
	if r.golden == "" {
		r.size = cmp.Or(r.size, image.Pt(512, 512))
		return nil, nil
	}
	data, err := r.readFile(r.golden)
	if err != nil {
		return nil, fmt.Errorf("%w; to make it, render with -o in place of -golden", err)
	}
	golden, err := render.DecodePNG(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.golden, err)
	}
	r.size = cmp.Or(r.size, golden.Bounds().Size())
	return golden, nil
}

func (r *renderFlags) draw(paths []string) (*image.NRGBA, error) {
	r.Options.Stage = cmp.Or(r.Options.Stage, "fragment")
	shader, err := r.load(paths)
	if err != nil {
		return nil, err
	}
	if n := len(r.Options.Entries); n > 1 {
		r.launch.Entry = r.Options.Entries[n-1].Name
	}
	ctx, stop := stoppable(r.timeout)
	defer stop()
	return render.Draw(ctx, shader.Module, render.Options{Size: r.size, Bind: r.bindAll(r.binds), Launch: r.launch})
}

func (r *renderFlags) compare(picture, golden image.Image) error {
	d, err := render.Compare(picture, golden, r.tolerance)
	if err != nil {
		return fmt.Errorf("%s: %w", r.golden, err)
	} else if d.Pixels <= r.allowed {
		return nil
	}
	stem := r.output
	if stem == "" || stem == "-" {
		stem = r.golden
	}
	path := cmp.Or(r.diff, strings.TrimSuffix(stem, filepath.Ext(stem))+".diff.png")
	return errors.Join(r.writePNG(path, d.Picture),
		fmt.Errorf("%d of %d pixels differ from %s by more than %d of 255; the worst is at (%d, %d), by %d; see %s",
			d.Pixels, r.size.X*r.size.Y, r.golden, r.tolerance, d.At.X, d.At.Y, d.Worst, path))
}

func (s *session) writePNG(path string, picture image.Image) error {
	var file bytes.Buffer
	if err := png.Encode(&file, picture); err != nil {
		return err
	}
	return s.write(path, file.Bytes())
}
