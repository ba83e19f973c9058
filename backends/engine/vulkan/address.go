package vulkan

import (
	"cmp"
	"encoding/binary"
	"maps"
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
func (p *program) translateAddresses(m *ir.Module) error {
	if !m.UsesAddresses() {
		return nil
	}
	if err := passes.Run(m, nil, "lower-unions", "flatten-addresses"); err != nil {
		return err
	}
	rows := layout.Apply(&m.Types, m.Array(m.Vector(ir.U64, 2), ir.Unsized), ir.Std430, ir.ColumnMajor)
	p.addresses = m.NewGlobal(addressTable, ir.Handle, m.Buffer(ir.Structured, rows, false))
	for _, f := range m.Funcs {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			if v.Op.Is(ir.Addressed) && v.Args[0].Op == ir.OpDeref {
				p.translate(b, v)
			} else {
				b.Keep(v)
			}
		})
	}
	return passes.Run(m, nil, "dead-code")
}

// translate replaces one access. Out of bounds it gives zero, and writes nothing.
func (p *program) translate(b *ir.Builder, v *ir.Value) {
	t, table := v.Args[0].Type.Elem, b.Load(p.addresses.Addr)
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

// withAddressTable returns d with an empty table among its resources, if the program needs one.
func (p *program) withAddressTable(d *engine.Dispatch) *engine.Dispatch {
	if p.addresses == nil {
		return d
	}
	with := *d
	with.Resources = map[string]*engine.Resource{addressTable: {}}
	maps.Copy(with.Resources, d.Resources)
	return &with
}

// uploadMemory uploads the buffers that addresses reach, and fills in the table. A descriptor of
// one of them will be of the same buffer.
func (r *run) uploadMemory(d *engine.Dispatch) {
	if r.program.addresses == nil {
		return
	}
	members, err := d.Memory()
	r.err = cmp.Or(r.err, err)
	table := d.Resources[addressTable]
	r.addressable = true
	for _, resource := range members {
		r.written[resource] = true
		address := r.deviceAddress(r.buffer(r.program.addresses.Handle(), resource))
		table.Data = binary.LittleEndian.AppendUint64(table.Data, address)
		table.Data = binary.LittleEndian.AppendUint64(table.Data, uint64(len(resource.Data)))
	}
	r.addressable = false
}

func (r *run) deviceAddress(buffer handle) uint64 {
	if r.err != nil {
		return 0
	}
	info := vk.BufferDeviceAddressInfo{Buffer: buffer}.Tagged()
	function := r.device.function("GetBufferDeviceAddress")
	address, _, _ := purego.SyscallN(function, r.device.logical, uintptr(unsafe.Pointer(info)))
	return uint64(address)
}
