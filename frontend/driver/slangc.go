package driver

import (
	"errors"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/frontend/driver/flags"
)

// slangcFlags declares slangc's own flags, with their meanings there.
func (s *Settings) slangcFlags(fs *flags.Set) {
	o := &s.Options
	fs.Heading = "As in slangc"
	fs.Value("profile", "PROFILE", "a stage, a shader model or a version of SPIR-V: ps_6_0, glsl_450, spirv_1_4",
		s.setSlangProfile)
	fs.Value("capability", "NAME+...", "what the host has, such as spirv_1_5", s.addCapabilities)
	fs.Value("std", "YEAR", "the version of Slang: legacy, 2025, 2026 or latest", func(v string) (err error) {
		switch v {
		case "legacy", "default", "2018":
			o.SlangVersion = 2018
		case "2025", "2026":
			o.SlangVersion, err = strconv.Atoi(v)
		case "latest":
			o.SlangVersion = 2026
		case "202c", "next":
			o.SlangVersion = 2027
		default:
			err = errors.New("want legacy, 2025, 2026 or latest")
		}
		return err
	})
	fs.Bool("matrix-layout-row-major", "store matrices by row", &o.RowMajor)
	fs.Action("matrix-layout-column-major", "store matrices by column (the default)", func() { o.RowMajor = false })
	fs.Value("conformance", "TYPE:INTERFACE=ID", "give a conformance its number in buffers",
		flags.AppendTo(&o.Conformances))
	fs.Value("specialize", "TYPE|VALUE", "the next argument of the entry point just named, or else of a type_param",
		s.addSpecialization)
	fs.Bool("allow-glsl", "read Slang as if it had GLSL's #version", &o.AllowGLSL)
	fs.Bool("unscoped-enum", "make the cases of enums visible outside them", &o.UnscopedEnums)
	fs.Bool("disable-short-circuit", "evaluate every operand of &&, || and ?:", &o.NoShortCircuit)
	fs.Bool("msvc-style-bitfield-packing", "pack bit fields as MSVC does", &o.MSVCBitFields)
	fs.Value("warnings-as-errors", "all|CODE,...", "make these warnings errors", appendWarnings(&o.WarningsAsErrors))
	fs.Value("warnings-disable", "all|CODE,...", "drop these warnings", appendWarnings(&o.DisabledWarnings))
	fs.Value("fp-mode", "precise|fast|default", "precise treats all float arithmetic as if marked so",
		func(v string) error {
			o.Precise = v == "precise"
			if !o.Precise && v != "fast" && v != "default" {
				return errors.New("want precise, fast or default")
			}
			return nil
		})
	fs.HiddenAlias("floating-point-mode", "fp-mode")
	fs.Action("g0", "", func() { o.DebugInfo, o.DebugLocals = false, false })
	fs.Action("g2", "as -g, with the scopes and locals that a debugger steps through",
		func() { o.DebugInfo, o.DebugLocals = true, true })
	for _, pair := range slangcSpellings {
		fs.HiddenAlias(pair[0], pair[1])
	}
}

// addSpecialization turns -entry shade -specialize Spot into the entry point "shade<Spot>".
func (s *Settings) addSpecialization(arg string) error {
	o := &s.Options
	if len(o.Entries) == 0 {
		o.Specialize = append(o.Specialize, arg)
		return nil
	}
	name := &o.Entries[len(o.Entries)-1].Name
	if open, ok := strings.CutSuffix(*name, ">"); ok {
		*name = open + ", " + arg + ">"
	} else {
		*name += "<" + arg + ">"
	}
	return nil
}

var slangcSpellings = [...][2]string{
	{"gnone", "g0"}, {"g1", "g"}, {"g3", "g2"}, {"gminimal", "g"},
	{"gstandard", "g2"}, {"gmaximal", "g2"}, {"gdwarf", "g"},
	{"Onone", "O0"}, {"O", "O2"}, {"Odefault", "O2"}, {"Ohigh", "O2"}, {"Omaximal", "O2"},
}

// peerWarnings pairs the numbers of slangc's warnings, and the names of dxc's, with slir's codes.
var peerWarnings = [...][2]string{
	{"15400", "macro-redefined"}, {"15601", "ignored-pragma"}, {"15901", "user-warning"}, {"#warnings", "user-warning"},
	{"30081", "implicit-truncation"}, {"conversion", "implicit-truncation"}, {"conversion", "literal-conversion"},
	{"31200", "deprecated"}, {"deprecated-declarations", "deprecated"},
	{"39013", "ignored-binding"}, {"vk-ignored-features", "ignored-binding"},
	{"41010", "missing-return"}, {"return-type", "missing-return"},
	{"41016", "uninitialized"}, {"41016", "maybe-uninitialized"}, {"41018", "uninitialized-output"},
	{"parameter-usage", "uninitialized-output"},
	{"41030", "shift-count"}, {"shift-count-overflow", "shift-count"}, {"shift-count-negative", "shift-count"},
}

// warningCodes returns the codes that a name stands for. A warning that slir lacks needs none.
func warningCodes(name string) []string {
	codes := []string{name}
	for _, pair := range peerWarnings {
		if pair[0] == name {
			codes = append(codes, pair[1])
		}
	}
	return codes
}

func appendWarnings(p *[]string) func(string) error {
	return func(list string) error {
		for name := range strings.SplitSeq(list, ",") {
			*p = append(*p, warningCodes(name)...)
		}
		return nil
	}
}
