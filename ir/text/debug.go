package text

import (
	"math"
	"slices"

	"github.com/slir-lang/slir/ir"
)

// usesViewsOrDebug reports whether m has heaps, ordered resources, interlocks or the tables of a debugger,
// which came with version 2.
func usesViewsOrDebug(m *ir.Module) bool {
	found := m.Debug != nil || m.HasGlobal(ir.Ordered)
	found = found || slices.ContainsFunc(m.Globals, func(g *ir.Global) bool { return g.ViewOf != "" })
	for _, f := range m.Funcs {
		f.Walk(func(v *ir.Value) { found = found || v.IsInterlock() })
	}
	return found
}

// signatures lists the types that the scopes name.
func signatures(m *ir.Module) (types []*ir.Type) {
	if m.Debug != nil {
		for _, s := range m.Debug.Scopes {
			types = append(types, s.Signature...)
		}
	}
	return types
}

func (p *printer) debug(d *ir.Debug) {
	p.line(0, "")
	for i, s := range d.Scopes[1:] {
		p.file = ""
		p.putf("scope %d", i+1)
		if s.Function != "" {
			p.putf(" #function(%q", s.Function)
			for _, t := range s.Signature {
				p.put(", ", t.String())
			}
			p.put(")")
		}
		p.scope("copy", s.Origin)
		p.scope("scope", s.Parent)
		p.position(s.Pos)
		p.line(s.Pos)
	}
	for i, local := range d.Locals {
		p.file = ""
		p.putf("local %d %q: %q", i, local.Name, local.Type)
		if local.Param != 0 {
			p.putf(" #param(%d)", local.Param)
		}
		p.scope("scope", local.Scope)
		p.position(local.Pos)
		p.line(local.Pos)
	}
}

func (p *printer) scope(attribute string, s ir.ScopeID) {
	if s != 0 {
		p.putf(" #%s(%d)", attribute, s)
	}
}

// scopeNumber returns the reader of an attribute that names a scope.
func (p *parser) scopeNumber(s *ir.ScopeID) func() {
	return p.parens(func() {
		pos, n := p.pos(), p.count()
		if n > math.MaxUint16 {
			p.failAt(pos, "there is no scope %d", n)
		}
		*s = ir.ScopeID(n)
	})
}

// debugTables returns the module's, which its first scope or local makes.
func (p *parser) debugTables() *ir.Debug {
	if p.m.Debug == nil {
		p.m.Debug = ir.NewDebug()
	}
	return p.m.Debug
}

// numberOf reads the number of a row of a table, which must be the next.
func (p *parser) numberOf(what string, next int) {
	if pos, n := p.pos(), p.count(); n != next {
		p.failAt(pos, "expected %s %d, since they are numbered in order", what, next)
	}
}

func (p *parser) scope() {
	d, s := p.debugTables(), ir.Scope{Pos: p.pos()}
	if len(d.Scopes) > math.MaxUint16 {
		p.fail("a module has at most %d scopes", math.MaxUint16)
	}
	p.numberOf("scope", len(d.Scopes))
	p.attributes(nil, map[string]func(){
		"at": p.at(&s.Pos), "copy": p.scopeNumber(&s.Origin), "scope": p.scopeNumber(&s.Parent),
		"function": p.parens(func() {
			s.Function = p.quoted()
			for p.accept(",") {
				s.Signature = append(s.Signature, p.typ())
			}
		}),
	})
	d.AddScope(s)
}

func (p *parser) local() {
	d, local := p.debugTables(), ir.SourceLocal{Pos: p.pos()}
	p.numberOf("local", len(d.Locals))
	local.Name = p.quoted()
	p.expect(":")
	local.Type = p.quoted()
	p.attributes(nil, map[string]func(){
		"at": p.at(&local.Pos), "scope": p.scopeNumber(&local.Scope), "param": func() { p.counts(&local.Param) },
	})
	d.AddLocal(local)
}
