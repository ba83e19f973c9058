package hlsl

import (
	"fmt"
	"strconv"

	"github.com/slir-lang/slir/ir"
)

// deviceAccess calls vk::RawBufferLoad or vk::RawBufferStore at a deref.
func (w *function) deviceAccess(verb string, addr *ir.Value, values ...expr) expr {
	w.needAddresses()
	args := append([]expr{w.value(addr.Args[0])}, values...)
	name := "vk::RawBuffer" + verb + "<" + w.typeName(addr.Type.Elem) + ">"
	return call(name, append(args, primary(strconv.Itoa(addr.Alignment())))...)
}

// devicePlace spells a deref as what an atomic can take.
func (w *function) devicePlace(addr *ir.Value) expr {
	w.needAddresses()
	pointer := fmt.Sprintf("vk::BufferPointer<%s, %d>", w.typeName(addr.Type.Elem), addr.Alignment())
	return call(pointer, w.converted(addr.Args[0], addr.Args[0].Type)).method("Get")
}

func (w *function) needAddresses() {
	w.warn("only Vulkan has device addresses, so dxc will need -spirv for the output")
}
