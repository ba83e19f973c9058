package frames

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/description"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/backends/engine/jit"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/backends/engine/vulkan"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/tests/internal/tools"
)

var (
	first    = flag.Uint64("first", 0, "the first seed")
	count    = flag.Uint64("frames", 0, "how many frames of each kind to run; 0 for a few")
	jitEvery = flag.Uint64("jit-every", 8, "the JIT runs one in so many frames")
	keep     = flag.String("keep", "", "a folder for the files of the frames that fail")
)

// TestMain keeps programs that never come again out of the user's caches.
func TestMain(m *testing.M) {
	os.Setenv("SLIR_CACHE", "off")
	os.Setenv("MESA_SHADER_CACHE_DISABLE", "true")
	m.Run()
}

func TestDraws(t *testing.T)    { check(t, 10, (*frame).draws) }
func TestEdges(t *testing.T)    { check(t, 2, (*frame).edges) }
func TestSamplers(t *testing.T) { check(t, 6, (*frame).samples) }
func TestImages(t *testing.T)   { check(t, 3, (*frame).stores) }
func TestRays(t *testing.T)     { check(t, 5, (*frame).rays) }

type (
	object = map[string]any // of JSON
	list   = []any
)

// A frame is a run description, as a generator makes it.
type frame struct {
	*rand.Rand
	// nudge, from -1 to 1, moves the scene by about as much as devices may differ.
	nudge [2]float64
	// isExact says that the scene leaves devices no such room.
	isExact bool

	images, samplers, scenes, resources object
	steps                               list
	results                             []result
	files                               fstest.MapFS
}

// A result is an image that is compared.
type result struct {
	name      string
	format    *ir.Format
	tolerance float64 // of a number up to 1; it grows with the square above that, where blending has multiplied errors
}

func newFrame(seed uint64, nudge [2]float64, generate func(*frame)) *frame {
	f := &frame{
		Rand: rand.New(rand.NewPCG(seed, 0)), nudge: nudge, files: fstest.MapFS{},
		images: object{}, samplers: object{}, scenes: object{}, resources: object{},
	}
	generate(f)
	text, err := json.Marshal(object{
		"version": 2, "images": f.images, "samplers": f.samplers, "scenes": f.scenes, "resources": f.resources,
		"steps": f.steps,
	})
	if err != nil {
		panic(err)
	}
	f.files["run.json"] = &fstest.MapFile{Data: text}
	return f
}

func pick[T any](f *frame, choices ...T) T { return choices[f.IntN(len(choices))] }

func (f *frame) oneIn(n int) bool { return f.IntN(n) == 0 }

// between returns a number that a float holds exactly, and JSON in few digits.
func (f *frame) between(low, high float64) float64 {
	return math.Round((low+(high-low)*f.Float64())*1024) / 1024
}

func (f *frame) vector(n int, low, high float64) []float64 {
	return times(n, func(int) float64 { return f.between(low, high) })
}

func times[T any](n int, make func(i int) T) (all []T) {
	for i := range n {
		all = append(all, make(i))
	}
	return all
}

// shader adds a file of testdata to the frame, and returns its name.
func (f *frame) shader(name string) string {
	text, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		panic(err)
	}
	f.files[name] = &fstest.MapFile{Data: text}
	return name
}

// defines returns the flags that define macros. A bool is 0 or 1.
func defines(macros object) (flags []string) {
	for _, name := range slices.Sorted(maps.Keys(macros)) {
		value := macros[name]
		if b, ok := value.(bool); ok {
			value = ir.FromBool(b)
		}
		flags = append(flags, fmt.Sprintf("-D%s=%v", name, value))
	}
	return flags
}

// image adds one with random texels, whose channels come from a function.
func (f *frame) image(name, format string, e engine.Extent, samples int, channel func() float64) {
	of := ir.FormatNamed(format)
	data := make([]byte, e.Texels()*samples*of.Size())
	for texel := range slices.Chunk(data, of.Size()) {
		of.Encode(texel, [4]float64{channel(), channel(), channel(), channel()})
	}
	f.files[name+".bin"] = &fstest.MapFile{Data: data}
	f.images[name] = object{
		"format": format, "size": list{e.Width, max(e.Height, 1), max(e.Depth, 1)}, "data": "@" + name + ".bin",
		"layers": max(e.Layers, 1), "levels": max(e.Levels, 1), "samples": samples,
	}
}

func (f *frame) compare(name string, tolerance float64) {
	format := f.images[name].(object)["format"].(string)
	f.results = append(f.results, result{name, ir.FormatNamed(format), tolerance})
}

// try runs the frame, and skips the test if the device lacks something for it.
func (f *frame) try(t *testing.T, e engine.Engine) (launch.Results, error) {
	t.Helper()
	d, err := description.Parse("run.json", f.files["run.json"].Data)
	if err != nil {
		t.Fatal(err)
	}
	var opts description.Options
	opts.Compile.Options.FS, opts.Launch.Engine = f.files, e
	results, err := d.Run(t.Context(), opts)
	if err != nil && strings.Contains(err.Error(), "not supported: on the Vulkan device") {
		t.Skip(err)
	}
	return results, err
}

// run returns the bytes of each result.
func (f *frame) run(t *testing.T, e engine.Engine) (images [][]byte) {
	t.Helper()
	results, err := f.try(t, e)
	if err != nil {
		t.Fatalf("%T: %v", e, err)
	}
	for _, r := range f.results {
		data, err := results.Encode(r.name, "texels.bin")
		if err != nil {
			t.Fatal(err)
		}
		images = append(images, data)
	}
	return images
}

func check(t *testing.T, few uint64, generate func(*frame)) {
	tools.Skip(t, vulkan.Available())
	if *count != 0 {
		few = *count
	}
	for seed := *first; seed < *first+few; seed++ {
		t.Run(strconv.FormatUint(seed, 10), func(t *testing.T) {
			f := newFrame(seed, [2]float64{}, generate)
			f.keep(t)
			theirs, ours := f.run(t, vulkan.Engine{}), [][][]byte{f.run(t, interp.Engine{})}
			if !f.isExact && f.differences(theirs, ours) != nil {
				for _, nudge := range [...][2]float64{{-1, -1}, {-1, 1}, {1, -1}, {1, 1}} {
					ours = append(ours, newFrame(seed, nudge, generate).run(t, interp.Engine{}))
				}
			}
			for _, difference := range f.differences(theirs, ours) {
				t.Error(difference)
			}
			if seed%*jitEvery == 0 {
				tools.Skip(t, jit.Available())
				if !slices.EqualFunc(f.run(t, jit.Engine{}), ours[0], bytes.Equal) {
					t.Error("the JIT and the interpreter give other bits")
				}
			}
		})
	}
}

// differences describes the images in which a channel of Vulkan's lies outside those of the CPU's runs.
// So a pixel is excused only where a nudge changes it, as on an edge, and no share of wrong pixels is.
func (f *frame) differences(theirs [][]byte, ours [][][]byte) (found []string) {
	for i, r := range f.results {
		var wrong []string
		size := r.format.Size()
		for at := 0; at < len(theirs[i]); at += size {
			got := r.format.Decode(theirs[i][at:])
			runs := times(len(ours), func(run int) [4]float64 { return r.format.Decode(ours[run][i][at:]) })
			if !r.isAmong(got, runs) {
				wrong = append(wrong,
					fmt.Sprintf("texel %d is %.4g on Vulkan and %.4g on the CPU", at/size, got, runs[0]))
			}
		}
		if wrong != nil {
			found = append(found, fmt.Sprintf("%s (%s) differs in %d of %d texels:\n%s",
				r.name, r.format.Name, len(wrong), len(theirs[i])/size, strings.Join(wrong[:min(len(wrong), 3)], "\n")))
		}
	}
	return found
}

func (r result) isAmong(got [4]float64, runs [][4]float64) bool {
	for c, x := range got {
		channels := times(len(runs), func(run int) float64 { return runs[run][c] })
		room := r.tolerance * max(1, x*x)
		if isInside := slices.Min(channels)-room <= x && x <= slices.Max(channels)+room; !isInside {
			return false
		}
	}
	return true
}

// keep saves the files of a frame, for slir run, unless it passes. It does so at once, since a driver may crash.
func (f *frame) keep(t *testing.T) {
	if *keep == "" {
		return
	}
	dir := filepath.Join(*keep, t.Name())
	if err := errors.Join(os.RemoveAll(dir), os.CopyFS(dir, f.files)); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if !t.Failed() {
			os.RemoveAll(dir)
		}
	})
}
