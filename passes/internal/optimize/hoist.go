package optimize

import "github.com/slir-lang/slir/ir"

// Hoist moves each speculable instruction out of the loops that do not change its operands.
// A dear one stays if a branch inside the loop may skip it.
func (o *Optimizer) Hoist(f *ir.Func) {
	o.hoister.level.reset(f)
	o.hoister.bound = nil
	f.Rewrite(o.hoister.visit)
}

type hoister struct {
	level  table[int32]  // the number of loops around a value
	before [][]*ir.Value // for each open loop, what moves out of it and no further
	guard  int32         // the number of loops around the innermost open branch
	bound  bindings
}

func (h *hoister) visit(b *ir.Builder, v *ir.Value) {
	depth := int32(len(h.before))
	if v.Op.Is(ir.Construct) {
		h.construct(b, v, depth)
		return
	}
	level := depth
	h.bound.note(v, depth)
	if loops, bound := h.bound.allow(v); depth > 0 && bound && speculable(v) {
		level = loops
		if cost(v) >= dear {
			level = max(level, h.guard)
		}
		for _, arg := range v.Args {
			level = max(level, h.level.get(arg))
		}
	}
	*h.level.at(v) = level
	if level < depth {
		h.before[level] = append(h.before[level], v)
	} else {
		b.Append(v)
	}
}

func (h *hoister) construct(b *ir.Builder, v *ir.Value, depth int32) {
	outer := h.guard
	switch v.Op {
	case ir.OpLoop:
		h.before = append(h.before, nil)
	case ir.OpIf, ir.OpSwitch:
		h.guard = depth
	}
	for _, p := range v.Ctl.Params {
		*h.level.at(p) = depth + 1
	}
	for _, r := range v.Ctl.Results {
		*h.level.at(r) = depth
	}
	bound := h.bound
	for i, r := range v.Ctl.Regions {
		b.Fill(&v.Ctl.Regions[i], func() { b.Visit(r) })
		h.bound = bound
	}
	if v.Op == ir.OpLoop {
		for _, x := range h.before[depth] {
			b.Append(x)
		}
	}
	h.before, h.guard = h.before[:depth], outer
	b.Append(v)
}
