package differentiate

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

const linearSuffix = ".linear"

// Linearize gives each forward derivative that is wanted its body. For a backward one it makes a
// forward one whose tangents are marked Linear, and leaves the rest to Transpose.
func Linearize(m *ir.Module, diags *diag.List) {
	if len(m.Derivatives) == 0 {
		return
	}
	l := &linearizer{program: newProgram(m, diags), variants: map[variant]*ir.Func{}, counts: map[*ir.Func]int{}}
	asked := m.Derivatives
	m.Derivatives = nil
	for _, d := range asked {
		if d.Kind == ir.WantForward {
			l.adopt(d.Func, d.Of)
		}
	}
	for _, d := range asked {
		switch d.Kind {
		case ir.WantBackward:
			if linear := l.root(d.Of, true); linear != nil {
				m.Derivatives = append(m.Derivatives, ir.Derivative{Kind: ir.WantTranspose, Func: d.Func, Of: linear})
			}
		case ir.WantTranspose, ir.CustomTranspose:
			m.Derivatives = append(m.Derivatives, d)
		}
	}
	for i := 0; i < len(l.queue); i++ {
		l.complete(l.queue[i])
	}
	l.dropBarriers()
}

type linearizer struct {
	*program
	variants map[variant]*ir.Func
	counts   map[*ir.Func]int // of the variants of each function
	queue    []*ir.Func
}

// A variant is a forward derivative for which some parameters have no tangent.
type variant struct {
	of       *ir.Func
	isMarked bool   // it awaits its transpose
	constant string // a byte for each parameter, 1 if it has none; or "" if all have one
}

func (v variant) takes(i int) bool { return v.constant == "" || v.constant[i] == 0 }

// maxVariants bounds those of one function, so that the code stays linear in size.
const maxVariants = 4

func (l *linearizer) later(f *ir.Func, build func()) {
	l.pending[f], l.queue = build, append(l.queue, f)
}

// adopt makes a function that is wanted the forward derivative of f.
func (l *linearizer) adopt(wanted, f *ir.Func) {
	key := variant{of: l.substitute(f)}
	isPlain := key.of.Flags&ir.Differentiable != 0 && l.links[link{key.of, ir.CustomForward}] == nil
	if isPlain && l.variants[key] == nil {
		l.variants[key] = wanted
		wanted.Flags = wanted.Flags&^ir.Library | key.of.Flags&ir.Library
		l.later(wanted, func() { l.define(wanted, key, f.Pos) })
		return
	}
	l.later(wanted, func() {
		if derivative := l.root(f, false); derivative != nil {
			wanted.Build(func(b *ir.Builder) { finish(b, b.Call(derivative, wanted.Params...)) })
		}
	})
}

// root returns the derivative of a function for all its inputs, or reports that there is none.
func (l *linearizer) root(f *ir.Func, isMarked bool) *ir.Func {
	derivative, _ := l.derivative(variant{of: l.substitute(f), isMarked: isMarked}, f.Pos)
	if derivative == nil {
		l.diags.Errorf(f.Pos, "a derivative of %s is wanted, but it is not differentiable", f.SourceName())
	}
	return derivative
}

// derivative returns a function for a variant, or for one with more tangents, and which that is. The
// function is nil if there is no such derivative.
func (l *linearizer) derivative(key variant, site diag.Pos) (*ir.Func, variant) {
	f := key.of
	forward, backward := l.links[link{f, ir.CustomForward}], l.links[link{f, ir.CustomBackward}]
	isCustom := key.isMarked && backward != nil || !key.isMarked && forward != nil
	if isCustom || l.variants[key] == nil && l.counts[f] >= maxVariants {
		key.constant = ""
	}
	switch {
	case l.variants[key] != nil:
		return l.variants[key], key
	case isCustom && !key.isMarked:
		return forward, key
	case !isCustom && f.Flags&ir.Differentiable == 0:
		return nil, key
	}

	g := l.declare(key)
	l.variants[key] = g
	l.counts[f]++
	if isCustom {
		g.Build(func(b *ir.Builder) { finish(b, b.Call(f, g.Params[:len(f.Params)]...)) })
		l.Derivatives = append(l.Derivatives, ir.Derivative{Kind: ir.CustomTranspose, Func: backward, Of: g})
	} else {
		l.later(g, func() { l.define(g, key, site) })
	}
	return g, key
}

func (l *linearizer) declare(key variant) *ir.Func {
	f := key.of
	var g *ir.Func
	if key.isMarked {
		g = l.newFunc(f, linearSuffix, f.Result)
		g.Flags |= f.Flags & (ir.PreferCheckpoint | ir.PreferRecompute)
	} else {
		g = l.newFunc(f, ".forward", f.Result)
		g.Flags |= ir.Differentiable | f.Flags&ir.NoDiffResult
		l.optimizer.Distrust(g) // it has no body yet
	}

	params := f.ForwardParams()
	for _, p := range params[:len(f.Params)] {
		g.AddParam(p.Name, p.Type).Flags = p.Flags
	}
	rest := params[len(f.Params):]
	add := func(p ir.DerivativeParam) {
		if key.isMarked && !l.IsLocation(p.Type) {
			p.Flags |= ir.Linear
		}
		g.AddParam(p.Name, p.Type).Flags = p.Flags
	}
	for i, p := range f.Params {
		if l.ParamTangent(p) != nil {
			if key.takes(i) {
				add(rest[0])
			}
			rest = rest[1:]
		}
	}
	for _, result := range rest {
		add(result)
	}
	return g
}

func (l *linearizer) define(g *ir.Func, key variant, site diag.Pos) {
	f := l.simplify(key.of)
	w := &forward{
		linearizer: l, activity: l.analyze(f, key.takes), isMarked: key.isMarked, site: site,
		values: make([]*ir.Value, f.NumIDs()), tangents: make([]*ir.Value, f.NumIDs()),
	}
	w.activity.reportLosses(site)

	rest := g.Params[len(f.Params):]
	for i, p := range f.Params {
		w.values[p.ID] = g.Params[i]
		if l.ParamTangent(p) != nil && key.takes(i) {
			w.tangents[p.ID], rest = rest[0], rest[1:]
		}
	}
	if len(rest) > 0 {
		w.result = rest[0]
	}
	g.Body = nil
	g.Build(func(b *ir.Builder) {
		w.b = b
		w.region(f.Body)
	})
}
