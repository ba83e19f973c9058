package optimize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// An UnrollPolicy bounds the unrolling of a loop.
type UnrollPolicy struct {
	Rounds int
	Size   int // of all rounds together, in instructions
}

const (
	maxUnrollRounds = 4096    // of a loop with an attribute
	maxHintedSize   = 1 << 13 // of a loop marked Unroll
	maxUnrollGrowth = 1 << 16 // of a module, beyond its own size
	maxUnrollDepth  = 8       // each unrolls one level of a nest
)

// Unroll replaces each loop whose number of rounds is constant by that many copies of its body,
// if an attribute asks for it or the loop is tiny. It needs the counters promoted, and it simplifies
// what it has changed, so that an inner loop may count up to an outer counter.
func (o *Optimizer) Unroll(f *ir.Func) { o.UnrollWithin(f, UnrollPolicy{Rounds: 4, Size: 24}) }

// UnrollMore is Unroll for targets on which a constant index turns memory into registers.
func (o *Optimizer) UnrollMore(f *ir.Func) { o.UnrollWithin(f, UnrollPolicy{Rounds: 32, Size: 400}) }

// UnrollWithin is Unroll with other bounds for the loops that have no attribute.
func (o *Optimizer) UnrollWithin(f *ir.Func, policy UnrollPolicy) {
	u := unroller{policy: policy, f: f, budget: maxUnrollGrowth - o.unrollGrowth + f.NumIDs()}
	if o.Remarkf != nil && f.Flags&ir.Library == 0 {
		u.remarkf, u.refused = o.Remarkf, map[*ir.Value]string{}
	}
	for range maxUnrollDepth {
		u.copier = nil
		u.region(f.Body)
		if u.copier == nil {
			break
		}
		o.Fold(f)
		o.Split(f)
		o.Promote(f)
		o.Fold(f)
	}
	o.unrollGrowth = maxUnrollGrowth - u.budget
	if len(u.refused) > 0 {
		f.Walk(u.explain)
	}
}

type unroller struct {
	policy  UnrollPolicy // for the loops with no attribute
	remarkf remarkFunc
	refused map[*ir.Value]string // nil unless somebody listens
	budget  int
	f       *ir.Func
	copier  *ir.Copier // nil until f changes
	counter roundCounter
}

func (u *unroller) region(r ir.Region) {
	for i, v := range r {
		if v.Op == ir.OpLoop && v.Flags&ir.KeepLoop == 0 {
			rounds, refusal := u.decide(v)
			if refusal == "" {
				r[i] = u.unroll(v, rounds)
				continue
			} else if u.refused != nil && v.Flags&(ir.Unroll|ir.ForceUnroll) != 0 {
				u.refused[v] = refusal
			}
			if refusal == tooLarge && v.Flags&ir.ForceUnroll != 0 {
				v.Flags = ir.KeepLoop // or each later pipeline would double the module
			}
		}
		for _, inner := range v.Regions() {
			u.region(inner)
		}
	}
}

const tooLarge = "it would grow too large"

func (u *unroller) decide(loop *ir.Value) (rounds int, refusal string) {
	body := loop.Ctl.Regions[0]
	if !slices.ContainsFunc(loop.Args, (*ir.Value).IsConst) || body.Last().Op != ir.OpNext {
		return 0, "it has no counter that starts from a constant"
	}
	limit := u.policy
	if loop.Flags&ir.ForceUnroll != 0 {
		limit = UnrollPolicy{maxUnrollRounds, u.budget}
	} else if loop.Flags&ir.Unroll != 0 {
		limit = UnrollPolicy{maxUnrollRounds, maxHintedSize}
	}
	n := size(body)
	rounds, known := u.counter.count(u.f.Module, loop, min(limit.Rounds, min(limit.Size, u.budget)/n))
	switch {
	case !known:
		return 0, "its number of rounds is not constant"
	case rounds < 0:
		return 0, tooLarge
	}
	u.budget -= rounds * n
	return rounds, ""
}

// unroll returns a block that starts the loop's body once more than it goes round. The loop
// itself follows for Fold to remove, so a wrong count could cost size but never a result.
func (u *unroller) unroll(loop *ir.Value, rounds int) *ir.Value {
	if u.remarkf != nil {
		u.remarkf(loop.Pos, "loop unrolled (rounds %d)", rounds)
	}
	if u.copier == nil {
		u.copier = ir.NewCopier(u.f, u.f)
	}
	b := &ir.Builder{Module: u.f.Module, Func: u.f, Pos: loop.Pos}
	var wrapper ir.Region
	b.Fill(&wrapper, func() {
		b.Block(func(block *ir.Value) {
			u.copier.Set(loop, block)
			body := loop.Ctl.Regions[0]
			for range rounds + 1 {
				for i, p := range loop.Ctl.Params {
					u.copier.Set(p, loop.Args[i])
				}
				for _, v := range body[:len(body)-1] {
					b.Append(u.copier.Value(v))
				}
				for i, arg := range body.Last().Args {
					loop.Args[i] = u.copier.Get(arg)
				}
			}
			block.Ctl.Results, loop.Ctl.Results, loop.Flags = loop.Ctl.Results, nil, ir.KeepLoop
			for _, result := range block.Ctl.Results {
				u.f.AddResult(loop, result.Type)
			}
			b.Exit(block, b.Append(loop).Ctl.Results...)
		})
	})
	return wrapper[0]
}

// explain reports a loop that asked to be unrolled, and remains.
func (u *unroller) explain(v *ir.Value) {
	if refusal := u.refused[v]; refusal != "" {
		u.remarkf(v.Pos, "loop not unrolled: %s", refusal)
	}
}
