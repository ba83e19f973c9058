package legalize

import "github.com/slir-lang/slir/ir"

// BlocksToRaw makes each storage block a raw buffer, since HLSL has no buffer that is one struct. Each handle
// must be evident.
func BlocksToRaw(m *ir.Module) {
	if !m.HasStorageBlocks() {
		return
	}
	isBlock := func(t *ir.Type) bool { return t.Resource.Buffer == ir.StorageBlock }
	asRaw := func(t *ir.Type) *ir.Type { return m.Buffer(ir.Raw, nil, t.Resource.Writable) }
	for _, g := range m.Globals {
		if isBlock(g.Handle()) {
			g.Addr.Type = m.Pointer(ir.Handle, withHandle(m, g.Type(), asRaw(g.Handle())))
			g.Flags = g.Flags &^ ir.OpenBlock
		}
	}
	for _, f := range m.Funcs {
		relocate(f, func(_ *ir.Builder, root *ir.Value) place {
			if root.Op != ir.OpBufferAddr || !isBlock(root.Args[0].Type) {
				return nil
			}
			return rawPlace{root.Args[0], span{t: root.Type.Elem}}
		})
		replaceEach(f, func(b *ir.Builder, v *ir.Value) *ir.Value {
			if v.Op != ir.OpBufferLen || !isBlock(v.Args[0].Type) {
				return nil
			}
			offset, stride := v.Args[0].Type.Counted()
			bytes := b.Op(ir.OpMax, b.Op(ir.OpBufferLen, v.Args[0]), b.Uint(offset))
			return b.Op(ir.OpDiv, b.Op(ir.OpSub, bytes, b.Uint(offset)), b.Uint(stride))
		})
		f.Walk(func(v *ir.Value) {
			followHandle(m, v)
			if isBlock(v.Type) {
				v.Type = asRaw(v.Type)
			}
		})
	}
}
