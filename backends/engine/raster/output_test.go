package raster_test

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

func TestBlending(t *testing.T) {
	for want, e := range map[string]engine.Equation{
		"0.625":   {Source: engine.SourceAlpha, Target: engine.OneMinusSourceAlpha},
		"-0.3125": {Source: engine.OneMinusTargetColor, Target: engine.One, Op: engine.BlendReverseSubtract},
		"0.1875":  {Source: engine.TargetAlpha, Target: engine.Zero, Op: engine.BlendSubtract},
		"0.75":    {Op: engine.BlendMax},
	} {
		s := newScene(painted, 1, 1, "rgba32f").cover(0, 0.75)
		s.Blend, s.Draw.Targets[0] = &engine.Blend{Color: e, Alpha: e}, s.image("rgba32f", 0.25)
		s.want(t, want)
	}
}

// Fractions are clamped before they are blended, sRGB is blended as linear, and integers are not blended.
func TestSeveralTargetsOfEightBits(t *testing.T) {
	s := newScene(passThrough+`
		[shader("pixel")]
		void paint(V v, out int2 c : SV_Target2, out float4 a : SV_Target0, out float4 b : SV_Target1) {
			a = float4(v.color.r, 1, 0, 0.1); b = 0.25; c = int2(-200, 7);
		}`, 1, 1, "rgba8", "rgba8-srgb", "rg8i", "r8").adding().cover(0, 0.2).cover(0, -5).draw(t)
	for i, want := range [][]byte{{51, 255, 0, 52}, {188, 188, 188, 128}, {0x80, 7}, {0}} {
		if got := s.Draw.Targets[i].Data; !bytes.Equal(got, want) {
			t.Errorf("target %d is %v, want %v", i, got, want)
		}
	}
}

func TestDepth(t *testing.T) {
	for compare, want := range map[engine.Compare]string{
		engine.Less: "2", engine.LessEqual: "3", engine.Greater: "0", engine.NotEqual: "4", engine.Never: "0",
	} {
		s := newScene(painted, 1, 1, "r32f").withDepth(compare)
		s.cover(0.5, 1).cover(0.25, 2).cover(0.25, 3).cover(0.75, 4).want(t, want)
	}
}

func TestDiscardAndDepthOutputComeBeforeTheTest(t *testing.T) {
	s := newScene(passThrough+`
		void judge(V v) { if (v.color.r == 2 && v.at.x < 1) discard; }
		[shader("pixel")] float paint(V v, out float depth : SV_Depth) : SV_Target {
			judge(v);
			depth = v.at.x > 2 ? v.color.r / 4 : v.at.z;
			return v.color.r;
		}`, 3, 1, "r32f").withDepth(engine.Less)
	s.cover(0.75, 1).cover(0.25, 2).cover(0.5, 3).want(t, "3 2 1")
	wantReds(t, s.Draw.Depth, "0.5 0.25 0.25")
}

func TestOnlyEarlyTestsHideEffects(t *testing.T) {
	for attribute, want := range map[string]byte{"": 2, "[earlydepthstencil]": 1} {
		s := newScene(passThrough+`RWStructuredBuffer<uint> runs;
			[shader("pixel")] `+attribute+` float paint(V v) : SV_Target {
				InterlockedAdd(runs[0], 1);
				return v.color.r + ddx(v.at.x);
			}`, 1, 1, "r32f").withDepth(engine.Less)
		s.resources["runs"] = &engine.Resource{Data: make([]byte, 4)}
		s.cover(0.25, 1).cover(0.5, 2).want(t, "2")
		if got := s.resources["runs"].Data[0]; got != want {
			t.Errorf("with %q the stage has %d effects, want %d", attribute, got, want)
		}
	}
}

func TestStencil(t *testing.T) {
	s := newScene(painted, 4, 1, "r32f").withDepth(engine.Less)
	s.Draw.Stencil = s.image("r8ui", 0)
	copy(s.Draw.Stencil.Data, []byte{0x13, 0x13, 0x24, 0x13})
	s.Pipeline.Stencil = &engine.StencilTest{
		Reference: 3, ReadMask: 0x0F, WriteMask: 0x3F,
		Front: engine.StencilFace{
			Compare: engine.Equal, Fail: engine.StencilInvert,
			DepthFail: engine.StencilDecrement, Pass: engine.StencilIncrement,
		},
		Back: engine.StencilFace{Compare: engine.Always, Pass: engine.StencilReplace},
	}
	s.add(0.5, 1, 0, 0, 1, 0, 0.5, 2).add(1, 2, 1, 0, 2, 0, 1.5, 2).add(0.5, 3, 2, 0, 3, 0, 2.5, 2)
	s.add(0.5, 4, 4, 0, 3, 0, 3.5, 2).want(t, "1 0 0 4")
	wantReds(t, s.Draw.Stencil, "20 18 27 3")
}

func TestMultisampling(t *testing.T) {
	for paint, want := range map[string]string{
		`(V v, uint mask : SV_Coverage) : SV_Target { return mask; }`:                  "0 10 0 10",
		`(V v, uint i : SV_SampleIndex) : SV_Target { return i; }`:                     "0 1 0 3",
		`(V v, out uint mask : SV_Coverage) : SV_Target { mask = 3; return 1; }`:       "0 1 0 0",
		`(float4 c : COLOR) : SV_Target { return c.r; }`:                               "0 0.5 0 0.5",
		`(centroid float4 c : COLOR) : SV_Target { return c.r; }`:                      "0 0.875 0 0.875",
		`(sample float4 c : COLOR) : SV_Target { return c.r; }`:                        "0 0.875 0 0.625",
		`(float4 c : COLOR) : SV_Target { return EvaluateAttributeAtSample(c, 2).r; }`: "0 0.125 0 0.125",
		`(float4 c : COLOR) : SV_Target { return EvaluateAttributeSnapped(c, -4).r; }`: "0 0.25 0 0.25",

		`(nointerpolation float4 c : COLOR) : SV_Target { return GetAttributeAtVertex(c, 1).r; }`: "0 8 0 8",
	} {
		// The right half of a pixel, whose colour is its x.
		s := newScene(passThrough+`[shader("pixel")] float paint`+paint, 1, 1, "r32f").withSamples(4)
		s.add(0, 0.5, 0.5, -8).add(0, 8, 8, 0).add(0, 0.5, 0.5, 8).want(t, want)
	}
}

func TestOrderedViewsFollowThePrimitives(t *testing.T) {
	s := newScene(passThrough+`RasterizerOrderedTexture2D<uint> digits;
		[shader("pixel")] void paint(V v) { digits[v.at.xy] = 10 * digits[v.at.xy] + v.color.r; }`, 2, 1)
	s.resources["digits"] = s.image("r32ui", 0)
	s.cover(0, 1).add(0, 2, 0, 0, 1, 0, 0.5, 2).cover(0, 3).draw(t)
	wantReds(t, s.resources["digits"], "123 13")
}

// With no helpers, a fragment must get the bits that they would have given it.
func TestDerivativesOfSmallTriangles(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	s := newScene(passThrough+`Texture2D picture; SamplerState smooth;
		[shader("pixel")] float4 paint(V v, noperspective float3 b : SV_Barycentrics) : SV_Target {
			float4 change = float4(ddx_fine(v.color.r * b.y), ddy_fine(v.at.z),
				ddx_coarse(v.color.b), ddy_coarse(v.at.w));
			return change + picture.Sample(smooth, 3 * v.color.ba);
		}`, 70, 67, "rgba32f").withDepth(engine.Less)
	picture := &engine.Resource{Format: ir.FormatNamed("r8"), Extent: engine.Extent{Width: 16, Height: 16, Levels: 5}}
	for range picture.Extent.Texels() {
		picture.Data = append(picture.Data, byte(random.Uint32()))
	}
	s.resources["picture"] = picture
	for range 300 {
		x, y := 2*random.Float32()-1, 2*random.Float32()-1
		for range 3 {
			w := 1 + random.Float32()
			at := [4]float32{(x + random.Float32()/3) * w, (y + random.Float32()/3) * w, 2*random.Float32() - 0.2, w}
			s.addClip(at, [4]float32{random.Float32(), 0, random.Float32(), random.Float32()})
		}
	}
	if drawn := s.draw(t).Draw.Targets[0].Data; 2*bytes.Count(drawn, []byte{0}) > len(drawn)*3/2 {
		t.Error("the triangles have left most of the picture empty")
	}
}
