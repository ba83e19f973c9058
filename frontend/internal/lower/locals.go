package lower

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// locals is what a body knows about its variables and loops. A variable that keeps its first
// value needs no memory, which spares the passes most of their work.
type locals struct {
	vars      map[*typed.Var]place
	uses      map[*typed.Var]usage
	continued map[*typed.Loop]bool
	declaring *typed.Var // whose initializer is being lowered
}

type usage uint8

const (
	written     usage = 1 << iota // after its initializer
	indexed                       // in a way that needs an address
	expired                       // declared in a case that the survey has left
	hoisted                       // and then used in a later one
	readsItself                   // named by its own initializer
)

// maxSpareLocals keeps the tables of a huge function, which are slow to clear, from being reused.
const maxSpareLocals = 256

func (l *lowerer) takeLocals() *locals {
	if n := len(l.spare); n > 0 {
		s := l.spare[n-1]
		l.spare = l.spare[:n-1]
		return s
	}
	return &locals{vars: map[*typed.Var]place{}, uses: map[*typed.Var]usage{}, continued: map[*typed.Loop]bool{}}
}

func (l *lowerer) releaseLocals(s *locals) {
	if len(s.vars) <= maxSpareLocals {
		clear(s.vars)
		clear(s.uses)
		clear(s.continued)
		l.spare = append(l.spare, s)
	}
}

// bind gives a variable its first value.
func (b *body) bind(v *typed.Var, x *ir.Value) {
	b.host.NoteModifiers(v.Type, v.Mods)
	if v.Storage == typed.Local && v.Mods.Has(syntax.NoDiff) {
		x = b.detach(x)
	}
	if x.Type.Space == ir.Handle {
		b.vars[v] = endless{memory{x}}
		return
	}
	if use := b.uses[v]; use&written != 0 || use&indexed != 0 && !x.IsConst() {
		b.Store(b.allocate(v), x)
		return
	}
	b.describe(v, x)
	if x.IsConst() {
		b.vars[v] = constantPlace(v, x)
		return
	}
	if x.Name == "" && x.ID != 0 {
		x.Name = v.Name
	}
	b.vars[v] = value{x}
}

// allocate gives a variable memory.
func (b *body) allocate(v *typed.Var) *ir.Value {
	if b.exposed.has(v) {
		b.vars[v] = memory{b.globalFor(v)}
		return b.globalFor(v)
	}
	b.host.NoteModifiers(v.Type, v.Mods)
	addr := b.Var(v.Name, b.typeOf(v.Type))
	if v.Storage == typed.Local && v.Mods.Has(syntax.NoDiff) && b.prog.HasDerivatives {
		addr.Flags |= ir.NoDiff
	}
	if v.Pos != 0 {
		addr.Pos = v.Pos
	}
	b.vars[v] = memory{addr}
	b.describe(v, addr)
	b.openQueries(addr)
	return addr
}

// survey records how the code under n uses variables and loops. It reports whether anything
// precise is mentioned. Then all arithmetic in the function is, as any of it might contribute.
func (s *locals) survey(n typed.Tree) (precise bool) {
	var declaring *typed.Var
	var visit func(typed.Tree) bool
	visit = func(n typed.Tree) bool {
		switch n := n.(type) {
		case *typed.Name:
			if use := s.uses[n.Var]; use&expired != 0 {
				s.uses[n.Var] |= hoisted
			} else if n.Var == declaring {
				s.uses[n.Var] |= readsItself
			}
			precise = precise || n.Var.Mods.Has(syntax.Precise)
		case *typed.Declare:
			declaring = n.Var
			typed.Walk(n.Init, visit)
			declaring = nil
			return false
		case *typed.Switch:
			s.surveySwitch(n, visit)
			return false
		case *typed.Continue:
			s.continued[n.Target] = true
		default:
			s.surveyPlaces(n)
		}
		return true
	}
	typed.Walk(n, visit)
	return precise
}

func (s *locals) surveySwitch(n *typed.Switch, visit func(typed.Tree) bool) {
	typed.Walk(n.Tag, visit)
	for _, c := range n.Cases {
		for _, stmt := range c.Stmts {
			typed.Walk(stmt, visit)
		}
		for _, stmt := range c.Stmts {
			if d, ok := stmt.(*typed.Declare); ok {
				s.uses[d.Var] |= expired
			}
		}
	}
}

func (s *locals) surveyPlaces(n typed.Tree) {
	switch n := n.(type) {
	case *typed.Assign:
		s.mark(n.Place, written)
	case *typed.AddressOf:
		s.mark(n.X, written)
	case *typed.Update:
		s.mark(n.Place, written)
	case *typed.Assembly:
		for i, w := range n.Code.Quoted() {
			if w.Text == syntax.QuoteAddress {
				s.mark(n.Operands[i], written)
			}
		}
	case *typed.Choice:
		for _, place := range n.Places {
			s.mark(place, written)
		}
	case *typed.Index:
		if _, fixed := n.I.(*typed.Const); !fixed && n.X.Type().Kind != typed.Vector {
			s.mark(n.X, indexed)
		}
	case *typed.Field:
		if n.X.Type().IsUnion() {
			s.mark(n.X, indexed)
		}
	case *typed.Access:
		if changesReceiver(n.Get) || changesReceiver(n.Set) || changesReceiver(n.Ref) {
			s.mark(n.Recv, written)
		}
	case *typed.Call:
		if changesReceiver(n.Func) {
			s.mark(n.Recv, written)
		}
		for i, p := range n.Func.Params {
			if p.PassesAddress() {
				s.mark(n.Args[i], written)
			}
		}
	}
}

func changesReceiver(f *typed.Func) bool { return f != nil && hasReceiver(f) && f.This.Dir != typed.In }

func (s *locals) mark(e typed.Expr, use usage) {
	switch e := root(e).(type) {
	case *typed.Name:
		s.uses[e.Var] |= use
	case *typed.Construct: // a pack of places
		for _, part := range e.Args {
			s.mark(part, use)
		}
	}
}

// root returns the expression that the place e is stored in.
func root(e typed.Expr) typed.Expr {
	for {
		switch part := e.(type) {
		case *typed.Field:
			e = part.X
		case *typed.Index:
			e = part.X
		case *typed.Swizzle:
			e = part.X
		case *typed.BitField:
			e = part.X
		case *typed.Convert:
			e = part.X
		case *typed.Unwrap:
			e = part.X
		default:
			return e
		}
	}
}
