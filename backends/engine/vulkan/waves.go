package vulkan

import (
	"fmt"
	"slices"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// waveNeeds holds, for each capability of wave operations, its bit among those that a device supports.
var waveNeeds = [...]struct{ capability, operations uint32 }{
	{capability: spv.CapabilityGroupNonUniform, operations: vk.SubgroupFeatureBasicBit},
	{capability: spv.CapabilityGroupNonUniformVote, operations: vk.SubgroupFeatureVoteBit},
	{capability: spv.CapabilityGroupNonUniformArithmetic, operations: vk.SubgroupFeatureArithmeticBit},
	{capability: spv.CapabilityGroupNonUniformBallot, operations: vk.SubgroupFeatureBallotBit},
	{capability: spv.CapabilityGroupNonUniformShuffle, operations: vk.SubgroupFeatureShuffleBit},
	{capability: spv.CapabilityGroupNonUniformShuffleRelative, operations: vk.SubgroupFeatureShuffleRelativeBit},
	{capability: spv.CapabilityGroupNonUniformClustered, operations: vk.SubgroupFeatureClusteredBit},
	{capability: spv.CapabilityGroupNonUniformQuad, operations: vk.SubgroupFeatureQuadBit},
}

// findWaves asks what the device's waves can do. It comes after findFeatures.
func (d *device) findWaves() {
	d.wave = vk.PhysicalDeviceSubgroupProperties{}.Tagged()
	d.waveSizes = vk.PhysicalDeviceSubgroupSizeControlProperties{}.Tagged()
	if d.has(vk.SubgroupSizeControl) {
		d.wave.PNext = unsafe.Pointer(d.waveSizes)
	}
	all := vk.PhysicalDeviceProperties2{PNext: unsafe.Pointer(d.wave)}.Tagged()
	d.call("GetPhysicalDeviceProperties2", d.physical, uintptr(unsafe.Pointer(all)))
}

// lacksForWaves lists what a program's waves ask beyond the device. It clears the program's wave
// size if there is no need to ask for it.
func (d *device) lacksForWaves(entry *ir.Entry, p *program) (list []string) {
	declared := capabilities(p.code)
	for _, n := range waveNeeds {
		if slices.Contains(declared, n.capability) && d.wave.SupportedOperations&n.operations == 0 {
			list = append(list, fmt.Sprintf("the wave operations of capability %d", n.capability))
		}
	}
	size, own, sizes := uint32(p.waveSize), d.wave.SubgroupSize, d.waveSizes
	usesWaves := slices.Contains(declared, spv.CapabilityGroupNonUniform)
	canChoose := sizes.RequiredSubgroupSizeStages&vk.ShaderStageComputeBit != 0
	invocations := entry.GroupSize[0] * entry.GroupSize[1] * entry.GroupSize[2]
	switch most := sizes.MaxComputeWorkgroupSubgroups; {
	case size == 0, !usesWaves, size == own && !canChoose:
		p.waveSize = 0
	case !canChoose, size < sizes.MinSubgroupSize, size > sizes.MaxSubgroupSize:
		list = append(list, fmt.Sprintf("a wave of %d lanes (its own have %d)", size, own))
	case invocations > int(size*most):
		list = append(list, fmt.Sprintf("a workgroup of more than %d waves of a chosen size", most))
	}
	return list
}
