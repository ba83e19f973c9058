// Package vk holds the structures and numbers of Vulkan that the engine uses, and no others.
//
// To add one, use it under its name in the Khronos registry, and run go generate:
//
//	VkBufferCreateInfo           vk.BufferCreateInfo
//	VK_SHADER_STAGE_COMPUTE_BIT  vk.ShaderStageComputeBit
//	shaderFloat16                vk.ShaderFloat16, a Feature
//
// A structure that starts with its own type has the method Tagged, which fills that in. A feature is
// looked for in those structures whose StructureType constant the engine uses. A union has only its first
// member, which is the largest in those that the engine uses.
package vk

import (
	"structs"
	"unsafe"
)

// The registry must be from 2025 or later.
//go:generate go run ./gen -registry /usr/share/vulkan/registry/vk.xml -users ../.. -o vk.go

// A Handle is a Vulkan object. The engine runs only on 64-bit systems, where all are as wide as a pointer.
type Handle = uintptr

// Version12 is Vulkan 1.2, with the major version from bit 22 and the minor from bit 12.
const Version12 = 1<<22 | 2<<12

// A Feature is something optional that a device may have.
type Feature uint8

// A featureField says which boolean of which structure a Feature is.
type featureField struct {
	name      string
	structure uint32 // its VkStructureType
	index     int
}

// String returns the name that Vulkan's specification and tools use.
func (f Feature) String() string { return features[f].name }

// A FeatureSet stands for any of Vulkan's structures of features: a header, and then only booleans.
type FeatureSet struct {
	_     structs.HostLayout
	SType uint32
	PNext unsafe.Pointer
	has   [maxFeatures]uint32
}

// Has reports whether the feature belongs to this structure, and is on.
func (s *FeatureSet) Has(f Feature) bool {
	return s.SType == features[f].structure && s.has[features[f].index] != 0
}

// Clear turns a feature off, if it belongs to this structure.
func (s *FeatureSet) Clear(f Feature) {
	if s.Has(f) {
		s.has[features[f].index] = 0
	}
}
