package reduce

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// An edit returns the instructions that take the place of v, and whether it applies to v.
type edit func(c *editor, v *ir.Value) ([]*ir.Value, bool)

// edits are tried in this order, those that remove the most first.
var edits = []edit{
	replaceWith(zero), keepRegion(0), keepRegion(-1), unwrap,
	replaceWith(operand(0)), replaceWith(operand(1)), replaceWith(one),
}

type editor struct {
	*ir.Module
	uses map[*ir.Value]int
}

// rewrite goes backward, so that what loses its last use can go in the same step.
func (e edit) rewrite(f *ir.Func, chosen map[*ir.Value]bool) {
	c := &editor{f.Module, map[*ir.Value]int{}}
	c.count(f.Body, 1)
	var visit func(ir.Region) ir.Region
	visit = func(r ir.Region) (out ir.Region) {
		for _, v := range slices.Backward(r) {
			for i, inner := range v.Regions() {
				v.Ctl.Regions[i] = visit(inner)
			}
			instead := []*ir.Value{v}
			if chosen[v] && !v.Op.Is(ir.Terminator) {
				if values, ok := e(c, v); ok {
					instead = values
				}
			}
			for _, w := range slices.Backward(instead) {
				out = append(out, w)
			}
		}
		slices.Reverse(out)
		return out
	}
	f.Body = visit(f.Body)
	f.Resolve()
}

func (c *editor) count(r ir.Region, by int) {
	r.Walk(func(v *ir.Value) {
		for _, arg := range v.Args {
			c.uses[arg] += by
		}
	})
}

// A substitute gives a value to stand in for a result of v, or nil.
type substitute func(c *editor, v *ir.Value, t *ir.Type) *ir.Value

func zero(c *editor, _ *ir.Value, t *ir.Type) *ir.Value {
	if !t.IsPlainData() || t.HoldsUnion() {
		return nil
	}
	return c.Zero(t)
}

func one(c *editor, _ *ir.Value, t *ir.Type) *ir.Value {
	if !t.IsNumeric() {
		return nil
	} else if t.Scalar.IsFloat() {
		return c.ConstFloat(t, 1)
	}
	return c.Const(t, 1)
}

func operand(i int) substitute {
	return func(_ *editor, v *ir.Value, t *ir.Type) *ir.Value {
		if i >= len(v.Args) || v.Args[i].Type != t {
			return nil
		}
		return v.Args[i]
	}
}

// replaceWith deletes an instruction, if each of its results is unused or has a stand-in.
func replaceWith(standIn substitute) edit {
	return func(c *editor, v *ir.Value) ([]*ir.Value, bool) {
		results := []*ir.Value{v}
		if v.Op.Is(ir.Construct) {
			results = v.Ctl.Results
		}
		isNeeded := func(r *ir.Value) bool { return c.uses[r] > 0 && standIn(c, v, r.Type) == nil }
		if slices.ContainsFunc(results, isNeeded) {
			return nil, false
		}
		c.count(ir.Region{v}, -1)
		for _, r := range results {
			if c.uses[r] > 0 {
				w := standIn(c, v, r.Type)
				c.uses[w] += c.uses[r]
				r.ReplaceWith(w)
			}
		}
		return nil, true
	}
}

// keepRegion makes a block of the first region of an if or a switch, or with -1 of its last.
func keepRegion(i int) edit {
	return func(_ *editor, v *ir.Value) ([]*ir.Value, bool) {
		regions := v.Regions()
		if len(regions) < 2 {
			return nil, false
		}
		v.Op, v.Args, v.Flags, v.Ctl.Cases = ir.OpBlock, nil, 0, nil
		v.Ctl.Regions = []ir.Region{regions[(i+len(regions))%len(regions)]}
		return []*ir.Value{v}, true
	}
}

// unwrap gives the body of a block or a loop in its place, if only its end names the construct.
func unwrap(c *editor, v *ir.Value) ([]*ir.Value, bool) {
	if len(v.Regions()) != 1 {
		return nil, false
	}
	body := v.Regions()[0]
	body, last := body[:len(body)-1], body.Last()
	named := false
	body.Walk(func(w *ir.Value) { named = named || w.Ctl == v.Ctl })
	used := func(r *ir.Value) bool { return c.uses[r] > 0 }
	lacksResults := last.Op == ir.OpNext && slices.ContainsFunc(v.Ctl.Results, used)
	if named || last.Ctl != v.Ctl || lacksResults {
		return nil, false
	}
	for i, p := range v.Ctl.Params {
		p.ReplaceWith(v.Args[i])
	}
	for i, r := range v.Ctl.Results {
		if used(r) {
			r.ReplaceWith(last.Args[i])
		}
	}
	return body, true
}

// dropUnused removes the chosen ones of the functions and globals that nothing names, counting
// functions first. One entry point stays.
func dropUnused(m *ir.Module, chosen func(int) bool) {
	called, used := map[*ir.Func]bool{}, map[*ir.Global]bool{}
	for _, v := range instructions(m) {
		called[v.Callee] = true
		for _, arg := range v.Args {
			used[arg.Global] = true
		}
	}
	i, entries := -1, len(m.Entries())
	m.Funcs = slices.DeleteFunc(m.Funcs, func(f *ir.Func) bool {
		i++
		isLastEntry := f.Entry != nil && entries == 1
		if !chosen(i) || called[f] || isLastEntry {
			return false
		}
		if f.Entry != nil {
			entries--
		}
		return true
	})
	m.Globals = slices.DeleteFunc(m.Globals, func(g *ir.Global) bool { i++; return chosen(i) && !used[g] })
}
