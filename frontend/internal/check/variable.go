package check

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// A variable is what a variable, field or enum case has beyond a symbol.
type variable struct {
	typed.Var
	init      Expr // of a local, only if that never changes
	initState progress
	param     *typed.Var // that the name of a parameter stands for, in place of Var
	input     *typed.Var // a run-time input that the initializer of a local reads
	byBranch  bool       // that input instead decides whether an assignment to it runs
	source    *typed.Var // the interface value whose conformer decides the type of a local

	index int // in the storage of its struct: its own place, that of its word, or noStorage
	// A bit field has bitWidth bits of that word, from bitOffset up. Any other field's width is 0.
	bitOffset, bitWidth int

	// isWaiting is set while its initializer is left unchecked, since isNamed is not. See skim.go.
	isWaiting, isNamed bool

	previous *symbol // the enum case before it
}

func (v *variable) target() *typed.Var {
	if v.param != nil {
		return v.param
	}
	return &v.Var
}

// varOf resolves the type of a variable that is not local.
func (c *checker) varOf(sym *symbol) *variable {
	v := sym.variable
	switch sym.state {
	case started:
		if v.Type == nil {
			v.Type = c.failType(sym.pos(), "the type of %s depends on itself", sym.name)
		}
		return v
	case finished:
		return v
	}
	sym.state, v.Storage = started, storageOf(sym)
	defer c.leave(c.enter(sym.header))
	switch d := sym.syntax.(type) {
	case *syntax.VarDecl:
		c.resolveVar(sym, d)
		c.applyGLSLStorage(sym)
	case *syntax.BufferDecl:
		v.Type = c.bufferType(d, c.selfType(sym.holder))
	default:
		v.Type = c.selfType(sym.holder)
	}
	sym.state = finished
	return v
}

func storageOf(sym *symbol) typed.Storage {
	mods := sym.head.Mods
	d, _ := sym.syntax.(*syntax.VarDecl)
	hasInit := d != nil && (d.Init != nil || d.Outside != nil)
	constant := mods.Has(syntax.Const | syntax.Let | syntax.Constexpr)
	// Slang's "in float3 p;" and "const float k = 2;" at file scope. HLSL makes uniforms of both.
	constIsUniform := sym.scope.file.dialect.constIsUniform
	isGlobalVarying := mods.Has(syntax.In|syntax.Out) && sym.scope.isNamespace() && !constIsUniform
	isPlainConstant := constant && hasInit && !constIsUniform
	isStaticConst := mods.Has(syntax.Static) && constant
	switch {
	case mods.Has(syntax.GroupShared):
		return typed.GroupShared
	case isSpecializationConstant(sym.head):
		return typed.Uniform
	case sym.scope.isNamespace() && hasOwnStorageClass(sym.attrs):
		return typed.Static
	case isStaticConst && (hasInit || !sym.scope.isLocal()):
		return typed.Constant
	case mods.Has(syntax.Static), isGlobalVarying:
		return typed.Static
	case sym.scope.members:
		return typed.Member
	case sym.scope.isLocal():
		return typed.Local
	case isPlainConstant && !mods.Has(syntax.Uniform):
		return typed.Constant
	}
	return typed.Uniform
}

func (c *checker) bufferType(d *syntax.BufferDecl, content *Type) *Type {
	name := "ConstantBuffer"
	if d.Texture {
		name = "TextureBuffer"
	} else if d.Storage {
		name = syntax.StorageBlockType
	}
	found := c.appendVisible(nil, c.builtin(name), 0)
	if len(found) == 0 {
		return c.unsupported(d.At, "%s", name).Type()
	}
	args := []*Type{content}
	if d.Layout != nil {
		args = append(args, c.typeExpr(d.Layout))
	}
	return c.instantiateType(d.At, found, args)
}

func (c *checker) resolveVar(sym *symbol, d *syntax.VarDecl) {
	v := sym.variable
	var t *Type
	if !c.isInferred(d) {
		t = c.declaredVarType(&v.Var, d)
	}
	if t == nil || t.IsUnsized() && d.Init != nil {
		v.initState = started
		v.init = c.initializer(d, t)
		v.initState, t = finished, v.init.Type()
	}
	v.Type = t
}

// isInferred reports whether a variable takes the type of its initializer.
func (c *checker) isInferred(d *syntax.VarDecl) bool {
	id, ok := d.Type.(*syntax.Ident)
	saysAuto := ok && id.Name == "auto"
	return d.Type == nil || saysAuto && len(c.lookup(id.Name, true)) == 0
}

func (c *checker) declaredVarType(v *typed.Var, d *syntax.VarDecl) *Type {
	c.checkPointerVariable(d)
	t := c.typeOfDeclaration(v, d)
	if t == c.Void {
		return c.failType(d.At, "a variable cannot be void")
	}
	return t
}

// initializer checks the initializer of a variable. The type t is nil if it is to be inferred.
func (c *checker) initializer(d *syntax.VarDecl, t *Type) Expr {
	if d.Init == nil {
		return c.fail(d.At, "%s needs a type or an initializer", d.Name)
	}
	x := c.argument(d.Init)
	if l, ok := x.(*initList); ok && len(l.elems) == 0 && t != nil {
		if samples := c.samplesOf([]syntax.Expr{d.Type}, []*Type{t}); samples != nil {
			return c.defaultOfHeld(l.At, samples[0])
		}
	}
	if t != nil {
		return c.convertStored(x, t)
	}
	x = c.fixLiteral(c.value(x))
	isVoidLet := c.dialect().voidLets && d.Mods.Has(syntax.Let) && !d.Mods.Has(syntax.Static) && c.fn != nil
	if x.Type() == c.Void && !isVoidLet {
		return c.fail(d.At, "a variable cannot be void")
	}
	return x
}

// Init implements typed.Checker.
func (c *checker) Init(v *typed.Var) Expr {
	switch owner := v.Symbol.(type) {
	case *symbol:
		if owner.kind == symVar && !owner.scope.isLocal() {
			return c.initOf(owner)
		}
	case *instance:
		if owner.state == started {
			return c.fail(v.Pos, "the value of %s depends on itself", v.Name)
		}
		if owner.state == pending {
			owner.state = started
			saved := c.enter(owner.sym.header)
			c.origin = owner
			if init := c.initOf(owner.sym); init != nil && c.withinBounds(owner) {
				owner.init = c.instantiate(init, owner.args, 0)
			}
			c.leave(saved)
			owner.state = finished
		}
		return owner.init
	}
	return nil
}

// initOf returns the initializer of a variable that is not local, in terms of the generic parameters.
func (c *checker) initOf(sym *symbol) Expr {
	v := c.varOf(sym)
	d, ok := sym.syntax.(*syntax.VarDecl)
	switch {
	case !ok:
		return c.anonymousDefault(sym)
	case v.initState == started:
		return c.fail(sym.pos(), "the value of %s depends on itself", sym.name)
	case v.initState == finished:
		return v.init
	case !c.descend(d.At):
		return c.bad(d.At)
	}
	defer c.ascend()
	defer c.leave(c.enter(sym.header))
	v.initState = started
	if d.Outside != nil {
		defined := *d
		defined.Init, d = c.enterDefinition(sym, d.Outside), &defined
	}
	if d.Init != nil {
		v.init = c.initializer(d, v.Type)
		if v.Storage == typed.Constant {
			v.init = c.evaluate(v.init)
		}
	} else if v.Storage == typed.Static {
		// No check would report a static that lacks its members' defaults.
		v.init = c.implicitValue(d, v.Type)
		if v.init == nil {
			v.init = c.legacyValue(d.At, v.Type)
		}
	}
	v.initState = finished
	return v.init
}

// variable returns a use of a variable or a field.
func (c *checker) variable(pos diag.Pos, m member, recv Expr) Expr {
	sym := m.sym
	if sym.scope.isLocal() {
		return c.local(pos, sym)
	}
	v := c.varOf(sym)
	c.noteName(sym)
	switch {
	case v.Storage == typed.Member:
		return c.field(pos, c.object(pos, m, recv), m)
	case sym.inInterface():
		return c.requiredConstant(pos, m, recv)
	case v.Type == c.Text && v.Storage != typed.Static && hasInitializer(sym):
		return c.initOf(sym) // no host can give a string
	}
	static := c.staticVar(sym, m.args)
	return &typed.Name{Node: node(pos, static.Type), Var: static}
}

// staticVar returns the instance of a variable outside functions.
func (c *checker) staticVar(sym *symbol, args []*Type) *typed.Var {
	v := &c.varOf(sym).Var
	if len(args) == 0 {
		return v
	}
	key := instanceKey{sym: sym, args: c.List(args)}
	if c.instances.statics[key] == nil {
		own := c.substVar(v, substitution{args: args})
		own.Symbol = &instance{sym: sym, args: args, depth: c.depth() + 1}
		c.instances.statics[key] = own
	}
	return c.instances.statics[key]
}

func (c *checker) genericVar(x *overloads, explicit []*Type) Expr {
	m := x.members[0]
	args, why := c.completeArgs(m.sym, m.args, explicit)
	if why != nil {
		return c.fail(x.At, "cannot use %s: %s", x.name, why())
	}
	m.args = args
	if m.sym.template {
		m.sym, m.args = c.templateInstance(c.specialization(m.sym, args)), nil
	}
	return c.variable(x.At, m, nil)
}

// requiredConstant returns a static constant that an interface asks of its conformers.
func (c *checker) requiredConstant(pos diag.Pos, m member, recv Expr) Expr {
	self, t := last(m.args), c.subst(m.sym.variable.Type, m.args)
	switch {
	case self.IsDynamic() && recv != nil:
		return c.byConformer(recv, t, func(concrete, _, t *Type) Expr {
			return c.convert(c.staticMember(pos, concrete, m.sym.name), t)
		})
	case self.IsDynamic():
		return c.fail(pos, "%s needs a type that conforms to %s, not the interface itself", m.sym.name, self)
	case !self.IsAbstract():
		return c.instantiate(c.initOf(m.sym), m.args, pos)
	case t.Kind == typed.Enum || t.Kind == typed.Scalar && !t.Scalar.IsFloat():
		return c.valueExpr(pos, c.associated(m.sym, m.args), t)
	}
	return c.deferOnTypes(pos, t, []*Type{self, t}, func(types []*Type) Expr {
		return c.convert(c.staticMember(pos, types[0], m.sym.name), types[1])
	})
}

// local returns a use of a variable or parameter of a function.
func (c *checker) local(pos diag.Pos, sym *symbol) Expr {
	v := sym.variable.target()
	if v.Type == nil {
		return c.fail(pos, "%s is used in its own declaration", sym.name)
	}
	x := &typed.Name{Node: node(pos, v.Type), Var: v}
	if c.fn != nil && sym.scope.owner == c.fn.sym {
		return x
	}
	if k := c.folded(x); k != nil {
		return k
	}
	if c.fn.enclosing() != nil {
		return c.capture(pos, v)
	}
	return c.fail(pos, "%s belongs to the function around this declaration, and cannot be used inside it", sym.name)
}

func isSpecializationConstant(d *typed.DeclHead) bool { return d.Attrs.Has(typed.AttrSpecialization) }
