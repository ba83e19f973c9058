package slir_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"testing/fstest"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/ir/diag"
)

// shaders stands for an embed.FS, or os.DirFS.
var shaders = fstest.MapFS{
	"motion.slang": {Data: []byte(`
		public struct Particle {
			public float3 position;
			public float3 velocity;
			[mutating] public void advance(float dt) { position += velocity * dt; }
		}`)},
	"step.slang": {Data: []byte(`
		import motion;
		uniform float dt;
		RWStructuredBuffer<Particle> particles;

		[numthreads(64, 1, 1)]
		void step(uint i : SV_DispatchThreadID) { particles[i].advance(dt); }`)},
}

func ExampleCompile() {
	opts := &slir.Options{Target: slir.SPIRV}
	opts.FS = shaders
	out, err := slir.Compile(opts, slir.Source{Name: "step.slang"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("% x from %v\n", out.Code[:4], out.Files)
	// Output: 03 02 23 07 from [step.slang motion.slang]
}

func ExampleShader_Run() {
	opts := &slir.Options{}
	opts.FS = shaders
	shader, err := slir.Load(opts, slir.Source{Name: "step.slang"})
	if err != nil {
		log.Fatal(err)
	}

	type Particle struct{ Position, Velocity [3]float32 }
	particles := []Particle{{Velocity: [3]float32{2, 0, 0}}, {Velocity: [3]float32{0, 4, 0}}}
	err = shader.Run(context.Background(), slir.Dispatch{
		Groups: []int{1},
		Bind:   slir.Bindings{"dt": 0.5, "particles": particles},
	})
	fmt.Println(particles[0].Position, particles[1].Position, err)
	// Output: [1 0 0] [0 2 0] <nil>
}

func ExampleShader_Reflect() {
	opts := &slir.Options{Target: slir.SPIRV}
	opts.FS = shaders
	shader, err := slir.Load(opts, slir.Source{Name: "step.slang"})
	if err != nil {
		log.Fatal(err)
	}
	reflection, err := shader.Reflect()
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range reflection.Resources {
		fmt.Println(r.Kind, r.Vulkan.Set, r.Vulkan.Binding, r.Layout)
	}
	// Unordered output:
	// constantBuffer 0 0 std140
	// structuredBuffer 0 1 std430
}

func ExampleCheck() {
	const text = "float f() { float2 v; v.x = 1; return v.y; }"
	_, err := slir.Check(nil, slir.Source{Name: "a.slang", Text: []byte(text)})
	if all, ok := errors.AsType[diag.Diagnostics](err); ok {
		fmt.Println(all[0].Line, all[0].Message)
	}
	// Output: 1 'v.y' is uninitialized
}
