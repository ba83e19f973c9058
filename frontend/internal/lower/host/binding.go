package host

import (
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A claim is the run of bindings that one variable asks for. docs/resources.md has the rules.
type claim struct {
	at     diag.Pos
	owner  *typed.Var // nil for the buffer of loose uniforms
	leaves []leaf

	binding   *ir.Binding
	counter   *int
	registers []ir.Register // as written
	space     *int
	ownsSet   bool   // it is a parameter block
	within    *claim // of a field with a binding of its own: the claim whose set it shares
	set       int    // once it is known
}

// A leaf is one global of a claim.
type leaf struct {
	global  *ir.Global // nil for a resource that slir cannot use
	class   byte
	count   int  // of its elements
	nested  bool // it stands in a struct
	counted bool // it has a counter whether or not the code uses that
}

// unbounded is the count of an array of unknown length.
const unbounded = 1 << 20

func (f *leaf) isUnbound() bool {
	return f.global != nil && f.global.Handle().Resource.Buffer.IsUnbound()
}

func (f *leaf) isCombined() bool { return f.global != nil && f.global.Handle().Resource.Combined }

func (h *Boundary) newClaim(v *typed.Var) *claim {
	c := &claim{at: v.Pos, owner: v}
	h.decorateClaim(c)
	if a := v.Attrs.Find(typed.AttrBinding); a != nil {
		c.binding = &ir.Binding{Index: h.intArgument(a, 0), Set: h.opts.BindingSpace}
		if len(a.Args) > 1 {
			c.binding.Set = h.intArgument(a, 1)
		}
	}
	if a := v.Attrs.Find(typed.AttrCounterBinding); a != nil {
		index := h.intArgument(a, 0)
		c.counter = &index
	}
	for _, s := range v.Semantics() {
		if isRegister(s) {
			h.readRegister(c, s)
		}
	}
	h.claims = append(h.claims, c)
	return c
}

// deferBlock moves the first claim, a cbuffer's, behind those of the resources in it. If it has no
// data, the first of them gets its binding, for want of one of its own.
func deferBlock(claims []*claim) {
	block := claims[0]
	copy(claims, claims[1:])
	claims[len(claims)-1] = block
	if first := claims[0]; block.leaves == nil && first.binding == nil && first.registers == nil {
		first.binding, first.registers, first.space = block.binding, block.registers, block.space
	}
}

// readRegister reads register(t3), register(t3, space1) or register(space1).
func (h *Boundary) readRegister(c *claim, s *syntax.Semantic) {
	var r ir.Register
	for i, arg := range s.Args {
		arg = strings.ToLower(arg)
		digits, isSpace := strings.CutPrefix(arg, "space")
		if !isSpace {
			digits = arg[1:]
		}
		digits, extra, _ := strings.Cut(strings.TrimSuffix(digits, "]"), "[")
		n, err := strconv.ParseUint(digits, 10, 31)
		more, _ := strconv.ParseUint(extra, 10, 16)
		switch {
		case err == nil && isSpace:
			r.Space = int(n)
			c.space = &r.Space
		case err == nil && strings.Contains("btusc", arg[:1]):
			r.Class, r.Index = arg[0], int(n+more)
		case i == 0 && len(s.Args) > 1: // a profile, as in register(ps, t0)
		default:
			h.diags.Errorf(s.At, "%s is no register; one is written as in t0, u1, b2, s3 or space4", s.Args[i])
		}
	}
	if r.Class != 0 && r.Class != 'c' {
		c.registers = append(c.registers, r)
	}
}

// addCounters gives a counter to each buffer whose counter the code may use.
func (h *Boundary) addCounters() {
	add := func(g *ir.Global) {
		if g.Flags&ir.HasCounter == 0 {
			g.Flags |= ir.HasCounter
			h.counters = append(h.counters, g)
		}
	}
	for _, buffer := range h.counted {
		if buffer.Op == ir.OpLoad {
			if root := buffer.Args[0].Root(); root.Op == ir.OpGlobal && root.Global.Space() == ir.Handle {
				add(root.Global)
				continue
			}
		}
		for _, g := range h.m.Globals {
			if g.Space() == ir.Handle && g.Handle() == buffer.Type {
				add(g)
			}
		}
	}
}

// A binder hands out Vulkan's bindings.
type binder struct {
	*Boundary
	used          map[int]*ranges // by set
	sets          ranges
	spreadsArrays bool // see convention
}

func (h *Boundary) assignBindings() {
	bd := &binder{Boundary: h, used: map[int]*ranges{}}
	for _, c := range h.claims {
		hasStruct := slices.ContainsFunc(c.leaves, func(f leaf) bool { return f.nested })
		bd.spreadsArrays = bd.spreadsArrays || hasStruct && h.convention().spreadsArrays
	}
	var open []*claim
	for _, c := range h.claims {
		if h.opts.Registers != nil && bd.width(c) > 0 {
			bd.lookUp(c)
		}
		if !bd.placeExplicit(c) {
			open = append(open, c)
		}
	}
	if h.opts.GlobalsBinding != nil {
		bd.sets.take(h.opts.GlobalsBinding.Set, 1)
	}
	loose := h.opts.BindingSpace
	if slices.ContainsFunc(open, func(c *claim) bool { return !c.ownsSet && c.within == nil && bd.width(c) > 0 }) {
		ownsLoose := func(c *claim) bool { return c.ownsSet && !slices.Contains(open, c) && c.set == loose }
		for slices.ContainsFunc(h.claims, ownsLoose) {
			loose++
		}
		bd.sets.take(loose, 1)
	}
	for _, c := range open {
		bd.placeOpen(c, loose)
	}
	// The counters that only the code asks for come last, in the order in which it does.
	for _, g := range h.counters {
		for _, c := range h.claims {
			i := slices.IndexFunc(c.leaves, func(f leaf) bool { return f.global == g })
			if i >= 0 && c.counter == nil {
				bd.placeCounter(c, c.leaves[i])
			}
		}
	}
	bd.finishViews()
}

// lookUp gives a claim the binding that the options list for its register.
func (bd *binder) lookUp(c *claim) {
	switch {
	case c.owner == nil && c.binding == nil:
		bd.diags.Errorf(c.at,
			"registers are bound one by one, so the buffer of plain uniforms needs a binding too (-fvk-bind-globals)")
	case c.owner == nil:
	case c.registers == nil:
		bd.diags.Errorf(c.at, "registers are bound one by one (-fvk-bind-register), but %s names none", c.owner.Name)
	default:
		r := c.registers[0]
		at, ok := bd.opts.Registers[r]
		c.binding = &at
		if !ok {
			bd.diags.Errorf(c.at, "no binding is given for %c%d in space %d (-fvk-bind-register)",
				r.Class, r.Index, r.Space)
		}
	}
}

// floor returns the lowest binding for a leaf whose source names none.
func (bd *binder) floor(c *claim, f leaf) int {
	isShifted := bd.convention().shiftsAll || bd.opts.ShiftAll && !f.nested
	isBlockData := c.ownsSet && !f.nested
	if !isShifted || isBlockData || f.isCombined() {
		return 0
	}
	return bd.opts.Shift(f.class, c.set)
}

func (bd *binder) placeCounter(c *claim, f leaf) {
	floor := 0
	if bd.convention().shiftsAll {
		floor = bd.floor(c, f)
	}
	f.global.Counter = ir.Binding{Set: c.set, Index: bd.in(c.set).takeFrom(floor, 1)}
}

// placeExplicit places a claim if the source says where, and reports whether that is all.
func (bd *binder) placeExplicit(c *claim) bool {
	at := bd.explicit(c)
	hasSpace := c.space != nil && !c.isCombined()
	c.set = bd.opts.BindingSpace
	if hasSpace {
		c.set = *c.space
	}
	if at != nil {
		c.set = at.Set
	}
	hasCounter := func(f leaf) bool { return f.global != nil && f.global.Flags&ir.HasCounter != 0 }
	if c.counter != nil && slices.ContainsFunc(c.leaves, hasCounter) {
		bd.in(c.set).take(*c.counter, 1)
	}
	if at == nil && !hasSpace || bd.width(c) == 0 {
		return false
	}
	bd.sets.take(c.set, 1)
	if at == nil {
		return false
	}
	bd.place(c, at.Index)
	return bd.convention().eagerCounters || !c.lacksCounter()
}

// explicit returns the binding that an attribute or a register gives, or nil.
func (bd *binder) explicit(c *claim) *ir.Binding {
	switch {
	case c.within != nil:
		return nil
	case c.binding != nil:
		return c.binding
	case c.ownsSet && c.space != nil:
		return &ir.Binding{Set: *c.space}
	case len(c.registers) == 0 || c.ownsSet:
		return nil
	case c.isCombined():
		return nil // it has two registers, and slangc follows neither
	}
	r := c.registers[0]
	if c.space == nil {
		r.Space = bd.opts.BindingSpace
	}
	if isPaired(c.owner) {
		r.Class = 't' // or the sampler would part from its texture
	}
	return &ir.Binding{Set: r.Space, Index: r.Index + bd.opts.Shift(r.Class, r.Space)}
}

func (bd *binder) placeOpen(c *claim, loose int) {
	switch {
	case bd.width(c) == 0:
		return
	case c.within != nil:
		c.set = c.within.set + c.binding.Set
		bd.place(c, c.binding.Index)
	case bd.explicit(c) == nil:
		if c.ownsSet {
			c.set = bd.sets.takeFree(1)
		} else if c.space == nil || c.isCombined() {
			c.set = loose
		}
		bd.placeFree(c)
	}
	for _, f := range c.leaves {
		if f.counted && c.counter == nil && !bd.convention().eagerCounters {
			bd.placeCounter(c, f)
		}
	}
}

// isCombined reports whether c is just one combined image.
func (c *claim) isCombined() bool {
	return len(c.leaves) == 1 && c.leaves[0].isCombined() && c.leaves[0].global.Type().Kind != ir.Array
}

func (c *claim) lacksCounter() bool {
	return c.counter == nil && slices.ContainsFunc(c.leaves, func(f leaf) bool { return f.counted })
}

// placeFree gives the leaves of c the lowest run that is free, unless shifts part them.
func (bd *binder) placeFree(c *claim) {
	if !slices.ContainsFunc(c.leaves, func(f leaf) bool { return bd.floor(c, f) > 0 }) {
		bd.place(c, bd.in(c.set).takeFree(bd.width(c)))
		return
	}
	for _, f := range c.leaves {
		if n := bd.leafWidth(c, f); n > 0 {
			placeLeaf(c, f, bd.in(c.set).takeFrom(bd.floor(c, f), n))
		}
	}
}

// place gives the leaves of c their bindings, from index up.
func (bd *binder) place(c *claim, index int) {
	bd.in(c.set).take(index, bd.width(c))
	for _, f := range c.leaves {
		placeLeaf(c, f, index)
		index += bd.leafWidth(c, f)
	}
}

func placeLeaf(c *claim, f leaf, index int) {
	if f.global == nil || f.isUnbound() {
		return
	}
	f.global.Binding = ir.Binding{Set: c.set, Index: index}
	if c.counter != nil {
		f.global.Counter = ir.Binding{Set: c.set, Index: *c.counter}
	} else if f.counted {
		f.global.Counter = ir.Binding{Set: c.set, Index: index + 1}
	}
}

func (bd *binder) width(c *claim) (n int) {
	for _, f := range c.leaves {
		n += bd.leafWidth(c, f)
	}
	return n
}

func (bd *binder) leafWidth(c *claim, f leaf) int {
	switch rules := bd.convention(); {
	case f.isUnbound():
		return 0
	case f.counted && rules.eagerCounters && c.counter == nil:
		return 2
	case bd.spreadsArrays && f.count < unbounded:
		return f.count
	}
	return 1
}

func (bd *binder) in(set int) *ranges {
	if bd.used[set] == nil {
		bd.used[set] = &ranges{}
	}
	return bd.used[set]
}
