package lower

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// A census lists the concrete types that values of each dynamic type can hold: those that the
// host registers, and those that the code wraps. The latter come to light only as the code is
// lowered, generic instances among them, so lowering starts over until a round finds no more.
// An interface with one conformer in use thus costs neither a union nor a switch.
type census struct {
	known map[*typed.Type][]typed.Conformer
	// found holds what this round has added. The round itself goes by known.
	found map[*typed.Type][]typed.Conformer
	// lastAt is where the latest was found.
	lastAt diag.Pos
	// runaway is set once an interface has outgrown maxConformers.
	runaway bool
	// vacant lists the calls on interfaces that have no conformer so far.
	vacant []*instance
}

// A generic that wraps an interface value in a new conformer makes ever more of them. These bound
// how often lowering starts over, and the conformers after which no generic one is added.
const (
	maxRounds     = 64
	maxConformers = 256
)

// settle ends a round, and reports whether it found nothing new.
func (c *census) settle() bool {
	if len(c.found) == 0 {
		return true
	}
	for t, all := range c.found {
		c.known[t] = all
	}
	c.found, c.vacant = nil, nil
	return false
}

// conformers returns the types that t holds in this round.
func (l *lowerer) conformers(t *typed.Type) []typed.Conformer {
	all, ok := l.census.known[t]
	if ok {
		return all
	}
	if l.census.known == nil {
		l.census.known = map[*typed.Type][]typed.Conformer{}
	}
	l.census.known[t] = nil
	for _, c := range l.prog.Conformers(t) {
		if l.admits(t, c.Type, declaredAt(c.Type)) {
			l.census.known[t] = append(l.census.known[t], c)
		}
	}
	return l.census.known[t]
}

// latest is conformers with the finds of this round.
func (l *lowerer) latest(t *typed.Type) []typed.Conformer {
	if all, ok := l.census.found[t]; ok {
		return all
	}
	return l.conformers(t)
}

func indexOf(all []typed.Conformer, concrete *typed.Type) int {
	return slices.IndexFunc(all, func(c typed.Conformer) bool { return c.Type == concrete })
}

// enroll makes concrete a conformer of t from the next round on.
func (l *lowerer) enroll(t, concrete *typed.Type, pos diag.Pos) {
	all := l.latest(t)
	if indexOf(all, concrete) >= 0 || !l.admits(t, concrete, pos) {
		return
	}
	if len(all) >= maxConformers && len(concrete.Args) > 0 {
		l.census.lastAt, l.census.runaway = pos, true
		return
	}
	tag := uint32(len(all))
	for slices.ContainsFunc(all, func(c typed.Conformer) bool { return c.Tag == tag }) {
		tag++
	}
	if l.census.found == nil {
		l.census.found = map[*typed.Type][]typed.Conformer{}
	}
	l.census.found[t], l.census.lastAt = append(slices.Clip(all), typed.Conformer{Type: concrete, Tag: tag}), pos
}

// admits refuses a conformer that would give t an infinite size.
func (l *lowerer) admits(t, concrete *typed.Type, pos diag.Pos) bool {
	if !l.contains(concrete, t, map[*typed.Type]bool{}) {
		return true
	}
	l.diags.Errorf(pos, "a value of type '%s' cannot hold a '%s', which itself holds a '%s'", t, concrete, t)
	return false
}

// contains reports whether a value of type outer can have one of type inner inside.
func (l *lowerer) contains(outer, inner *typed.Type, seen map[*typed.Type]bool) bool {
	if outer == inner || seen[outer] {
		return outer == inner
	}
	seen[outer] = true
	switch {
	case outer.Kind == typed.Array:
		return l.contains(outer.Elem(), inner, seen)
	case outer.IsPointer() || outer.Is(typed.WrappedPointer):
		return false
	case outer.IsBuiltin():
		return slices.ContainsFunc(outer.Args, func(arg *typed.Type) bool { return l.contains(arg, inner, seen) })
	case outer.IsDynamic():
		return slices.ContainsFunc(l.latest(outer), func(c typed.Conformer) bool {
			return l.contains(c.Type, inner, seen)
		})
	case outer.Kind == typed.Struct || outer.Kind == typed.Pack:
		return slices.ContainsFunc(l.prog.Fields(outer), func(v *typed.Var) bool {
			return l.contains(v.Type, inner, seen)
		})
	}
	return false
}

func (l *lowerer) reportVacant() {
	for _, inst := range l.census.vacant {
		t := inst.f.Dynamic()
		l.diags.Errorf(inst.firstAt, "no value of type '%s' is ever made, so '%s' has nothing to call", t, inst.f.Name).
			Notef(0, "name the types that the host passes with -conformance TYPE:%s=ID", t)
	}
}

// declaredAt returns the position of the declaration of t, or 0 if it has none.
func declaredAt(t *typed.Type) diag.Pos {
	if t.Decl == nil {
		return 0
	}
	return t.Decl.Pos
}
