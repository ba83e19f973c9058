package main

import (
	"errors"
	"strconv"
)

// dxcFlags declares dxc's own flags, with their meanings there.
func (f *sourceFlags) dxcFlags(fs *flagSet) {
	o := &f.opts
	fs.heading = "As in dxc"
	fs.value("HV", "YEAR", "the version of HLSL: 2016, 2017, 2018, 2021 or 202x", func(v string) (err error) {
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
	fs.alias("Zpr", "matrix-layout-row-major")
	fs.alias("Zpc", "matrix-layout-column-major")
	fs.boolean("enable-16bit-types", "give half and the min-precision types 16 bits", &o.Enable16Bit)
}
