package page

import (
	"fmt"
	"strings"

	"github.com/slir-lang/slir/ir/diag"
)

// SetOutput adds what the back end wrote. Its marks of source lines, as HLSL and SPIR-V assembly
// spell them, are not shown: they give the lines after them their origins.
func (p *Page) SetOutput(target, text string) {
	p.output = &column{title: target}
	files := map[string]string{} // by the id of their OpString
	var origin diag.Position
	for _, l := range split(text) {
		var id, name string
		scans := func(format string, into ...any) bool {
			n, _ := fmt.Sscanf(strings.TrimSpace(l.text), format, into...)
			return n > 0
		}
		switch {
		case scans("#line %d %q", &origin.Line, &origin.File):
			continue
		case scans("OpLine %s %d", &id, &origin.Line):
			origin.File = files[id]
			continue
		case scans("%s = OpString %q", &id, &name) && name != "":
			files[id] = name
		case l.text == "}" || strings.HasSuffix(l.text, "OpLabel") || strings.HasSuffix(l.text, "OpFunctionEnd"):
			origin.Line = 0
		}
		l.origin = origin
		if strings.Trim(l.text, " {}") == "" {
			l.origin.Line = 0
		}
		p.output.lines = append(p.output.lines, l)
	}
}
