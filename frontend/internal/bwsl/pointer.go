package bwsl

import (
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
)

// A pointer never leaves its function, so all that it can refer to is known: the places of its
// type whose address that function takes. It becomes a struct that holds the number of one of
// them, and following it is a Choice among them. Once a pointer's number is known, as it nearly
// always is, the optimizer leaves only the one place.

const siteField = "site'"

// pointers is the part of a frame that tracks them.
type pointers struct {
	pointed []string                  // as in traits
	hoisted []syntax.Stmt             // the declarations of those variables, which every Choice must see
	sites   map[string][]syntax.Expr  // the places whose address is taken, by the name of their type
	choices map[*syntax.Choice]string // with the name of the type, as in sites
}

func (t *translator) pointerTo(elem *typ) *typ {
	if elem.kind == invalidType {
		return elem
	}
	name := elem.name + "^"
	if t.pointers[name] == nil {
		decl := &syntax.AggregateDecl{DeclHead: syntax.DeclHead{Name: name}}
		decl.Members = []syntax.Decl{varDecl(word(0, siteField), 0, ident(0, "int"), nil)}
		t.file.Decls = append(t.file.Decls, decl)
		t.pointers[name] = &typ{kind: pointerType, name: name, elem: elem, decl: decl}
	}
	// The same name may stand for a type of another pipeline.
	pointer := *t.pointers[name]
	pointer.elem = elem
	return &pointer
}

// hoist declares v at the start of the function, under a name of its own.
func (e *env) hoist(n name, v *value, init syntax.Expr) {
	v.local = e.fresh(n.Text)
	e.hoisted = append(e.hoisted, declare(varDecl(word(n.Pos, v.local), 0, v.typ.expr(n.Pos), init)))
}

// finishPointers completes a body, now that all its sites are known.
func (e *env) finishPointers(body *syntax.Block) {
	for choice, name := range e.choices {
		choice.Places = e.sites[name]
		e.nodes += len(choice.Places)
	}
	if e.nodes > maxNodes {
		e.errorf(body.At, "the program has more than %d operations once it is unrolled", maxNodes)
	}
	if e.hoisted != nil {
		body.Stmts = append(e.hoisted, body.Stmts...)
	}
}

// placeType returns the declared type of a variable, of a part of one, or of an address.
// It returns nil for any other expression.
func (e *env) placeType(x syntax.Expr) *typ {
	switch x := x.(type) {
	case *syntax.Ident:
		if v := e.scope.value(x.Name); v != nil {
			return v.typ
		}
		if x.Name == "self" {
			return e.self
		}
	case *syntax.Unary:
		switch ty := e.placeType(x.X); {
		case ty == nil || x.Op != syntax.Xor:
		case !x.Postfix:
			return e.pointerTo(ty)
		case ty.kind == pointerType:
			return ty.elem
		}
	case *syntax.Member, *syntax.Index, *syntax.Paren:
		if ty := e.placeType(baseOf(x)); ty != nil {
			return ty.part(x)
		}
	}
	return nil
}

// part returns the type of the field or element that x picks from a value of ty, or nil.
func (ty *typ) part(x syntax.Expr) *typ {
	member, isMember := x.(*syntax.Member)
	switch _, isParen := x.(*syntax.Paren); {
	case isParen || ty.kind == invalidType:
		return ty
	case ty.kind == recordType && isMember:
		return ty.field(member.Name)
	case ty.kind == numericType && isMember && len(member.Name) <= 4:
		return numeric(shape{ty.shape.scalar, len(member.Name)})
	case ty.kind == numericType && !isMember:
		return numeric(shape{ty.shape.scalar, 1})
	case ty.kind == matrixType && !isMember:
		return numeric(ty.shape)
	case ty.kind == arrayType && !isMember:
		return ty.elem
	}
	return nil
}

func (e *env) isPointer(x syntax.Expr) bool {
	ty := e.placeType(x)
	return ty != nil && ty.kind == pointerType
}

// address translates ^place.
func (e *env) address(x *syntax.Unary) syntax.Expr {
	ty := e.placeType(x.X)
	root, _ := rootOf(x.X).(*syntax.Ident)
	if ty != nil && root == nil {
		return e.unsupported(x, "the address of what a pointer refers to")
	}
	place := e.fixedPlace(x.X)
	if _, bad := rootOf(place).(*syntax.BadExpr); bad || ty != nil && ty.kind == invalidType {
		return &syntax.BadExpr{ExprAt: x.ExprAt}
	}
	if ty == nil || root.Name != "self" && !e.scope.value(root.Name).canBePointedTo() {
		return e.errorf(x.At, "a pointer can only refer to a local variable that has a declared type and can change, "+
			"or to a part of one")
	}
	if e.sites == nil {
		e.sites = map[string][]syntax.Expr{}
	}
	e.sites[ty.name] = append(e.sites[ty.name], place)
	return compose(e.pointerTo(ty).expr(x.At), intLiteral(x.At, len(e.sites[ty.name])))
}

func (v *value) canBePointedTo() bool {
	return v.kind == selfField || v.kind == mutable && strings.Contains(v.local, ".")
}

// fixedPlace translates a place that means the same everywhere in the function.
func (e *env) fixedPlace(x syntax.Expr) syntax.Expr {
	switch x := x.(type) {
	case *syntax.Paren:
		return e.fixedPlace(x.X)
	case *syntax.Member:
		if e.placeType(x.X) != nil {
			return &syntax.Member{ExprAt: x.ExprAt, X: e.fixedPlace(x.X), Sep: x.Sep, Name: x.Name}
		}
	case *syntax.Index:
		if len(x.Args) == 1 && e.placeType(x.X) != nil {
			i, err := e.evaluate(x.Args[0])
			if err != nil {
				return e.unsupported(x, "the address of an element whose index is not a constant")
			}
			return &syntax.Index{ExprAt: x.ExprAt, X: e.fixedPlace(x.X), Args: []syntax.Expr{i.expr(x.At)}}
		}
	}
	return e.expr(x)
}

func (e *env) unsupported(x syntax.Expr, what string) syntax.Expr {
	e.Diags.Unsupportedf(x.Pos(), "%s", what)
	return &syntax.BadExpr{ExprAt: syntax.ExprAt{At: x.Pos()}}
}

// dereference translates pointer^.
func (e *env) dereference(x *syntax.Unary) syntax.Expr {
	ty, pointer := e.placeType(x.X), e.expr(x.X)
	if _, bad := pointer.(*syntax.BadExpr); bad || ty != nil && ty.kind == invalidType {
		return &syntax.BadExpr{ExprAt: x.ExprAt}
	}
	if ty == nil || ty.kind != pointerType {
		return e.errorf(x.At, `this "^" dereferences what is not a pointer; `+
			`for an exclusive or, put the right operand in parentheses`)
	}
	choice := &syntax.Choice{ExprAt: x.ExprAt, Type: ty.elem.expr(x.At), Tag: dot(pointer, siteField)}
	if e.choices == nil {
		e.choices = map[*syntax.Choice]string{}
	}
	e.choices[choice] = ty.elem.name
	return choice
}
