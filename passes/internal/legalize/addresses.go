package legalize

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/layout"
)

// FlattenAddresses makes each access through a device address one of a number or a contiguous vector,
// and not of bools. Each uses a deref directly, whose alignment is no less than the size of a component.
// So no target needs to lay out a struct behind a pointer, or to declare one that points to itself.
func FlattenAddresses(f *ir.Func) {
	if !hasInstruction(f, func(v *ir.Value) bool { return v.Op == ir.OpDeref }) {
		return
	}
	relocate(f, func(_ *ir.Builder, root *ir.Value) place {
		if root.Op != ir.OpDeref {
			return nil
		}
		return devicePlace{t: root.Type.Elem, base: root.Args[0], align: root.Alignment()}
	})
}

// A devicePlace is a laid-out type, offset bytes after a device address.
type devicePlace struct {
	t      *ir.Type
	base   *ir.Value
	align  int // of base, as in a deref
	offset int64
}

func (p devicePlace) holds() *ir.Type { return p.t }

func (p devicePlace) part(b *ir.Builder, index *ir.Value) place {
	outer := p.t
	p.t = partType(outer, index)
	switch n, isConst := index.ConstInt(); {
	case outer.HasFields():
		p.offset += int64(outer.Offset(int(n)))
	case isConst:
		p.offset += n * int64(outer.Stride())
	default:
		p.base, p.align = b.Advance(p.base, index, outer.Stride()), alignAfter(p.align, int64(outer.Stride()))
	}
	return p
}

// alignAfter returns what is left of an alignment after a step of so many bytes.
func alignAfter(align int, step int64) int {
	if step == 0 {
		return align
	}
	return int(min(int64(align), step&-step))
}

func (p devicePlace) addressAs(b *ir.Builder, t *ir.Type) *ir.Value {
	address := b.Advance(p.base, b.ConstInt(b.Number(ir.I64), p.offset), 1)
	return b.Deref(address, t, max(alignAfter(p.align, p.offset), t.Scalar.Size()))
}

func (p devicePlace) address(b *ir.Builder) *ir.Value { return p.addressAs(b, p.t) }

// carrier returns the type that the place is accessed as, or nil if it takes its parts.
// A 64-bit number that may lie between two multiples of eight is two words.
func (p devicePlace) carrier(b *ir.Builder) *ir.Type {
	needsWords := p.t.Scalar.Size() == 8 && p.align != 0 && alignAfter(p.align, p.offset) < 8
	switch {
	case !p.t.IsNumeric() || p.t.Layout != nil, needsWords && p.t.Kind == ir.Vector:
		return nil
	case needsWords, p.t.Scalar == ir.Bool:
		return b.Vector(ir.U32, p.t.Size()/4)
	}
	return p.t
}

func (p devicePlace) read(b *ir.Builder) *ir.Value {
	t := p.carrier(b)
	if t == nil {
		return nil
	}
	return reinterpret(b, b.Load(p.addressAs(b, t)), p.t)
}

func (p devicePlace) write(b *ir.Builder, x *ir.Value) bool {
	t := p.carrier(b)
	return t != nil && b.Store(p.addressAs(b, t), reinterpret(b, x, t)) != nil
}

// Addresses turns each access through a device address into one of a member of layout.Memory, an
// array of raw buffers. The CPU engines hold those to their bounds, so no address reaches the host's
// own memory. Any other resource may be one of the members, and so becomes Aliased.
func Addresses(m *ir.Module, diags *diag.List) {
	if !m.UsesAddresses() {
		return
	}
	Resources(m, diags)
	if diags.HasErrors() {
		return
	}
	memory := m.NewGlobal(layout.Memory, ir.Handle, m.Array(m.Buffer(ir.Raw, nil, true), ir.Unsized))
	for _, g := range m.Globals {
		if g.Space() == ir.Handle && g.Handle().Resource.Buffer.Space() == ir.Storage {
			g.Flags |= ir.Aliased
		}
	}
	for _, f := range m.Funcs {
		FlattenAddresses(f)
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			if v.Op != ir.OpDeref {
				b.Keep(v)
				return
			}
			member, offset := layout.SplitAddress(b, v.Args[0])
			v.ReplaceWith(b.RawAddr(b.Load(b.ElemAddr(memory.Addr, member)), offset, v.Type.Elem))
		})
	}
}
