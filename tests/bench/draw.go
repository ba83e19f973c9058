package main

import (
	"cmp"
	"context"
	_ "embed"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/jit"
	"github.com/slir-lang/slir/backends/engine/raster"
	"github.com/slir-lang/slir/backends/engine/vulkan"
	"github.com/slir-lang/slir/ir"
)

//go:embed frames/lit.hlsl
var litSource []byte

// litMesh returns the pipeline and the draw of a surface.
func litMesh(s surface, triangles int) (*engine.Pipeline, *engine.Draw) {
	module := must(slir.Load(nil, slir.Source{Name: "lit.hlsl", Text: litSource})).Module
	image := func(format string) *engine.Resource {
		return &engine.Resource{
			Data: make([]byte, 4*frameWidth*frameHeight), Format: ir.FormatNamed(format),
			Extent: engine.Extent{Width: frameWidth, Height: frameHeight},
		}
	}
	m, resources := s.mesh(triangles), map[string]*engine.Resource{"Camera": {Data: s.camera()}, "albedo": texture()}
	d := &engine.Draw{
		Resources: map[ir.Stage]map[string]*engine.Resource{ir.Vertex: resources, ir.Fragment: resources},
		Attributes: map[int]engine.Attribute{
			0: {Data: bytesOf(m.positions)}, 1: {Data: bytesOf(m.normals)}, 2: {Data: bytesOf(m.uvs)},
		},
		Indices: m.indices, Instances: 1, Targets: []*engine.Resource{image("rgba8")}, Depth: image("d32f"),
		Viewport: engine.Viewport{Width: frameWidth, Height: frameHeight},
	}
	return &engine.Pipeline{
		Stages:  map[ir.Stage]engine.Shader{ir.Vertex: {Module: module}, ir.Fragment: {Module: module}},
		Targets: []*ir.Format{d.Targets[0].Format}, Cull: engine.CullBack,
		Depth: &engine.DepthTest{Compare: engine.Less, Write: true},
	}, d
}

// drawAsChild is a process of its own, for its peak of memory.
// It takes an engine, a surface, a count of triangles and a file for the picture. It prints the median wall time
// and processor time of a draw.
func drawAsChild(words []string) {
	s := surfaces[slices.IndexFunc(surfaces, func(s surface) bool { return s.name == words[1] })]
	p, d := litMesh(s, must(strconv.Atoi(words[2])))
	var onDevice time.Duration // without the copies to and from it
	var program engine.DrawProgram
	if words[0] == "llvm" {
		program = must(raster.Load(jit.Engine{}, p, engine.Options{}))
	} else {
		device := vulkan.Engine{Timed: func(took time.Duration) { onDevice = took }}
		program = must(device.LoadDraw(p, engine.Options{}))
	}
	defer program.Close()

	farthest := bytesOf(slices.Repeat([]float32{1}, frameWidth*frameHeight))
	var busy time.Duration
	draw := func() time.Duration {
		copy(d.Depth.Data, farthest)
		start, before := time.Now(), processorTime()
		check(program.Draw(context.Background(), d))
		busy = processorTime() - before
		return cmp.Or(onDevice, time.Since(start))
	}
	draw()
	ms := medians(rounds, draw, func() time.Duration { return busy })
	fmt.Println(ms[0], ms[1])
	check(os.WriteFile(words[3], d.Targets[0].Data, 0o666))
}

// A frameCost is that of one draw.
type frameCost struct {
	wall, processor, peakMB float64
	picture                 []byte
}

func (b *bench) timeDraw(engine string, s surface, triangles int) frameCost {
	picture := filepath.Join(b.dir, "picture")
	_, said, state := execute([]string{"SLIR_VULKAN_DEVICE=llvmpipe"}, must(os.Executable()),
		"-repeat", strconv.Itoa(3*rounds), "-draw", engine, s.name, strconv.Itoa(triangles), picture)
	times := strings.Fields(said)
	return frameCost{
		must(strconv.ParseFloat(times[0], 64)), must(strconv.ParseFloat(times[1], 64)),
		peakMegabytes(state), must(os.ReadFile(picture)),
	}
}

// best keeps the lesser times.
func (c frameCost) best(other frameCost) frameCost {
	other.wall, other.processor = min(c.wall, other.wall), min(c.processor, other.processor)
	return other
}

// agreeOnPicture makes sure that no engine is fast by being wrong. Filters may differ by a few levels.
func agreeOnPicture(name string, a, b []byte) {
	const levels, share = 8, 0.001
	different, drawn := 0.0, 0.0
	for i := range a {
		different += float64(ir.FromBool(math.Abs(float64(a[i])-float64(b[i])) > levels))
		drawn += float64(min(a[i], 1))
	}
	if different >= share*drawn {
		log.Fatalf("%s: the engines disagree on %.0f of %.0f channels", name, different, drawn)
	}
}

func (b *bench) draw() {
	heading("mesh", "triangles", "lavapipe, ms", "llvm, ms", "speed-up",
		"lavapipe, CPU ms", "llvm, CPU ms", "llvm, peak MB")
	for _, s := range surfaces {
		for _, triangles := range []int{100_000, 1_000_000} {
			theirs := frameCost{wall: math.Inf(1), processor: math.Inf(1)}
			ours := theirs
			for range 2 { // in turns. Lavapipe keeps its usual vector width, since it crashes in a draw at 512.
				theirs = theirs.best(b.timeDraw("vulkan", s, triangles))
				ours = ours.best(b.timeDraw("llvm", s, triangles))
				agreeOnPicture(s.name, ours.picture, theirs.picture)
			}
			fmt.Printf("| %s | %d | %.1f | %.1f | %.1f | %.0f | %.0f | %.0f |\n", s.name, triangles,
				theirs.wall, ours.wall, theirs.wall/ours.wall, theirs.processor, ours.processor, ours.peakMB)
		}
	}
}
