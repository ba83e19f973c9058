package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

// A signature is what a function, accessor, property or subscript has beyond a symbol.
type signature struct {
	typed.Func          // in terms of the generic parameters
	self       instance // of that Func
	defaults   []Expr   // by parameter, as they are asked for

	accessors *[3]*symbol // of a property

	linked     bool    // link has paired it with the other declarations of its name
	prototype  *symbol // an earlier declaration, which may have the defaults
	definition *symbol // the declaration that stands in for this one

	isWitness bool // it has been found to meet a requirement
	// isWaiting is set while its body is left unchecked, since isCalled is not. See skim.go.
	isWaiting, isCalled bool

	memberwise bool // the synthesized constructor
	required   int  // its arguments without defaults

	// Of an instance of a template:
	depth   int     // see instance
	problem string  // why its signature is invalid
	special *symbol // the explicit specialization that replaces it
}

// The accessors.
const (
	getter = iota
	setter
	referrer
)

func newSignature(sym *symbol, head typed.DeclHead) {
	sig := &signature{}
	sig.DeclHead, sig.self.sym = head, sym
	sig.Symbol = &sig.self
	sym.signature, sym.head = sig, &sig.DeclHead
}

func symbolOf(f *typed.Func) *symbol { return f.Symbol.(*instance).sym }

func (s *symbol) hasBody() bool {
	d, ok := s.syntax.(*syntax.FuncDecl)
	return ok && d.Body != nil
}

// isDefined reports whether a function is more than a prototype.
func (s *symbol) isDefined() bool { return s.hasBody() || s.isBuiltin() || s.kind != symFunc }

// isStatic reports whether a function or property has no this.
func isStatic(sym *symbol) bool {
	if owner := sym.scope.owner; owner != nil && owner.kind == symProperty {
		sym = owner
	}
	if sym.parent() == nil || sym.has(syntax.Static) {
		return true
	}
	return sym.signature.prototype != nil && sym.signature.prototype.has(syntax.Static)
}

func paramsOf(d syntax.Decl) []*syntax.VarDecl {
	switch d := d.(type) {
	case *syntax.FuncDecl:
		return d.Params
	case *syntax.PropertyDecl:
		return d.Params
	}
	return nil
}

// signatureOf resolves the parameters and result of a function, property or subscript.
func (c *checker) signatureOf(sym *symbol) *typed.Func {
	f := &sym.signature.Func
	if sym.state != pending {
		return f
	}
	sym.state, f.Result = started, c.Invalid
	defer c.leave(c.enter(sym.header))
	f.Args = sym.header.identity()
	sym.signature.self.args = f.Args
	if sym.template {
		// What depends on the parameters may make sense only in an instance.
		c.attempt(func() { c.resolveSignature(sym, f) })
	} else {
		c.resolveSignature(sym, f)
		c.checkInlineAttributes(f)
	}
	sym.state = finished
	return f
}

func (c *checker) resolveSignature(sym *symbol, f *typed.Func) {
	params := make([]*typed.Var, len(paramsOf(sym.syntax)))
	for i, d := range paramsOf(sym.syntax) {
		params[i] = c.parameter(d, sym)
	}
	f.Params = params
	switch d := sym.syntax.(type) {
	case *syntax.PropertyDecl:
		f.Result = c.typeExpr(d.Type)
		if f.Result == c.Void && sym.name != subscriptName {
			f.Result = c.failType(d.At, "a property cannot be void")
		}
	case *syntax.FuncDecl:
		f.Result, f.Constructor = c.Void, d.Kind == syntax.Constructor
		if d.Result != nil && f.Constructor {
			c.errorf(d.Result.Pos(), "a constructor has no result type")
		} else if d.Result != nil {
			f.Result = c.typeExpr(d.Result)
		}
		if d.Throws != nil {
			f.Throws = c.typeExpr(d.Throws)
		}
		if f.Result.Is(typed.Reference) {
			c.resolveReference(sym, f)
		}
		if !isStatic(sym) {
			byAttribute := sym.attrs.Has(typed.AttrMutating) || sym.attrs.Has(typed.AttrRef)
			byDefault := c.dialect().mutableThis && !d.ConstThis
			f.This = c.thisVar(sym, byAttribute || byDefault)
		}
		if f.Constructor && f.This != nil {
			f.Result, f.This.Storage, f.This.Dir = f.This.Type, typed.Local, typed.In
		} else if f.Constructor {
			f.Result = c.Invalid
		}
	}
}

func (c *checker) thisVar(sym *symbol, mutating bool) *typed.Var {
	s := sym.scope
	for !s.members {
		s = s.parent
	}
	head := typed.DeclHead{Name: "this", Pos: sym.head.Pos, Lang: sym.head.Lang}
	this := &typed.Var{DeclHead: head, Type: c.selfOf(s), Storage: typed.Parameter}
	if mutating {
		this.Dir = typed.Ref
	} else if sym.attrs.Has(typed.AttrConstRef) {
		this.Dir, this.Mods = typed.Ref, syntax.ConstRef
	}
	return this
}

func (c *checker) parameter(d *syntax.VarDecl, of *symbol) *typed.Var {
	v := &typed.Var{
		DeclHead: typed.DeclHead{
			Name: d.Name, Pos: d.At, Lang: of.head.Lang,
			Syntax: d, Mods: d.Mods, Attrs: recognize(d.Attrs, of.scope.file), Outer: of.head, Symbol: of,
		},
		Storage: typed.Parameter, Type: c.Invalid,
	}
	if d.Type != nil {
		v.Type = c.typeOfDeclaration(v, d)
	} else {
		c.errorf(d.At, "the parameter %s needs a type", d.Name)
	}
	switch {
	case d.Mods.Has(syntax.Ref | syntax.GroupShared), d.Mods.Has(syntax.ConstRef) && c.holds(v.Type, isAtomic):
		v.Dir = typed.Ref
	case d.Mods.Has(syntax.Out) && d.Mods.Has(syntax.In):
		v.Dir = typed.InOut
	case d.Mods.Has(syntax.Out):
		v.Dir = typed.Out
	case d.Modern:
		v.Mods |= syntax.Let
	}
	passesInPlace(v)
	if v.Type == c.Void {
		v.Type = c.failType(d.At, "a parameter cannot be void")
	}
	c.recordParameter(v)
	return v
}

// accessorsOf returns the getter, setter and ref accessor of a property, or nil for each that it lacks.
func (c *checker) accessorsOf(prop *symbol) *[3]*symbol {
	sig := prop.signature
	if sig.accessors != nil {
		return sig.accessors
	}
	sig.accessors = new([3]*symbol)
	c.signatureOf(prop)
	d := prop.syntax.(*syntax.PropertyDecl)
	decls := d.Accessors
	if len(decls) == 0 {
		head := syntax.DeclHead{At: d.At, Name: "get", Attrs: d.Attrs}
		decls = []*syntax.FuncDecl{{DeclHead: head, Kind: syntax.Accessor}}
	}
	s := prop.header.child(prop)
	defer c.leave(c.enter(s))
	for _, a := range decls {
		kind := slices.Index([]string{getter: "get", setter: "set", referrer: "ref"}, a.Name)
		if sig.accessors[kind] != nil {
			c.errorf(a.At, "%s already has a %s accessor", displayName(prop), a.Name)
			continue
		}
		sig.accessors[kind] = c.plainSymbol(a, s)
		c.resolveAccessor(sig.accessors[kind], prop, kind)
	}
	return sig.accessors
}

func (c *checker) resolveAccessor(sym, prop *symbol, kind int) {
	d, f, of := sym.syntax.(*syntax.FuncDecl), &sym.signature.Func, &prop.signature.Func
	sym.state, sym.signature.self.args = finished, of.Args
	f.Args, f.Result = of.Args, of.Result
	for _, p := range of.Params {
		own := *p
		f.Params = append(f.Params, &own)
	}
	if !isStatic(sym) {
		changes := kind == setter || kind == referrer && !sym.isBuiltin()
		f.This = c.thisVar(sym, sym.attrs.Has(typed.AttrMutating) || changes && !sym.attrs.Has(typed.AttrNonmutating))
	}
	if len(d.Params) > 1 || len(d.Params) == 1 && kind != setter {
		c.errorf(last(d.Params).At, "a set accessor has one parameter at most, and other accessors have none")
	}
	if kind != setter {
		return
	}
	head := typed.DeclHead{Name: "newValue", Pos: d.At, Outer: sym.head}
	value := &typed.Var{DeclHead: head, Storage: typed.Parameter}
	value.Type = of.Result
	if len(d.Params) > 0 {
		c.renameNewValue(value, d.Params[0])
	}
	c.recordParameter(value)
	f.Params, f.Result = append(f.Params, value), c.Void
}

func (c *checker) renameNewValue(value *typed.Var, d *syntax.VarDecl) {
	value.Name, value.Pos = d.Name, d.At
	if id, ok := d.Type.(*syntax.Ident); ok && d.Name == "" {
		value.Name = id.Name // in set(v), what looks like a type is the name
	} else if d.Type != nil {
		if t := c.typeExpr(d.Type); t != value.Type && t != c.Invalid && value.Type != c.Invalid {
			c.errorf(d.At, "the parameter of this set accessor must be %s, not %s", value.Type, t)
		}
	}
}

// defaultSyntax returns the default of parameter i, as a function or its prototype writes it.
func defaultSyntax(sym *symbol, i int) syntax.Expr {
	if params := paramsOf(sym.syntax); i < len(params) && params[i].Init != nil {
		return params[i].Init
	}
	if proto := sym.signature.prototype; proto != nil {
		return defaultSyntax(proto, i)
	}
	return nil
}

// requiredArguments counts the parameters up to the last one without a default.
func (c *checker) requiredArguments(sym *symbol) int {
	if sym.signature.memberwise {
		return sym.signature.required
	}
	n := len(sym.signature.Params)
	for n > 0 && defaultSyntax(sym, n-1) != nil {
		n--
	}
	return n
}

// defaultArgument returns the default of parameter i, in terms of the generic parameters.
func (c *checker) defaultArgument(sym *symbol, i int) Expr {
	sig := sym.signature
	if sig.defaults == nil {
		sig.defaults = make([]Expr, len(sig.Params))
	}
	switch sig.defaults[i].(type) {
	case nil:
	case *placeholder:
		return c.fail(sig.Params[i].Pos, "the default of %s depends on itself", sig.Params[i].Name)
	default:
		return sig.defaults[i]
	}
	p := sig.Params[i]
	sig.defaults[i] = c.placeholder(p.Pos, p.Type)
	defer c.leave(c.enter(sym.header))
	if sig.memberwise {
		sig.defaults[i] = c.memberDefault(p.Pos, p, sig.Result)
	} else {
		sig.defaults[i] = c.convert(c.argument(defaultSyntax(sym, i)), p.Type)
	}
	return sig.defaults[i]
}

// isSuperseded reports whether another declaration of the same function stands in for sym.
func (c *checker) isSuperseded(sym *symbol) bool {
	if !sym.signature.linked && !sym.isBuiltin() {
		c.link(sym)
	}
	return sym.signature.definition != nil
}

// link pairs the prototypes of a name with its definitions, and reports what is defined twice.
func (c *checker) link(sym *symbol) {
	byFirst, isCrowded := map[*typed.TypeDecl][]*symbol{}, sym.scope.crowd(sym.name) != nil
	sym.signature.linked = true
	for each := range sym.scope.find(sym.name).all() {
		if !each.isOverloadable() || each.scope.file != sym.scope.file || isSpecialization(each) {
			continue
		}
		c.pollCancel()
		each.signature.linked = true
		var first *typed.TypeDecl
		if isCrowded {
			first = c.firstStruct(each)
		}
		earlier := byFirst[first]
		i := slices.IndexFunc(earlier, func(other *symbol) bool { return c.isRedeclaration(other, each) })
		switch {
		case i < 0:
			byFirst[first] = append(earlier, each)
		case earlier[i].isDefined() && each.isDefined() && !specializesMember(each.syntax), each.inInterface():
			c.report.Errorf(each.pos(), "%s is already defined with these parameters", displayName(each)).
				Notef(earlier[i].pos(), "the earlier definition")
			each.signature.definition = earlier[i]
		case each.isDefined():
			c.joinPrototype(earlier[i], each)
			earlier[i] = each
		default:
			c.joinPrototype(each, earlier[i])
		}
	}
}

func (c *checker) joinPrototype(proto, def *symbol) {
	proto.signature.definition = def
	if def.signature.prototype == nil {
		def.signature.prototype = proto
	}
	if proto.has(syntax.Static) {
		def.signature.This = nil
	}
	a, b := c.subst(proto.signature.Result, def.signature.Args), def.signature.Result
	if a != b && a != c.Invalid && b != c.Invalid {
		c.report.Errorf(def.pos(), "%s returns %s here, but another declaration with the same parameters returns %s",
			def.name, b, a).
			Notef(proto.pos(), "the other declaration")
	}
}

func (c *checker) isRedeclaration(a, b *symbol) bool {
	if len(a.own()) != len(b.own()) || !c.sameParams(a, b) {
		return false
	}
	const forms = syntax.Prefix | syntax.Postfix
	x, xFunc := a.syntax.(*syntax.FuncDecl)
	y, yFunc := b.syntax.(*syntax.FuncDecl)
	bothFuncs := xFunc && yFunc
	if bothFuncs && (x.ConstThis != y.ConstThis || x.Mods&forms != y.Mods&forms) {
		return false
	}
	if bothFuncs && c.priority(a) != c.priority(b) {
		return false
	}
	for i, p := range a.own() {
		if q := b.own()[i]; p.param().IsValue != q.param().IsValue || p.param().Pack != q.param().Pack {
			return false
		}
	}
	if a.template || a.name == conversionName {
		// Templates may differ in ways that only their instances show.
		areTwoTemplates := a.template && a.hasBody() && b.hasBody()
		return c.subst(a.signature.Result, b.signature.Args) == b.signature.Result && !areTwoTemplates
	}
	return c.sameConstraints(a, b)
}

// sameConstraints reports whether two functions have the same where clauses, in the same order.
func (c *checker) sameConstraints(a, b *symbol) bool {
	aIsPlain, bIsPlain := a.header == a.scope, b.header == b.scope
	if aIsPlain || bIsPlain {
		return aIsPlain == bIsPlain
	}
	args := b.signature.Args
	same := func(j, k constraint) bool {
		return j.kind == k.kind && c.subst(j.subject, args) == k.subject && c.subst(j.bound, args) == k.bound
	}
	return slices.EqualFunc(c.constraintsOf(a.header.generics), c.constraintsOf(b.header.generics), same)
}

func (c *checker) sameParams(a, b *symbol) bool {
	f, g := c.signatureOf(a), c.signatureOf(b)
	return slices.EqualFunc(f.Params, g.Params, func(p, q *typed.Var) bool {
		return c.subst(p.Type, g.Args) == q.Type && (p.Dir == typed.In) == (q.Dir == typed.In) && q.Type != c.Invalid
	})
}

func isAtomic(t *Type) bool { return t.Is(typed.Atomic) }
