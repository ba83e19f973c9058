package vulkan

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine/internal/native"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
)

// A device is opened once, with every feature that a shader may need, and stays open.
type device struct {
	*instance
	physical, logical handle
	name              string
	deviceType        uint32
	family            uint32 // of the queue
	canDraw           bool   // whether the queue can
	limits            vk.PhysicalDeviceLimits
	memory            vk.PhysicalDeviceMemoryProperties
	features          []*vk.FeatureSet // each chained to the next
	wave              *vk.PhysicalDeviceSubgroupProperties
	waveSizes         *vk.PhysicalDeviceSubgroupSizeControlProperties // zeros if no size can be chosen
	extensions        []string                                        // the extensions that are turned on

	// These are zeros if the device lacks the feature.
	meshLimits  *vk.PhysicalDeviceMeshShaderPropertiesEXT
	sceneLimits *vk.PhysicalDeviceAccelerationStructurePropertiesKHR
	rayLimits   *vk.PhysicalDeviceRayTracingPipelinePropertiesKHR

	copiers sync.Map // see copier

	submit sync.Mutex // guards queue
	queue  handle
}

func openDevice(loader, name string, recent bool) (*device, error) {
	in, err := openInstance(loader)
	if err != nil {
		return nil, err
	}
	d, err := in.chooseDevice(name)
	if err != nil {
		return nil, err
	}
	d.findFeatures(recent)
	d.findLimits()
	var extensions []*byte
	for _, name := range d.extensions {
		extensions = append(extensions, native.CString(name))
	}
	queue := vk.DeviceQueueCreateInfo{QueueFamilyIndex: d.family, QueueCount: 1, PQueuePriorities: new(float32(1))}
	info := vk.DeviceCreateInfo{
		PNext:                   unsafe.Pointer(d.features[0]),
		QueueCreateInfoCount:    1,
		PQueueCreateInfos:       queue.Tagged(),
		EnabledExtensionCount:   uint32(len(extensions)),
		PpEnabledExtensionNames: unsafe.SliceData(extensions),
	}.Tagged()
	r := d.call("CreateDevice", d.physical, uintptr(unsafe.Pointer(info)), 0, uintptr(unsafe.Pointer(&d.logical)))
	if r != vk.Success {
		return nil, fmt.Errorf("cannot open the Vulkan device %s: %w", d.name, r)
	}
	d.call("GetDeviceQueue", d.logical, uintptr(d.family), 0, uintptr(unsafe.Pointer(&d.queue)))
	d.call("GetPhysicalDeviceMemoryProperties", d.physical, uintptr(unsafe.Pointer(&d.memory)))
	return d, nil
}

// system returns where this operating system keeps the loader, and how to get that and a driver.
func system() (loaders []string, advice string) {
	switch runtime.GOOS {
	case "windows":
		return []string{"vulkan-1.dll"}, "Install your graphics card's driver"
	case "darwin":
		return []string{"libvulkan.1.dylib", "/opt/homebrew/lib/libvulkan.1.dylib", "/usr/local/lib/libvulkan.1.dylib"},
			"Install one with `brew install vulkan-loader molten-vk`"
	}
	return []string{"libvulkan.so.1"},
		"Install one with `apt install mesa-vulkan-drivers` or `dnf install mesa-vulkan-drivers`"
}

func openInstance(loader string) (*instance, error) {
	if unsafe.Sizeof(handle(0)) != 8 {
		return nil, errors.New("vulkan needs a 64-bit system")
	}
	loaders, advice := system()
	if loader != "" {
		loaders = []string{loader}
	}
	native.ShareMath() // lavapipe looks there for some functions of halves
	in := &instance{}
	for _, name := range loaders {
		if lib, err := native.Open(name); err == nil {
			in.find = lib.Lookup("vkGetInstanceProcAddr")
			break
		}
	}
	if in.find == 0 && loader != "" {
		return nil, fmt.Errorf("SLIR_VULKAN does not name a Vulkan loader: %s", loader)
	} else if in.find == 0 {
		return nil, fmt.Errorf("there is no Vulkan loader. %s, or set SLIR_VULKAN to its path", advice)
	}
	info := vk.InstanceCreateInfo{PApplicationInfo: vk.ApplicationInfo{ApiVersion: vk.Version12}.Tagged()}.Tagged()
	const portability = vk.KHRPortabilityEnumerationExtensionName // without it, MoltenVK is hidden
	if slices.Contains(in.offered("EnumerateInstanceExtensionProperties", 0), portability) {
		info.Flags = vk.InstanceCreateEnumeratePortabilityBitKHR
		info.EnabledExtensionCount, info.PpEnabledExtensionNames = 1, new(native.CString(portability))
	}
	if r := in.call("CreateInstance", uintptr(unsafe.Pointer(info)), 0, uintptr(unsafe.Pointer(&in.handle))); r != 0 {
		return nil, fmt.Errorf("there is no Vulkan device (%w). %s", r, advice)
	}
	return in, nil
}

func (in *instance) offered(function string, args ...uintptr) (names []string) {
	for _, e := range enumerate[vk.ExtensionProperties](in, function, args...) {
		names = append(names, native.GoString(&e.ExtensionName[0]))
	}
	return names
}

// chooseDevice returns the best device whose name contains the given one, in any case.
func (in *instance) chooseDevice(name string) (*device, error) {
	var fit []*device
	var names []string
	for _, physical := range enumerate[handle](in, "EnumeratePhysicalDevices", in.handle) {
		p := &vk.PhysicalDeviceProperties{}
		in.call("GetPhysicalDeviceProperties", physical, uintptr(unsafe.Pointer(p)))
		families := enumerate[vk.QueueFamilyProperties](in, "GetPhysicalDeviceQueueFamilyProperties", physical)
		familyWith := func(flags uint32) int {
			hasAll := func(f vk.QueueFamilyProperties) bool { return f.QueueFlags&flags == flags }
			return slices.IndexFunc(families, hasAll)
		}
		family := familyWith(vk.QueueComputeBit | vk.QueueGraphicsBit)
		canDraw := family >= 0
		if !canDraw {
			family = familyWith(vk.QueueComputeBit)
		}
		if p.ApiVersion < vk.Version12 || family < 0 {
			continue
		}
		d := &device{
			instance: in, physical: physical, name: native.GoString(&p.DeviceName[0]),
			deviceType: p.DeviceType, family: uint32(family), canDraw: canDraw, limits: p.Limits,
		}
		names = append(names, d.name)
		if strings.Contains(strings.ToLower(d.name), strings.ToLower(name)) {
			fit = append(fit, d)
		}
	}
	if _, advice := system(); names == nil {
		return nil, fmt.Errorf("there is no Vulkan device of version 1.2 or newer. %s", advice)
	} else if fit == nil {
		return nil, fmt.Errorf("SLIR_VULKAN_DEVICE is %q, but the devices are %s", name, strings.Join(names, "; "))
	}
	worstFirst := []uint32{ // but better than any other, such as a CPU
		vk.PhysicalDeviceTypeVirtualGpu, vk.PhysicalDeviceTypeIntegratedGpu, vk.PhysicalDeviceTypeDiscreteGpu,
	}
	rank := func(d *device) int { return slices.Index(worstFirst, d.deviceType) }
	return slices.MaxFunc(fit, func(a, b *device) int { return cmp.Compare(rank(a), rank(b)) }), nil
}

// allocate gives memory to an object of the kind "Buffer" or "Image". It has the first of the sets
// of properties that the device offers.
func (s *scope) allocate(kind string, object handle, properties ...uint32) (memory handle) {
	d, needs := s.device, &vk.MemoryRequirements{}
	s.do("Get"+kind+"MemoryRequirements", d.logical, object, uintptr(unsafe.Pointer(needs)))
	for _, wanted := range properties {
		for i, t := range d.memory.MemoryTypes[:d.memory.MemoryTypeCount] {
			if needs.MemoryTypeBits>>i&1 != 0 && t.PropertyFlags&wanted == wanted {
				info := vk.MemoryAllocateInfo{AllocationSize: needs.Size, MemoryTypeIndex: uint32(i)}.Tagged()
				if kind == "Buffer" && d.has(vk.BufferDeviceAddress) {
					flags := vk.MemoryAllocateFlagsInfo{Flags: vk.MemoryAllocateDeviceAddressBit}
					info.PNext = unsafe.Pointer(flags.Tagged())
				}
				s.try("AllocateMemory", d.logical, uintptr(unsafe.Pointer(info)), 0, uintptr(unsafe.Pointer(&memory)))
				s.try("Bind"+kind+"Memory", d.logical, object, s.own(memory, "FreeMemory"), 0)
				return memory
			}
		}
	}
	s.failf("%s has no memory that fits", d.name)
	return 0
}
