package driver

import (
	"cmp"
	"errors"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/frontend/driver/flags"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// vulkanFlags declares the flags for SPIR-V, most of which slangc and dxc share.
func (s *Settings) vulkanFlags(fs *flags.Set) {
	o := &s.Options
	fs.Heading = "For Vulkan, as in slangc and dxc"
	const help = "the oldest Vulkan that must accept the module (default 1.2; with -spirv, 1.0)"
	fs.Value("fspv-target-env", "vulkanX.Y", help, func(v string) error {
		switch v {
		case "vulkan1.0", "vulkan1.1", "vulkan1.1spirv1.4", "vulkan1.2", "vulkan1.3", "vulkan1.4":
			o.Vulkan = strings.TrimPrefix(v, "vulkan")
			return nil
		case "universal1.5":
			s.peer.refused = append(s.peer.refused, "SPIR-V that is not for Vulkan")
			return nil
		}
		return errors.New("want vulkan1.0, vulkan1.1, vulkan1.1spirv1.4, vulkan1.2, vulkan1.3 or vulkan1.4")
	})
	fs.Value("fspv-extension", "NAME", "an extension that the host has", flags.AppendTo(&o.Extensions))
	fs.Text("fspv-entrypoint-name", "NAME", "the entry point's name in the module", &o.EntryName)
	fs.Bool("fvk-use-entrypoint-name", "keep the name of a lone Slang entry point, which otherwise becomes main",
		&s.peer.keepName)
	fs.Bool("fspv-enable-maximal-reconvergence", "let invocations that part meet again as soon as they can",
		&o.MaximalReconvergence)
	fs.Bool("fspv-reflect", "record semantics, and the counters of buffers", &o.Reflect)
	fs.Bool("fspv-preserve-bindings", "declare unused resources too", &o.KeepResources)
	fs.Alias("preserve-params", "fspv-preserve-bindings")
	fs.Bool("fspv-preserve-interface", "declare unused inputs too", &o.KeepInputs)
	fs.Bool("fspv-use-unknown-image-format", "infer no format for a storage image that names none", &o.UnknownFormats)
	fs.HiddenAlias("default-image-format-unknown", "fspv-use-unknown-image-format")
	fs.Value("fspv-debug", "line|vulkan|vulkan-with-source", "as -g; as -g2 without the source's text; as -g2",
		s.setDebug)
	fs.Bool("fspv-use-vulkan-memory-model", "use Vulkan's memory model, and not GLSL's", &o.VulkanMemoryModel)
	s.heapFlags(fs)

	fs.Action("fvk-use-dx-layout", "-layout d3d, with the departures that dxc and slangc make",
		func() { o.Layout = layout.VulkanD3D })
	fs.Action("fvk-use-gl-layout", "the same as -layout std", func() { o.Layout = layout.Std })
	fs.Action("fvk-use-scalar-layout", "the same as -layout scalar", func() { o.Layout = layout.Scalar })
	fs.HiddenAlias("force-glsl-scalar-layout", "fvk-use-scalar-layout")

	for _, class := range []string{"b", "t", "s", "u"} {
		fs.Value("fvk-"+class+"-shift", "N SPACE|all", "add N to the bindings of the "+class+" registers",
			func(v string) error {
				by, space, err := twoNumbers(strings.Replace(v, " all", " "+strconv.Itoa(frontend.AllSpaces), 1))
				o.Shifts = append(o.Shifts, frontend.Shift{Class: class[0], Space: space, By: by})
				return err
			})
	}
	fs.Bool("fvk-auto-shift-bindings", "shift the resources that name no register too", &o.ShiftAll)
	fs.Value("fvk-bind-register", "REGISTER SPACE BINDING SET", "where a register such as t3 goes; each then needs one",
		s.bindRegister)
	fs.HiddenAlias("vkbr", "fvk-bind-register")
	fs.Bool("fspv-flatten-resource-arrays", "give each element of an array of resources a binding", &o.FlattenArrays)
	fs.Value("fvk-bind-globals", "BINDING SET", "where the buffer of loose uniforms goes", func(v string) error {
		index, set, err := twoNumbers(v)
		o.GlobalsBinding = &ir.Binding{Set: max(set, 0), Index: index}
		return err
	})
	fs.Value("auto-binding-space", "N", "the set and space of resources that name none", func(v string) (err error) {
		o.BindingSpace, _, err = twoNumbers(v + " 0")
		if err != nil {
			return errors.New("want a number that is not negative")
		}
		return nil
	})

	fs.Bool("fvk-invert-y", "negate the y of a vertex's position", &o.InvertY)
	fs.Bool("fvk-use-dx-position-w", "give a fragment's SV_Position the w that it has in D3D", &o.DXPositionW)
	fs.Bool("fvk-support-nonzero-base-vertex", "leave the base vertex out of SV_VertexID", &o.ZeroBaseVertex)
	fs.Bool("fvk-support-nonzero-base-instance", "leave the base instance out of SV_InstanceID", &o.ZeroBaseInstance)
	fs.Value("fvk-stage-io-order", "decl|alpha", "number locations by declaration (the default) or by semantic",
		func(v string) error {
			o.AlphabeticalIO = v == "alpha"
			if !o.AlphabeticalIO && v != "decl" {
				return errors.New("want decl or alpha")
			}
			return nil
		})
}

// bindRegister takes the four values of -fvk-bind-register.
func (s *Settings) bindRegister(v string) error {
	words := strings.Fields(strings.ToLower(v))
	if len(words) == 4 && strings.Contains("btsu", words[0][:1]) {
		index, space, err1 := twoNumbers(words[0][1:] + " " + words[1])
		binding, set, err2 := twoNumbers(words[2] + " " + words[3])
		if err1 == nil && err2 == nil && min(space, set) >= 0 {
			if s.Options.Registers == nil {
				s.Options.Registers = map[ir.Register]ir.Binding{}
			}
			register := ir.Register{Class: words[0][0], Index: index, Space: space}
			s.Options.Registers[register] = ir.Binding{Set: set, Index: binding}
			return nil
		}
	}
	return errors.New("want a register and three numbers, as in t3 0 5 1")
}

// twoNumbers reads a binding and a space.
func twoNumbers(v string) (binding, space int, err error) {
	first, second, _ := strings.Cut(v, " ")
	a, err1 := strconv.ParseInt(first, 10, 32)
	b, err2 := strconv.ParseInt(second, 10, 32)
	if cmp.Or(err1, err2) != nil || a < 0 || b < frontend.AllSpaces {
		return 0, 0, errors.New("want two numbers that are not negative")
	}
	return int(a), int(b), nil
}
