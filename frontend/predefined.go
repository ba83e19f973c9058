package frontend

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/ir"
)

var defaultModel = [2]int{6, 8}

// predefined returns the macros that slangc or dxc defines, since engines test for them.
func (o *Options) predefined(lang Lang) []string {
	if lang == Slang {
		return []string{"__SLIR__", "__SLANG_COMPILER__", "__SLANG__", "__HLSL__=0", "__HLSL_VERSION=2018"}
	} else if o.HLSLAsSlang {
		return []string{"__SLIR__", "__SLANG_COMPILER__", "__SLANG__=0", "__HLSL__", "__HLSL_VERSION=2018"}
	}
	model := cmp.Or(o.ShaderModel, defaultModel)
	macros := []string{
		"__SLIR__", "__hlsl_dx_compiler", "__DXC_VERSION_MAJOR=1", "__DXC_VERSION_MINOR=8",
		"__HLSL_VERSION=" + strconv.Itoa(cmp.Or(o.HLSLVersion, 2021)),
		"__SHADER_TARGET_MAJOR=" + strconv.Itoa(model[0]), "__SHADER_TARGET_MINOR=" + strconv.Itoa(model[1]),
		"__SHADER_STAGE_PIXEL=0", "__SHADER_STAGE_VERTEX=1", "__SHADER_STAGE_GEOMETRY=2", "__SHADER_STAGE_HULL=3",
		"__SHADER_STAGE_DOMAIN=4", "__SHADER_STAGE_COMPUTE=5", "__SHADER_STAGE_LIBRARY=6", "__SHADER_STAGE_MESH=13",
		"__SHADER_STAGE_AMPLIFICATION=14", "__SHADER_TARGET_STAGE=" + o.targetStage(),
	}
	if o.SPIRV {
		macros = append(macros, "__spirv__", "__SPIRV_MAJOR_VERSION__=1",
			"__SPIRV_MINOR_VERSION__="+strconv.Itoa(o.SPIRVMinor))
	}
	if o.Enable16Bit {
		macros = append(macros, "__HLSL_ENABLE_16_BIT")
	}
	return macros
}

// targetStage returns the macro for the stage of the profile, as in __SHADER_STAGE_PIXEL.
func (o *Options) targetStage() string {
	name := o.Stage
	if len(o.Entries) == 1 {
		name = cmp.Or(o.Entries[0].Stage, name)
	}
	stage := ir.StageNamed(name).Info()
	if stage.Profile == "" {
		return "__SHADER_STAGE_LIBRARY"
	}
	return "__SHADER_STAGE_" + strings.ToUpper(cmp.Or(stage.D3D, stage.Name))
}
