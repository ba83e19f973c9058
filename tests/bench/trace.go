package main

import (
	"cmp"
	"context"
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/jit"
	"github.com/slir-lang/slir/backends/engine/vulkan"
)

//go:embed frames/traced.hlsl
var tracedSource string

// tracedMesh returns the dispatch that traces a surface.
func tracedMesh(s surface, triangles int) *engine.Dispatch {
	m := s.mesh(triangles)
	geometry, vertices := engine.Geometry{Indices: m.indices}, []float32{}
	for i, p := range m.positions {
		geometry.Vertices = append(geometry.Vertices, p)
		vertices = append(append(vertices, m.normals[i][:]...), m.uvs[i][:]...)
	}
	scene := &engine.Scene{Meshes: [][]engine.Geometry{{geometry}}, Instances: []engine.Instance{{Mask: 0xFF}}}
	return &engine.Dispatch{
		Groups: [3]int{frameWidth / 8, frameHeight / 8, 1},
		Resources: map[string]*engine.Resource{
			"Camera": {Data: s.camera()}, "albedo": texture(), "scene": {Scene: scene},
			"indices": {Data: bytesOf(m.indices)}, "vertices": {Data: bytesOf(vertices)},
			"picture": {Data: make([]byte, 4*frameWidth*frameHeight)},
		},
	}
}

// traceAsChild is a process of its own, for its peak of memory.
// It takes an engine, a surface, a count of triangles, a macro to define and a file for the picture. It prints the
// median wall time and processor time of a frame, and the processor time of the first, which builds the scene.
func traceAsChild(words []string) {
	s := surfaces[slices.IndexFunc(surfaces, func(s surface) bool { return s.name == words[1] })]
	d := tracedMesh(s, must(strconv.Atoi(words[2])))
	source := slir.Source{Name: "traced.hlsl", Text: []byte("#define " + words[3] + "\n" + tracedSource)}
	var onDevice, busy time.Duration // the former without the copies to and from it
	var e engine.Engine = jit.Engine{}
	if words[0] == "vulkan" {
		e = vulkan.Engine{Timed: func(took time.Duration) { onDevice = took }}
	}
	program := must(e.Load(must(slir.Load(nil, source)).Module, engine.Options{Likely: d.Resources}))
	defer program.Close()

	frame := func() time.Duration {
		start, before := time.Now(), processorTime()
		check(program.Run(context.Background(), d))
		busy = processorTime() - before
		return cmp.Or(onDevice, time.Since(start))
	}
	frame()
	first := busy.Seconds() * 1e3
	ms := medians(rounds, frame, func() time.Duration { return busy })
	fmt.Println(ms[0], ms[1], first)
	check(os.WriteFile(words[4], d.Resources["picture"].Data, 0o666))
}

// A traceCost is that of one traced frame.
type traceCost struct {
	frameCost
	first float64 // the processor time of the first
}

func (b *bench) timeTrace(engine string, s surface, triangles int, rays string) (c traceCost) {
	picture := filepath.Join(b.dir, "picture")
	_, said, state := execute([]string{"SLIR_VULKAN_DEVICE=llvmpipe"}, must(os.Executable()),
		"-repeat", strconv.Itoa(rounds), "-trace", engine, s.name, strconv.Itoa(triangles), rays, picture)
	must(fmt.Sscan(said, &c.wall, &c.processor, &c.first))
	c.peakMB, c.picture = peakMegabytes(state), must(os.ReadFile(picture))
	return c
}

func (b *bench) trace() {
	heading("mesh", "rays", "lavapipe, ms", "llvm, ms", "speed-up", "lavapipe, CPU ms", "llvm, CPU ms")
	for _, s := range surfaces {
		for _, rays := range []struct{ name, macro string }{{"camera", "DIRECT"}, {"and a bounce", "BOUNCE"}} {
			// Lavapipe keeps its usual vector width, since it crashes in a query at 512.
			theirs := b.timeTrace("vulkan", s, 100_000, rays.macro)
			ours := b.timeTrace("llvm", s, 100_000, rays.macro)
			agreeOnPicture(s.name, ours.picture, theirs.picture)
			fmt.Printf("| %s | %s | %.0f | %.0f | %.1f | %.0f | %.0f |\n", s.name, rays.name,
				theirs.wall, ours.wall, theirs.wall/ours.wall, theirs.processor, ours.processor)
		}
	}
	fmt.Println()
	heading("mesh", "triangles", "build and first frame, CPU ms", "a later frame, CPU ms", "peak MB")
	for _, s := range surfaces {
		for _, triangles := range []int{100_000, 1_000_000} {
			c := b.timeTrace("llvm", s, triangles, "DIRECT")
			fmt.Printf("| %s | %d | %.0f | %.0f | %.0f |\n", s.name, triangles, c.first, c.processor, c.peakMB)
		}
	}
}
