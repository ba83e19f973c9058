package optimize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// A variable that leaves memory can no longer be declared to a debugger. Each store to it says instead what the
// source's local now holds. After inlining that may be several locals: the caller's, and an inout parameter.

// declare takes the place of a debug_declare of the variable, or of a part of it.
func (s *slot) declare(b *ir.Builder, v *ir.Value) {
	for addr := v.Args[0]; addr != s.addr; addr = addr.Args[0] {
		if _, constant := partIndex(addr); !constant {
			return // the index need not be in scope at every store
		}
	}
	s.declared = slices.DeleteFunc(s.declared, func(earlier *ir.Value) bool { return earlier.Imm == v.Imm })
	s.declared = append(s.declared, v)
	if s.value != nil {
		b.EmitImm(ir.OpDebugValue, b.Void(), v.Imm, s.read(b, v.Args[0]))
	}
}

// announce follows a store to the variable.
func (s *slot) announce(b *ir.Builder, store *ir.Value) {
	for _, v := range s.declared {
		if store.Scope != 0 && !b.Debug.Encloses(v.Scope, store.Scope) {
			continue // its block has ended, or its call
		}
		if b.Debug.Frame(v.Scope) != b.Debug.Frame(store.Scope) {
			b.Scope, b.Pos = v.Scope, 0 // a callee writes its caller's local
		}
		b.EmitImm(ir.OpDebugValue, b.Void(), v.Imm, s.read(b, v.Args[0]))
		b.Scope, b.Pos = store.Scope, store.Pos
	}
}
