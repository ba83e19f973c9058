package hlsl

import (
	"cmp"
	"slices"

	"github.com/slir-lang/slir/ir"
)

// A variable is one of the output. Values that are never needed at once may share one, which
// turns the parameters of loops and the results of constructs back into assignments.
type variable struct {
	typ     *ir.Type
	hint    string
	precise bool
	counts  bool    // the test of the loop that is being written reads it
	uses    []int32 // those of its values that are still to come, in order
	written int32   // the position at which it last got a value
	last    int32   // the last position at which it matters

	view        *ir.Global // of a resource from a heap
	initializer *ir.Value  // of an OpVar: the store that can declare it

	name string // once it is declared
	line int    // where that is
}

// An allocator gives variables to the values that are not nested.
type allocator struct {
	*plan
	loops   []*note                   // those that are open, the outermost first
	regions []stretch                 // likewise
	homes   []int32                   // by ID, for each OpVar: the end of its region
	offers  map[*ir.Value][]*variable // for each result, those of the values that exits give it
}

// A stretch is what remains of an open region after the construct that is being visited.
type stretch struct{ after, end int32 }

func (p *plan) allocate(f *ir.Func) {
	a := allocator{plan: p, homes: make([]int32, f.NumIDs()), offers: map[*ir.Value][]*variable{}}
	for _, param := range f.Params {
		a.newVariable(param)
	}
	a.findUses(f.Body)
	for _, param := range f.Params {
		a.bind(param, p.of(param).variable, 0)
	}
	a.share(f.Body)
}

func (p *plan) variableOf(v *ir.Value) *variable {
	if v.ID == 0 {
		return nil
	}
	return p.of(v).variable
}

func (a *allocator) newVariable(v *ir.Value) *variable {
	x := &variable{typ: v.Type, written: -1}
	if v.Type.Kind == ir.Pointer {
		x.typ = v.Type.Elem
	}
	a.of(v).variable = x
	return x
}

func (a *allocator) findUses(r ir.Region) {
	end := a.of(r.Last()).pos
	for _, v := range r {
		n := a.of(v)
		if n.silent {
			continue
		}
		a.eachOperandLeaf(v, func(leaf *ir.Value) {
			used := a.of(leaf)
			isFirstUse := used.uses == nil && a.homes[leaf.ID] == end
			isStoreTo := v.Op == ir.OpStore && v.Args[0] == leaf
			if isFirstUse && isStoreTo && !a.mentions(v.Args[1], used.variable) {
				used.variable.initializer = v
			}
			used.uses = append(used.uses, a.extended(used.pos, n.pos))
		})
		if v.Op == ir.OpVar {
			a.homes[v.ID] = end
			a.newVariable(v)
		}
		if v.Op.Is(ir.Construct) {
			a.findUsesInside(v)
		}
	}
}

func (a *allocator) findUsesInside(v *ir.Value) {
	n := a.of(v)
	for _, param := range v.Ctl.Params {
		a.of(param).pos = n.pos
	}
	for _, result := range v.Ctl.Results {
		a.of(result).pos = n.end
	}
	if n.choice != nil {
		return
	}
	outer := a.loops
	if v.Op == ir.OpLoop {
		a.loops = append(a.loops, n)
	}
	for _, inner := range v.Ctl.Regions {
		a.findUses(inner)
	}
	a.loops = outer
}

// extended returns how long a use keeps a value alive: through any loop that it is not made in.
func (a *allocator) extended(made, used int32) int32 {
	for _, loop := range a.loops {
		if loop.pos > made {
			return loop.end
		}
	}
	return used
}

// mentions reports whether the expression for v names x.
func (p *plan) mentions(v *ir.Value, x *variable) (found bool) {
	p.eachLeaf(v, func(leaf *ir.Value) { found = found || p.of(leaf).variable == x })
	return found
}

func (a *allocator) share(r ir.Region) {
	a.regions = append(a.regions, stretch{end: a.of(r.Last()).pos})
	for _, v := range r {
		switch n := a.of(v); {
		case n.silent:
		case v.Op == ir.OpExit:
			for i, result := range v.Ctl.Results {
				a.offer(result, v.Args[i])
			}
		case n.choice != nil:
			a.assign(v.Ctl.Results[0], n.pos, a.destination(v.Ctl.Results[0]))
		case v.Op.Is(ir.Construct):
			a.shareInside(v)
		case v.Op == ir.OpVar:
			a.bind(v, n.variable, n.pos)
		case v.Op == ir.OpInsert:
			a.assign(v, n.pos, a.variableOf(v.Args[0]))
		case isStatement(v):
			a.assign(v, n.pos)
		case n.copies > 0:
			a.assign(v, n.pos, a.destination(v), a.predecessor(v))
		}
	}
	a.regions = a.regions[:len(a.regions)-1]
}

// offer notes that a result may as well live where one of its sources does.
func (a *allocator) offer(result, source *ir.Value) {
	if x := a.variableOf(source); x != nil {
		a.offers[result] = append(a.offers[result], x)
	}
}

func (a *allocator) shareInside(v *ir.Value) {
	n := a.of(v)
	for i, param := range v.Ctl.Params {
		a.assign(param, n.pos, a.variableOf(v.Args[i]))
	}
	a.regions[len(a.regions)-1].after = n.end
	for _, inner := range v.Ctl.Regions {
		a.share(inner)
	}
	for _, result := range v.Ctl.Results {
		if a.of(result).copies > 0 {
			a.assign(result, n.end, append([]*variable{a.destination(result)}, a.offers[result]...)...)
		}
	}
}

// destination returns the variable of the loop parameter that v ends up in, or nil.
func (a *allocator) destination(v *ir.Value) *variable {
	const maxSteps = 4
	for range maxSteps {
		user := a.of(v).lastUser
		if user == nil || user.Op != ir.OpNext && user.Op != ir.OpExit {
			break
		}
		i := slices.Index(user.Args, v)
		if user.Op == ir.OpNext {
			return a.of(user.Ctl.Params[i]).variable
		}
		v = user.Ctl.Results[i]
	}
	return nil
}

// predecessor returns the variable of an operand that has the name of v, as in x = x * 2.
func (a *allocator) predecessor(v *ir.Value) (x *variable) {
	a.eachOperandLeaf(v, func(leaf *ir.Value) {
		if v.Name != "" && leaf.Name == v.Name && leaf.Type == v.Type {
			x = a.of(leaf).variable
		}
	})
	return x
}

// assign puts v in the first of the candidates that is free from pos on, or in a new variable.
func (a *allocator) assign(v *ir.Value, pos int32, candidates ...*variable) {
	for _, x := range candidates {
		if x == nil || x.written == pos {
			continue
		}
		nameSuits := x.hint == v.Name || x.hint == "" || v.Name == ""
		if nameSuits && !a.isLive(x, pos) {
			a.bind(v, x, pos)
			return
		}
	}
	a.bind(v, a.newVariable(v), pos)
}

func (a *allocator) bind(v *ir.Value, x *variable, pos int32) {
	n := a.of(v)
	past, _ := slices.BinarySearch(x.uses, pos+1)
	x.uses = append(x.uses[past:], n.uses...)
	slices.Sort(x.uses)
	n.variable, x.written, x.hint = x, pos, cmp.Or(x.hint, v.Name)
	x.precise = x.precise || v.Flags&ir.Precise != 0 && v.Type.Scalar.IsFloat()
	x.last = max(x.last, pos+1)
	if len(x.uses) > 0 {
		x.last = max(x.last, x.uses[len(x.uses)-1])
	}
}

// isLive reports whether x is read after pos, other than in an arm that cannot run then.
func (a *allocator) isLive(x *variable, pos int32) bool {
	a.regions[len(a.regions)-1].after = pos
	return slices.ContainsFunc(a.regions, func(s stretch) bool {
		i, _ := slices.BinarySearch(x.uses, s.after+1)
		return i < len(x.uses) && x.uses[i] <= s.end
	})
}
