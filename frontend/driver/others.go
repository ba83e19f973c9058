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
	"fdiagnostics-color", "diagnostic-color WHEN", "verbose", "all-warnings", "help-style STYLE",
	"enable-experimental-rich-diagnostics", "fdisable-loc-tracking",
	// They concern the looks of a listing of DXIL.
	"Cc", "Ni", "No", "Lx",
	// They time the peer's own stages.
	"report-downstream-time", "report-perf-benchmark", "report-detailed-perf-benchmark", "ftime-report",
	// They concern DXIL's container.
	"Qembed_debug", "Qstrip_debug", "Qstrip_reflect", "Qstrip_priv", "Qstrip_rootsignature",
	"Qsource_in_debug_module", "Zss", "Zsb", "default-linkage KIND", "Qpdb_in_private",
	"Qkeep_reflect_in_dxil", "Qstrip_reflect_from_dxil", "ignore-opt-semdefs", "ignore-semdef NAME",
	"override-semdef NAME",
	// They concern DXIL's code.
	"enable-payload-qualifiers", "disable-payload-qualifiers", "enable-lifetime-markers",
	"disable-lifetime-markers", "pack-prefix-stable", "pack_prefix_stable", "force-zero-store-lifetimes",
	"preserve-intermediate-values", "export-shaders-only", "fnew-inlining-behavior",
	// They concern DXIL's validator.
	"validator-version N", "select-validator KIND", "force-rootsig-ver NAME", "force_rootsig_ver NAME",
	// They concern checks of the compiler's own.
	"Vd", "skip-spirv-validation", "validate-ir", "validate-uniformity", "ignore-capabilities",
	"restrictive-capability-check", "disable-non-essential-validations", "Ges",
	"validate-ir-detailed", "verify-debug-serial-ir", "disable-exception-handling", "dump-repro-on-error",
	// They permit, and do not demand.
	"all-resources-bound", "all_resources_bound", "Gfa", "Gfp", "ffinite-math-only", "fno-finite-math-only",
	"fspv-reduce-load-size", "fspv-max-id N",
	// They tune the peer's own optimizer.
	"Oconfig PASSES", "minimum-slang-optimization", "loop-inversion", "fspv-fix-func-call-arguments",
	"memdep-block-scan-limit N", "opt-disable NAME", "opt-enable NAME", "opt-select NAME VALUE",
	"enable-experimental-passes", "disable-specialization",
	// They choose or tune tools that slir does not run.
	"default-downstream-compiler LANGUAGE TOOL", "dxc-path DIR", "fxc-path DIR", "glslang-path DIR",
	"spirv-dis-path DIR", "spirv-opt-path DIR", "emit-cpu-via-cpp", "emit-cpu-via-llvm", "serial-ir",
	"ir-compression KIND", "archive-type KIND", "dump-ir-ids", "dump-intermediate-prefix TEXT",
	// slir has one way, and keeps names.
	"emit-spirv-directly", "emit-spirv-via-glsl", "no-mangle", "module-name NAME", "line-directive-mode MODE",
	"disable-source-map", "file-system KIND", "no-hlsl-pack-constant-buffer-elements",
	// slir does so anyway: one module has every entry point, and an unused resource keeps its register.
	"whole-program", "flegacy-resource-reservation",
	// They admit source that slir accepts or reports anyway.
	"enable-effect-annotations", "enable-experimental-dynamic-dispatch", "experimental-feature",
	"parameter-blocks-use-register-spaces",
}

// refusedFlags would change the output in a way that slir cannot.
var refusedFlags = [...]string{
	// They move bindings or locations.
	"import-binding-table FILE", "binding-table-define NAME", "pack-optimized", "pack_optimized", "no-hlsl-binding",
	// They move bytes.
	"fspv-use-legacy-buffer-matrix-order", "fvk-use-c-layout", "no-legacy-cbuf-layout",
	"not_use_legacy_cbuf_load",
	// They change the module's form.
	"precise-output SEMANTIC", "incomplete-library", "exports NAMES",
	"ignore-line-directives", "track-liveness", "disable-dynamic-dispatch", "heterogeneous", "embed-downstream-ir",
	"llvm-target-triple TRIPLE", "llvm-cpu NAME", "llvm-features LIST", "spirv-core-grammar FILE",
	// They count the lines that run on a GPU.
	"trace-coverage", "trace-function-coverage", "trace-branch-coverage", "trace-coverage-boolean",
	"trace-coverage-binding INDEX SPACE", "trace-coverage-reserved-space N", "trace-coverage-counter-width N",
	"coverage-manifest-output FILE",
	// They change the language.
	"Gec", "obfuscate", "denorm MODE", "denorm-mode-fp16 MODE", "denorm-mode-fp32 MODE",
	"denorm-mode-fp64 MODE",
	// They ask for other outputs.
	"Fd FILE", "Fe FILE", "Fre FILE", "Frs FILE", "Fsh FILE", "Po", "metal", "skip-codegen", "skip-serialization",
	"debug-info-include-source",
	"separate-debug-info-output FILE", "enable-machine-readable-diagnostics", "verify", "ftime-trace",
	"ftime-trace-granularity N", "report-dynamic-dispatch-sites",
	"separate-debug-info", "emit-ir", "no-codegen", "rootsig-define NAME",
	// They show the peer's own insides; slir has -dump-ir.
	"Odump", "ast-dump", "dump-ast", "fcgl", "print-before-all", "print-after-all", "print-before PASS",
	"print-after PASS", "fspv-print-all", "dump-ir-before PASS", "dump-ir-after PASS", "dump-intermediates",
	"dump-warning-diagnostics", "help-hidden",
	// They work on the peer's own containers and modules.
	"recompile", "dumpbin", "link", "setrootsignature FILE", "extractrootsignature", "verifyrootsignature FILE",
	"setprivate FILE", "getprivate FILE", "dump-module", "get-module-info", "get-supported-module-versions",
	"dump-repro", "extract-repro FILE", "load-repro FILE", "load-repro-directory DIR", "repro-file-system FILE",
	"repro-fallback-directory DIR", "compile-core-module", "doc", "load-core-module FILE", "save-core-module FILE",
	"save-core-module-bin-source FILE", "save-glsl-module-bin-source FILE",
	// They ask for other tools.
	"external FILE", "external-fn NAME", "Xfxc FLAG", "Xclang FLAG", "Xgcc FLAG", "Xnvrtc FLAG", "Xmetal FLAG",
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
