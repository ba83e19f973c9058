package raster

import (
	"fmt"
	"math/bits"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/raster/internal/stage"
	"github.com/slir-lang/slir/ir"
)

// A schedule is the cheapest order of tests, shading and blending that gives what the fragment stage demands.
type schedule struct {
	shades bool
	// If both are set, the early test only spares fragments that the late one is sure to reject.
	testsEarly, testsLate bool
	// Unless this is ToMerge, nothing shows of a sample but the last fragment that passes there, and only that
	// one is shaded.
	arrangement stage.Arrangement

	isOrdered, runsPerSample, hasVerdicts bool
	givesDepth, givesMask, givesStencil   bool

	tiles     int // in a pass
	reference uint8
	depth     comparison
	stencil   [2]comparison // for the front and the back
}

func (p *program) chooseSchedule() schedule {
	hasTests := p.Depth != nil || p.Stencil != nil
	s := schedule{testsEarly: hasTests, tiles: tilesPerPass}
	if p.Depth != nil {
		s.depth = comparisonOf(p.Depth.Compare)
	}
	if p.Stencil != nil {
		s.reference = p.Stencil.Reference
		s.stencil = [2]comparison{comparisonOf(p.Stencil.Front.Compare), comparisonOf(p.Stencil.Back.Compare)}
	}
	u := p.units[ir.Fragment]
	if u == nil {
		return s
	}
	s.shades, s.isOrdered, s.runsPerSample, s.hasVerdicts = true, u.IsOrdered, u.RunsPerSample, u.HasVerdicts()
	s.givesDepth, s.givesMask, s.givesStencil = u.GivesDepth(), u.Gives(ir.SampleMask), u.Gives(ir.StencilRef)
	isPlain := !s.hasVerdicts && !u.HasEffects
	isForced := u.HasMode(ir.EarlyTests) || u.HasMode(ir.PostDepthCoverage)
	if hasTests && !isPlain && !isForced {
		mayGoUnseen := !u.HasEffects || u.HasMode(ir.EarlyAndLateTests)
		s.testsLate, s.testsEarly = true, mayGoUnseen && !s.givesDepth && p.Stencil == nil && onlyGetsStricter(p.Depth)
	}
	// The sanitizer is to see what is drawn over, too.
	isOpaque := isPlain && p.Blend == nil && !u.HasMode(ir.PostDepthCoverage)
	switch {
	case !isOpaque || engine.Sanitizes(p.engine):
		s.tiles /= max(len(p.Targets), 1)
	case u.RunsAlone && p.Samples == 1:
		s.arrangement = stage.ByPixels
	default:
		s.arrangement = stage.ByQuads
	}
	if s.runsPerSample {
		s.tiles /= p.Samples
	}
	return s
}

// onlyGetsStricter reports whether a fragment that fails the test now would fail it after any others.
func onlyGetsStricter(test *engine.DepthTest) bool {
	return !test.Write || test.Compare != engine.NotEqual
}

func (r *drawing) bindTargets(u *unit) {
	bind(u, stage.Size, []stage.Row{{uint32(r.canvas.width), uint32(r.canvas.height)}})
	for i, target := range r.Draw.Targets {
		u.resources[stage.Target(i)] = &engine.Resource{Data: target.Data, Format: target.Format}
	}
}

func (r *drawing) bindBatch(in *batch) {
	if u := r.units[ir.Fragment]; u != nil {
		bind(u, stage.Primitives, r.primitives)
		bind(u, stage.Inputs, in.vertices)
		bind(u, stage.ExtraInputs, in.extras)
	}
	if r.merge != nil {
		bind(r.merge, stage.Primitives, r.primitives)
	}
}

// shade takes the quads that the tiles have ready all the way to the targets.
func (r *drawing) shade(tiles []*tile) error {
	// Quads fill a workgroup whichever primitives they are of, so its gangs are full however small those are.
	r.cutSpans(tiles, stage.GroupSize/4)
	if len(r.spans) == 0 {
		return nil
	}
	u, fragments := r.units[ir.Fragment], 4*len(r.quads)
	bind(u, stage.Jobs, r.quads)
	bind(u, stage.Spans, r.spans)
	if r.merge != nil {
		bind(u, stage.Outputs, resize(&r.colors, fragments*u.Vertex.Rows))
	}
	if r.schedule.hasVerdicts {
		bind(u, stage.ExtraOutputs, resize(&r.verdicts, fragments))
		for _, t := range tiles {
			clear(r.verdicts[4*t.first:][:4*t.ready])
		}
	}
	err := r.run(u, len(r.spans), engine.Roles{Name: r.nameFragment, IsHelper: r.isHelper})
	if err == nil && (r.schedule.hasVerdicts || r.schedule.testsLate) {
		err = r.inParallel(len(tiles), func(i int) {
			for quad := range tiles[i].ready {
				r.judge(tiles[i].first + quad)
			}
		})
	}
	if err != nil || r.merge == nil {
		return err
	}
	r.cutSpans(tiles, len(r.quads))
	bind(r.merge, stage.Jobs, r.quads)
	bind(r.merge, stage.Spans, r.spans)
	bind(r.merge, stage.Inputs, r.colors)
	return r.run(r.merge, (4*len(r.spans)+stage.MergeGroupSize-1)/stage.MergeGroupSize, engine.Roles{})
}

// cutSpans cuts the quads that each tile has ready into spans of at most so many.
func (r *drawing) cutSpans(tiles []*tile, longest int) {
	r.spans = r.spans[:0]
	for _, t := range tiles {
		for i := 0; i < t.ready; i += longest {
			r.spans = append(r.spans, stage.Row{uint32(t.first + i), uint32(t.first + min(i+longest, t.ready))})
		}
	}
}

// judge leaves live those samples of a shaded quad that their fragments keep, and that pass the late tests.
func (r *drawing) judge(quad int) {
	q, s := &r.quads[quad], &r.schedule
	p := &r.primitives[q.Primitive]
	for rest := q.Live; rest != 0; rest &= rest - 1 {
		bit := bits.TrailingZeros32(rest)
		corner, sample := bit%4, bit/4
		var v stage.Verdict
		if s.hasVerdicts {
			v = r.verdicts[4*quad+corner]
		}
		stays := v.IsDiscarded == 0 && (!s.givesMask || v.Mask>>sample&1 != 0)
		if stays && s.testsLate {
			x, y := int(q.X)+corner%2, int(q.Y)+corner/2
			if !s.givesDepth {
				offsetX, offsetY := r.canvas.offset(sample)
				v.Depth = depthAt(&p.Depth, float32(x-int(p.X))+offsetX, float32(y-int(p.Y))+offsetY)
			}
			if !s.givesStencil {
				v.Stencil = uint32(s.reference)
			}
			stays = r.testSample(p, r.canvas.index(x, y, int(p.Layer), sample), saturate(v.Depth), uint8(v.Stencil))
		}
		q.Live &^= bitIf(!stays, bit)
	}
}

// quadOf returns that of an invocation of the fragment stage, and whether it has one.
func (r *drawing) quadOf(group int64, index int) (quad int, ok bool) {
	quad, end := int(r.spans[group][0])+index/4, int(r.spans[group][1])
	return min(quad, end-1), quad < end
}

func (r *drawing) nameFragment(group int64, index int) string {
	quad, _ := r.quadOf(group, index)
	q := r.quads[quad]
	name := fmt.Sprintf("pixel (%d, %d) of primitive %d",
		int(q.X)+index%2, int(q.Y)+index/2%2, r.primitives[q.Primitive].ID)
	if r.schedule.runsPerSample && r.Samples > 1 {
		return fmt.Sprintf("sample %d of %s", bits.TrailingZeros32(q.Live)/4, name)
	}
	return name
}

func (r *drawing) isHelper(group int64, index int) bool {
	quad, ok := r.quadOf(group, index)
	if !ok || r.quads[quad].Live>>(index%4)&stage.EverySample == 0 {
		return true
	}
	return r.schedule.hasVerdicts && r.verdicts[4*quad+index%4].IsDiscarded != 0
}
