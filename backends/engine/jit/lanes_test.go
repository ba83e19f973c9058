package jit

import (
	"encoding/binary"
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/interp"
)

// preamble declares what the shaders of testdata/lanes.txtar share.
const preamble = `
static const uint X = %d, Y = %d, Z = %d, N = X * Y * Z;
static const uint3 GROUPS = uint3(5, 2, 1), SIZE = GROUPS * uint3(X, Y, Z);
cbuffer Params { int width; int height; uint three; uint sixtyFour; };
static uint3 id, local, group;
static uint lane, serial;
void run();

[numthreads(X, Y, Z)]
void main(uint3 i : SV_DispatchThreadID, uint3 l : SV_GroupThreadID, uint3 g : SV_GroupID, uint n : SV_GroupIndex)
{
    id = i; local = l; group = g; lane = n;
    serial = (i.z * SIZE.y + i.y) * SIZE.x + i.x;
    run();
}
`

// The shapes give whole gangs, a partial last one, rows shorter than a vector, and several workgroups to a gang.
var groupShapes = [][3]int{{128, 1, 1}, {8, 8, 1}, {37, 1, 1}, {16, 3, 1}, {4, 2, 4}, {3, 1, 1}}

var everyShape = flag.Bool("every-shape", false, "try all shapes of workgroup with the narrower vectors too")

func TestLanesAgreeWithTheInterpreter(t *testing.T) {
	archive, err := txtar.ParseFile("testdata/lanes.txtar")
	if err != nil {
		t.Fatal(err)
	}
	eachProcessor(t, func(t *testing.T, simd loader) {
		for i, file := range archive.Files {
			for j, shape := range groupShapes {
				if simd != host && (i+j)%3 != 0 && !*everyShape {
					continue
				}
				t.Run(fmt.Sprintf("%s/%dx%dx%d", file.Name, shape[0], shape[1], shape[2]), func(t *testing.T) {
					m := lowered(t, file.Name, fmt.Sprintf(preamble, shape[0], shape[1], shape[2])+string(file.Data))
					reference, err := interp.Engine{}.Load(m, engine.Options{})
					if err != nil {
						t.Fatal(err)
					}
					compiled := simd.load(t, m)
					// The shorter buffers end in the middle of a gang, and of an element.
					for _, words := range []int{70000, 2*shape[0]*shape[1] + 5, 0} {
						compareRuns(t, compiled, reference, shape, words)
					}
				})
			}
		}
	})
}

func compareRuns(t *testing.T, compiled, reference engine.Program, shape [3]int, words int) {
	const guard = 256 // bytes behind a buffer, which must stay as they are
	var outputs [2][]byte
	for i, p := range []engine.Program{compiled, reference} {
		data := make([]byte, 2*(4*words+guard))
		rand.NewChaCha8([32]byte{}).Read(data)
		outputs[i] = data[len(data)/2:]
		params, _ := binary.Append(nil, binary.LittleEndian, []int32{int32(5*shape[0] - 1), int32(2 * shape[1]), 3, 64})
		err := p.Run(t.Context(), &engine.Dispatch{Groups: [3]int{5, 2, 1}, Resources: map[string]*engine.Resource{
			"Params": {Data: params}, "input": {Data: data[:4*words]}, "output": {Data: outputs[i][:4*words]},
		}})
		if err != nil {
			t.Fatal(err)
		}
	}
	for at := 0; at < len(outputs[0]); at += 4 {
		got, want := binary.LittleEndian.Uint32(outputs[0][at:]), binary.LittleEndian.Uint32(outputs[1][at:])
		if got != want {
			t.Fatalf("word %d of %d is %#x, want %#x", at/4, words, got, want)
		}
	}
}
