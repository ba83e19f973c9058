package driver

import (
	"errors"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/ir"
)

// stageOfProfile returns the stage of a D3D profile that starts so, as ps_6_0 does with "ps".
func stageOfProfile(start string) ir.Stage {
	for stage := range ir.NumStages {
		if stage.Info().Profile == start {
			return stage
		}
	}
	return ir.NoStage
}

// setProfile takes a D3D profile.
func (s *Settings) setProfile(profile string) error {
	parts := append(strings.Split(strings.ToLower(profile), "_"), "", "")
	major, err := strconv.Atoi(parts[1])
	minor, err2 := strconv.Atoi(strings.Replace(parts[2], "x", "8", 1))
	stage, isLibrary := stageOfProfile(parts[0]), parts[0] == "lib" || parts[0] == "sm"
	isKnown := stage != ir.NoStage || isLibrary
	if err != nil || err2 != nil || !isKnown {
		return errors.New("want a profile such as vs_6_0, ps_6_0, cs_6_6 or lib_6_6")
	}
	s.Options.ShaderModel = [2]int{major, minor}
	if isLibrary {
		return nil
	}
	return s.setStage(stage.String())
}

// vulkanOfSPIRV gives, for each minor version of SPIR-V 1, the Vulkan that takes no newer one.
var vulkanOfSPIRV = [...]string{"1.0", "1.0", "1.0", "1.1", "1.1spirv1.4", "1.2", "1.3"}

// setSlangProfile takes slangc's PROFILE+CAPABILITY+....
func (s *Settings) setSlangProfile(v string) error {
	profile, capabilities, _ := strings.Cut(v, "+")
	switch kind, rest, _ := strings.Cut(profile, "_"); {
	case kind == "spirv":
		capabilities = v
	case kind == "glsl" && rest != "" && rest[0] > '9':
		if err := s.setStage(rest); err != nil {
			return err
		}
	case kind == "glsl":
		s.peer.vulkan = "1.1"
	default:
		if err := s.setProfile(profile); err != nil {
			return err
		}
		if model := s.Options.ShaderModel; model[0] < 6 || model[1] <= 2 {
			s.peer.vulkan = "1.1"
		}
	}
	return s.addCapabilities(capabilities)
}

// addCapabilities takes slangc's CAPABILITY+.... All but versions and extensions only permit.
func (s *Settings) addCapabilities(v string) error {
	s.peer.slangc = true
	for name := range strings.SplitSeq(v, "+") {
		if digit, ok := strings.CutPrefix(name, "spirv_1_"); ok {
			minor, err := strconv.ParseUint(digit, 10, 8)
			if err != nil || int(minor) >= len(vulkanOfSPIRV) {
				return errors.New("want spirv_1_0 to spirv_1_6")
			}
			s.Options.Vulkan = vulkanOfSPIRV[minor]
		} else if name == "spirv_latest" {
			s.Options.Vulkan = vulkanOfSPIRV[len(vulkanOfSPIRV)-1]
		} else if name == "vk_mem_model" || strings.HasPrefix(name, "spvVulkanMemoryModel") {
			s.Options.VulkanMemoryModel = true
		} else if name == "spvDescriptorHeapEXT" {
			s.Options.HeapAccess.Extension = true
		} else if name == "spvBindlessTextureNV" {
			s.peer.refused = append(s.peer.refused, "the capability "+name+", which makes handles Nvidia's own")
		} else if strings.HasPrefix(name, "SPV_") {
			s.Options.Extensions = append(s.Options.Extensions, name)
		}
	}
	return nil
}
