package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// checkBody checks the syntax of a function's body, in a scope where its generic parameters
// have their meaning.
func (c *checker) checkBody(f *typed.Func, header *scope) *typed.Block {
	sym := symbolOf(f)
	d := sym.syntax.(*syntax.FuncDecl)
	if d.Body.Postponed != nil {
		d.Body.Postponed()
	}
	c.scope = header.child(sym)
	c.fn = &function{sym: sym, this: f.This, result: f.Result, throws: f.Throws, constructor: f.Constructor}
	c.fn.returnsPlace = d.Kind == syntax.Accessor && d.Name == "ref" || f.Reference != nil
	c.declareParams(f.Params)
	body := &typed.Block{StmtAt: at(d.Body.At), End: d.Body.End}
	if f.Constructor && f.This != nil {
		body.Stmts = c.constructorPrologue(d.At, f.This)
	}
	if !c.dialect().separateTags {
		c.scope = c.scope.child(sym) // Slang lets a local hide a parameter
	}
	body.Stmts = c.stmts(body.Stmts, d.Body.Stmts)
	c.recordDeclScope(FunctionScope, d, c.scope)
	if v := c.fn.returnValue; v != nil {
		body.Stmts = slices.Insert(body.Stmts, 0, typed.Stmt(&typed.Declare{StmtAt: at(d.At), Var: v}))
		body.Stmts = append(body.Stmts, c.returning(d.Body.End, c.returnValue(d.Body.End)))
	}
	if f.Constructor && f.This != nil {
		body.Stmts = append(body.Stmts, &typed.Return{StmtAt: at(d.Body.End), X: c.this(d.Body.End)})
	}
	return body
}

// returnValue checks __return_val, the variable in which a function builds a result that cannot be copied.
func (c *checker) returnValue(pos diag.Pos) Expr {
	f := c.fn
	if f == nil || f.closure != nil || f.result == nil || !isNonCopyable(f.result) {
		return c.fail(pos, "only a function whose result is a [__NonCopyableType] has __return_val")
	}
	if f.constructor {
		return c.this(pos)
	}
	if f.returnValue == nil {
		f.returnValue = &typed.Var{DeclHead: typed.DeclHead{Name: "__return_val", Pos: pos}, Type: f.result}
	}
	return &typed.Name{Node: node(pos, f.result), Var: f.returnValue}
}

func (c *checker) declareParams(params []*typed.Var) {
	for _, p := range params {
		if p.Name != "" {
			c.insert(parameterSymbol(p, c.scope), c.scope)
		}
	}
}

func parameterSymbol(p *typed.Var, s *scope) *symbol {
	return &symbol{kind: symVar, name: p.Name, syntax: p.Syntax, scope: s, header: s, variable: &variable{param: p}}
}

// constructorPrologue declares this, and gives its members their defaults.
func (c *checker) constructorPrologue(pos diag.Pos, this *typed.Var) []typed.Stmt {
	stmts := []typed.Stmt{&typed.Declare{StmtAt: at(pos), Var: this}}
	if this.Type.Kind != typed.Struct {
		return stmts
	}
	return c.appendDefaults(stmts, &typed.Name{Node: node(pos, this.Type), Var: this})
}

func (c *checker) appendDefaults(stmts []typed.Stmt, object Expr) []typed.Stmt {
	pos, t := object.Pos(), object.Type()
	set := func(place, x Expr) {
		if !c.isBad(place, x) {
			assign := &typed.Assign{Node: node(pos, x.Type()), Place: place, X: x}
			stmts = append(stmts, &typed.Eval{StmtAt: at(pos), X: assign})
		}
	}
	if base := c.parentOf(t); base != nil {
		if made := c.implicitConstruction(pos, base); made != nil {
			set(c.upcast(object, base), made)
		} else {
			stmts = c.appendDefaults(stmts, c.upcast(object, base))
		}
	}
	sym, args := c.definitionOf(t)
	for i, word := range c.resolveStorage(sym).storage {
		if word.Symbol == nil && word.Type.Kind == typed.Scalar {
			set(c.fieldAt(pos, object, i), c.constant(pos, word.Type, 0)) // a bit field is written by changing its word
		}
	}
	for _, field := range sym.aggregate.fields {
		place := c.field(pos, object, member{sym: field, args: args})
		if hasInitializer(field) {
			set(place, c.instantiate(c.initOf(field), args, pos))
			continue
		}
		isStruct := place.Type().Innermost().Kind == typed.Struct
		if isStruct && !t.IsUnion() && c.isDefaultInitializable(place.Type()) {
			set(place, c.defaultValue(pos, place.Type()))
		}
	}
	return stmts
}
