package cli

import (
	"errors"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/frontend/driver/flags"
)

// sanitizeFlags declares the flags that turn the sanitizer on. It leaves *checks nil without them.
func sanitizeFlags(fs *flags.Set, checks **interp.Checks) {
	enable := func() {
		if *checks == nil {
			*checks = &interp.Checks{}
		}
	}
	fs.Action("sanitize", "report undefined behaviour; runs unoptimized, on the interpreter", enable)
	fs.Value("shared-limit", "BYTES", "sanitize, for a device with this much groupshared memory (default 32768)",
		func(v string) (err error) {
			enable()
			(*checks).SharedLimit, err = strconv.Atoi(v)
			if err != nil || (*checks).SharedLimit <= 0 {
				return errors.New("want a positive number of bytes")
			}
			return nil
		})
	const help = "sanitize, and report the first NaN or infinity, or reads of inactive union members"
	fs.Value("sanitize-also", "nan,unions", help, func(v string) error {
		enable()
		for name := range strings.SplitSeq(v, ",") {
			switch name {
			case "nan":
				(*checks).NaN = true
			case "unions":
				(*checks).Unions = true
			default:
				return errors.New("want nan, unions or both")
			}
		}
		return nil
	})
}
