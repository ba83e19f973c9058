package driver

import (
	"strings"

	"github.com/slir-lang/slir/frontend/driver/flags"
)

// These tables hold the flags of slangc and dxc that slir has no counterpart for. Each is written as
// on a command line, with no dash, and with a word for each value.

// idleFlags cannot change what slir writes, so they are accepted.
var idleFlags = [...]string{
	// They concern messages.
	"nologo", "Qunused-arguments", "fdiagnostics-show-option", "fno-diagnostics-show-option",
	"fdiagnostics-format KIND", "ferror-limit N", "verbose-paths", "encoding NAME",
	// They time the peer's own stages.
	"report-downstream-time", "report-perf-benchmark", "report-detailed-perf-benchmark", "ftime-report",
	// They concern DXIL's container.
	"Qembed_debug", "Qstrip_debug", "Qstrip_reflect", "Qstrip_priv", "Qstrip_rootsignature",
	"Qsource_in_debug_module", "Zss", "Zsb", "default-linkage KIND",
	// They concern DXIL's code.
	"enable-payload-qualifiers", "disable-payload-qualifiers", "enable-lifetime-markers",
	"disable-lifetime-markers", "pack-prefix-stable",
	// They concern DXIL's validator.
	"validator-version N", "select-validator KIND", "force-rootsig-ver NAME", "force_rootsig_ver NAME",
	// They concern checks of the compiler's own.
	"Vd", "skip-spirv-validation", "validate-ir", "validate-uniformity", "ignore-capabilities",
	"restrictive-capability-check", "disable-non-essential-validations", "Ges",
	// They permit, and do not demand.
	"all-resources-bound", "all_resources_bound", "Gfa", "Gfp", "ffinite-math-only", "fno-finite-math-only",
	"fspv-reduce-load-size", "fspv-max-id N",
	// They tune the peer's own optimizer.
	"Oconfig PASSES", "minimum-slang-optimization", "loop-inversion", "fspv-fix-func-call-arguments",
	// slir has one way, and keeps names.
	"emit-spirv-directly", "emit-spirv-via-glsl", "no-mangle", "module-name NAME", "line-directive-mode MODE",
	"disable-source-map", "file-system KIND",
	// They admit source that slir accepts or reports anyway.
	"enable-effect-annotations", "enable-experimental-dynamic-dispatch", "experimental-feature",
	"parameter-blocks-use-register-spaces",
}

// refusedFlags would change the output in a way that slir cannot.
var refusedFlags = [...]string{
	// They move bindings or locations.
	"flegacy-resource-reservation", "pack-optimized", "pack_optimized", "no-hlsl-binding",
	"bindless-space-index N",
	// They move bytes.
	"fspv-use-legacy-buffer-matrix-order", "fvk-use-c-layout", "no-legacy-cbuf-layout",
	"not_use_legacy_cbuf_load",
	// They change the module's form.
	"fspv-use-vulkan-memory-model", "fspv-enable-maximal-reconvergence", "incomplete-library", "exports NAMES",
	"ignore-line-directives",
	// They change the language.
	"Gec", "obfuscate", "denorm MODE", "denorm-mode-fp16 MODE", "denorm-mode-fp32 MODE",
	"denorm-mode-fp64 MODE",
	// They ask for other outputs.
	"Fd FILE", "Fe FILE", "Fi FILE", "Fre FILE", "Frs FILE", "Fsh FILE", "P", "output-preprocessor",
	"separate-debug-info", "emit-ir", "no-codegen", "rootsig-define NAME",
	// They ask for other tools.
	"Xdxc FLAG", "Xglslang FLAG", "Xspirv-opt FLAG", "pass-through TOOL", "r MODULE",
}

// otherFlags declares the flags in the tables, which -h leaves out.
func (s *Settings) otherFlags(fs *flags.Set) {
	for _, usage := range idleFlags {
		name, values, _ := strings.Cut(usage, " ")
		fs.Value(name, values, "", func(string) error { return nil })
	}
	for _, usage := range refusedFlags {
		name, values, _ := strings.Cut(usage, " ")
		fs.Value(name, values, "", func(string) error {
			s.peer.refused = append(s.peer.refused, "-"+name)
			return nil
		})
	}
}
