package raster

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/internal/workers"
	"github.com/slir-lang/slir/backends/engine/raster/internal/stage"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A drawing is one draw under way.
type drawing struct {
	*program
	*scratch
	Draw     *engine.Draw
	ctx      context.Context
	canvas   canvas
	copies   snapshots
	findings findings
}

// A unit is a kernel, with the memory that it works in.
type unit struct {
	*stage.Shader // nil for the kernel that merges
	next          *unit
	module        *ir.Module
	program       engine.Program
	resources     map[string]*engine.Resource

	jobs, counts []stage.Row
	made         batch
}

// A batch is primitives on their way from one stage to the next.
type batch struct {
	vertices, extras []stage.Row // records, as the stage that made them lays them out

	corners int      // of each primitive
	indices []uint32 // the record of each corner
	ids     []uint32 // of each primitive
	extraOf []uint32 // likewise its record among the extras, after a mesh stage
}

// A batch ends at the first of these.
const (
	batchPrimitives = 1 << 17
	batchRows       = 1 << 20
)

func (b *batch) restart(corners int) {
	b.corners, b.indices, b.ids, b.extraOf = corners, b.indices[:0], b.ids[:0], b.extraOf[:0]
}

// isFull reports whether the jobs so far, each of which makes a vertex, are enough for a batch.
func (u *unit) isFull() bool {
	return len(u.made.ids) >= batchPrimitives || len(u.jobs)*u.Vertex.Rows >= batchRows
}

// cornerJobs makes a job of each corner of some primitives.
func (u *unit) cornerJobs(in *batch, first, end int) {
	u.jobs = u.jobs[:0]
	for i := first * in.corners; i < end*in.corners; i++ {
		u.jobs = append(u.jobs, stage.Row{in.indices[i], in.ids[i/in.corners]})
	}
}

// pass hands the primitives that a stage has made to whatever follows it.
func (r *drawing) pass(u *unit) error {
	switch {
	case len(u.made.ids) == 0:
		return nil
	case u == r.last:
		return r.rasterize(&u.made)
	case u.next.Stage == ir.Hull:
		return r.drawPatches(&u.made)
	}
	return r.drawGeometry(&u.made)
}

// start readies each kernel for the draw.
func (r *drawing) start() error {
	r.copies.drawn = r.drawnImages()
	for _, u := range append(r.units[:], r.merge) {
		if u == nil {
			continue
		}
		u.resources = map[string]*engine.Resource{}
		if u != r.merge {
			maps.Copy(u.resources, r.Draw.Resources[u.Stage])
			if err := r.copies.separate(u); err != nil {
				return err
			}
		}
		r.bindTargets(u)
		if u.program != nil {
			continue
		}
		opts, err := r.opts, error(nil)
		opts.ExpectedGroups, opts.Likely = r.expectedGroups(u), u.resources
		if u == r.units[ir.Fragment] && r.schedule.arrangement == stage.ByPixels {
			opts.Threads = 1 // each thread has dispatches of its own
		}
		u.program, err = r.engine.Load(u.module, opts)
		if err != nil {
			return err
		}
	}
	return nil
}

// expectedGroups guesses that each pixel is drawn once, and that tessellation is modest.
func (r *drawing) expectedGroups(u *unit) float64 {
	const pointsPerVertex = 16
	pixels, vertices := float64(r.canvas.width*r.canvas.height), float64(r.Draw.Count())*float64(r.Draw.Instances)
	switch grid := r.Draw.Groups; {
	case u == r.merge:
		return pixels / stage.MergeGroupSize / (tileSide * tileSide / 4)
	case u.Stage == ir.Fragment:
		return pixels / stage.GroupSize
	case u.Stage.Has(ir.HasWorkgroup):
		return float64(grid[0] * grid[1] * grid[2])
	case u.Stage == ir.Hull:
		return vertices / float64(r.patchSize())
	case u.Stage == ir.Domain:
		return pointsPerVertex * vertices / stage.GroupSize
	}
	return vertices / stage.GroupSize
}

// run dispatches a kernel. The sanitizer's findings are kept for the end of the draw.
func (r *drawing) run(u *unit, groups int, roles engine.Roles) error {
	roles.Owns, roles.Drawn = stage.Owns, r.copies.drawnBytes
	err := u.program.Run(r.ctx, &engine.Dispatch{
		Groups: [3]int{groups, 1, 1}, Resources: u.resources, Output: r.Draw.Output, Roles: roles,
	})
	found, ok := errors.AsType[diag.Diagnostics](err)
	if !ok || !engine.Sanitizes(r.engine) {
		return err
	}
	r.findings.add(found)
	return context.Cause(r.ctx)
}

// runEach dispatches a kernel that has an invocation for each of n jobs.
func (r *drawing) runEach(u *unit, n int, name func(job int) string) error {
	return r.run(u, (n+stage.GroupSize-1)/stage.GroupSize, engine.Roles{Name: func(group int64, index int) string {
		return name(min(jobOf(group, index), n-1))
	}})
}

func jobOf(group int64, index int) int { return int(group)*stage.GroupSize + index }

// inParallel calls work for each number up to n, on all threads.
func (r *drawing) inParallel(n int, work func(i int)) error {
	return workers.Job{Groups: int64(n), Threads: r.opts.Threads}.Spread(r.ctx, func() func(first, end int64) error {
		return func(first, end int64) error {
			for i := first; i < end; i++ {
				work(int(i))
			}
			return nil
		}
	})
}

// bind gives a kernel one of its own buffers.
func bind[T any](u *unit, name string, items []T) {
	u.resources[name] = &engine.Resource{Data: reinterpret[byte](items)}
}

// reinterpret returns the same memory as a slice of other plain data.
func reinterpret[To, From any](from []From) []To {
	size := uintptr(len(from)) * unsafe.Sizeof(*new(From))
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(from))), size/unsafe.Sizeof(*new(To)))
}

// resize gives a slice n items with any contents, in its old memory if they fit.
func resize[T any](s *[]T, n int) []T {
	if n > cap(*s) {
		*s = make([]T, n, n+n/8)
	}
	*s = (*s)[:n]
	return *s
}

// cleared is resize with zeros.
func cleared[T any](s *[]T, n int) []T {
	clear(resize(s, n))
	return *s
}

// findings are the sanitizer's reports from all dispatches of a draw: the first of each kind for each line.
type findings struct{ all diag.Diagnostics }

func (f *findings) add(more diag.Diagnostics) {
	placeOf := func(d *diag.Diagnostic) string { return fmt.Sprint(d.Code, d.File, d.Line) }
	earlier := f.all
	for _, d := range more {
		if !slices.ContainsFunc(earlier, func(e *diag.Diagnostic) bool { return placeOf(e) == placeOf(d) }) {
			f.all = append(f.all, d)
		}
	}
}

// after returns them with the error of the draw, which may be nil.
func (f *findings) after(err error) error {
	switch {
	case len(f.all) == 0:
		return err
	case err == nil:
		return f.all
	}
	return errors.Join(err, f.all)
}
