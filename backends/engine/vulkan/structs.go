package vulkan

import "unsafe"

// These mirror the structures of vulkan_core.h. A field that the engine leaves zero has no name.

// A header starts each structure that can be extended.
type header struct {
	kind uint32 // VkStructureType
	next unsafe.Pointer
}

// Values of VkStructureType.
const (
	kindApplication      = 0
	kindInstance         = 1
	kindQueue            = 2
	kindDevice           = 3
	kindSubmit           = 4
	kindMemory           = 5
	kindFence            = 8
	kindBuffer           = 12
	kindBufferView       = 13
	kindImage            = 14
	kindImageView        = 15
	kindShaderModule     = 16
	kindStage            = 18
	kindPipeline         = 29
	kindPipelineLayout   = 30
	kindSampler          = 31
	kindSetLayout        = 32
	kindDescriptorPool   = 33
	kindSet              = 34
	kindWrite            = 35
	kindCommandPool      = 39
	kindCommandBuffer    = 40
	kindBegin            = 42
	kindImageBarrier     = 45
	kindMemoryBarrier    = 46
	kindProperties       = 1000059001
	kindWaveProperties   = 1000094000
	kindWaveSizes        = 1000225000
	kindRequiredWaveSize = 1000225001
)

type (
	// flagsInfo is any structure that has only flags, and perhaps then zeros.
	flagsInfo struct {
		header
		flags uint32
		_     uintptr
	}
	applicationInfo struct {
		header
		_          [3]uintptr
		_, version uint32
	}
	instanceInfo struct {
		header
		flags       uint32
		application *applicationInfo
		_           [2]uintptr
		extensions  list[*byte]
	}
	extensionProperties struct {
		name [256]byte
		_    uint32
	}
	properties struct {
		header
		version    uint32
		_          [3]uint32
		deviceType uint32
		name       [256]byte
		_          [20]byte
		limits     limits
		_          [3]uint64
	}
	limits struct {
		_                                      [5]uint32
		texels, uniformSize, storageSize, push uint32
		_                                      [8]uint32
		descriptors                            [numClasses]uint32
		_                                      [32]uint32
		sharedSize                             uint32
		groups                                 [3]uint32
		invocations                            uint32
		groupSize                              [3]uint32
		_                                      [32]uint64
	}
	waveProperties struct {
		header
		size, _, operations, _ uint32
	}
	// waveSizes holds the range of sizes, and the stages that can choose one. To choose, only size is set.
	waveSizes struct {
		header
		size, maxSize, perGroup, stages uint32
	}
	queueFamily struct {
		flags uint32
		_     [5]uint32
	}
	queueInfo struct {
		header
		_, family  uint32
		priorities list[float32]
	}
	deviceInfo struct {
		header
		_, queueCount uint32
		queues        *queueInfo
		_             [2]uintptr
		extensions    list[*byte]
		_             uintptr
	}
	memoryProperties struct {
		count uint32
		types [32]struct{ flags, _ uint32 }
		_     [32]uint64
	}
	memoryNeeds struct {
		size, _ uint64
		types   uint32
	}
	memoryInfo struct {
		header
		size  uint64
		index uint32
	}
	bufferInfo struct {
		header
		_     uint32
		size  uint64
		usage uint32
		_     [2]uintptr
	}
	bufferViewInfo struct {
		header
		_       uint32
		buffer  handle
		format  uint32
		_, size uint64
	}
	imageInfo struct {
		header
		flags, imageType, format          uint32
		extent                            [3]uint32
		levels, layers, samples, _, usage uint32
		_                                 [3]uintptr
	}
	imageLimits struct {
		extent            [3]uint32
		levels, layers, _ uint32
		_                 uint64
	}
	formatFeatures struct{ _, optimal, _ uint32 }
	imageRange     struct{ aspect, _, levels, _, layers uint32 }
	imageViewInfo  struct {
		header
		_                uint32
		image            handle
		viewType, format uint32
		_                [4]uint32
		parts            imageRange
	}
	imageCopy struct {
		offset                   uint64
		_                        [2]uint32
		aspect, level, _, layers uint32
		_, extent                [3]uint32
	}
	samplerInfo struct {
		header
		_, magnify, minify, mip uint32
		address                 [3]uint32
		_                       [3]uint32
		compares, compare       uint32
		_, maxLod               float32
		_                       [2]uint32
	}
	shaderModuleInfo struct {
		header
		_    uint32
		size uintptr
		code *byte
	}
	layoutBinding struct {
		binding, descriptorType, count, stages uint32
		_                                      uintptr
	}
	setLayoutInfo struct {
		header
		_, count uint32
		bindings *layoutBinding
	}
	pushRange          struct{ stages, _, size uint32 }
	pipelineLayoutInfo struct {
		header
		_, setCount uint32
		sets        *handle
		push        list[pushRange]
	}
	stageInfo struct {
		header
		_, stage uint32
		module   handle
		name     *byte
		_        uintptr
	}
	pipelineInfo struct {
		header
		_      uint32
		stage  stageInfo
		layout handle
		_      [2]uintptr
	}
	poolSize struct{ descriptorType, count uint32 }
	poolInfo struct {
		header
		_, sets uint32
		sizes   list[poolSize]
	}
	setInfo struct {
		header
		pool    handle
		layouts list[handle]
	}
	imageDescriptor struct {
		sampler, view handle
		layout        uint32
	}
	bufferDescriptor struct {
		buffer  handle
		_, size uint64
	}
	descriptorWrite struct {
		header
		set                                     handle
		binding, element, count, descriptorType uint32
		image                                   *imageDescriptor
		buffer                                  *bufferDescriptor
		texels                                  *handle
	}
	commandPoolInfo struct {
		header
		_, family uint32
	}
	commandBufferInfo struct {
		header
		pool     handle
		_, count uint32
	}
	memoryBarrier struct {
		header
		before, after uint32
	}
	imageBarrier struct {
		header
		_, after, _, layout uint32
		families            [2]uint32
		image               handle
		parts               imageRange
	}
	submitInfo struct {
		header
		_        [3]uintptr
		commands list[handle]
		_        [2]uintptr
	}
)

// A list is a count and a pointer.
type list[T any] struct {
	count uint32
	first *T
}

func listOf[T any](items ...T) list[T] { return list[T]{uint32(len(items)), unsafe.SliceData(items)} }

// Values of Vulkan's enumerations and flags.
const (
	version12     = 1<<22 | 2<<12
	computeQueue  = 2
	computeStage  = 0x20
	computePoint  = 1 // VkPipelineBindPoint
	generalLayout = 1
	wholeSize     = 1<<64 - 1

	deviceLocal  = 1
	hostCoherent = 2 | 4 // and visible
	hostCached   = 8

	transfers = 1 | 2 // the usage of a buffer or an image

	allCommands = 0x10000
	hostStage   = 0x4000
	hostRead    = 0x2000
	anyAccess   = 0x8000 | 0x10000
)
