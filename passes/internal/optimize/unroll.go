package optimize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// An UnrollPolicy bounds the unrolling of loops that have no attribute.
type UnrollPolicy struct {
	Rounds int
	Size   int // of all rounds together, in instructions
}

// UnrollModestly takes only the loops that are no longer when unrolled.
func UnrollModestly() UnrollPolicy { return UnrollPolicy{Rounds: 4, Size: 24} }

// UnrollEagerly is for targets on which a constant index turns memory into registers.
func UnrollEagerly() UnrollPolicy { return UnrollPolicy{Rounds: 32, Size: 400} }

const (
	maxUnrollRounds = 4096    // of a loop with an attribute
	maxHintedSize   = 1 << 13 // of a loop marked Unroll
	maxUnrollGrowth = 1 << 16 // of a module, beyond its own size
	maxUnrollSweeps = 8       // each unrolls one level of a nest
)

// Unroll replaces each loop whose number of rounds is constant by that many copies of its body,
// if an attribute or the policy asks for it. It needs the counters promoted, and it simplifies
// what it has changed, so that an inner loop may count up to an outer counter.
func Unroll(funcs []*ir.Func, policy UnrollPolicy, remarkf Remarkf) {
	u := unroller{UnrollPolicy: policy, budget: maxUnrollGrowth}
	for _, f := range funcs {
		u.budget += f.NumIDs()
	}
	if remarkf != nil {
		u.remarkf, u.refused = remarkf, map[*ir.Value]string{}
	}
	for sweep, left := 0, funcs; sweep < maxUnrollSweeps && left != nil; sweep++ {
		var changed []*ir.Func
		for _, f := range left {
			u.f, u.copier = f, nil
			if u.region(f.Body); u.copier != nil {
				changed = append(changed, f)
			}
		}
		Fold(changed)
		Split(changed, nil)
		Promote(changed, nil)
		Fold(changed)
		left = changed
	}
	if remarkf != nil {
		u.explain(funcs)
	}
}

type unroller struct {
	UnrollPolicy
	remarkf Remarkf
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
		}
		for _, inner := range v.Regions() {
			u.region(inner)
		}
	}
}

func (u *unroller) decide(loop *ir.Value) (rounds int, refusal string) {
	body := loop.Ctl.Regions[0]
	if !slices.ContainsFunc(loop.Args, (*ir.Value).IsConst) || body.Last().Op != ir.OpNext {
		return 0, "it has no counter that starts from a constant"
	}
	limit := u.UnrollPolicy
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
		return 0, "it would grow too large"
	}
	u.budget -= rounds * n
	return rounds, ""
}

// unroll returns a block that starts the loop's body once more than it goes round. The loop
// itself follows for Fold to remove, so a wrong count could cost size but never a result.
func (u *unroller) unroll(loop *ir.Value, rounds int) *ir.Value {
	if u.remarkf != nil && u.f.Flags&ir.Library == 0 {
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

// explain reports the loops that asked to be unrolled, and remain.
func (u *unroller) explain(funcs []*ir.Func) {
	for _, f := range funcs {
		f.Walk(func(v *ir.Value) {
			if refusal := u.refused[v]; refusal != "" && f.Flags&ir.Library == 0 {
				u.remarkf(v.Pos, "loop not unrolled: %s", refusal)
			}
		})
	}
}
