package main

import (
	"errors"
	"strconv"
)

// slangcFlags declares slangc's own flags, with their meanings there.
func (f *sourceFlags) slangcFlags(fs *flagSet) {
	o := &f.opts
	fs.heading = "As in slangc"
	fs.value("std", "YEAR", "the version of Slang: legacy, 2025, 2026 or latest", func(v string) (err error) {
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
	fs.boolean("matrix-layout-row-major", "store matrices by row", &o.RowMajor)
	fs.action("matrix-layout-column-major", "store matrices by column (the default)", func() { o.RowMajor = false })
	fs.value("conformance", "TYPE:INTERFACE=ID", "give a conformance its number in buffers", appendTo(&o.Conformances))
	fs.boolean("unscoped-enum", "make the cases of enums visible outside them", &o.UnscopedEnums)
	fs.boolean("msvc-style-bitfield-packing", "pack bit fields as MSVC does", &o.MSVCBitFields)
	fs.value("warnings-as-errors", "all|CODE,...", "make these warnings errors", appendList(&o.WarningsAsErrors))
	fs.value("warnings-disable", "all|CODE,...", "drop these warnings", appendList(&o.DisabledWarnings))
}
