package hlsl

import (
	"cmp"
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

const (
	level         = 3         // the depth that one more pair of parentheses adds
	maxDepth      = 8 * level // of an expression
	maxChoiceSize = 40        // instructions in an if that becomes an expression
)

// A plan says, for each value of a function, whether it is written where it is used or kept in
// a variable, and in which.
type plan struct {
	effects *analysis.Effects
	notes   []note // by ID

	// While nest walks backwards, the positions of the nearest instructions that...
	nextWrite, nextGlobalWrite, nextAccess int32
}

// A note is what the plan knows of one value.
type note struct {
	pos, end int32 // in the order of the text; end is that of a construct's last instruction

	copies    int32     // how often it would be written if it were nested
	until     int32     // the position of the last statement that would evaluate it
	user      *ir.Value // the first
	lastUser  *ir.Value
	depth     int32 // at which it would be nested
	guarded   bool  // it would stand where ?:, && or || may skip it
	nextWrite int32 // of a local variable

	silent bool      // it is no statement: it is nested, or nothing needs it
	choice *ir.Value // of an if that is an expression, and of its result: the if

	uses     []int32 // the positions at which its variable must hold it, in order
	variable *variable
}

func (p *plan) of(v *ir.Value) *note { return &p.notes[v.ID] }

func newPlan(f *ir.Func, effects *analysis.Effects) *plan {
	p := &plan{effects: effects, notes: make([]note, f.NumIDs())}
	last := p.locate(f.Body, 0)
	p.nextWrite, p.nextGlobalWrite, p.nextAccess = last, last, last
	p.nest(f.Body)
	p.allocate(f)
	return p
}

func (p *plan) locate(r ir.Region, last int32) int32 {
	for _, v := range r {
		last++
		n := p.of(v)
		n.pos = last
		for _, inner := range v.Regions() {
			last = p.locate(inner, last)
		}
		n.end = last
	}
	return last
}

// nest walks backwards, so that it has seen every use of a value when it decides. Nothing
// moves into or past a construct, nor past a write that could change it.
func (p *plan) nest(r ir.Region) {
	limit := p.of(r.Last()).pos
	for _, v := range slices.Backward(r) {
		if !v.Op.Is(ir.Construct) {
			p.place(v, limit)
			continue
		}
		for _, inner := range slices.Backward(v.Ctl.Regions) {
			p.nest(inner)
		}
		if p.isChoice(v) {
			p.placeChoice(v, limit)
		} else {
			limit = p.of(v).pos
			p.useOperands(v, note{copies: 1, until: limit})
		}
	}
}

func (p *plan) place(v *ir.Value, limit int32) {
	n, effect := p.of(v), p.effects.Of(v)
	if n.copies == 0 && effect.IsRemovable() && !v.Op.Is(ir.Terminator) {
		n.silent = true
		return
	}
	n.silent = p.nests(v, effect, limit)
	site := note{copies: 1, until: n.pos}
	if n.silent {
		site = *n
	}
	if !effect.IsRemovable() {
		site.until = n.pos // it reads its operands before it writes
		p.noteWrite(v, effect)
	}
	if !effect.IsPure() {
		p.nextAccess = n.pos
	}
	p.useOperands(v, site)
}

func (p *plan) noteWrite(v *ir.Value, effect analysis.Effect) {
	pos := p.of(v).pos
	p.nextWrite = pos
	if effect.Other || effect.Writes != 1<<ir.Local {
		p.nextGlobalWrite = pos
	}
	for _, arg := range v.Args {
		if isLocal(arg) {
			p.of(arg.Root()).nextWrite = pos
		}
	}
}

func isLocal(v *ir.Value) bool { return v.Type.Kind == ir.Pointer && v.Type.Space == ir.Local }

// useOperands notes that the operands of v are written as often, as late and as deep as site says.
func (p *plan) useOperands(v *ir.Value, site note) {
	for i, arg := range v.Args {
		if arg.ID == 0 || v.Op == ir.OpExit && p.of(v.Ctl.Results[i]).copies == 0 {
			continue
		}
		n := p.of(arg)
		n.copies, n.until, n.user = min(n.copies+site.copies, 2), max(n.until, site.until), v
		n.guarded = n.guarded || site.guarded || i > 0 && isConditional(v)
		n.lastUser = cmp.Or(n.lastUser, v)
		n.depth = site.depth
		switch {
		case isPath(v):
		case arg.Op == v.Op && operators[v.Op].text != "" && (i == 0 || isConditional(v)):
			n.depth++ // a chain such as a + b + c reads flat
		default:
			n.depth += level
		}
	}
}

func isConditional(v *ir.Value) bool {
	return v.Op == ir.OpSelect || (v.Op == ir.OpAnd || v.Op == ir.OpOr) && v.Type.Scalar == ir.Bool
}

// isPath reports whether v only names something, or a part of it, and so may be written twice.
func isPath(v *ir.Value) bool {
	switch v.Op {
	case ir.OpExtract, ir.OpSwizzle, ir.OpSplat, ir.OpLoad:
		return true
	}
	return needsNoVariable(v)
}

// wouldLosePrecise reports whether v would no longer be precise if it were written inside its user.
func wouldLosePrecise(v, user *ir.Value) bool {
	if v.Flags&ir.Precise == 0 || !v.Type.Scalar.IsFloat() || isPath(v) {
		return false
	}
	return user.Flags&ir.Precise == 0 || !isArithmetic(user)
}

// needsNoVariable reports whether v is an address or a resource, which HLSL cannot keep.
func needsNoVariable(v *ir.Value) bool {
	isVariable := v.Op == ir.OpVar || v.Op == ir.OpNewQuery
	return !isVariable && (v.Type.Kind == ir.Pointer || v.Type.IsHandle()) || v.Op == ir.OpNonUniform
}

func (p *plan) nests(v *ir.Value, effect analysis.Effect, limit int32) bool {
	n := p.of(v)
	switch {
	case isHeapLoad(v):
		return false
	case needsNoVariable(v):
		return true
	case n.copies == 0 || v.Op == ir.OpVar || isStatement(v) || p.keepsName(v):
		return false
	case wouldLosePrecise(v, n.user):
		return false // only a variable can be precise, and with it all that it is computed from
	case v.Op == ir.OpExtract || v.Op == ir.OpSwizzle || v.Op == ir.OpSplat:
		return true
	case v.Op == ir.OpLoad && v.Args[0].Type.Space.IsReadOnly():
		return true
	case n.until > limit || n.copies > 1 && (v.Op != ir.OpLoad || v.Args[0].Type.Space.IsShared()):
		return false
	case v.Op == ir.OpLoad && isLocal(v.Args[0]):
		next := p.of(v.Args[0].Root()).nextWrite
		return next == 0 || n.until <= next
	case n.depth > maxDepth:
		return false
	case v.Op == ir.OpConstruct && isAggregate(v.Type):
		return n.user.Op == ir.OpConstruct || n.user.Op == ir.OpStore || n.user.Op.Is(ir.Terminator)
	case effect.IsPure():
		return true
	case n.guarded && (effect.Convergent || !effect.IsRemovable()):
		return false
	case v.Op == ir.OpLoad:
		return n.until <= p.nextGlobalWrite
	case effect.IsRemovable():
		return n.until <= p.nextWrite
	}
	// A call with effects must be all that its statement evaluates in no fixed order.
	isCall := v.Op == ir.OpCall || v.Op.Class() == ir.ClassRay
	return isCall && n.until <= p.nextAccess && isDirectUse(n.user, v)
}

func isArithmetic(v *ir.Value) bool { return v.Op.Is(ir.Elementwise) && v.Type.Scalar.IsFloat() }

func isDirectUse(user, v *ir.Value) bool {
	switch user.Op {
	case ir.OpStore:
		return user.Args[1] == v && user.Args[0].Op == ir.OpVar
	case ir.OpReturn, ir.OpIf:
		return true
	}
	return false
}

// keepsName reports whether v had a name in the source that nothing else will show.
func (p *plan) keepsName(v *ir.Value) bool {
	n := p.of(v)
	return v.Name != "" && (n.copies > 1 || !n.user.Op.Is(ir.Terminator) && n.user.Op != ir.OpLoop)
}

// isChoice reports whether an if only picks a number or vector, as ?:, && and || do.
// Some compilers evaluate both sides of those, so the arms must be harmless.
func (p *plan) isChoice(v *ir.Value) bool {
	picksOne := v.Op == ir.OpIf && len(v.Ctl.Results) == 1
	hasHint := v.Flags&(ir.Branch|ir.Flatten) != 0
	if !picksOne || hasHint || p.of(v).end-p.of(v).pos > maxChoiceSize {
		return false
	}
	if r := v.Ctl.Results[0]; !r.Type.IsNumeric() || p.of(r).copies == 0 {
		return false
	}
	for _, arm := range v.Ctl.Regions {
		if !leaves(arm, v) || slices.ContainsFunc(arm[:len(arm)-1], func(x *ir.Value) bool {
			return !p.of(x).silent || x.Op.Is(ir.Writes|ir.Convergent)
		}) {
			return false
		}
		// An arm that passes a variable on says that the source assigned to it conditionally.
		x := arm.Last().Args[0]
		isSameVariable := x.Name != "" && x.Name == v.Ctl.Results[0].Name
		if isSameVariable && x.ID != 0 && p.of(x).pos < p.of(v).pos {
			return false
		}
	}
	return true
}

// leaves reports whether a region ends by leaving the construct.
func leaves(r ir.Region, construct *ir.Value) bool {
	return r.Last().Op == ir.OpExit && r.Last().Target() == construct
}

func (p *plan) placeChoice(v *ir.Value, limit int32) {
	result := v.Ctl.Results[0]
	n, r := p.of(v), p.of(result)
	n.choice, r.choice = v, v
	site := note{copies: 1, until: n.pos}
	if r.copies == 1 && r.until <= min(limit, p.nextWrite) && r.depth <= maxDepth && !p.keepsName(result) {
		n.silent, r.silent, site = true, true, *r
	}
	p.nextAccess = n.pos
	p.useOperands(v, site)
	for _, arm := range v.Ctl.Regions {
		arm.Walk(func(x *ir.Value) {
			for _, arg := range x.Args {
				if used := p.of(arg); arg.ID != 0 {
					used.until, used.guarded = max(used.until, site.until), true
				}
			}
		})
	}
}

// eachLeaf visits the values in variables that the expression for v mentions.
func (p *plan) eachLeaf(v *ir.Value, visit func(*ir.Value)) {
	switch n := p.of(v); {
	case v.ID == 0:
	case !n.silent:
		visit(v)
	case n.choice != nil:
		p.eachOperandLeaf(n.choice, visit)
	default:
		p.eachOperandLeaf(v, visit)
	}
}

// eachOperandLeaf is eachLeaf for all that an instruction reads.
func (p *plan) eachOperandLeaf(v *ir.Value, visit func(*ir.Value)) {
	for i, arg := range slices.Backward(v.Args) { // a store's value comes before its address
		if v.Op != ir.OpExit || p.of(v.Ctl.Results[i]).copies > 0 {
			p.eachLeaf(arg, visit)
		}
	}
	if p.of(v).choice != nil {
		for _, arm := range v.Ctl.Regions {
			p.eachOperandLeaf(arm.Last(), visit)
		}
	}
}
