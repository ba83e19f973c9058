package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// A role is what a construct is to a target's jumps. Roles are bits, so that they form sets.
type role uint8

const (
	asIf role = 1 << iota
	asSwitch
	asLoop
	asBlock
	asContinue // a block that the loop's continue leaves
)

// exitRules say which jumps a target has. None can leave a switch or a block through another
// one or through a loop, or leave an if from inside any construct.
type exitRules struct {
	stopBreak    role // the constructs through which a loop cannot be left
	stopContinue role // likewise for continue
	forStatement bool // continue exists only if the step is an expression
}

// SPIRVExits legalizes exits for SPIR-V, where a block is a switch with only a default.
func SPIRVExits(f *ir.Func) { legalizeExits(f, exitRules{stopBreak: asLoop, stopContinue: asLoop}) }

// HLSLExits legalizes exits for HLSL, where a block is do-while(false).
func HLSLExits(f *ir.Func) {
	legalizeExits(f, exitRules{
		stopBreak: asLoop | asSwitch | asBlock, stopContinue: asLoop | asBlock, forStatement: true,
	})
}

// legalizeExits leaves only the exits that the target can jump. Any other sets a flag and leaves
// the construct in its way, after which a test of the flag goes on towards the goal.
func legalizeExits(f *ir.Func, rules exitRules) {
	tidyExits(f)
	x := &exits{rules: rules, far: map[*ir.Value]*farGoal{}}
	x.find(f.Body)
	if len(x.far) > 0 {
		f.Rewrite(x.rewrite)
	}
}

// tidyExits dissolves each block that only its end leaves, and gives each if that is left from
// deeper inside a block to leave instead.
func tidyExits(f *ir.Func) {
	early := make([]bool, f.NumIDs())
	needed := false
	f.Walk(func(v *ir.Value) {
		for _, r := range v.Regions() {
			if last := r.Last(); last.Op == ir.OpExit && last.Target() != v {
				early[last.Target().ID] = true
				needed = needed || last.Target().Op == ir.OpIf
			}
		}
		needed = needed || v.Op == ir.OpBlock
	})
	if !needed {
		return
	}
	dissolves := func(v *ir.Value) bool { return v.Op == ir.OpBlock && int(v.ID) < len(early) && !early[v.ID] }
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		switch {
		case dissolves(v):
			b.Visit(v.Ctl.Regions[0])
		case v.Op == ir.OpExit && dissolves(v.Target()):
			for i, r := range v.Ctl.Results {
				r.ReplaceWith(v.Args[i])
			}
		case v.Op == ir.OpIf && early[v.ID]:
			// The block takes over the Control, and with it the results and all exits.
			block, arms := b.NewConstruct(ir.OpBlock, 1), v.Ctl.Regions
			block.Ctl, v.Ctl = v.Ctl, block.Ctl
			block.Ctl.Owner, block.Ctl.Regions, v.Ctl.Owner, v.Ctl.Regions = block, v.Ctl.Regions, v, arms
			b.Arm(block, 0, func() {
				b.Keep(v)
				b.Op(ir.OpUnreachable)
			})
		default:
			b.Keep(v)
		}
	})
}

type exits struct {
	rules exitRules
	open  []*openConstruct
	far   map[*ir.Value]*farGoal
}

type openConstruct struct {
	*ir.Value
	role     role
	next     *ir.Value   // of a loop: the block that continue leaves
	passedBy []*ir.Value // the goals of the exits that it stopped
}

// A farGoal is a construct that an exit reaches in stages.
type farGoal struct {
	flag    *ir.Value
	results []*ir.Value // variables
}

func (x *exits) enter(v *ir.Value) *openConstruct {
	c := &openConstruct{Value: v, role: asBlock}
	switch {
	case v.Op == ir.OpIf:
		c.role = asIf
	case v.Op == ir.OpSwitch:
		c.role = asSwitch
	case v.Op == ir.OpLoop:
		c.role = asLoop
		if shape := analysis.ShapeOfLoop(v); shape.Continue != nil && (!x.rules.forStatement || shape.FitsFor()) {
			c.next = shape.Continue
		}
	case len(x.open) > 0 && x.open[len(x.open)-1].next == v:
		c.role = asContinue
	}
	x.open = append(x.open, c)
	return c
}

func (x *exits) leave() { x.open = x.open[:len(x.open)-1] }

// obstacle returns the innermost construct that stops a jump to goal, or nil.
func (x *exits) obstacle(goal *ir.Value) *openConstruct {
	at := len(x.open) - 1
	for x.open[at].Value != goal {
		at--
	}
	stops := asLoop | asSwitch | asBlock
	switch x.open[at].role {
	case asLoop:
		stops = x.rules.stopBreak
	case asContinue:
		stops = x.rules.stopContinue
	}
	for _, c := range slices.Backward(x.open[at+1:]) {
		if c.role&stops != 0 {
			return c
		}
	}
	return nil
}

func (x *exits) find(r ir.Region) {
	for _, v := range r {
		if v.Op == ir.OpExit && x.obstacle(v.Target()) != nil {
			x.far[v.Target()] = &farGoal{}
		}
		if v.Op.Is(ir.Construct) {
			x.enter(v)
			for _, inner := range v.Ctl.Regions {
				x.find(inner)
			}
			x.leave()
		}
	}
}

func (x *exits) rewrite(b *ir.Builder, v *ir.Value) {
	switch {
	case v.Op.Is(ir.Construct):
		c := x.enter(v)
		if goal := x.far[v]; goal != nil {
			goal.declare(b, c)
		}
		b.Keep(v)
		x.leave()
		for _, goal := range c.passedBy {
			b.If(b.Load(x.far[goal].flag), func() { x.approach(b, goal) }, nil)
		}
	case v.Op == ir.OpExit && x.obstacle(v.Target()) != nil:
		goal := x.far[v.Target()]
		for i, arg := range v.Args {
			b.Store(goal.results[i], arg)
		}
		b.Store(goal.flag, b.Bool(true))
		x.approach(b, v.Target())
	default:
		b.Keep(v)
	}
}

func (g *farGoal) declare(b *ir.Builder, c *openConstruct) {
	for _, r := range c.Ctl.Results {
		g.results = append(g.results, b.Var(r.Name, r.Type))
	}
	name := "done"
	if c.role == asContinue {
		name = "skip"
	}
	g.flag = b.Var(name, b.Number(ir.Bool))
	b.Store(g.flag, b.Bool(false))
}

// approach leaves goal with the results that were stored for it, or else what is in the way.
func (x *exits) approach(b *ir.Builder, goal *ir.Value) {
	var results []*ir.Value
	c := x.obstacle(goal)
	if c == nil {
		for _, variable := range x.far[goal].results {
			results = append(results, b.Load(variable))
		}
		b.Exit(goal, results...)
		return
	}
	// A switch lets a continue through, but not the break that leaves a loop in its way.
	for inner := x.obstacle(c.Value); inner != nil; inner = x.obstacle(c.Value) {
		c = inner
	}
	if !slices.Contains(c.passedBy, goal) {
		c.passedBy = append(c.passedBy, goal)
	}
	for _, r := range c.Ctl.Results {
		results = append(results, b.Undef(r.Type))
	}
	b.Exit(c.Value, results...)
}
