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
	profile  string // of -T
	vulkan   string // the version that a profile suggests, if no flag names one
	keepName bool   // -fvk-use-entrypoint-name
	noFormat bool   // -fspv-use-unknown-image-format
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
		o.InferFormats = !p.noFormat
	}
	o.Vulkan = cmp.Or(o.Vulkan, p.vulkan)
	if p.profile != "" && o.Stage != "" && len(o.Entries) == 0 {
		o.Entries = []frontend.Entry{{Name: "main"}}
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
	{"nologo, Qunused-arguments, fdiagnostics-show-option, fno-diagnostics-show-option, verbose-paths, encoding NAME, report-downstream-time", "they concern messages"},
	{"Qembed_debug, Qstrip_debug, Qstrip_reflect, Qstrip_priv, Qstrip_rootsignature, Zss, Zsb, default-linkage KIND, enable-payload-qualifiers, disable-payload-qualifiers", "they concern DXIL alone"},
	{"Vd, skip-spirv-validation, validate-ir, ignore-capabilities, restrictive-capability-check, Ges", "they concern checks of the compiler's own"},
	{"all-resources-bound, all_resources_bound, Gfa, Gfp, ffinite-math-only, fspv-reduce-load-size, fspv-max-id N", "they permit, and do not demand"},
	{"emit-spirv-directly, emit-spirv-via-glsl, no-mangle, module-name NAME, line-directive-mode MODE", "slir has one way, and keeps names"},
	{"res-may-alias, res_may_alias", "slir always lets two buffers be one"},
	{"allow-glsl, enable-experimental-dynamic-dispatch, experimental-feature", "they admit source that slir accepts or reports anyway"},
}

// refusedFlags would change the output in a way that slir cannot.
var refusedFlags = flagTable{
	{"fspv-flatten-resource-arrays, fvk-auto-shift-bindings, fvk-bind-register REGISTER SPACE BINDING SET, flegacy-resource-reservation", "they move bindings"},
	{"fspv-use-legacy-buffer-matrix-order, fvk-use-c-layout, no-legacy-cbuf-layout, not_use_legacy_cbuf_load", "they move bytes"},
	{"fspv-use-vulkan-memory-model, fspv-enable-maximal-reconvergence", "they change the module's form"},
	{"Gis, Gec, flegacy-macro-expansion, obfuscate, denorm MODE", "they change the language"},
	{"Fc FILE, Fd FILE, Fe FILE, Fre FILE, Frs FILE, P, Xdxc FLAG, Xglslang FLAG, r MODULE, specialize TYPE, source-embed-style STYLE, source-embed-name NAME, rootsig-define NAME", "they ask for other outputs, or other tools"},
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
