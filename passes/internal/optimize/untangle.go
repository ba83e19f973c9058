package optimize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// maxUntangleExits bounds the exits of a block that Untangle turns into nesting.
const maxUntangleExits = 8

// Untangle rewrites the early exits of a block, which inlined returns and continue statements
// make, as if and else, or as exits of the loop or switch that holds them. Then only its end
// leaves the block, and Fold dissolves it. It copies nothing, so invocations meet again just
// where they did.
func (o *Optimizer) Untangle(f *ir.Func) {
	u := &o.untangler
	u.f, u.changed = f, false
	u.exitCount.reset(f)
	u.region(f.Body)
	if u.changed {
		f.Resolve()
	}
}

type untangler struct {
	f         *ir.Func
	exitCount table[int32]
	changed   bool
}

func (u *untangler) region(r ir.Region) {
	for _, v := range r {
		for _, inner := range v.Regions() {
			u.region(inner)
		}
		switch v.Op {
		case ir.OpExit:
			*u.exitCount.at(v.Target())++
		case ir.OpBlock:
			if n := u.exitCount.get(v); n <= maxUntangleExits && u.canFunnel(v.Ctl.Regions[0], v) {
				u.funnel(&v.Ctl.Regions[0], v)
			}
		}
	}
}

// leaves reports whether v is a construct that holds an exit of target.
func leaves(v, target *ir.Value) bool {
	return slices.ContainsFunc(v.Regions(), func(r ir.Region) bool {
		return exits(r.Last(), target) || firstLeaving(r, target) >= 0
	})
}

func firstLeaving(r ir.Region, target *ir.Value) int {
	return slices.IndexFunc(r, func(v *ir.Value) bool { return v.Op.Is(ir.Construct) && leaves(v, target) })
}

// openArm returns the region of a branch that ends in its only exit, or nil.
func (u *untangler) openArm(v *ir.Value) *ir.Region {
	if v.Op != ir.OpIf && v.Op != ir.OpSwitch || u.exitCount.get(v) != 1 {
		return nil
	}
	for i, r := range v.Ctl.Regions {
		if exits(r.Last(), v) {
			return &v.Ctl.Regions[i]
		}
	}
	return nil
}

// canFunnel reports whether funnel would leave no if with an exit from deeper inside.
func (u *untangler) canFunnel(r ir.Region, target *ir.Value) bool {
	at := firstLeaving(r, target)
	if at < 0 {
		return true
	}
	v, rest := r[at], r[at+1:]
	if arm := u.openArm(v); arm != nil {
		if firstLeaving(*arm, target) >= 0 || !u.canFunnel(rest, target) {
			return false
		}
	} else if !exits(rest[0], target) && u.exitCount.get(v) > 0 {
		return false
	}
	return v.Op != ir.OpIf || !slices.ContainsFunc(v.Ctl.Regions, func(arm ir.Region) bool {
		return firstLeaving(arm, v) >= 0 || !u.canFunnel(arm, target)
	})
}

// funnel makes the end of r its only exit of target.
func (u *untangler) funnel(r *ir.Region, target *ir.Value) {
	at := firstLeaving(*r, target)
	if at < 0 {
		return
	}
	u.changed = true
	v, rest := (*r)[at], (*r)[at+1:]
	if arm := u.openArm(v); arm != nil {
		for i, result := range v.Ctl.Results {
			result.ReplaceWith(arm.Last().Args[i])
		}
		*arm = slices.Concat((*arm)[:len(*arm)-1], rest)
	} else {
		eachExit(v, v, func(exit *ir.Value) { goOn(exit, rest[0]) })
	}
	if v.Op == ir.OpIf {
		u.funnel(&v.Ctl.Regions[0], target)
		u.funnel(&v.Ctl.Regions[1], target)
	}
	// Now nothing leaves v for what follows it, so its exits are free to stand for those of target.
	count := int32(0)
	eachExit(v, target, func(exit *ir.Value) { exit.Ctl, count = v.Ctl, count+1 })
	*u.exitCount.at(v), v.Ctl.Results = count, nil
	for _, result := range target.Ctl.Results {
		u.f.AddResult(v, result.Type).Name = result.Name
	}
	exit := u.f.NewValue(ir.OpExit, v.Type, v.Ctl.Results...)
	exit.Ctl, exit.Pos = target.Ctl, v.Pos
	*r = append((*r)[:at+1], exit)
	*u.exitCount.at(target) = 1
}

// eachExit visits the exits of target that the construct v holds.
func eachExit(v, target *ir.Value, visit func(exit *ir.Value)) {
	for _, r := range v.Ctl.Regions {
		r.Walk(func(x *ir.Value) {
			if exits(x, target) {
				visit(x)
			}
		})
	}
}

// goOn makes an exit do what the one that follows its construct does.
func goOn(exit, following *ir.Value) {
	args := slices.Clone(following.Args)
	for i, arg := range args {
		if j := slices.Index(exit.Ctl.Results, arg.Resolved()); j >= 0 {
			args[i] = exit.Args[j]
		}
	}
	exit.Args, exit.Ctl = args, following.Ctl
}
