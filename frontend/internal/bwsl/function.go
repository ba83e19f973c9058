package bwsl

import (
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
)

// A routine is a function in its scope.
type routine struct {
	*function
	scope  *scope
	self   *typ                  // of a method
	owner  *syntax.AggregateDecl // receives a method's copies
	copies map[*stage]*syntax.FuncDecl
	key    string // tells overloads apart, once it is needed
}

// A frame is the state of the translation of one body.
type frame struct {
	self    *typ
	result  *typ
	isStage bool
	// sawBadStmt is set once a statement with a syntax error has been passed.
	sawBadStmt bool
	// bareVariants lets variants go by their bare names, as in rules.
	bareVariants bool
	pointers
	unrolling
}

func (e *env) declareMethods(methods []*function, self *typ, owner *syntax.AggregateDecl) {
	for _, f := range methods {
		if f.result == nil {
			e.errorf(f.name.Pos, "a method cannot return a stage or a pass")
			continue
		}
		r := &routine{function: f, scope: e.scope, self: self, owner: owner}
		e.methods[f.name.Text] = append(e.methods[f.name.Text], r)
		e.checkLater(r)
	}
}

// checkLater has the function checked whether it is called or not.
func (e *env) checkLater(r *routine) {
	if r.result != nil {
		e.later(func() { e.copyFor(r, e.neutral) })
	}
}

// copyFor returns the translation of r that a stage calls.
func (t *translator) copyFor(r *routine, caller *stage) *syntax.FuncDecl {
	if !t.staged[r.name.Text] {
		caller = t.neutral
	}
	if decl := r.copies[caller]; decl != nil {
		return decl
	}
	keepsSelf := r.self != nil && (r.isConst || r.self.kind != recordType) // an enum's methods cannot change it
	decl := &syntax.FuncDecl{DeclHead: head(r.name), ConstThis: keepsSelf}
	if r.copies == nil {
		r.copies = map[*stage]*syntax.FuncDecl{}
	}
	r.copies[caller] = decl
	if caller != t.neutral || t.needsIO[decl.Name] {
		decl.Mods |= syntax.OnDemand
	}
	switch {
	case r.owner != nil:
		decl.Name = t.methodName(decl.Name, caller)
		r.owner.Members = append(r.owner.Members, decl)
	case caller == t.neutral:
		add(r.scope.namespace, decl)
	default:
		add(t.namespace(r.scope.namespace, caller.namespace.Name), decl)
	}
	t.later(func() { (&env{t, r.scope.child(), caller, &frame{self: r.self}}).function(r, decl) })
	return decl
}

// methodName returns the name of a method's copy. Unlike a function, a method is picked by the
// type of its receiver, so a call can only name it.
func (t *translator) methodName(name string, caller *stage) string {
	switch {
	case caller != t.neutral && t.staged[name]:
		return name + "@" + caller.name
	case t.alsoFields[name]: // the shared tree has one scope for both
		return name + "()"
	}
	return name
}

// signature spells the parameters' types, by which a function hides one of an outer scope.
func (t *translator) signature(r *routine) string {
	if r.key == "" {
		var key strings.Builder
		for _, p := range r.params {
			key.WriteString(t.at(r.scope).anyType(p.typ).name + ",")
		}
		r.key = "(" + key.String() + ")"
	}
	return r.key
}

// function translates r into decl.
func (e *env) function(r *routine, decl *syntax.FuncDecl) {
	if r.self != nil && r.self.kind == recordType {
		for _, f := range r.self.ready().fields {
			e.defineValue(e.scope, f.name, &value{kind: selfField, typ: f.typ})
		}
		e.scope = e.scope.child()
	}
	e.pointed = r.pointed
	params := e.parameters(r.params, decl)
	result := e.anyType(r.result)
	if result.kind != voidType {
		result = e.storedType(r.result, "a result")
		if result.kind == arrayType {
			result = e.badType(r.result.Pos(), "a function cannot return an array; return a struct that holds it")
		}
	}
	e.result = result
	decl.Result = result.expr(r.result.Pos())
	if r.body != nil {
		decl.Body = e.block(r.body)
	} else {
		decl.Body = e.arms(r, params, result)
	}
	e.finishPointers(decl.Body)
}

// parameters declares the parameters. Each one whose type is a constraint gets a template
// parameter, and the constraint's name stands for the first of those.
func (e *env) parameters(params []*field, decl *syntax.FuncDecl) (typed []typedField) {
	outer := e.at(e.scope)
	e.scope = e.scope.child()
	for i, p := range params {
		n, ty := p.name, outer.anyType(p.typ)
		if ty.kind == constraintType {
			ty = e.bindConstraint(word(p.typ.Pos(), ty.name), ty, decl)
		} else {
			ty = e.storedType(p.typ, "a parameter")
		}
		if n.Text == "" {
			n.Text = "_" + strconv.Itoa(i)
		}
		v := &value{typ: ty, local: n.Text}
		if !e.defineValue(e.scope, n, v) || isOutputWord(n.Text) {
			v.local = e.fresh(n.Text)
		}
		local := word(n.Pos, v.local)
		decl.Params = append(decl.Params, varDecl(local, 0, ty.expr(p.typ.Pos()), nil))
		typed = append(typed, typedField{local, ty})
		if slices.Contains(e.pointed, n.Text) {
			e.hoist(n, v, ident(n.Pos, local.Text))
		}
	}
	return typed
}

func (e *env) bindConstraint(n name, c *typ, decl *syntax.FuncDecl) *typ {
	bound := &typ{kind: genericType, name: c.name, options: c.options}
	if e.scope.types[c.name] == nil {
		e.defineType(e.scope, n, bound)
	} else {
		bound.name = e.fresh(c.name)
	}
	if decl.Generics == nil {
		decl.Generics = &syntax.Generics{Template: true}
	}
	options := &syntax.InitList{ExprAt: exprAt(n)}
	for _, option := range c.options {
		options.Elems = append(options.Elems, option.expr(n.Pos))
	}
	g := decl.Generics
	g.Params = append(g.Params, &syntax.GenericParam{DeclHead: head(word(n.Pos, bound.name))})
	oneOf := &syntax.Constraint{At: n.Pos, Kind: syntax.OneOf, Subject: bound.expr(n.Pos), Bound: options}
	g.Where = append(g.Where, oneOf)
	return bound
}
