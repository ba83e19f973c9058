package golden

import (
	"image"
	"image/color"
	"math"

	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/ir"
)

// A Difference is where two values disagree.
type Difference struct {
	// Elements holds each element of a list in which they do. Any other value is one element.
	Elements     []Element
	First, Worst Number
	HasNaN       bool // on either side
}

// An Element is one that differs.
type Element struct {
	Index    int
	Distance float64 // the greatest among its numbers
}

// A Number is one that differs.
type Number struct {
	Element   int
	Path      string // from the whole value, as in "[3].color.x"
	Got, Want bind.Value
	distance  float64
}

// Compare walks two values of one type and length. It asks accepts about each pair of numbers, and
// gives it the element of want that they lie in.
func Compare(got, want bind.Value, accepts func(got, want, element bind.Value) bool) Difference {
	w := walker{whole: got, accepts: accepts}
	if !got.IsList() {
		w.element = want
		w.walk(got, want)
		return w.Difference
	}
	for i := range got.Len() {
		w.index, w.element, w.steps = i, want.Part(i), append(w.steps[:0], i)
		w.walk(got.Part(i), w.element)
	}
	return w.Difference
}

type walker struct {
	Difference
	accepts func(got, want, element bind.Value) bool
	whole   bind.Value
	index   int
	element bind.Value
	steps   []int // from the whole to the part at hand
}

func (w *walker) walk(got, want bind.Value) {
	if got.Type.Kind == ir.Number && !w.accepts(got, want, w.element) {
		w.note(got, want)
	}
	for i := range got.Len() {
		w.steps = append(w.steps, i)
		w.walk(got.Part(i), want.Part(i))
		w.steps = w.steps[:len(w.steps)-1]
	}
}

func (w *walker) note(got, want bind.Value) {
	distance := math.Abs(got.Float() - want.Float())
	if math.IsNaN(distance) {
		distance, w.HasNaN = math.Inf(1), true
	}
	isFirst := len(w.Elements) == 0
	if isFirst || distance > w.Worst.distance {
		w.Worst = Number{Element: w.index, Path: w.path(), Got: got, Want: want, distance: distance}
	}
	if isFirst {
		w.First = w.Worst
	}
	if isFirst || w.Elements[len(w.Elements)-1].Index != w.index {
		w.Elements = append(w.Elements, Element{Index: w.index})
	}
	last := &w.Elements[len(w.Elements)-1]
	last.Distance = max(last.Distance, distance)
}

func (w *walker) path() (path string) {
	v := w.whole
	for _, i := range w.steps {
		path, v = path+v.Step(i), v.Part(i)
	}
	return path
}

// sizeOf returns the size of a texture's first level, with any layers one below the other.
func sizeOf(v bind.Value) image.Point {
	level := v.Extent.Level(0)
	return image.Pt(level.Width, level.Texels()/level.Width)
}

// picture shows the pixels that differ in red, the brighter the worse, over a dim copy of want.
func (d Difference) picture(want bind.Value) *image.NRGBA {
	size, white := sizeOf(want), 1.0
	if !want.Type.Elem.Scalar.IsFloat() {
		white = math.MaxUint8
	}
	share := func(x, of float64) uint8 { return uint8(min(max(x/white, 0), 1) * of) }
	picture := image.NewNRGBA(image.Rectangle{Max: size})
	for i := range want.Len() {
		channels, sum := want.Part(i).Numbers(), 0.0
		channels = channels[:min(len(channels), 3)]
		for _, c := range channels {
			sum += c.Float()
		}
		dim := share(sum/float64(len(channels)), 64)
		picture.SetNRGBA(i%size.X, i/size.X, color.NRGBA{R: dim, G: dim, B: dim, A: 255})
	}
	for _, e := range d.Elements {
		picture.SetNRGBA(e.Index%size.X, e.Index/size.X, color.NRGBA{R: 160 + share(e.Distance, 95), A: 255})
	}
	return picture
}
