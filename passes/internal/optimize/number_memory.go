package optimize

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// maxWritesBack bounds the writes that a load looks past.
const maxWritesBack = 32

// memory lists the writes to each space in the order of the text. Control only goes forward in
// the text, except round a loop, whose writes are also listed where it starts. So two loads
// agree if they see the same last write that may overlap them.
type memory struct {
	effects  *analysis.Effects
	writes   [ir.Output + 1][]write
	coherent bool // other workgroups may write a buffer meanwhile
}

type write struct {
	addr  *ir.Value // nil for all of the space
	value *ir.Value // nil if unknown
	scope scope
}

func (m *memory) reset() {
	for i := range m.writes {
		m.writes[i] = m.writes[i][:0]
	}
}

func (m *memory) add(space ir.Space, w write) { m.writes[space] = append(m.writes[space], w) }

// clobber lists what v may write as unknown. It names only roots, since the indices of a
// loop's addresses change from one round to the next.
func (m *memory) clobber(v *ir.Value) {
	if !v.Op.Is(ir.Writes) {
		return
	}
	written := m.effects.Of(v).Writes
	for space := range ir.Output + 1 {
		switch {
		case !written.Has(space):
		case v.Op == ir.OpStore || space == ir.Local:
			for _, arg := range v.Args {
				if arg.Type.Kind == ir.Pointer && arg.Type.Space == space {
					m.add(space, write{addr: rootOf(arg)})
				}
			}
		default:
			m.add(space, write{})
		}
	}
}

// lastWrite returns the last write that may overlap addr, and a number that identifies it.
func (m *memory) lastWrite(addr *ir.Value) (write, int32) {
	writes := m.writes[addr.Type.Space]
	n := len(writes)
	for limit := max(n-maxWritesBack, 0); n > limit; n-- {
		if w := writes[n-1]; w.addr == nil || MayOverlap(w.addr, addr) {
			return w, int32(n)
		}
	}
	return write{}, int32(n)
}

func (f *folder) load(v *ir.Value) *ir.Value {
	addr := v.Args[0]
	switch {
	case analysis.IsImmutable(addr):
		return f.unique(v, 0)
	case f.memory.coherent && addr.Type.Space == ir.Storage:
		return f.Append(v)
	}
	w, version := f.memory.lastWrite(addr)
	if x := f.stored(w, addr); x != nil {
		return x
	}
	return f.unique(v, version)
}

// stored returns what w is certain to have left at addr, or nil. A helper invocation's stores
// to a buffer leave nothing.
func (f *folder) stored(w write, addr *ir.Value) *ir.Value {
	isKnown := w.value != nil && addr.Type.Space != ir.Storage && f.scopes.visible(w.scope)
	if !isKnown || !contains(w.addr, addr) || !inBounds(addr) {
		return nil
	}
	return f.partAt(w, addr)
}

func (f *folder) partAt(w write, addr *ir.Value) *ir.Value {
	if addr == w.addr {
		return w.value.Resolved()
	}
	if i, constant := partIndex(addr); constant && parentOf(addr).Type.Elem.Kind != ir.Union {
		if whole := f.partAt(w, parentOf(addr)); whole != nil {
			return f.emit(ir.OpExtract, whole.Type.Part(i), uint64(i), whole)
		}
	}
	return nil
}

// store drops a store of what the invocation's own memory holds already.
func (f *folder) store(v *ir.Value) *ir.Value {
	addr, x := v.Args[0], v.Args[1]
	if space := addr.Type.Space; space == ir.Local || space == ir.Private {
		w, version := f.memory.lastWrite(addr)
		switch {
		case isUnset(x),
			w.addr == addr && w.value == x && f.scopes.visible(w.scope),
			x.Op == ir.OpLoad && x.Args[0] == addr && f.values.slot(x, version).value == x:
			return v
		}
	}
	f.memory.add(addr.Type.Space, write{addr, x, f.scopes.current})
	return f.Append(v)
}
