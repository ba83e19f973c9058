package driver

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

	refused  []string // what was asked for, and slir cannot do
	resolved bool
}

// HasD3DProfile reports whether -T was given, with which dxc makes DXIL unless told otherwise.
func (s *Settings) HasD3DProfile() bool { return s.peer.profile != "" }

// Resolve applies the defaults of the compiler whose flags were given, or refuses the flags that slir
// cannot honour. A second call changes nothing.
func (s *Settings) Resolve() error {
	o, p := &s.Options, &s.peer
	if p.resolved {
		return nil
	} else if len(p.refused) > 0 {
		return fmt.Errorf("not supported: %s", strings.Join(p.refused, ", "))
	}
	p.resolved = true
	if p.dxcSPIRV {
		o.Layout, o.Vulkan = cmp.Or(o.Layout, layout.Relaxed), cmp.Or(o.Vulkan, "1.0")
		o.InferFormats, o.Peer = true, frontend.DXCForVulkan
	} else if p.profile != "" {
		o.Peer = frontend.DXCForD3D
	}
	o.Vulkan = cmp.Or(o.Vulkan, p.vulkan)
	o.ShiftAll = o.ShiftAll || p.slangc // in its HLSL files too
	isForDXC := p.profile != "" || p.dxcSPIRV || o.HLSLVersion != 0
	o.HLSLAsSlang = p.slangc && !isForDXC
	if p.profile != "" && o.Stage != "" && len(o.Entries) == 0 {
		o.Entries = []frontend.Entry{{Name: "main"}}
	}
	if p.dxcEntry && strings.HasPrefix(strings.ToLower(p.profile), "lib") {
		o.Entries = nil // a library has them all, whatever -E says
	}
	return nil
}

// OptionsFor returns the options for one compilation, whose first file is given, with what the slir.json
// above that file adds. It comes after Resolve.
func (s *Settings) OptionsFor(first slir.Source) (*slir.Options, error) {
	o := s.Options
	asSlangc := s.peer.slangc || cmp.Or(first.Lang, frontend.LangOf(first.Name)) == frontend.Slang
	if asSlangc && !s.peer.keepName && !s.peer.dxcSPIRV {
		o.EntryName = cmp.Or(o.EntryName, "main")
	}
	if path := s.ProjectOf(first); path != "" {
		if err := applyProject(&o, path); err != nil {
			return nil, err
		}
	}
	return &o, nil
}
