package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// Some modifiers belong to a type, and pass through typedefs and generic arguments to whatever is
// declared with it. A type as it is written may have them, always outermost. A declaration takes
// them off and keeps them, so expressions never meet them.
//
//	typedef row_major float4x4 Transform;
//	Transform world; // a float4x4, in a variable that is row_major

const (
	orderMods = syntax.RowMajor | syntax.ColumnMajor
	texelMods = syntax.Unorm | syntax.Snorm
	typeMods  = orderMods | texelMods | interpolationMods | syntax.Const | syntax.Volatile | syntax.Precise |
		syntax.GloballyCoherent | syntax.ReadOnly | syntax.WriteOnly | syntax.Ordered
)

// split parts a written type from its modifiers.
func split(t *Type) (*Type, syntax.Modifiers) {
	if t.Kind == typed.Qualified {
		return t.Args[0], syntax.Modifiers(t.Int)
	}
	return t, 0
}

func unqualified(t *Type) *Type {
	t, _ = split(t)
	return t
}

// qualify adds modifiers to a written type. A stated order of matrices replaces the type's, and
// that of a pragma yields to it.
func (c *checker) qualify(written *Type, added syntax.Modifiers) *Type {
	t, mods := split(written)
	switch elem := t.Innermost(); {
	case elem.Kind != typed.Matrix && !elem.IsAbstract(), mods.Has(orderMods) && added.Has(syntax.FromPragma):
		added &^= orderMods
	case added.Has(orderMods):
		mods &^= orderMods
	}
	mods |= added & typeMods
	if mods == 0 {
		return t
	}
	return c.Intern(typed.Qualified, nil, int64(mods), t)
}

// modifiedType resolves a type that some modifiers stand before.
func (c *checker) modifiedType(e syntax.Expr, mods syntax.Modifiers) *Type {
	if mods.Has(syntax.FromPragma) && c.isDependent(e) {
		mods &^= orderMods // dxc applies the pragma before it knows a template's arguments
	}
	return c.qualify(c.writtenType(e), mods)
}

// isDependent reports whether a type is spelled with a parameter of a template.
func (c *checker) isDependent(e syntax.Expr) bool {
	switch e := e.(type) {
	case *syntax.ArrayType:
		return c.isDependent(e.Elem)
	case *syntax.Instance:
		return slices.ContainsFunc(e.Args, c.isDependent)
	case *syntax.Ident:
		if c.builtinType(e.Name) == nil {
			found := c.lookup(e.Name, true)
			return len(found) > 0 && found[0].sym.kind == symParam
		}
	}
	return false
}

// typeOfDeclaration resolves the type of a variable, and gives the variable the type's modifiers.
func (c *checker) typeOfDeclaration(v *typed.Var, d *syntax.VarDecl) *Type {
	t, mods := split(c.modifiedType(d.Type, d.Mods&(orderMods|syntax.FromPragma)))
	v.Mods = v.Mods&^orderMods | mods
	return t
}

// keptArgs returns the generic arguments of a type with the modifiers that make it another type:
// const in a template, as in C++, and the order of a matrix in Slang.
func (c *checker) keptArgs(sym *symbol, written []*Type) []*Type {
	kept := orderMods | syntax.Ordered
	switch {
	case sym.isBuiltin(), slices.ContainsFunc(sym.own(), func(p *symbol) bool { return p.param().Pack }):
		kept = 0
	case sym.kind == symAlias:
		kept = typeMods
	case sym.template:
		kept = syntax.Const | syntax.Ordered
	}
	args := make([]*Type, len(written))
	for i, arg := range written {
		t, mods := split(arg)
		args[i] = c.qualify(t, mods&kept)
	}
	return args
}

// passOnModifiers gives a built-in type what the modifiers of its contents mean: a buffer records the order
// of matrices in its layout, and a texture is unorm or snorm as its texels are.
func (c *checker) passOnModifiers(pos diag.Pos, written, contents *Type) *Type {
	t, own := split(written)
	_, mods := split(contents)
	hasLayout := len(t.Args) == 2 || t.Is(typed.Pointer)
	hasPlainLayout := hasLayout && last(t.Args).IsBuiltin() && len(last(t.Args).Args) == 0
	if mods.Has(orderMods) && t.IsPointer() && !hasPlainLayout {
		c.unsupported(pos, "an order of matrices for what this points to; put the matrix in a struct")
	}
	if mods.Has(orderMods) && hasPlainLayout {
		wrapper := "__ColumnMajor"
		if mods.Has(syntax.RowMajor) {
			wrapper = "__RowMajor"
		}
		args := slices.Clone(t.Args)
		args[len(args)-1] = c.preludeType(pos, wrapper, last(args))
		t = c.rebuild(t, args)
	}
	if t.Is(typed.DescriptorHandle) {
		own |= mods & (syntax.GloballyCoherent | syntax.Ordered)
	}
	return c.qualify(t, own|mods&texelMods)
}

// applyWritten is apply for a place where the modifiers of an argument count.
func (c *checker) applyWritten(written *Type, s substitution) *Type {
	t, mods := split(written)
	var inherited syntax.Modifiers
	if p := t.Innermost(); p.Kind == typed.Param && p.Decl.Index < len(s.args) && s.args[p.Decl.Index] != nil {
		_, inherited = split(s.args[p.Decl.Index])
	}
	t = c.apply(t, s)
	if inherited|mods == 0 {
		return t
	}
	return c.qualify(c.qualify(t, inherited), mods)
}

// applyToStruct substitutes in the arguments of a struct, which may keep their modifiers.
func (c *checker) applyToStruct(t *Type, s substitution) *Type {
	args := make([]*Type, len(t.Args))
	for i, arg := range t.Args {
		args[i] = c.applyWritten(arg, s)
	}
	return unqualified(c.passOnIfBuiltin(0, declOf(t), c.rebuild(t, c.keptArgs(declOf(t), args)), args))
}

func (c *checker) passOnIfBuiltin(pos diag.Pos, sym *symbol, t *Type, written []*Type) *Type {
	if !sym.isBuiltin() || len(written) == 0 || written[0].Kind != typed.Qualified {
		return t
	}
	return c.passOnModifiers(pos, t, written[0])
}

func isQualified(t *Type) bool { return t != nil && t.Kind == typed.Qualified }

// builtinMods returns the modifiers that vector, matrix or Array has from its arguments.
func builtinMods(name string, written []*Type) syntax.Modifiers {
	if len(written) == 0 {
		return 0
	}
	_, mods := split(written[0])
	if name == "matrix" && len(written) == 4 {
		mods |= map[int64]syntax.Modifiers{1: syntax.RowMajor, 2: syntax.ColumnMajor}[written[3].Int]
	}
	return mods & (orderMods | texelMods)
}
