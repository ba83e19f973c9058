package vulkan

import (
	"cmp"
	"fmt"
	"slices"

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

// chooseWaveSize returns the size to ask of the device, or 0 for its own. The shader's demand comes first.
func (d *device) chooseWaveSize(entry *ir.Entry, wanted int) int {
	if entry.WaveRange[1] != 0 {
		return entry.ChooseWaveSize(cmp.Or(wanted, int(d.wave.SubgroupSize)))
	}
	return cmp.Or(entry.WaveSize, wanted)
}

// lacksForWaves lists what a shader's waves ask beyond the device. It clears the shader's wave
// size if there is no need to ask for it.
func (d *device) lacksForWaves(entry *ir.Entry, s *shader) (list []string) {
	declared := capabilities(s.code)
	for _, n := range waveNeeds {
		if slices.Contains(declared, n.capability) && d.wave.SupportedOperations&n.operations == 0 {
			list = append(list, fmt.Sprintf("the wave operations of capability %d", n.capability))
		}
	}
	size, own, sizes := uint32(s.waveSize), d.wave.SubgroupSize, d.waveSizes
	usesWaves := slices.Contains(declared, spv.CapabilityGroupNonUniform)
	if usesWaves && d.wave.SupportedStages&s.stages != s.stages {
		list = append(list, fmt.Sprintf("wave operations in the %s stage", entry.Stage))
	}
	canChoose := sizes.RequiredSubgroupSizeStages&s.stages == s.stages
	invocations := entry.GroupSize[0] * entry.GroupSize[1] * entry.GroupSize[2]
	switch most := sizes.MaxComputeWorkgroupSubgroups; {
	case size == 0, !usesWaves, size == own && !canChoose:
		s.waveSize = 0
	case !canChoose, size < sizes.MinSubgroupSize, size > sizes.MaxSubgroupSize:
		list = append(list, fmt.Sprintf("a wave of %d lanes (its own have %d)", size, own))
	case invocations > int(size*most):
		list = append(list, fmt.Sprintf("a workgroup of more than %d waves of a chosen size", most))
	}
	return list
}
