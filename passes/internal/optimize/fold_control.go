package optimize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

func (f *folder) construct(v *ir.Value) {
	switch v.Op {
	case ir.OpIf, ir.OpSwitch:
		f.decide(v)
	case ir.OpLoop:
		f.dropFixedParams(v)
	}
	firstInner := int32(f.Func.NumIDs())
	inner := f.regions(v)
	if v.Op == ir.OpLoop && f.dropFixedParams(v) {
		f.unresolved = true
	}

	first := f.exits.next(v)
	sole := first != nil && f.exits.next(first) == nil
	switch {
	case v.Op == ir.OpBlock && (first == nil || sole && first == v.Ctl.Regions[0].Last()):
		f.spill(v, v.Ctl.Regions[0], inner[0])
	case first == nil:
		v.Ctl.Results = nil
		f.Append(v)
		f.Op(ir.OpUnreachable)
	case v.Op == ir.OpIf && sole && (first == v.Ctl.Regions[0].Last() || first == v.Ctl.Regions[1].Last()):
		f.guard(v, first, inner)
	default:
		f.dropAgreedResults(v, firstInner)
		f.Append(v)
	}
}

// regions folds the regions of a construct, and returns the scopes of the first two.
func (f *folder) regions(v *ir.Value) (inner [2]scope) {
	if f.numbering && v.Op == ir.OpLoop {
		v.Ctl.Regions[0].Walk(f.memory.clobber)
	}
	outer := f.scopes.current
	for i, r := range v.Ctl.Regions {
		inner[min(i, 1)] = f.scopes.open()
		if f.numbering && v.Op == ir.OpIf {
			f.assume(v.Args[0], i == 0, 0)
		}
		f.Fill(&v.Ctl.Regions[i], func() { f.Visit(r) })
		f.scopes.closeTo(outer)
	}
	f.Pos = v.Pos
	return inner
}

// decide turns a branch that always takes the same region into a block.
func (f *folder) decide(v *ir.Value) {
	regions := v.Ctl.Regions
	if v.Op == ir.OpIf && v.Args[0].Op == ir.OpNot {
		v.Args[0], regions[0], regions[1] = v.Args[0].Args[0].Resolved(), regions[1], regions[0]
	}
	x := f.decided(v.Args[0])
	if !x.IsConst() && len(regions) > 1 {
		return
	}
	taken := slices.IndexFunc(v.Ctl.Cases, func(labels []ir.Bits) bool { return slices.Contains(labels, x.Bits(0)) })
	if v.Op == ir.OpIf && !x.IsZero() {
		taken = 0
	} else if taken < 0 {
		taken = len(regions) - 1
	}
	becomeBlock(v, regions[taken])
}

func becomeBlock(v *ir.Value, r ir.Region) {
	v.Op, v.Args, v.Flags = ir.OpBlock, nil, 0
	v.Ctl.Regions, v.Ctl.Cases, v.Ctl.Params = append(v.Ctl.Regions[:0], r), nil, nil
}

// spill appends a folded region that holds the construct's only exit, if any, at its end.
func (f *folder) spill(v *ir.Value, r ir.Region, inner scope) {
	f.scopes.merge(inner)
	for _, x := range r {
		if !exits(x, v) {
			f.Append(x)
			continue
		}
		for i, result := range v.Ctl.Results {
			result.ReplaceWith(x.Args[i])
		}
	}
}

// guard moves the one arm of an if that reaches its end to after it, where more can see its values.
func (f *folder) guard(v, exit *ir.Value, inner [2]scope) {
	side := slices.IndexFunc(v.Ctl.Regions, func(r ir.Region) bool { return r.Last() == exit })
	arm := &v.Ctl.Regions[side]
	f.Append(v)
	f.spill(v, *arm, inner[side])
	*arm, exit.Args, v.Ctl.Results = (*arm)[len(*arm)-1:], nil, nil
}

// dropFixedParams replaces the parameters that never change by their first values. A loop that
// never goes round becomes a block.
func (f *folder) dropFixedParams(loop *ir.Value) (changed bool) {
	body, params := loop.Ctl.Regions[0], loop.Ctl.Params
	next := body.Last()
	var drop []bool
	for i, p := range params {
		if next.Op == ir.OpNext {
			if again := next.Args[i].Resolved(); again != p && again != loop.Args[i] {
				continue
			}
		}
		if drop == nil {
			drop = make([]bool, len(params))
		}
		drop[i] = true
		p.ReplaceWith(loop.Args[i])
	}
	if next.Op != ir.OpNext {
		becomeBlock(loop, body)
	} else if drop != nil {
		loop.Args, loop.Ctl.Params, next.Args = without(loop.Args,
			drop), without(params, drop), without(next.Args, drop)
	}
	return drop != nil
}

// dropAgreedResults replaces each result to which all exits give one value from outside.
// The IDs from firstInner on were given out inside the construct.
func (f *folder) dropAgreedResults(v *ir.Value, firstInner int32) {
	var drop []bool
	for i, result := range v.Ctl.Results {
		x := f.agreed(v, i)
		if x == nil || x.ID > v.ID && (x.ID < f.firstNew || x.ID >= firstInner) {
			continue
		}
		if drop == nil {
			drop = make([]bool, len(v.Ctl.Results))
		}
		drop[i] = true
		result.ReplaceWith(x)
	}
	if drop == nil {
		return
	}
	v.Ctl.Results = without(v.Ctl.Results, drop)
	for e := f.exits.next(v); e != nil; e = f.exits.next(e) {
		e.Args = without(e.Args, drop)
	}
}

// agreed returns the value that every exit gives to result i, an unset resource agreeing with any, or nil.
func (f *folder) agreed(v *ir.Value, i int) (x *ir.Value) {
	for e := f.exits.next(v); e != nil; e = f.exits.next(e) {
		switch arg := e.Args[i].Resolved(); {
		case x == nil || isUnset(x):
			x = arg
		case arg != x && !isUnset(arg):
			return nil
		}
	}
	return x
}
