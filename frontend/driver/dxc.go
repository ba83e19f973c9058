package driver

import (
	"cmp"
	"errors"
	"strconv"
	"strings"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/frontend/driver/flags"
)

// dxcFlags declares dxc's own flags, with their meanings there.
func (s *Settings) dxcFlags(fs *flags.Set) {
	o := &s.Options
	fs.Heading = "As in dxc"
	fs.Joined("T", "PROFILE", "the stage and shader model, as in ps_6_0; the entry point defaults to main",
		func(v string) error {
			s.peer.profile = v
			return s.setProfile(v)
		})
	fs.Joined("E", "NAME", "the entry point", func(name string) error {
		o.Entries = append(o.Entries, frontend.Entry{})[:1] // unlike slangc, dxc takes one
		o.Entries[0].Name, s.peer.dxcEntry = name, true
		return nil
	})
	fs.Action("spirv", "make SPIR-V, by default for Vulkan 1.0 and with -layout relaxed", func() {
		o.Target, s.peer.dxcSPIRV = slir.SPIRV, true
	})
	fs.Joined("HV", "YEAR", "the version of HLSL: 2016, 2017, 2018, 2021 or 202x", func(v string) (err error) {
		switch v {
		case "2016", "2017", "2018", "2021":
			o.HLSLVersion, err = strconv.Atoi(v)
		case "202x":
			o.HLSLVersion = 2029
		default:
			err = errors.New("want 2016, 2017, 2018, 2021 or 202x")
		}
		return err
	})
	fs.Alias("Zpr", "matrix-layout-row-major")
	fs.Alias("Zpc", "matrix-layout-column-major")
	fs.Bool("enable-16bit-types", "give half and the min-precision types 16 bits", &o.Enable16Bit)
	fs.Bool("res-may-alias", "let a resource that is only read be written under another name", &o.MayAlias)
	fs.HiddenAlias("res_may_alias", "res-may-alias")
	fs.Bool("Gis", "treat all float arithmetic as precise", &o.Precise)
	fs.Bool("flegacy-macro-expansion", "expand the operands of ## first, as fxc does", &o.LegacyPaste)
	fs.Alias("Od", "O0")
	fs.Alias("O3", "O2")
	fs.Alias("Zi", "g")
	fs.HiddenAlias("Zs", "g")
	fs.Action("WX", "make all warnings errors", func() { o.WarningsAsErrors = append(o.WarningsAsErrors, "all") })
	fs.Action("no-warnings", "drop all warnings", func() { o.DisabledWarnings = append(o.DisabledWarnings, "all") })
	fs.HiddenAlias("w", "no-warnings")
	fs.Joined("W", "no-CODE|error=CODE", "drop a warning, or make it an error; each is on already",
		func(v string) error {
			if code, ok := strings.CutPrefix(v, "no-"); ok {
				o.DisabledWarnings = append(o.DisabledWarnings, warningCodes(code)...)
			} else if word, code, _ := strings.Cut(v, "="); word == "error" {
				o.WarningsAsErrors = append(o.WarningsAsErrors, warningCodes(cmp.Or(code, "all"))...)
			}
			return nil
		})
}
