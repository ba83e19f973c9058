package llvm

import (
	"cmp"

	ll "github.com/llir/llvm/ir"
	"github.com/llir/llvm/ir/constant"
	"github.com/llir/llvm/ir/enum"
	"github.com/llir/llvm/ir/types"

	"github.com/slir-lang/slir/ir"
)

// One thread runs all gangs of a workgroup, in turn. At a barrier a gang notes in its frame
// where it will resume, and the next one runs. Each keeps its own place, so gangs that disagree
// about barriers, which is undefined, cannot hang the others.
//
// A gang that waits in a loop also lets the next one run. It is then still on its way to the
// barrier, so the gangs that have got there stay there.

// A scheduler is the loop that runs the gangs of a workgroup.
type scheduler struct {
	frame  val // of the running gang: where it resumes, then its spilled values
	paused val // the address of the ways in which gangs have paused in this round
	resume *ll.TermSwitch
	yield  *ll.Block // goes on to the next gang
}

// Where a gang resumes, if not after a barrier.
const (
	atStart = 0
	atEnd   = -1
)

// The ways to pause. They are the low bits of the place to resume at.
const (
	atBarrier = 1 << iota
	inWait
	pauseBits = iota
)

func (e *emitter) barrier(kind ir.Barrier) {
	if kind&(ir.BarrierStorage|ir.BarrierImage|ir.BarrierYield) != 0 {
		// Other threads learn of this thread's writes through atomics, which are relaxed.
		// And without a fence, LLVM would poll only once.
		e.block.NewFence(enum.AtomicOrderingAcquireRelease)
	}
	if kind&(ir.BarrierSync|ir.BarrierYield) == 0 || !e.suspends {
		return
	}
	way := inWait
	if kind&ir.BarrierSync != 0 {
		way = atBarrier
	}
	s, after := e.scheduler, newBlock()
	id := e.i32(len(s.resume.Cases)<<pauseBits | way)
	s.resume.Cases = append(s.resume.Cases, ll.NewCase(id.(constant.Constant), after))
	e.store(s.frame, id)
	e.store(s.paused, e.or(e.load(types.I32, s.paused), e.i32(way)))
	e.block.NewBr(s.yield)
	e.segment++
	e.enter(after)
}

// A spiller carries values from one segment to another: through the frame or, if that is
// cheaper, by computing them again.
type spiller struct {
	*builder
	frame    val
	size     int
	home     map[val]int // the segment that defines each instruction
	slots    map[val]int // offsets in the frame
	restored map[val]val // in the block being rewritten
	original map[val]val // of each restored value, which serves only its own block
}

// spill repairs the uses that barriers have cut off from their definitions, and returns the
// size of a frame.
func (b *builder) spill(frame val) int64 {
	s := &spiller{
		builder: b, frame: frame, size: cacheLine, home: map[val]int{}, slots: map[val]int{}, restored: map[val]val{},
		original: map[val]val{},
	}
	outgoing := map[val][]*val{} // by block: what it passes to phis
	for i, block := range b.fn.Blocks {
		for _, inst := range block.Insts {
			if v, ok := inst.(val); ok {
				s.home[v] = b.segments[i]
			}
			if phi, ok := inst.(*ll.InstPhi); ok {
				for _, in := range phi.Incs {
					outgoing[in.Pred] = append(outgoing[in.Pred], &in.X)
				}
			}
		}
	}
	s.rewrite(func(inst ll.Instruction) {
		if _, ok := inst.(*ll.InstPhi); !ok {
			s.restoreAll(inst.Operands())
		}
		s.block.Insts = append(s.block.Insts, inst)
	}, func() {
		s.restoreAll(s.block.Term.Operands())
		s.restoreAll(outgoing[s.block])
		clear(s.restored)
	})
	s.saveAll()
	return roundUp(int64(s.size), cacheLine)
}

// rewrite builds each block anew.
func (s *spiller) rewrite(visit func(ll.Instruction), end func()) {
	for i, block := range s.fn.Blocks {
		insts := block.Insts
		s.block, s.segment, block.Insts = block, s.segments[i], nil
		for _, inst := range insts {
			visit(inst)
		}
		end()
	}
}

// saveAll stores each spilled value where it is defined. Scope is lexical, so that is in no
// deeper loop than the barrier is.
func (s *spiller) saveAll() {
	var due []val
	save := func() {
		for _, v := range due {
			s.store(s.advance(s.frame, s.i32(s.slots[v])), v)
		}
		due = due[:0]
	}
	s.rewrite(func(inst ll.Instruction) {
		if _, ok := inst.(*ll.InstPhi); !ok {
			save()
		}
		s.block.Insts = append(s.block.Insts, inst)
		if v, ok := inst.(val); ok && s.slots[v] != 0 {
			due = append(due, v)
		}
	}, save)
}

func (s *spiller) restoreAll(operands []*val) {
	for _, operand := range operands {
		if home := s.home[*operand]; home != 0 && home != s.segment {
			*operand = s.restore(*operand)
		}
	}
}

// cheapRecipe is the most instructions that are run again to save a slot. Besides the memory,
// that keeps what LLVM knows of their results, such as that an index is in bounds.
const cheapRecipe = 8

func (s *spiller) restore(v val) val {
	if s.restored[v] != nil {
		return s.restored[v]
	}
	if s.recipeBudget(v, cheapRecipe) >= 0 {
		again := copyOf(v)
		for _, operand := range again.Operands() {
			if x := cmp.Or(s.original[*operand], *operand); s.home[x] != 0 {
				*operand = s.restore(x)
			}
		}
		s.restored[v], s.original[again] = s.append(again), v
		return again
	}
	if s.slots[v] == 0 {
		size := max(bitsIn(v.Type())*max(length(v), 1)/8, 1)
		s.slots[v] = int(roundUp(int64(s.size), int64(min(size, cacheLine))))
		s.size = s.slots[v] + size
	}
	s.restored[v] = s.load(v.Type(), s.advance(s.frame, s.i32(s.slots[v])))
	s.original[s.restored[v]] = v
	return s.restored[v]
}

// recipeBudget takes from a budget the instructions that compute v from segment 0.
func (s *spiller) recipeBudget(v val, budget int) int {
	if s.home[v] == 0 {
		return budget
	}
	inst := copyOf(v)
	if inst == nil || budget <= 0 {
		return -1
	}
	budget--
	for _, operand := range inst.Operands() {
		budget = s.recipeBudget(cmp.Or(s.original[*operand], *operand), budget)
	}
	return budget
}

// copyOf returns a copy of an instruction that is cheap and pure, and nil for any other value.
func copyOf(v val) instruction {
	switch inst := v.(type) {
	case *ll.InstAdd:
		return new(*inst)
	case *ll.InstSub:
		return new(*inst)
	case *ll.InstMul:
		return new(*inst)
	case *ll.InstShl:
		return new(*inst)
	case *ll.InstLShr:
		return new(*inst)
	case *ll.InstAnd:
		return new(*inst)
	case *ll.InstOr:
		return new(*inst)
	case *ll.InstICmp:
		return new(*inst)
	case *ll.InstInsertElement:
		return new(*inst)
	case *ll.InstShuffleVector:
		return new(*inst)
	}
	return nil
}
