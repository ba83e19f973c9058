package raster_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/backends/engine/jit"
	"github.com/slir-lang/slir/backends/engine/raster"
	"github.com/slir-lang/slir/ir"
)

// A scene is a draw of all the entry points of one source.
type scene struct {
	source string
	engine.Pipeline
	engine.Draw
	resources map[string]*engine.Resource
}

// passThrough is a vertex stage for a position and a colour.
const passThrough = `
struct V { float4 at : SV_Position; float4 color : COLOR; };
[shader("vertex")] V place(float4 at : POSITION, float4 color : COLOR) { V v = { at, color }; return v; }
`

const painted = passThrough + `[shader("pixel")] float4 paint(V v) : SV_Target { return v.color; }`

func newScene(source string, width, height int, formats ...string) *scene {
	s := &scene{source: source, resources: map[string]*engine.Resource{}}
	s.Instances, s.Viewport = 1, engine.Viewport{Width: float32(width), Height: float32(height)}
	s.Attributes = map[int]engine.Attribute{0: {}, 1: {}}
	for _, name := range formats {
		s.Draw.Targets = append(s.Draw.Targets, s.image(name, 0))
		s.Pipeline.Targets = append(s.Pipeline.Targets, ir.FormatNamed(name))
	}
	return s
}

func (s *scene) image(format string, clear float64) *engine.Resource {
	r := &engine.Resource{Format: ir.FormatNamed(format), Samples: s.Samples}
	r.Extent = engine.Extent{Width: int(s.Viewport.Width), Height: int(s.Viewport.Height)}
	texel := make([]byte, r.Format.Size())
	r.Format.Encode(texel, [4]float64{clear, clear, clear, clear})
	r.Data = bytes.Repeat(texel, r.Extent.Texels()*max(s.Samples, 1))
	return r
}

func (s *scene) withSamples(n int) *scene {
	s.Samples = n
	for i, target := range s.Draw.Targets {
		s.Draw.Targets[i] = s.image(target.Format.Name, 0)
	}
	return s
}

func (s *scene) withDepth(compare engine.Compare) *scene {
	s.Pipeline.Depth, s.Draw.Depth = &engine.DepthTest{Compare: compare, Write: true}, s.image("d32f", 1)
	return s
}

func (s *scene) adding() *scene {
	sum := engine.Equation{Source: engine.One, Target: engine.One}
	s.Blend = &engine.Blend{Color: sum, Alpha: sum}
	return s
}

func (s *scene) addClip(at, color [4]float32) {
	for location, value := range [...][4]float32{at, color} {
		data, _ := binary.Append(s.Attributes[location].Data, binary.LittleEndian, value)
		s.Attributes[location] = engine.Attribute{Data: data}
	}
	s.Vertices++
}

// add appends vertices of one depth and grey, at x, y, x, y and so on, in pixels.
func (s *scene) add(depth, grey float32, places ...float32) *scene {
	for at := range slices.Chunk(places, 2) {
		x, y := 2*at[0]/s.Viewport.Width-1, 1-2*at[1]/s.Viewport.Height
		s.addClip([4]float32{x, y, depth, 1}, [4]float32{grey, grey, grey, grey})
	}
	return s
}

// cover appends a triangle over the whole image.
func (s *scene) cover(depth, grey float32) *scene {
	return s.add(depth, grey, 0, 0, 2*s.Viewport.Width, 0, 0, 2*s.Viewport.Height)
}

func (s *scene) load(t *testing.T, e engine.Engine, threads int) (engine.DrawProgram, error) {
	t.Helper()
	opts := &slir.Options{Level: slir.O2}
	if engine.Sanitizes(e) {
		opts.Level = slir.O0
	}
	shader, err := slir.Load(opts, slir.Source{Name: "scene.hlsl", Text: []byte(s.source)})
	if err != nil {
		t.Fatal(err)
	}
	s.Stages, s.Resources = map[ir.Stage]engine.Shader{}, map[ir.Stage]map[string]*engine.Resource{}
	for _, f := range shader.Module.Entries() {
		s.Stages[f.Entry.Stage], s.Resources[f.Entry.Stage] = engine.Shader{Module: shader.Module}, s.resources
	}
	return raster.Load(e, &s.Pipeline, engine.Options{Threads: threads})
}

func (s *scene) drawOn(t *testing.T, e engine.Engine, threads int) error {
	t.Helper()
	program, err := s.load(t, e, threads)
	if err != nil {
		return err
	}
	defer program.Close()
	return program.Draw(t.Context(), &s.Draw)
}

var sanitizer = interp.Engine{Sanitize: &interp.Checks{}}

// draw demands the same bits of the engines, at different numbers of threads, and no report from the sanitizer.
// That one shades all fragments, in quads, so it also checks the short ways that the others take.
func (s *scene) draw(t *testing.T) *scene {
	t.Helper()
	engines := []engine.Engine{sanitizer, interp.Engine{}}
	if jit.Available() == nil {
		engines = append(engines, jit.Engine{})
	}
	changed := s.Images(&s.Pipeline)
	for _, r := range s.resources {
		changed = append(changed, r)
	}
	var before, first [][]byte
	for _, r := range changed {
		before = append(before, slices.Clone(r.Data))
	}
	for i, e := range engines {
		for j, r := range changed {
			copy(r.Data, before[j])
		}
		if err := s.drawOn(t, e, 1+i); err != nil {
			t.Fatalf("engine %d: %v", i, err)
		}
		for j, r := range changed {
			if i == 0 {
				first = append(first, slices.Clone(r.Data))
			} else if !bytes.Equal(first[j], r.Data) {
				t.Fatalf("engine %d differs from the sanitizer in resource %d", i, j)
			}
		}
	}
	return s
}

// reds returns the first channel of each sample.
func reds(r *engine.Resource) (all []float64) {
	for texel := range slices.Chunk(r.Data, r.Format.Size()) {
		all = append(all, r.Format.Decode(texel)[0])
	}
	return all
}

// wantReds takes those as text, with a slash between rows.
func wantReds(t *testing.T, r *engine.Resource, want string) {
	t.Helper()
	var rows []string
	for row := range slices.Chunk(reds(r), r.Extent.Width*max(r.Samples, 1)) {
		rows = append(rows, strings.Trim(fmt.Sprintf("%.4g", row), "[]"))
	}
	if got := strings.Join(rows, " / "); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func (s *scene) want(t *testing.T, want string) {
	t.Helper()
	wantReds(t, s.draw(t).Draw.Targets[0], want)
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("the error lacks %q: %v", part, err)
		}
	}
}
