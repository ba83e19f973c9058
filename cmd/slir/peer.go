package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/ir/layout"
)

// peerFlags holds what flags of slangc and dxc imply once all of them are known.
type peerFlags struct {
	slangc   bool   // a flag that only slangc has was given
	dxcSPIRV bool   // -spirv
	dxcEntry bool   // -E
	profile  string // of -T
	vulkan   string // the version that a profile suggests, if no flag names one
	keepName bool   // -fvk-use-entrypoint-name
	refused  []string
	settled  bool
}

// settle applies the defaults of the compiler whose flags were given.
func (f *sourceFlags) settle() error {
	o, p := &f.opts, &f.peer
	if p.settled {
		return nil
	} else if len(p.refused) > 0 {
		return fmt.Errorf("not supported: %s", strings.Join(p.refused, ", "))
	}
	p.settled = true
	if p.dxcSPIRV {
		o.Layout, o.Vulkan = cmp.Or(o.Layout, layout.Relaxed), cmp.Or(o.Vulkan, "1.0")
		o.InferFormats, o.Peer = true, frontend.DXCForVulkan
	} else if p.profile != "" {
		o.Peer = frontend.DXCForD3D
	}
	o.Vulkan = cmp.Or(o.Vulkan, p.vulkan)
	o.ShiftAll = o.ShiftAll || p.slangc // in its HLSL files too
	o.HLSLAsSlang = p.slangc && p.profile == "" && !p.dxcSPIRV && o.HLSLVersion == 0
	if p.profile != "" && o.Stage != "" && len(o.Entries) == 0 {
		o.Entries = []frontend.Entry{{Name: "main"}}
	}
	if p.dxcEntry && strings.HasPrefix(strings.ToLower(p.profile), "lib") {
		o.Entries = nil // a library has them all, whatever -E says
	}
	return nil
}

// optionsFor returns the options for one compilation, whose first file is given.
func (f *sourceFlags) optionsFor(first slir.Source) *slir.Options {
	o := f.opts
	asSlangc := f.peer.slangc || cmp.Or(first.Lang, frontend.LangOf(first.Name)) == frontend.Slang
	if asSlangc && !f.peer.keepName && !f.peer.dxcSPIRV {
		o.EntryName = cmp.Or(o.EntryName, "main")
	}
	return &o
}

// A flagTable lists flags as they are written, with a word for each value, and says why they
// get the treatment that they do.
type flagTable []struct{ flags, reason string }

// idleFlags cannot change what slir writes.
var idleFlags = flagTable{
	{"nologo, Qunused-arguments, fdiagnostics-show-option, fno-diagnostics-show-option, fdiagnostics-format KIND, ferror-limit N, verbose-paths, encoding NAME", "they concern messages"},
	{"report-downstream-time, report-perf-benchmark, report-detailed-perf-benchmark, ftime-report", "they time the peer's own stages"},
	{"Qembed_debug, Qstrip_debug, Qstrip_reflect, Qstrip_priv, Qstrip_rootsignature, Qsource_in_debug_module, Zss, Zsb, default-linkage KIND", "they concern DXIL's container"},
	{"enable-payload-qualifiers, disable-payload-qualifiers, enable-lifetime-markers, disable-lifetime-markers, pack-prefix-stable", "they concern DXIL's code"},
	{"validator-version N, select-validator KIND, force-rootsig-ver NAME, force_rootsig_ver NAME", "they concern DXIL's validator"},
	{"Vd, skip-spirv-validation, validate-ir, validate-uniformity, ignore-capabilities, restrictive-capability-check, disable-non-essential-validations, Ges", "they concern checks of the compiler's own"},
	{"all-resources-bound, all_resources_bound, Gfa, Gfp, ffinite-math-only, fno-finite-math-only, fspv-reduce-load-size, fspv-max-id N", "they permit, and do not demand"},
	{"Oconfig PASSES, minimum-slang-optimization, loop-inversion, fspv-fix-func-call-arguments", "they tune the peer's own optimizer"},
	{"emit-spirv-directly, emit-spirv-via-glsl, no-mangle, module-name NAME, line-directive-mode MODE, disable-source-map, file-system KIND", "slir has one way, and keeps names"},
	{"allow-glsl, enable-effect-annotations, enable-experimental-dynamic-dispatch, experimental-feature, parameter-blocks-use-register-spaces", "they admit source that slir accepts or reports anyway"},
}

// refusedFlags would change the output in a way that slir cannot.
var refusedFlags = flagTable{
	{"flegacy-resource-reservation, pack-optimized, pack_optimized, no-hlsl-binding, bindless-space-index N", "they move bindings or locations"},
	{"fspv-use-legacy-buffer-matrix-order, fvk-use-c-layout, no-legacy-cbuf-layout, not_use_legacy_cbuf_load", "they move bytes"},
	{"fspv-use-vulkan-memory-model, fspv-enable-maximal-reconvergence, incomplete-library, exports NAMES, ignore-line-directives", "they change the module's form"},
	{"Gec, obfuscate, denorm MODE, denorm-mode-fp16 MODE, denorm-mode-fp32 MODE, denorm-mode-fp64 MODE", "they change the language"},
	{"Fd FILE, Fe FILE, Fi FILE, Fre FILE, Frs FILE, Fsh FILE, P, output-preprocessor, separate-debug-info, emit-ir, no-codegen, rootsig-define NAME", "they ask for other outputs"},
	{"Xdxc FLAG, Xglslang FLAG, Xspirv-opt FLAG, pass-through TOOL, r MODULE, specialize TYPE", "they ask for other tools"},
}

func (t flagTable) each(visit func(name, value, reason string)) {
	for _, row := range t {
		for usage := range strings.SplitSeq(row.flags, ", ") {
			name, value, _ := strings.Cut(usage, " ")
			visit(name, value, row.reason)
		}
	}
}

// otherFlags declares the flags in the tables, which -h leaves out.
func (f *sourceFlags) otherFlags(fs *flagSet) {
	declare := func(t flagTable, given *[]string) {
		t.each(func(name, value, _ string) {
			fs.value(name, value, "", func(string) error { *given = append(*given, "-"+name); return nil })
		})
	}
	declare(idleFlags, new([]string))
	declare(refusedFlags, &f.peer.refused)
}
