package bwsl

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
)

// An env is the place where the translation stands.
type env struct {
	*translator
	scope *scope
	stage *stage
	*frame
}

// at returns the env of a declaration in s.
func (t *translator) at(s *scope) *env { return &env{t, s, t.neutral, &frame{}} }

// declareModule enters the names of a module. What they mean is worked out later, or on
// first use, since their order does not matter.
func (t *translator) declareModule(m *module) {
	m.scope = &scope{module: m, namespace: t.namespace(nil, m.name.Text)}
	e := t.at(m.scope)
	for _, u := range m.units {
		for _, r := range u.records {
			e.declareRecord(r)
		}
		for _, en := range u.enums {
			e.declareEnum(en)
		}
		for _, c := range u.constraints {
			e.declareConstraint(c)
		}
		for _, a := range u.aliases {
			alias := &typ{kind: aliasType, name: a.name.Text}
			alias.resolve = func() { alias.elem = e.anyType(a.typ) }
			e.declareType(a.name, alias)
		}
		e.declareItems(&u.items)
		e.declareTables(u)
	}
	for _, u := range m.units {
		for _, p := range u.passes {
			m.markOptional(p)
		}
		for _, f := range u.functions {
			if f.pass != nil {
				m.markOptional(f.pass)
			}
		}
	}
}

func (t *translator) defineModule(m *module) {
	e := t.at(m.scope)
	for _, u := range m.units {
		e.defineTables(u)
	}
	for _, u := range m.units {
		e.definePasses(u)
		if m.pipeline {
			e.checkRules(u.rules)
		}
	}
}

// later runs a step of the translation once every name is declared.
func (t *translator) later(step func()) { t.pending = append(t.pending, step) }

// declareType makes sure that the type's mistakes are found even if nothing uses it.
func (e *env) declareType(n name, ty *typ) bool {
	if !e.defineType(e.scope, n, ty) {
		return false
	}
	e.later(func() { ty.ready() })
	if ty.decl != nil {
		add(e.scope.namespace, ty.decl)
	}
	return true
}

// qualified returns the name that tells a type of this scope from all others.
func (e *env) qualified(n name) string {
	if e.scope.module.pipeline {
		return n.Text
	}
	return e.scope.module.name.Text + "::" + n.Text
}

func (e *env) declareRecord(r *record) {
	decl := &syntax.AggregateDecl{DeclHead: head(r.name)}
	ty := &typ{kind: recordType, name: e.qualified(r.name), decl: decl}
	ty.resolve = func() {
		names := nameSet{}
		for _, f := range r.fields {
			if e.unique(names, "field", f.name) {
				ty.addField(decl, f.name, e.storedType(f.typ, "a field"))
			}
		}
	}
	if !e.declareType(r.name, ty) {
		return
	}
	e.declareMethods(r.methods, ty, decl)
	for _, f := range r.fields {
		if same := e.methods[f.name.Text]; same != nil && same[len(same)-1].self == ty {
			e.alsoFields[f.name.Text] = true
		}
	}
}

func (ty *typ) addField(decl *syntax.AggregateDecl, n name, of *typ) {
	ty.fields = append(ty.fields, typedField{n, of})
	decl.Members = append(decl.Members, varDecl(n, 0, of.expr(n.Pos), nil))
}

func (e *env) declareConstraint(c *constraint) {
	ty := &typ{kind: constraintType, name: c.name.Text}
	for _, n := range c.members {
		options := []*typ{builtinType(n.Text)}
		if earlier := e.scope.types[n.Text]; earlier != nil && earlier.kind == constraintType {
			options = earlier.options
		} else if options[0] == nil {
			e.errorf(n.Pos, "%s is neither a built-in type nor an earlier constraint", n)
			continue
		}
		for _, option := range options {
			if !slices.ContainsFunc(ty.options, func(o *typ) bool { return o.name == option.name }) {
				ty.options = append(ty.options, option)
			}
		}
	}
	e.declareType(c.name, ty)
}

func (e *env) declareItems(items *items) {
	e.declareLost(items.lost)
	for _, c := range items.constants {
		e.declareConstant(c)
	}
	for _, f := range items.functions {
		if e.scope.functions == nil {
			e.scope.functions = map[string][]*routine{}
		}
		if f.isConst {
			e.errorf(f.name.Pos, "only a method can be const")
		}
		r := &routine{function: f, scope: e.scope}
		e.scope.functions[f.name.Text] = append(e.scope.functions[f.name.Text], r)
		e.checkTest(f)
		e.checkLater(r)
	}
}

func (e *env) declareConstant(c *variable) {
	if !e.scope.module.pipeline && e.scope.pass == nil && !isLiteral(c.value) {
		e.errorf(c.value.Pos(), "a module's constant must be one literal")
	}
	v := &value{kind: readOnly, decl: varDecl(c.name, syntax.Static|syntax.Const, ident(c.At, "void"), nil)}
	v.resolve = func(v *value) {
		v.typ = e.storedType(c.typ, "a global constant")
		if c.keyword == "eval" {
			v.known = e.mustConvert(c.value, v.typ, "the value of an eval variable")
		} else {
			v.known = e.tryConvert(c.value, v.typ)
		}
	}
	if !e.defineValue(e.scope, c.name, v) {
		return
	}
	add(e.scope.namespace, v.decl)
	e.later(func() {
		v.decl.Type = v.ready().typ.expr(c.typ.Pos())
		v.decl.Init = e.initializer(c.value, v.typ)
	})
}

func isLiteral(x syntax.Expr) bool {
	if u, ok := x.(*syntax.Unary); ok && u.Op == syntax.Sub {
		x = u.X
	}
	_, ok := x.(*syntax.Literal)
	return ok
}
