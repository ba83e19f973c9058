package spirv

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// deref makes a physical pointer of a device address. Legalization has left only those to numbers and vectors.
func (e *emitter) deref(v *ir.Value) id {
	e.enable(feature{spv.CapabilityPhysicalStorageBufferAddresses, "SPV_KHR_physical_storage_buffer", withIndexing})
	e.allowNarrow(v.Type.Elem, ir.Storage, nil)
	t := e.pointerType(spv.StorageClassPhysicalStorageBuffer, e.typeOf(v.Type.Elem))
	return e.emit(spv.OpConvertUToPtr, t, e.value(v.Args[0]))
}

func (e *emitter) addressingModel() word {
	if slices.Contains(e.capabilities, spv.CapabilityPhysicalStorageBufferAddresses) {
		return spv.AddressingModelPhysicalStorageBuffer64
	}
	return spv.AddressingModelLogical
}
