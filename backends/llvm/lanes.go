package llvm

import (
	"github.com/llir/llvm/ir/types"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// lanes holds one number for each lane of a gang: as a single scalar if they are all the
// same, and otherwise as a vector for each chunk of the gang.
type lanes []val

func (x lanes) isUniform() bool { return length(x[0]) == 0 }

// at returns the lanes of chunk c: a vector, or the scalar that stands for all.
func (x lanes) at(c int) val { return x[min(c, len(x)-1)] }

// shortestRun is the least run of a Shape that is worth code of its own.
const shortestRun = 4

// An operand is a number with what is known of it.
type operand struct {
	lanes
	shape analysis.Shape
	// heads, if not nil, holds the first lane of each run, computed by scalar code. They serve
	// as addresses, which thus need no trip from a vector register.
	heads []val
}

// each applies f to each chunk of its operands, or just once if they are all uniform.
func (e *emitter) each(f func(args []val) val, operands ...lanes) lanes {
	n, width := 1, 0
	for _, x := range operands {
		if !x.isUniform() {
			n, width = e.chunks, e.chunk
		}
	}
	out := make(lanes, n)
	for c := range out {
		args := make([]val, len(operands)) // a call keeps them
		for i, x := range operands {
			args[i] = e.splat(x.at(c), width)
		}
		out[c] = f(args)
	}
	return out
}

func (e *emitter) each1(f func(x val) val, x lanes) lanes {
	return e.each(func(args []val) val { return f(args[0]) }, x)
}

func (e *emitter) each2(f func(x, y val) val, x, y lanes) lanes {
	return e.each(func(args []val) val { return f(args[0], args[1]) }, x, y)
}

// byChunk returns the lanes of which f gives each chunk.
func (e *emitter) byChunk(f func(c int) val) lanes {
	out := make(lanes, e.chunks)
	for c := range out {
		out[c] = e.splat(f(c), e.chunk)
	}
	return out
}

// spread returns x as vectors.
func (e *emitter) spread(x lanes) lanes { return e.byChunk(x.at) }

// blend returns x in the lanes of the mask, and y in the others.
func (e *emitter) blend(mask, x, y lanes) lanes {
	return e.byChunk(func(c int) val { return e.choose(mask.at(c), x.at(c), y.at(c)) })
}

// anyLane reports whether a lane of the gang's mask is on.
func (e *emitter) anyLane(mask lanes) val {
	union := mask[0]
	for _, m := range mask[1:] {
		if !is(union, 1) {
			union = e.or(union, m)
		}
	}
	return e.any(union)
}

func (e *emitter) allOn() lanes { return e.spread(lanes{e.constant(types.I1, 1)}) }

// lane returns lane i of x as a scalar.
func (e *emitter) lane(x operand, i int) val {
	if x.heads == nil {
		return e.element(x.at(i/e.chunk), e.i32(i%e.chunk))
	}
	head := x.heads[i/x.shape.Run]
	if step := int(x.shape.Stride) * (i % x.shape.Run); step != 0 {
		return e.add(head, e.i32(step))
	}
	return head
}

// fromHeads returns the lanes of a value whose runs start with these heads.
func (e *emitter) fromHeads(heads []val, shape analysis.Shape) lanes {
	x := operand{shape: shape, heads: heads}
	if len(heads) == 1 && shape.Stride == 0 {
		return heads
	}
	return e.byChunk(func(c int) val {
		run := min(shape.Run, e.chunk)
		flat := e.runs(run, func(first int) val { return e.lane(x, c*e.chunk+first) })
		if shape.Stride == 0 {
			return flat
		}
		return e.add(flat, e.table(types.I32, e.chunk, func(i int) int { return int(shape.Stride * int32(i%run)) }))
	})
}

// runs returns a chunk made of runs. Given its first lane, part returns a run or its one value.
func (e *emitter) runs(run int, part func(first int) val) val {
	parts := make([]val, e.chunk/run)
	for i := range parts {
		parts[i] = e.splat(part(i*run), run)
	}
	return e.concat(parts)
}

// lastActive returns x in the highest lane of the mask, which is not empty.
func (e *emitter) lastActive(x lanes) val {
	if x.isUniform() {
		return x[0]
	}
	var last val
	for c, mask := range e.mask {
		bits := e.bitsOf(mask)
		above := e.intrinsic("ctlz", e.or(bits, e.like(bits, 1)), e.constant(types.I1, 0))
		here := e.element(x[c], e.sub(e.i32(e.chunk-1), e.resize(above, 32, false)))
		if c == 0 {
			last = here
		}
		last = e.choose(e.any(mask), here, last)
	}
	return last
}

// scalars appends the scalar of each leaf of t.
func scalars(list []ir.Scalar, t *ir.Type) []ir.Scalar {
	if t.Kind == ir.Number {
		return append(list, t.Scalar)
	}
	for i := 0; t.Leaves() > 0 && i < t.NumParts(); i++ {
		list = scalars(list, t.Part(i))
	}
	return list
}
