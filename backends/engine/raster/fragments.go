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
	// isDirect says that nothing shows of a sample but the last fragment that passes there. Only that one is
	// shaded, and its kernel writes the targets.
	isDirect bool

	isOrdered, runsPerSample, hasVerdicts bool
	givesDepth, givesMask, givesStencil   bool

	tiles   int // in a pass
	depth   comparison
	stencil [2]comparison // for the front and the back
}

func (p *program) chooseSchedule() schedule {
	hasTests := p.Depth != nil || p.Stencil != nil
	s := schedule{testsEarly: hasTests, tiles: tilesPerPass}
	if p.Depth != nil {
		s.depth = comparisonOf(p.Depth.Compare)
	}
	if p.Stencil != nil {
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
	s.isDirect = isPlain && p.Blend == nil && !u.HasMode(ir.PostDepthCoverage) && !engine.Sanitizes(p.engine)
	if !s.isDirect {
		s.tiles /= max(len(p.Targets), 1)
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
	r.gather(tiles)
	if len(r.quads) == 0 {
		return nil
	}
	u, fragments := r.units[ir.Fragment], 4*len(r.quads)
	bind(u, stage.Jobs, r.quads)
	if r.merge != nil {
		bind(u, stage.Outputs, resize(&r.colors, fragments*u.Vertex.Rows))
	}
	if r.schedule.hasVerdicts {
		bind(u, stage.ExtraOutputs, cleared(&r.verdicts, fragments))
	}
	roles := engine.Roles{Name: r.nameFragment, IsHelper: r.isHelper}
	err := r.run(u, (fragments+stage.GroupSize-1)/stage.GroupSize, roles)
	if err == nil && (r.schedule.hasVerdicts || r.schedule.testsLate) {
		err = r.inParallel(len(r.spans), func(tile int) {
			for i := r.spans[tile][0]; i < r.spans[tile][1]; i++ {
				r.judge(int(i))
			}
		})
	}
	if err != nil || r.merge == nil {
		return err
	}
	bind(r.merge, stage.Jobs, r.quads)
	bind(r.merge, stage.Tiles, r.spans)
	bind(r.merge, stage.Inputs, r.colors)
	return r.run(r.merge, (4*len(r.spans)+stage.MergeGroupSize-1)/stage.MergeGroupSize, engine.Roles{})
}

// gather joins the quads of the tiles, so that a gang is full however small the triangles are.
func (r *drawing) gather(tiles []*tile) {
	r.quads, r.spans = r.quads[:0], r.spans[:0]
	for _, t := range tiles {
		first := len(r.quads)
		if !r.schedule.runsPerSample {
			r.quads = append(r.quads, t.quads[:t.ready]...)
		}
		for i := 0; i < t.ready && r.schedule.runsPerSample; i++ {
			for sample := range r.Samples {
				q := t.quads[i]
				q.Live &= 0xF << (4 * sample)
				if q.Live != 0 {
					r.quads = append(r.quads, q)
				}
			}
		}
		r.spans = append(r.spans, stage.Row{uint32(first), uint32(len(r.quads))})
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
			if !s.givesStencil && r.Stencil != nil {
				v.Stencil = uint32(r.Stencil.Reference)
			}
			stays = r.testSample(p, r.canvas.index(x, y, int(p.Layer), sample), saturate(v.Depth), uint8(v.Stencil))
		}
		q.Live &^= bitIf(!stays, bit)
	}
}

func (r *drawing) nameFragment(group int64, index int) string {
	q := r.quads[min(jobOf(group, index)/4, len(r.quads)-1)]
	name := fmt.Sprintf("pixel (%d, %d) of primitive %d",
		int(q.X)+index%2, int(q.Y)+index/2%2, r.primitives[q.Primitive].ID)
	if r.schedule.runsPerSample && r.Samples > 1 {
		return fmt.Sprintf("sample %d of %s", bits.TrailingZeros32(q.Live)/4, name)
	}
	return name
}

func (r *drawing) isHelper(group int64, index int) bool {
	i := jobOf(group, index)
	if i/4 >= len(r.quads) || r.quads[i/4].Live>>(i%4)&stage.EverySample == 0 {
		return true
	}
	return r.schedule.hasVerdicts && r.verdicts[i].IsDiscarded != 0
}
