package lower

import (
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// Host holds the options that say how the shader meets the host.
type Host struct{}

// hostState is what lowering remembers about resources and entry points.
type hostState struct{}

// resourceType returns the IR type of a prelude type that is marked [__builtin], or nil if it
// is the struct of its fields.
func (l *lowerer) resourceType(t *typed.Type) *ir.Type { return nil }

// pinField sets the offset of a field, if its source chooses one.
func (l *lowerer) pinField(v *typed.Var, f *ir.Field) {}

// declareUniforms makes the globals that the host binds, ahead of all other names.
func (l *lowerer) declareUniforms() {}

// uniform returns the place of a variable that the host gives.
func (b *body) uniform(v *typed.Var) place { return nil }

// deref returns the contents of a constant buffer or a parameter block.
func (b *body) deref(e *typed.Deref) place { return memory{b.BufferAddr(b.expr(e.X))} }

// entryPoints builds a wrapper for each entry point.
func (l *lowerer) entryPoints() {}

// intrinsic lowers a call of a prelude function marked [__op] or [__intrinsic]. The arguments
// are as for invoke. The site, which may be nil, has the expressions that they came from.
func (b *body) intrinsic(f *typed.Func, args []*ir.Value, site *typed.Call) *ir.Value { return nil }

// intrinsicPlace lowers a call of a ref accessor marked [__op] or [__intrinsic].
func (b *body) intrinsicPlace(f *typed.Func, args []*ir.Value) place { return nil }
