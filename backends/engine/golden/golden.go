// Package golden compares the results of a run with the values or the files that a test expects.
//
// The expected value is bound, as an input would be, to a copy of the resource. So it is written in any
// way and any file format that package bind reads, and both sides have one type.
//
// A result is compared as the shader left it, and not as a file would store it. A PNG would turn a NaN
// into black, and 2000 into white, and each would then match a picture of something else.
package golden

import (
	"bytes"
	"cmp"
	"fmt"
	"image/png"
	"math"
	"path/filepath"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/launch"
)

// An Expectation says what one result must be.
type Expectation struct {
	Path string
	// Tolerance is how far each number may be off. Nil means not at all, but floats may be one level
	// off a PNG, since engines round differently.
	Tolerance *Tolerance
	// Outliers counts the elements or pixels that may be further off. A NaN is never one of them.
	Outliers int
}

// A Mismatch is the error for a result that is not as expected.
type Mismatch struct {
	Message string
	// Picture is a PNG with the pixels that differ in red, or nil if the result has no pixels.
	Picture []byte
}

func (m *Mismatch) Error() string { return m.Message }

// DiffName returns the name for the Picture of a mismatch with a file.
func DiffName(file string) string { return strings.TrimSuffix(file, filepath.Ext(file)) + ".diff.png" }

// CheckLiteral compares a result with a value, which is spelled as for bind.Set.PutLiteral.
func (e Expectation) CheckLiteral(results launch.Results, want *bind.Literal, read bind.ReadFile) error {
	return e.check(results, "", func(set *bind.Set, path string) error { return set.PutLiteral(path, want, read) })
}

// CheckFile compares a result with the contents of a file, whose name tells its format.
func (e Expectation) CheckFile(results launch.Results, file string, data []byte) error {
	return e.check(results, file, func(set *bind.Set, path string) error {
		return set.PutText(path, "@"+file, func(string) ([]byte, error) { return data, nil })
	})
}

func (e Expectation) check(results launch.Results, file string, put func(*bind.Set, string) error) error {
	set, path, err := results.Locate(e.Path)
	if err != nil {
		return err
	}
	c := comparison{Expectation: e, file: file}
	c.got, err = set.Value(path)
	if err != nil {
		return err
	}
	scratch, err := set.Scratch(path)
	if err == nil {
		err = put(scratch, path)
	}
	if err == nil {
		c.want, err = scratch.Value(path)
	}
	if err != nil {
		return err
	}
	c.deep = scratch.IsDeep(path)
	return c.judge()
}

// A comparison is of one result with what is expected.
type comparison struct {
	Expectation
	got, want bind.Value
	file      string // "" for a literal
	deep      bool   // a PNG has 16 bits a channel
}

func (c *comparison) hasFormat(extension string) bool {
	return strings.EqualFold(filepath.Ext(c.file), extension)
}

// isPicture reports whether the file has pixels. It then stands for the first mip level alone.
func (c *comparison) isPicture() bool {
	kind, _ := bind.KindOfFile(c.file)
	return (kind == bind.PNGFile || kind == bind.PictureFile) && c.got.Extent != engine.Extent{}
}

func (c *comparison) judge() error {
	if c.isPicture() {
		c.got, c.want = firstLevel(c.got), firstLevel(c.want)
	}
	if got, want := sizeOf(c.got), sizeOf(c.want); got != want && c.got.Extent != (engine.Extent{}) {
		return &Mismatch{Message: fmt.Sprintf("the picture has %d x %d pixels, but %s has %d x %d",
			got.X, got.Y, cmp.Or(c.file, "the expected one"), want.X, want.Y)}
	}
	if c.got.Len() != c.want.Len() {
		return &Mismatch{Message: fmt.Sprintf("%s has %d elements, but %d are expected",
			c.Path, c.got.Len(), c.want.Len())}
	}
	d := Compare(c.got, c.want, c.accepts)
	if len(d.Elements) <= c.Outliers && !d.HasNaN {
		return nil
	}
	if c.isPicture() {
		return c.pictureMismatch(d)
	}
	message := fmt.Sprintf("%s%s: got %v, want %v%v", c.Path, d.First.Path, d.First.Got, d.First.Want, c.Tolerance)
	if c.file != "" {
		message += ", as in " + c.file
	}
	if len(d.Elements) > 1 {
		message += fmt.Sprintf("; %d of %d elements differ", len(d.Elements), c.got.Len())
	}
	return &Mismatch{Message: message}
}

// accepts judges one number of an element.
func (c *comparison) accepts(got, want, element bind.Value) bool {
	t, isFloat := Tolerance{}, got.Type.Scalar.IsFloat()
	if c.Tolerance != nil {
		t = *c.Tolerance
	}
	grain := 0.0 // between two values that the file can hold
	switch {
	case !isFloat && c.deep:
		t.Levels *= math.MaxUint16 / math.MaxUint8
	case !isFloat:
	case c.hasFormat(".png"):
		grain = 1.0 / math.MaxUint8
		if c.deep {
			grain = 1.0 / math.MaxUint16
		}
		if c.Tolerance == nil {
			t.Absolute = grain
		}
	case c.hasFormat(".hdr"): // the colors share an exponent, under which each has 8 bits
		for _, channel := range element.Numbers()[:min(element.Type.Lanes(), 3)] {
			grain = max(grain, channel.Float()/64)
		}
	}
	// A little over half, since a float32 cannot hold a level exactly.
	return t.Allows(got, want, grain*0.505)
}

func firstLevel(v bind.Value) bind.Value {
	v.Data = v.Data[:min(len(v.Data), v.Extent.Level(0).Texels()*v.Type.Stride())]
	return v
}

func (c *comparison) pictureMismatch(d Difference) error {
	size, worst := sizeOf(c.got), d.Worst
	message := fmt.Sprintf("%d of %d pixels differ from %s; the worst is at (%d, %d): got %v, want %v%v",
		len(d.Elements), c.got.Len(), c.file, worst.Element%size.X, worst.Element/size.X,
		c.got.Part(worst.Element), c.want.Part(worst.Element), c.Tolerance)
	if c.hasFormat(".png") && isBeyondPNG(worst.Got) && !d.HasNaN {
		message += "; a PNG cannot hold that, so clamp it, or compare with an .exr"
	}
	var picture bytes.Buffer
	if err := png.Encode(&picture, d.picture(c.want)); err != nil {
		return err
	}
	return &Mismatch{Message: message, Picture: picture.Bytes()}
}

// isBeyondPNG reports whether a number is a float that is not from 0 to 1, by more than rounding.
func isBeyondPNG(number bind.Value) bool {
	const slack = 0.5 / math.MaxUint8
	return number.Type.Scalar.IsFloat() && math.Abs(number.Float()-0.5) > 0.5+slack
}
