package engine_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/backends/engine/jit"
	"github.com/slir-lang/slir/ir"
)

func load(t testing.TB, e engine.Engine, source string) *slir.Kernel {
	t.Helper()
	shader, err := slir.Load(nil, slir.Source{Name: "test.hlsl", Text: []byte(source)})
	if err != nil {
		t.Fatal(err)
	}
	k, err := shader.Kernel(&slir.KernelOptions{Engine: e})
	if errors.Is(err, engine.ErrUnavailable) {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { k.Close() })
	return k
}

func run(t testing.TB, k *slir.Kernel, groups int, values slir.Bindings) {
	t.Helper()
	if err := k.Run(t.Context(), slir.Dispatch{Groups: []int{groups}, Bind: values}); err != nil {
		t.Fatal(err)
	}
}

func onBothEngines(t *testing.T, test func(*testing.T, engine.Engine)) {
	t.Run("interp", func(t *testing.T) { test(t, interp.Engine{}) })
	t.Run("llvm", func(t *testing.T) { test(t, jit.Engine{}) })
}

func newImage(t testing.TB, id ir.FormatID, e engine.Extent) *engine.Resource {
	image := &engine.Resource{Format: new(id.Format()), Extent: e}
	if err := bind.NewTexels(image, [4]float64{}); err != nil {
		t.Fatal(err)
	}
	return image
}

func noise(t testing.TB, id ir.FormatID, e engine.Extent) *engine.Resource {
	image, random := newImage(t, id, e), rand.New(rand.NewPCG(1, 2))
	for texel := range slices.Chunk(image.Data, image.Format.Size()) {
		image.Format.Encode(texel, [4]float64{random.Float64(), random.Float64(), random.Float64(), random.Float64()})
	}
	return image
}

func widened[T float32 | int32 | uint32](c [4]T) [4]float64 {
	return [4]float64{float64(c[0]), float64(c[1]), float64(c[2]), float64(c[3])}
}

const storeAndLoad = `
	RWTexture1D<T> images[];
	StructuredBuffer<T> given;
	RWStructuredBuffer<T> taken;
	T put(RWTexture1D<T> image, uint x) { image[x] = given[x]; return image[x]; }
	[numthreads(4, 1, 1)] void main(uint x : SV_GroupIndex, uint i : SV_GroupID) {
		taken[4 * i + x] = put(images[i], x);
	}`

func TestKernelsStoreAndLoadAsTheTableOfFormatsSays(t *testing.T) {
	inf := float32(math.Inf(1))
	onBothEngines(t, func(t *testing.T, e engine.Engine) {
		checkFormats(t, e, "float4", ir.F32,
			[][4]float32{{0.5, -0.3, 0.001, 1}, {2, 1e9, -inf, 0.7}, {1.0009, 3e-6, 0.25, -2}, {inf, 0.9, 0.04, 0.1}})
		checkFormats(t, e, "int4", ir.I32,
			[][4]int32{{1, -2, 3, -4}, {200, -200, 40000, -40000}, {-128, 127, 0, 9}, {}})
		checkFormats(t, e, "uint4", ir.U32,
			[][4]uint32{{1, 2, 3, 4}, {255, 256, 70000, 1 << 31}, {1023, 1024, 0, 3}, {}})
	})
}

// checkFormats binds all the formats that a type can read in one array, and then some of them alone.
func checkFormats[T float32 | int32 | uint32](t *testing.T, e engine.Engine, name string, s ir.Scalar, given [][4]T) {
	k := load(t, e, "typedef "+name+" T;"+storeAndLoad)
	_, isQuick := e.(interp.Engine)
	arrays := [][]ir.FormatID{nil}
	for id := range ir.NumFormats {
		if id.Format().Scalar() != s {
			continue
		}
		arrays[0] = append(arrays[0], id)
		if isQuick || id == ir.FormatRGBA8SRGB || id == ir.FormatR8I {
			arrays = append(arrays, []ir.FormatID{id})
		}
	}
	for _, ids := range arrays {
		images, taken := &engine.Resource{}, make([][4]T, len(given)*len(ids))
		for _, id := range ids {
			images.Elements = append(images.Elements, newImage(t, id, engine.Extent{Width: len(given)}))
		}
		run(t, k, len(ids), slir.Bindings{"images": images, "given": given, "taken": taken})
		for i, got := range taken {
			x, image := i%len(given), images.Elements[i/len(given)]
			f, in := image.Format, given[x]
			want := make([]byte, f.Size())
			f.Encode(want, widened(in))
			c, stored := f.Decode(want), image.Data[x*f.Size():][:f.Size()]
			if back := [4]T{T(c[0]), T(c[1]), T(c[2]), T(c[3])}; !bytes.Equal(stored, want) || got != back {
				t.Errorf("%s among %d: %v is stored as % x and read as %v; want % x and %v",
					f.Name, len(ids), in, stored, got, want, back)
			}
		}
	}
}

func TestEveryByteIsReadExactly(t *testing.T) {
	k := load(t, interp.Engine{}, `
		Texture1D picture;
		SamplerState state;
		RWStructuredBuffer<float4> read;
		[numthreads(256, 1, 1)] void main(uint x : SV_GroupIndex) {
			read[2 * x] = picture[x];
			read[2 * x + 1] = picture.SampleLevel(state, (x + 0.5) / 256 - 3, 0);
		}`)
	for _, id := range []ir.FormatID{ir.FormatRGBA8, ir.FormatRGBA8Snorm, ir.FormatRGBA8SRGB, ir.FormatRGB10A2} {
		picture, read := newImage(t, id, engine.Extent{Width: 256}), make([][4]float32, 512)
		for i := range picture.Data {
			picture.Data[i] = byte(i / 4)
		}
		run(t, k, 1, slir.Bindings{"picture": picture, "read": read})
		for i, got := range read {
			c := picture.Format.Decode(picture.Data[i/2*4:])
			if want := [4]float32{float32(c[0]), float32(c[1]), float32(c[2]), float32(c[3])}; got != want {
				t.Errorf("%s: texel %d is read as %v, want %v", picture.Format.Name, i/2, got, want)
			}
		}
	}
}

const sampleEach = `
	Texture2D picture;
	SamplerState states[];
	StructuredBuffer<float3> places;
	RWStructuredBuffer<float4> colors;
	[numthreads(64, 1, 1)] void main(uint x : SV_GroupIndex, uint i : SV_GroupID) {
		colors[64 * i + x] = picture.SampleLevel(states[i], places[x].xy, places[x].z);
	}`

// addressed returns the texel that a place along an axis stands for, or -1 for the border.
func addressed(mode engine.Address, at, size int) int {
	switch mode {
	case engine.Repeat:
		return (at%size + size) % size
	case engine.Mirror:
		at = addressed(engine.Repeat, at, 2*size)
		return min(at, 2*size-1-at)
	case engine.MirrorOnce:
		return min(max(at, -1-at), size-1)
	}
	if edge := min(max(at, 0), size-1); edge == at || mode == engine.ClampToEdge {
		return edge
	}
	return -1
}

// sample is a plain model of a sampler, as a sum of texels by their weights.
func sample(image *engine.Resource, s engine.Sampler, place [3]float32) (sum [4]float64) {
	d, filter := s.AllDetails(), s.Filter
	lod := float64(min(max(place[2]+d.Bias, d.MinLod), d.MaxLod))
	if lod <= 0 {
		filter = d.Magnify
	}
	weights := func(x float64, filter engine.Filter) map[int]float64 {
		if filter == engine.Nearest {
			return map[int]float64{int(math.Round(x)): 1}
		}
		whole := math.Floor(x)
		return map[int]float64{int(whole): 1 - (x - whole), int(whole) + 1: x - whole}
	}
	last := image.Extent.Levels - 1
	for level, wl := range weights(min(max(lod, 0), float64(last)), s.MipFilter) {
		e, finer := image.Extent.Level(min(level, last)), image.Extent
		finer.Levels = min(level, last)
		start := finer.Texels() * min(finer.Levels, 1)
		for y, wy := range weights(float64(place[1])*float64(e.Height)-0.5, filter) {
			for x, wx := range weights(float64(place[0])*float64(e.Width)-0.5, filter) {
				x, y := addressed(d.Address[0], x, e.Width), addressed(d.Address[1], y, e.Height)
				texel := widened(d.Border)
				if min(x, y) >= 0 {
					texel = image.Format.Decode(image.Data[(start+y*e.Width+x)*image.Format.Size():])
				}
				for c := range sum {
					sum[c] += texel[c] * wl * wy * wx
				}
			}
		}
	}
	return sum
}

func TestSamplersFollowTheirDetails(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	between := func(low, high float32) float32 { return low + (high-low)*random.Float32() }
	places, states := make([][3]float32, 64), &engine.Resource{}
	for i := range places {
		places[i] = [3]float32{between(-3, 3), between(-3, 3), between(-1, 3)}
	}
	for i := range 20 {
		states.Elements = append(states.Elements, &engine.Resource{Sampler: engine.Sampler{
			Filter: engine.Filter(i % 2), MipFilter: engine.Filter(i / 2 % 2),
			Details: &engine.SamplerDetails{
				Magnify: engine.Filter(i / 4 % 2), Border: [4]float32{0.3, 1, 0, 0.5},
				Address: [3]engine.Address{engine.Address(i % 5), engine.Address(i / 4)},
				Bias:    between(-1, 1), MinLod: between(-1, 0.3), MaxLod: between(1, 3),
			},
		}})
	}
	for _, id := range []ir.FormatID{ir.FormatRGBA8, ir.FormatRGBA8SRGB, ir.FormatRGBA32F} {
		picture := noise(t, id, engine.Extent{Width: 7, Height: 5, Levels: 3})
		colorsOf := func(k *slir.Kernel, states []*engine.Resource) [][4]float32 {
			colors := make([][4]float32, len(places)*len(states))
			run(t, k, len(states), slir.Bindings{
				"picture": picture, "states": &engine.Resource{Elements: states}, "places": places, "colors": colors,
			})
			return colors
		}
		all := colorsOf(load(t, interp.Engine{}, sampleEach), states.Elements)
		for i, got := range all {
			s, place := states.Elements[i/len(places)].Sampler, places[i%len(places)]
			want := sample(picture, s, place)
			isNear := func(x float32, y float64) bool { return math.Abs(float64(x)-y) < 1e-5 }
			if !slices.EqualFunc(got[:], want[:], isNear) {
				t.Fatalf("%s at %v by %+v, %+v: got %v, want %v", picture.Format.Name, place, s, s.Details, got, want)
			}
		}
		if id != ir.FormatRGBA8 {
			continue
		}
		// Code that is made for one sampler gives the same bits as code for any.
		onBothEngines(t, func(t *testing.T, e engine.Engine) {
			k := load(t, e, sampleEach)
			for _, i := range []int{0, 7, 13, 19} {
				if !slices.Equal(colorsOf(k, states.Elements[i:i+1]), all[i*len(places):][:len(places)]) {
					t.Errorf("sampler %d gives other bits when it is alone", i)
				}
			}
			if !slices.Equal(colorsOf(k, states.Elements), all) {
				t.Error("the engines give different bits")
			}
		})
	}
}

func TestImagesThatAShaderCannotTakeAreRefused(t *testing.T) {
	k := load(t, interp.Engine{}, `
		RWTexture2D<uint> counts;
		[numthreads(1, 1, 1)] void main() { InterlockedAdd(counts[uint2(0, 0)], 1); }`)
	short, sampled := newImage(t, ir.FormatR32UI, engine.Extent{Width: 2}), newImage(t, ir.FormatR32UI, engine.Extent{})
	short.Data, sampled.Samples = short.Data[:4], 4
	for want, image := range map[string]*engine.Resource{
		"which a shader cannot take as u32":            newImage(t, ir.FormatRGBA8, engine.Extent{}),
		"cannot work on an image of the format r8ui":   newImage(t, ir.FormatR8UI, engine.Extent{}),
		"4 bytes are bound, but 2 texels of r32ui":     short,
		"is multisampled, but the shader's texture is": sampled,
	} {
		err := k.Run(t.Context(), slir.Dispatch{Bind: slir.Bindings{"counts": image}})
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// BenchmarkSampling reads a texture of 1024 x 1024 for each pixel of a frame, on one thread.
func BenchmarkSampling(b *testing.B) {
	const pixels = 1920 * 1080
	for _, c := range []struct {
		name   string
		format ir.FormatID
		levels int
	}{{"bilinear", ir.FormatRGBA8, 1}, {"trilinear", ir.FormatRGBA8, 11}, {"srgb", ir.FormatRGBA8SRGB, 11}} {
		b.Run(c.name, func(b *testing.B) {
			shader, err := slir.Load(nil, slir.Source{Name: "test.hlsl", Text: []byte(`
				Texture2D picture;
				SamplerState state;
				RWStructuredBuffer<float> sums;
				[numthreads(64, 1, 1)] void main(uint i : SV_DispatchThreadID) {
					float2 uv = float2(i % 1920, i / 1920) / 700;
					sums[i] = dot(picture.SampleGrad(state, uv, uv.yx / 9999 + float2(0.0014, 0), 0), 1);
				}`)})
			if err != nil {
				b.Fatal(err)
			}
			k, err := shader.Kernel(&slir.KernelOptions{Engine: jit.Engine{}, Threads: 1})
			if err != nil {
				b.Skip(err)
			}
			defer k.Close()
			values := slir.Bindings{
				"picture": noise(b, c.format, engine.Extent{Width: 1024, Height: 1024, Levels: c.levels}),
				"sums":    &engine.Resource{Data: make([]byte, 4*pixels)},
			}
			run(b, k, 1, values)
			for b.Loop() {
				run(b, k, pixels/64, values)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/pixels, "ns/sample")
		})
	}
}
