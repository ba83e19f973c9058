package vulkan

import (
	"cmp"
	"fmt"
	"slices"
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"

	"github.com/slir-lang/slir/backends/engine/internal/native"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/ir"
)

type handle = vk.Handle

// An instance finds and calls Vulkan's functions.
type instance struct {
	handle    handle
	find      uintptr  // vkGetInstanceProcAddr
	functions sync.Map // addresses by name
}

// A result is a VkResult other than success.
type result int32

const timeout result = vk.Timeout

func (r result) Error() string {
	switch r {
	case vk.ErrorOutOfHostMemory, vk.ErrorOutOfDeviceMemory:
		return "out of memory"
	case vk.ErrorDeviceLost:
		return "the device was lost"
	case vk.ErrorIncompatibleDriver:
		return "no driver fits"
	case vk.ErrorFormatNotSupported:
		return "the device lacks the format"
	}
	return fmt.Sprintf("VkResult %d", int32(r))
}

// call calls the function with this name, less its prefix, and returns what it would as a VkResult.
//
//go:uintptrescapes
func (in *instance) call(name string, args ...uintptr) result {
	r, _, _ := purego.SyscallN(in.function(name), args...)
	return result(r)
}

func (in *instance) function(name string) uintptr {
	function, ok := in.functions.Load(name)
	if !ok {
		function, _, _ = purego.SyscallN(in.find, in.handle, uintptr(unsafe.Pointer(native.CString("vk"+name))))
		in.functions.Store(name, function)
	}
	return function.(uintptr)
}

// enumerate calls a function that takes the length of a list and then the list, after other arguments.
func enumerate[T any](in *instance, name string, args ...uintptr) []T {
	var n uint32
	in.callWithList(name, args, uintptr(unsafe.Pointer(&n)), 0)
	list := make([]T, n)
	in.callWithList(name, args, uintptr(unsafe.Pointer(&n)), uintptr(unsafe.Pointer(unsafe.SliceData(list))))
	return list[:min(int(n), len(list))]
}

//go:uintptrescapes
func (in *instance) callWithList(name string, args []uintptr, length, list uintptr) {
	in.call(name, append(args, length, list)...)
}

// A scope owns objects of a device. After its first failure it makes no more calls, so a run of
// them needs one check, at its end.
type scope struct {
	device *device
	undo   []func()
	err    error
}

// fail notes an error, which may be nil, unless there is an earlier one.
func (s *scope) fail(err error) { s.err = cmp.Or(s.err, err) }

func (s *scope) failf(format string, args ...any) { s.fail(fmt.Errorf(format, args...)) }

// lack fails for something that another device may have.
func (s *scope) lack(format string, args ...any) {
	s.failf("not supported: on the Vulkan device %s, %s", s.device.name, fmt.Sprintf(format, args...))
}

// need fails unless the device has a feature.
func (s *scope) need(f vk.Feature) {
	if !s.device.has(f) {
		s.lack("the feature %s", f)
	}
}

// do calls a function that returns nothing.
//
//go:uintptrescapes
func (s *scope) do(name string, args ...uintptr) {
	if s.err == nil {
		s.device.call(name, args...)
	}
}

// try calls a function that can fail.
//
//go:uintptrescapes
func (s *scope) try(name string, args ...uintptr) {
	if s.err != nil {
		return
	}
	if r := s.device.call(name, args...); r != 0 {
		s.err = fmt.Errorf("%s: vk%s: %w", s.device.name, name, r)
	}
}

// own makes the scope pass an object to a function when it closes.
func (s *scope) own(object handle, destroy string) handle {
	if s.err == nil {
		s.undo = append(s.undo, func() { s.device.call(destroy, s.device.logical, object, 0) })
	}
	return object
}

func (s *scope) close() {
	for _, undo := range slices.Backward(s.undo) {
		undo()
	}
	s.undo, s.err = nil, nil
}

// create makes an object of a kind, such as "Buffer".
func create[Info any](s *scope, kind string, info *Info) handle {
	var object handle
	s.try("Create"+kind, s.device.logical, uintptr(unsafe.Pointer(info)), 0, uintptr(unsafe.Pointer(&object)))
	return s.own(object, "Destroy"+kind)
}

// count and first give a list as Vulkan's structures hold one.
func count[T any](list []T) uint32 { return uint32(len(list)) }
func first[T any](list []T) *T     { return unsafe.SliceData(list) }

// flag returns a VkBool32.
func flag(b bool) uint32 { return uint32(ir.FromBool(b)) }

// bytesOf returns the memory of a list of plain numbers.
func bytesOf[T any](list []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(first(list))), uintptr(len(list))*unsafe.Sizeof(*new(T)))
}
