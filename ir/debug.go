package ir

import (
	"math"
	"slices"

	"github.com/slir-lang/slir/ir/diag"
)

// Debug is what a debugger needs of the source beyond positions. A module has it only on request.
//
// Each instruction names its Scope. The op debug_declare says that a local lives at an address from here on,
// and debug_value that it now has a value. Which call's local is meant follows from the op's own scope.
type Debug struct {
	Scopes []Scope // by ScopeID; the first stands for none
	Locals []SourceLocal
}

// A ScopeID names a scope of the module's Debug. An instruction with 0 is in the scope of the one before it.
type ScopeID uint16

// A Scope is a function or a block of the source, or the copy of one that inlining has made.
type Scope struct {
	// Parent is the scope around a block, or that of the call of an inlined function. It is an earlier one, or 0.
	Parent ScopeID
	// Origin is the scope of the source that this is a copy of, or 0 if it is that one.
	Origin ScopeID
	// Pos is where the scope starts or, of a function's copy, where the call stood.
	Pos diag.Pos

	// A function of the source has these. Its copies do not.
	Function  string
	Signature []*Type // the result, and then the parameters, as values
}

// A SourceLocal is a local variable or a parameter of the source.
type SourceLocal struct {
	Name  string
	Type  string // as the source spells it; the operand of the op gives its parts
	Pos   diag.Pos
	Scope ScopeID // never a copy
	Param int     // its place among the parameters, from 1; or 0
}

// NewDebug returns tables with no scope and no local.
func NewDebug() *Debug { return &Debug{Scopes: make([]Scope, 1)} }

// AddScope returns the number of a new scope. Once numbers have run out, it returns that of the parent.
func (d *Debug) AddScope(s Scope) ScopeID {
	if len(d.Scopes) > math.MaxUint16 {
		return s.Parent
	}
	d.Scopes = append(d.Scopes, s)
	return ScopeID(len(d.Scopes) - 1)
}

// AddLocal returns the immediate that stands for a new local.
func (d *Debug) AddLocal(local SourceLocal) uint64 {
	d.Locals = append(d.Locals, local)
	return uint64(len(d.Locals) - 1)
}

// Source returns the scope of the source that s is, or is a copy of.
func (d *Debug) Source(s ScopeID) ScopeID {
	if origin := d.Scopes[s].Origin; origin != 0 {
		return origin
	}
	return s
}

// Frame returns the scope of the function that s is in, which may be an inlined copy, or 0.
// The Parent of that is where it was called, so the two in turn give a call stack.
func (d *Debug) Frame(s ScopeID) ScopeID {
	for s != 0 && d.Scopes[d.Source(s)].Function == "" {
		s = d.Scopes[s].Parent
	}
	return s
}

// Encloses reports whether inner is outer, or lies in it, also through inlined calls.
func (d *Debug) Encloses(outer, inner ScopeID) bool {
	for inner > outer {
		inner = d.Scopes[inner].Parent
	}
	return inner == outer
}

// An Inlining gives the scopes of a callee their copies for one call.
type Inlining struct {
	debug  *Debug
	call   *Value
	copies map[ScopeID]ScopeID
}

// Inline starts to copy scopes for a call.
func (d *Debug) Inline(call *Value) *Inlining { return &Inlining{d, call, map[ScopeID]ScopeID{}} }

// Scope returns the copy of a scope of the callee. What has none is in that of the call.
func (in *Inlining) Scope(s ScopeID) ScopeID {
	if s == 0 {
		return in.call.Scope
	}
	copied, known := in.copies[s]
	if !known {
		from := in.debug.Scopes[s]
		to := Scope{Parent: in.Scope(from.Parent), Origin: in.debug.Source(s), Pos: from.Pos}
		if from.Parent == 0 {
			to.Pos = in.call.Pos
		}
		copied = in.debug.AddScope(to)
		in.copies[s] = copied
	}
	return copied
}

// clone returns tables that can grow apart from d, which may be nil.
func (d *Debug) clone() *Debug {
	if d == nil {
		return nil
	}
	return &Debug{slices.Clip(d.Scopes), slices.Clip(d.Locals)}
}

// IsDescribable reports whether the debug ops take values of type t. Resources have no value to show, and
// targets need them out of all variables.
func IsDescribable(t *Type) bool { return t.IsPlainData() && t.Len != Unsized }

func (c *verifier) debugTables() {
	c.name = "debug"
	for i, s := range c.Debug.Scopes[1:] {
		self := ScopeID(i + 1)
		c.pos = s.Pos
		c.need(s.Parent < self && s.Origin < self, "scope %d names one that is not above it", self)
		switch {
		case s.Origin != 0:
			c.need(c.Debug.Scopes[s.Origin].Origin == 0, "scope %d is a copy of a copy", self)
		case s.Function != "":
			c.need(s.Parent == 0 && len(s.Signature) > 0, "the function %s needs a result, and no parent", s.Function)
		default:
			c.need(s.Parent != 0 && c.Debug.Scopes[s.Parent].Origin == 0, "scope %d lies in none of the source", self)
		}
		for _, t := range s.Signature {
			c.need(t.Kind != Pointer && t.Layout == nil, "a signature cannot hold %s", t)
		}
	}
	for _, local := range c.Debug.Locals {
		c.pos = local.Pos
		isKnown := local.Scope != 0 && int(local.Scope) < len(c.Debug.Scopes)
		c.need(isKnown && c.Debug.Scopes[local.Scope].Origin == 0, "%s needs a scope of the source", local.Name)
	}
}

func (c *verifier) scope(v *Value) {
	c.need(c.Debug != nil && int(v.Scope) < len(c.Debug.Scopes), "there is no scope %d", v.Scope)
}

func (c *verifier) debugRule(v *Value) {
	c.need(c.Debug != nil && v.Imm < uint64(len(c.Debug.Locals)), "there is no local %d", v.Imm)
	t := v.Args[0].Type
	if v.Op == OpDebugDeclare {
		c.need(t.Kind == Pointer && t.Space == Local, "takes the address of local memory, not %s", t)
		t = t.Elem
	}
	c.need(IsDescribable(t), "does not take operands of type %s", v.Args[0].Type)
}
