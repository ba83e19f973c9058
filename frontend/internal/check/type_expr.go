package check

import (
	"fmt"
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/frontend/internal/universe"
	"github.com/slir-lang/slir/ir/diag"
)

// typeExpr resolves an expression that must be a type.
func (c *checker) typeExpr(e syntax.Expr) *Type { return unqualified(c.writtenType(e)) }

// writtenType is typeExpr, with the type's modifiers.
func (c *checker) writtenType(e syntax.Expr) *Type {
	x := c.typeOperand(e)
	if t := c.asWrittenType(x); t != nil {
		return c.reduce(t)
	}
	return c.notAType(x)
}

// boundExpr resolves a base or a constraint, where IFunc may stand without arguments as a marker.
func (c *checker) boundExpr(e syntax.Expr) *Type {
	if id, ok := e.(*syntax.Ident); ok && id.Name == "IFunc" {
		if found := c.lookup(id.Name, true); len(found) > 0 && found[0].sym.isBuiltin() {
			return c.Invalid
		}
	}
	return c.typeExpr(e)
}

// typeOperand is expr, but prefers a type to a variable with the same name.
func (c *checker) typeOperand(e syntax.Expr) Expr {
	x := c.typeOperandForm(e)
	c.recordType(e, x)
	return x
}

func (c *checker) typeOperandForm(e syntax.Expr) Expr {
	switch e := e.(type) {
	case *syntax.Ident:
		if t := c.builtinType(e.Name); t != nil && t != c.Text {
			return c.typeName(e.At, t)
		}
		if found := c.lookup(e.Name, true); len(found) > 0 {
			return c.denote(e.At, e.Name, found, nil)
		}
	case *syntax.Instance:
		return c.instanceExpr(e, c.typeOperand(e.X))
	}
	return c.expr(e)
}

// asType returns the type that an operand names, or nil if it is something else.
func (c *checker) asType(x Expr) *Type {
	if t := c.asWrittenType(x); t != nil {
		return unqualified(t)
	}
	return nil
}

func (c *checker) asWrittenType(x Expr) *Type {
	switch x := x.(type) {
	case *typeName:
		return c.qualify(x.named, x.mods)
	case *bad:
		return c.Invalid
	case *builtinName:
		if x.name == "vector" || x.name == "matrix" {
			return c.builtinInstance(x.At, x.name, nil)
		}
	case *overloads:
		if sym := x.members[0].sym; sym.kind.isType() {
			if own := sym.own(); len(own) == 1 && own[0].param().Pack {
				return c.failType(x.At, "%s needs generic arguments; for none, write %[1]s<>", x.name)
			}
			return c.instantiateType(x.At, x.members, nil)
		}
	}
	return nil
}

func (c *checker) notAType(x Expr) *Type {
	if _, isSet := x.(*overloads); !isSet && c.isBad(x) && !isName(x) {
		return c.Invalid
	}
	return c.failType(x.Pos(), "expected a type, but this is %s", describe(x))
}

// compoundType resolves the forms that can only be types.
func (c *checker) compoundType(e syntax.Expr) *Type {
	switch e := e.(type) {
	case *syntax.ArrayType:
		elem, mods := split(c.writtenType(e.Elem))
		return c.qualify(c.arrayType(e.At, elem, e.Len), mods)
	case *syntax.ModifiedType:
		if e.Mods.Has(syntax.Const) && c.dialect().strictDeclarations && !c.scope.isLocal() {
			c.errorf(e.At, "in Slang, const marks a variable, and cannot be a part of a type")
		}
		return c.modifiedType(e.Type, e.Mods)
	case *syntax.PointerType:
		return c.pointerType(e)
	case *syntax.FuncType:
		parts := []*Type{c.typeExpr(e.Result)}
		for _, p := range e.Params {
			parts = append(parts, c.typeExpr(p))
		}
		return c.Intern(typed.Function, nil, 0, parts...)
	case *syntax.DeclaredType:
		return c.inlineType(e.Decl)
	}
	return c.Invalid
}

// inlineType finds the type that a declaration just before a variable declares.
func (c *checker) inlineType(d syntax.Decl) *Type {
	for s := c.scope; s != nil; s = s.parent {
		if sym := c.decls.inline[inlineKey{d, s.names}]; sym != nil {
			return c.selfType(sym)
		}
	}
	return c.Invalid
}

// An inlineKey is a declaration of a type with its place: a template declares it many times.
type inlineKey struct {
	decl  syntax.Decl
	names *table
}

func (c *checker) arrayType(pos diag.Pos, elem *Type, length syntax.Expr) *Type {
	if length == nil {
		return c.arrayOf(pos, elem, nil)
	}
	return c.arrayOf(length.Pos(), elem, c.lengthValue(c.value(c.expr(length)), "the length of an array"))
}

// maxArrayLen keeps every index within an int.
const maxArrayLen = 1<<31 - 1

func (c *checker) arrayOf(pos diag.Pos, elem, length *Type) *Type {
	switch {
	case elem == c.Void:
		return c.failType(pos, "an array cannot hold void")
	case elem.IsUnsized() && c.dialect().strictDeclarations && length != nil:
		return c.failType(pos, "only the first length of an array can be left out")
	case length == nil:
		return c.Intern(typed.Array, nil, 0, elem)
	case length.Kind == typed.Value && (length.Int < 0 || length.Int > maxArrayLen):
		return c.failType(pos, "an array cannot have %d elements", length.Int)
	}
	t := c.Intern(typed.Array, nil, 0, elem, length)
	if t != c.Invalid {
		c.postponeHeld(pos, t)
	}
	return t
}

// genericArg resolves a type, or a constant that stands where a type could.
func (c *checker) genericArg(e syntax.Expr) *Type { return unqualified(c.writtenArg(e)) }

func (c *checker) writtenArg(e syntax.Expr) *Type {
	x := c.expr(e)
	if t := c.asWrittenType(x); t != nil {
		return c.reduce(t)
	}
	if all, ok := x.(*expansion); ok && isSymbolic(all.pattern) {
		return c.Expansion(c.asGenericValue(all.pattern))
	}
	// In HLSL a variable may hide a type of its name, which is then meant unless the variable is constant.
	id, ok := e.(*syntax.Ident)
	mayHideType := ok && c.dialect().separateTags && !isSymbolic(x)
	if mayHideType && len(c.lookup(id.Name, true)) > 0 {
		if _, isConst := c.value(x).(*typed.Const); !isConst {
			return c.typeExpr(e)
		}
	}
	return c.lengthValue(c.value(x), "a generic argument that is not a type")
}

func (c *checker) writtenArgs(list []syntax.Expr) []*Type {
	args := make([]*Type, len(list))
	for i, e := range list {
		args[i] = c.writtenArg(e)
	}
	return args
}

func allUnqualified(written []*Type) []*Type {
	if !slices.ContainsFunc(written, isQualified) {
		return written
	}
	args := make([]*Type, len(written))
	for i, t := range written {
		args[i] = unqualified(t)
	}
	return args
}

// instanceExpr checks x<args>.
func (c *checker) instanceExpr(e *syntax.Instance, x Expr) Expr {
	written := c.writtenArgs(e.Args)
	args := allUnqualified(written)
	if slices.Contains(args, c.Invalid) {
		return c.bad(e.At)
	}
	switch x := x.(type) {
	case *bad:
		return x
	case *builtinName:
		return c.typeName(x.At, c.qualify(c.builtinInstance(x.At, x.name, args), builtinMods(x.name, written)))
	case *typeName:
		// Inside a template, its name alone is the instance.
		if t := x.named; t.Kind == typed.Struct && declOf(t).template {
			return c.typeName(x.At, c.instantiateType(x.At, []member{{sym: declOf(t)}}, c.keptArgs(declOf(t), written)))
		}
		if x.named == c.Invalid {
			return c.bad(e.At)
		}
	case *overloads:
		switch first := x.members[0]; {
		case first.sym.kind.isType():
			t := c.instantiateType(x.At, x.members, c.keptArgs(first.sym, written))
			return c.typeName(x.At, c.passOnIfBuiltin(x.At, first.sym, t, written))
		case first.sym.kind == symVar:
			return c.genericVar(x, args)
		}
		applied := *x
		applied.explicit, applied.samples = args, c.samplesOf(e.Args, args)
		return &applied
	}
	return c.fail(e.At, "%s is not generic, so it takes no arguments in <>", describe(x))
}

// instantiateType applies the one of some generic types that the arguments fit.
func (c *checker) instantiateType(pos diag.Pos, members []member, explicit []*Type) *Type {
	if len(members) == 1 && members[0].sym.name == "" {
		return c.Invalid
	}
	var problem reason
	for _, m := range members {
		if isSpecialization(m.sym) || !m.sym.kind.isType() {
			continue
		}
		args, why := c.completeArgs(m.sym, m.args, explicit)
		if why == nil {
			why = c.unmetConstraint(m.sym, args)
		}
		switch {
		case why != nil:
			problem = why
			continue
		case len(explicit) == 0 && c.dialect().strictDeclarations && m.sym.attrs.Has(typed.AttrExplicit):
			return c.failType(pos, "in Slang, %s needs the type of its elements, as in %[1]s<float4>", m.sym.name)
		case !c.canUse(m):
			return c.inaccessible(pos, m.sym).Type()
		case c.refuses(pos, m.sym):
			return c.Invalid
		case m.sym.template && m.sym.kind == symAlias && !typed.AnyGeneric(args):
			return c.aliased(c.templateInstance(m.sym, args))
		}
		c.recordUse(pos, m.sym)
		t := c.declaredAsWritten(m.sym, args)
		c.checkSize(pos)
		c.checkContent(pos, unqualified(t))
		c.checkPointerType(pos, t)
		return t
	}
	if problem == nil {
		return c.failType(pos, "%s is not a generic type", members[0].sym.name)
	}
	return c.failType(pos, "cannot form a type from %s: %s", members[0].sym.name, problem())
}

// checkSize reports a type that has outgrown its bound since the last call.
func (c *checker) checkSize(pos diag.Pos) {
	if c.TakeOversized() {
		c.report.Errorf(c.blame(pos), "a type here is made of more than %d others; does a generic grow without end?",
			universe.MaxTypeSize)
	}
}

// refuses reports the use of a prelude declaration that is marked [__unsupported].
func (c *checker) refuses(pos diag.Pos, sym *symbol) bool {
	a := sym.attrs.Find(typed.AttrUnsupported)
	if a != nil {
		c.unsupported(pos, "%s", a.Text())
	}
	return a != nil
}

// A reason explains a mismatch, if it comes to that. Most are never asked.
type reason func() string

func because(format string, args ...any) reason {
	return func() string { return fmt.Sprintf(format, args...) }
}

// completeArgs returns all the generic arguments of sym, of which defaults supply the missing.
func (c *checker) completeArgs(sym *symbol, outer, explicit []*Type) ([]*Type, reason) {
	in := c.newInference(sym, outer)
	if why := in.setExplicit(explicit); why != nil {
		return nil, why
	}
	for _, p := range in.own {
		if slot := in.slot(p.typ); *slot == nil {
			*slot = in.fallback(p)
			if *slot == nil {
				return nil, because("it needs a generic argument for %s", p.name)
			}
		}
	}
	return in.args, nil
}
