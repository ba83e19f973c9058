package lower

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// For a debugger, the same code gets scopes, and an op for each local. Nothing else changes, so neither
// does any diagnostic. The prelude's functions have no scopes, and so nothing steps into them.

// openFunction starts the scope of the function that is being built.
func (b *body) openFunction(name string) {
	if b.m.Debug == nil || b.Func.Flags&ir.Library != 0 {
		return
	}
	signature := []*ir.Type{b.Func.Result}
	for _, p := range b.Func.Params {
		if t := p.Type; t.Kind == ir.Pointer {
			signature = append(signature, t.Elem.Plain())
		} else {
			signature = append(signature, t)
		}
	}
	b.Scope = b.m.Debug.AddScope(ir.Scope{Function: name, Signature: signature, Pos: b.Func.Pos})
}

// openBlock starts a scope for statements that declare something. The caller sets b.Scope back.
func (b *body) openBlock(stmts []typed.Stmt) {
	isDeclaration := func(s typed.Stmt) bool { _, ok := s.(*typed.Declare); return ok }
	if b.Scope != 0 && slices.ContainsFunc(stmts, isDeclaration) {
		b.Scope = b.m.Debug.AddScope(ir.Scope{Parent: b.Scope, Pos: stmts[0].Pos()})
	}
}

// describe tells a debugger of a variable: x is its address, or else the one value that it ever has.
func (b *body) describe(v *typed.Var, x *ir.Value) {
	if b.Scope == 0 || v.Name == "" || v.Prelude {
		return
	}
	op, t := ir.OpDebugValue, x.Type
	if t.Kind == ir.Pointer && t.Space == ir.Local {
		op, t = ir.OpDebugDeclare, t.Elem
	}
	if !ir.IsDescribable(t) {
		return
	}
	local := ir.SourceLocal{Name: v.Name, Type: v.Type.String(), Pos: v.Pos, Scope: b.Scope}
	for i := 0; b.inst != nil && i < numParams(b.inst.f); i++ {
		if param(b.inst.f, i) == v {
			local.Param = i + 1
		}
	}
	b.EmitImm(op, b.Void(), b.m.Debug.AddLocal(local), x)
}
