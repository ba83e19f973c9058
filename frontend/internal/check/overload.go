package check

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// A call is a question for overload resolution.
type call struct {
	pos      diag.Pos
	name     string
	members  []member
	recv     Expr // or nil
	explicit []*Type
	samples  []Expr // see overloads
	args     []Expr
}

// A match is a candidate that fits a call.
type match struct {
	member   member
	sym      *symbol // the candidate, or the instance of it if it is a template
	args     []*Type
	cost     int
	defaults int // arguments that the call leaves out
}

// isExact reports whether m, which may be nil, converts no argument.
func (m *match) isExact() bool { return m != nil && m.cost == 0 }

// isCandidate reports whether a call can pick m. A prototype leaves that to its definition, and a
// specialization to its template.
func (c *checker) isCandidate(m member) bool {
	return m.sym.signature != nil && !c.isSuperseded(m.sym) && !isSpecialization(m.sym)
}

// bestMatch returns the candidate that fits best, or nil, and one that fits as well, or nil.
func (c *checker) bestMatch(k *call) (best, rival *match) {
	for _, m := range k.members {
		c.pollCancel()
		if !c.isCandidate(m) {
			continue
		}
		found, why := c.match(k, m)
		if why != nil {
			continue
		}
		if best == nil {
			best = found
		} else if order := c.compare(k, found, best); order < 0 {
			best, rival = found, nil
		} else if order == 0 && found.sym != best.sym {
			rival = found
		}
	}
	return best, rival
}

// compare is negative if a fits better than b. The first of its tests that tells them apart decides.
//
//	void f(float x);  void f<T>(T x);
//	f(1.0); // both cost nothing, so the one that is not generic wins
//	f(1);   // the generic one converts nothing, and wins
func (c *checker) compare(k *call, a, b *match) int {
	x, y := a.member, b.member
	for _, order := range [...]int{
		prefer(c.canUse(x), c.canUse(y)),
		a.cost - b.cost,
		prefer(!x.sym.isBuiltin(), !y.sym.isBuiltin()),
		prefer(!x.isFromInterface(), !y.isFromInterface()),
		x.scopesOut() - y.scopesOut(),
		prefer(!x.sym.signature.memberwise, !y.sym.signature.memberwise),
		prefer(len(x.sym.own()) == 0, len(y.sym.own()) == 0),
		x.rank - y.rank,
		a.defaults - b.defaults,
		c.priority(y.sym) - c.priority(x.sym),
		prefer(x.sym.isDefined(), y.sym.isDefined()),
	} {
		if order != 0 {
			return order
		}
	}
	if mutates := isMutating(&x.sym.signature.Func); mutates != isMutating(&y.sym.signature.Func) && k.recv != nil {
		// Of a const method and its mutating twin, the one that suits the object wins.
		suits := mutates == (c.unwritable(k.recv) == nil)
		return prefer(suits, !suits)
	}
	if order := c.specificity(y.sym) - c.specificity(x.sym); order != 0 || !x.sym.isBuiltin() {
		return order
	}
	return 1 // among the prelude's declarations, the first wins
}

// prefer orders two candidates by a virtue that each may have. It is negative if only the first has it.
func prefer(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

func (c *checker) priority(sym *symbol) int {
	// A call may need the rank before the declaration is validated.
	if a := sym.attrs.Find(typed.AttrOverloadRank); a != nil && len(a.Syntax.Args) == 1 {
		defer c.leave(c.enter(sym.scope))
		rank, _ := c.constInt(a.Syntax.Args[0], "an overload's rank")
		return int(rank)
	}
	return 0
}

// specificity measures how much a generic asks of its arguments: by the structure of its
// parameters, and then by its constraints.
func (c *checker) specificity(sym *symbol) int {
	const perPart = 64
	total := 0
	for _, p := range sym.signature.Params {
		total += perPart * int(p.Type.Size)
		if p.Type.IsPack() {
			total -= perPart
		}
	}
	for g := sym.header.generics; g != nil; g = g.outer {
		total -= len(g.own)
		for _, k := range c.constraintsOf(g) {
			total += 2 + 2*len(c.withInherited(nil, []*Type{k.bound}, k.subject))
		}
	}
	return total
}

// match tries one candidate: it infers the generic arguments, and sums the costs of converting the
// call's arguments. It converts nothing and reports nothing.
func (c *checker) match(k *call, m member) (*match, reason) {
	found := match{member: m, sym: m.sym, args: m.args}
	f := c.signatureOf(m.sym)
	if why := c.checkArity(m.sym, len(k.args)); why != nil {
		return nil, why
	}
	if len(m.sym.own()) > 0 {
		var why reason
		found.args, why = c.inferCall(k, m)
		if why != nil {
			return nil, why
		}
		if m.sym.template && !typed.AnyGeneric(found.args) {
			found.sym, why = c.funcInstance(m.sym, found.args)
			if why != nil {
				return nil, why
			}
			f, found.args = c.signatureOf(found.sym), nil
		}
	} else if len(k.explicit) > 0 {
		return nil, func() string { return "it is not generic" }
	} else if why := c.unmetConstraint(m.sym, m.args); why != nil {
		return nil, why
	}
	next := 0
	for i, p := range f.Params {
		t := c.subst(p.Type, found.args)
		args := argumentsFor(f.Params[i:], k.args[next:])
		if len(args) == 0 && !p.Type.IsPack() {
			found.defaults++
		}
		if p.Type.IsPack() && len(t.PackElements()) != len(args) {
			return nil, because("%s takes %s, not %d", p.Name, plural(len(t.PackElements()), "argument"), len(args))
		}
		for j, arg := range args {
			want := t
			if p.Type.IsPack() {
				want = t.PackElements()[j]
			}
			cost := c.argumentCost(arg, p.Dir, want)
			if m.sym.scope.file.dialect.exactCalls {
				cost = c.exactCost(arg, want)
			}
			next++
			if cost == impossible {
				return nil, argumentMismatch(next, arg, p.Dir, want)
			}
			found.cost += cost
		}
	}
	result := found
	return &result, nil
}

func argumentMismatch(n int, arg Expr, dir typed.Dir, want *Type) reason {
	return func() string {
		if dir != typed.In {
			return fmt.Sprintf("argument %d is written to, so it must be a variable of type %s, but it is %s",
				n, want, spellType(arg))
		}
		return fmt.Sprintf("argument %d is %s, which does not convert to %s", n, spellType(arg), want)
	}
}

// argumentsFor returns those of the remaining arguments that the first of the remaining parameters takes.
func argumentsFor(params []*typed.Var, args []Expr) []Expr {
	if params[0].Type.IsPack() {
		return args[:shareOf(len(args), params, func(p *typed.Var) bool { return p.Type.IsPack() })]
	}
	return args[:min(1, len(args))]
}

func (c *checker) checkArity(sym *symbol, n int) reason {
	params := sym.signature.Params
	least, most := c.requiredArguments(sym), len(params)
	packs := 0
	for _, p := range params {
		if p.Type.IsPack() {
			least, most, packs = least-1, impossible, packs+1
		}
	}
	if packs > 1 && n > least && (n-least)%packs != 0 {
		return because("its %d packs cannot share %s evenly", packs, plural(n-least, "argument"))
	}
	if least <= n && n <= most {
		return nil
	}
	return func() string {
		switch {
		case least == most:
			return fmt.Sprintf("it takes %s, not %d", plural(most, "argument"), n)
		case n < least:
			return fmt.Sprintf("it takes at least %s, not %d", plural(least, "argument"), n)
		}
		return fmt.Sprintf("it takes at most %s, not %d", plural(most, "argument"), n)
	}
}

func (c *checker) argumentCost(arg Expr, dir typed.Dir, t *Type) int {
	switch {
	case dir == typed.In || arg.Type() == t || t == c.Invalid:
		return c.cost(arg, t)
	case isName(arg) || c.convertPlace(arg, t) == nil:
		return impossible
	case dir == typed.Ref && c.isArithmetic(t) && !c.isSameInAllInstances(arg.Type(), t):
		return impossible
	}
	return min(c.cost(arg, t), costLossy) + costLossy
}

func (c *checker) inferCall(k *call, m member) ([]*Type, reason) {
	in := c.newInference(m.sym, m.args)
	if why := in.setExplicit(k.explicit); why != nil {
		return nil, why
	}
	params, rest := m.sym.signature.Params, k.args
	for i, p := range params {
		args := argumentsFor(params[i:], rest)
		rest = rest[len(args):]
		// A later out parameter of an intrinsic, as in sincos(x, s, c), takes the type of the earlier ones.
		followsOthers := p.Dir == typed.Out && m.sym.isBuiltin() && i > 0
		switch {
		case p.Type.IsPack():
			types := make([]*Type, len(args))
			for j, arg := range args {
				types[j] = arg.Type()
			}
			in.unify(p.Type, c.Pack(types...))
		case len(args) == 0:
		case p.Dir != typed.In && !isName(args[0]) && !followsOthers:
			in.unify(p.Type, args[0].Type())
		case p.Dir == typed.Out && in.isKnown(p.Type):
		default:
			in.propose(p.Type, args[0])
		}
	}
	return in.args, in.finish()
}

// resolveCall returns the one candidate that fits best, or reports why there is none.
func (c *checker) resolveCall(k *call) *match {
	best, rival := c.bestMatch(k)
	switch {
	case best == nil:
		c.reportNoMatch(k)
		return nil
	case rival != nil && !c.hasInvalidSignature(best.sym) && !c.hasInvalidSignature(rival.sym):
		c.errorf(k.pos, "the call of %s with (%s) is ambiguous", k.name, spellTypes(k.args)).
			Notef(best.sym.pos(), "it could be %s", c.spellSignature(best.member)).
			Notef(rival.sym.pos(), "or %s", c.spellSignature(rival.member))
		return nil
	case !c.canUse(best.member):
		c.inaccessible(k.pos, best.sym)
		return nil
	case c.refuses(k.pos, best.sym):
		return nil
	}
	c.recordUse(k.pos, best.member.sym)
	return best
}

func (c *checker) hasInvalidSignature(sym *symbol) bool {
	return c.hasInvalidParameter(&sym.signature.Func)
}

func (c *checker) hasInvalidParameter(f *typed.Func) bool {
	return slices.ContainsFunc(f.Params, func(p *typed.Var) bool { return p.Type == c.Invalid })
}

func (c *checker) reportNoMatch(k *call) {
	k.members = slices.DeleteFunc(slices.Clone(k.members), func(m member) bool { return !c.isCandidate(m) })
	isFaulty := func(m member) bool { return c.hasInvalidSignature(m.sym) }
	if slices.ContainsFunc(k.members, isFaulty) && c.report.HasErrors() {
		return
	}
	if len(k.members) != 1 {
		c.noteCandidates(c.errorf(k.pos, "no overload of %s takes (%s)", k.name, spellTypes(k.args)), k)
		return
	}
	m := k.members[0]
	_, why := c.match(k, m)
	c.errorf(k.pos, "cannot call %s with (%s): %s", k.name, spellTypes(k.args), why()).
		Notef(notePos(m.sym), "it is declared as %s", c.spellSignature(m))
}

// notePos returns where a note about sym points: nowhere, if it is built in.
func notePos(sym *symbol) diag.Pos {
	if sym.isBuiltin() {
		return 0
	}
	return sym.pos()
}

// noteCandidates says why each candidate does not fit.
func (c *checker) noteCandidates(d *diag.Diagnostic, k *call) {
	const most = 8
	if c.isSpeculative() {
		return
	}
	for i, m := range k.members {
		if i == most {
			d.Notef(0, "and %d more", len(k.members)-most)
			return
		}
		if _, why := c.match(k, m); why != nil {
			d.Notef(notePos(m.sym), "%s does not fit: %s", c.spellSignature(m), why())
		}
	}
}

func (c *checker) spellSignature(m member) string {
	var out strings.Builder
	out.WriteString(m.sym.name)
	args := slices.Clip(m.args)
	for i, p := range m.sym.own() {
		out.WriteString([...]string{"<", ", "}[min(i, 1)] + p.name)
		args = append(args, p.typ)
	}
	if len(m.sym.own()) > 0 {
		out.WriteString(">")
	}
	out.WriteString("(")
	required := c.requiredArguments(m.sym)
	for i, p := range c.signatureOf(m.sym).Params {
		if i > 0 {
			out.WriteString(", ")
		}
		out.WriteString(spellParameter(p, c.subst(p.Type, args)))
		if i >= required {
			out.WriteString(" = ...")
		}
	}
	out.WriteString(")")
	if d, ok := m.sym.syntax.(*syntax.FuncDecl); ok && d.ConstThis {
		out.WriteString(" const")
	}
	return out.String()
}

// spellParameter spells p as it would be declared with the type t.
func spellParameter(p *typed.Var, t *Type) string {
	direction := [...]string{typed.Out: "out ", typed.InOut: "inout ", typed.Ref: "ref "}[p.Dir]
	return direction + strings.TrimSpace(t.String()+" "+p.Name)
}
