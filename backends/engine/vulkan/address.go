package vulkan

import (
	"encoding/binary"
	"unsafe"

	"github.com/ebitengine/purego"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
	"github.com/slir-lang/slir/passes"
)

// A dispatch's addresses are those of layout.Address on every engine, so the host's data holds the same
// bytes, also where a shader has stored a pointer. Here each access looks up the device's own address
// in a table, and checks its bounds: a driver such as lavapipe shares its memory with the host.

// addressTable names the buffer with a device address and a size for each member of layout.Memory.
const addressTable = layout.Memory + ".table"

// translateAddresses rewrites each access through a device address to go by the table.
func (s *shader) translateAddresses(m *ir.Module) error {
	if !m.UsesAddresses() {
		return nil
	}
	if err := passes.Run(m, nil, "lower-unions", "flatten-addresses"); err != nil {
		return err
	}
	rows := layout.Apply(&m.Types, m.Array(m.Vector(ir.U64, 2), ir.Unsized), ir.Std430, ir.ColumnMajor)
	s.addresses = m.NewGlobal(addressTable, ir.Handle, m.Buffer(ir.Structured, rows, false))
	for _, f := range m.Funcs {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			if v.Op.Is(ir.Addressed) && v.Args[0].Op == ir.OpDeref {
				s.translate(b, v)
			} else {
				b.Keep(v)
			}
		})
	}
	return passes.Run(m, nil, "dead-code")
}

// translate replaces one access. Out of bounds it gives zero, and writes nothing.
func (s *shader) translate(b *ir.Builder, v *ir.Value) {
	t, table := v.Args[0].Type.Elem, b.Load(s.addresses.Addr)
	member, offset := layout.SplitAddress(b, v.Args[0].Args[0])
	member = b.Select(b.Op(ir.OpLt, member, b.Op(ir.OpBufferLen, table)), member, b.Uint(0))
	row, start := b.Load(b.ElemAddr(b.BufferAddr(table), member)), b.Convert(offset, ir.U64)
	end := b.Op(ir.OpAdd, start, b.ConstInt(start.Type, int64(t.Size())))
	fits := b.Op(ir.OpLe, end, b.Extract(row, 1))
	access := func() *ir.Value {
		pointer := b.Deref(b.Op(ir.OpAdd, b.Extract(row, 0), start), t, t.Scalar.Size())
		return b.EmitImm(v.Op, v.Type, v.Imm, append([]*ir.Value{pointer}, v.Args[1:]...)...)
	}
	if v.Type.Kind == ir.Void {
		b.If(fits, func() { access() }, nil)
		return
	}
	v.ReplaceWith(b.Choose(fits, v.Type, access, func() *ir.Value { return b.Zero(v.Type) }))
}

// uploadMemory uploads the buffers that addresses reach, and returns the table. A descriptor of one of
// them will be of the same buffer.
func (r *run) uploadMemory(members []*engine.Resource) (table []byte) {
	for _, resource := range members {
		table = binary.LittleEndian.AppendUint64(table, r.bufferAddress(r.storageBuffer(resource, true)))
		table = binary.LittleEndian.AppendUint64(table, uint64(len(resource.Data)))
	}
	return table
}

func (s *scope) bufferAddress(buffer handle) uint64 {
	return addressOf(s, "GetBufferDeviceAddress", vk.BufferDeviceAddressInfo{Buffer: buffer}.Tagged())
}

// addressOf calls a function that returns a device address.
func addressOf[Info any](s *scope, function string, info *Info) uint64 {
	if s.err != nil {
		return 0
	}
	address, _, _ := purego.SyscallN(s.device.function(function), s.device.logical, uintptr(unsafe.Pointer(info)))
	return uint64(address)
}
