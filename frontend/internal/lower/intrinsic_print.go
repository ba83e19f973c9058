package lower

import (
	"fmt"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// print lowers printf. The IR has no strings, so those among the arguments go into the format.
func (c *builtinCall) print() *ir.Value {
	var format *typed.Text
	if c.site != nil {
		format, _ = c.site.Args[0].(*typed.Text)
	}
	if format == nil {
		c.diags.Unsupportedf(c.Pos, "a format of printf that is not a string literal")
		return nil
	}
	text := format.Value
	var operands []*ir.Value
	pack, sources := c.args[1], []typed.Expr(nil)
	if list, ok := c.site.Args[1].(*typed.Construct); ok {
		sources = list.Args
	}
	for i := range pack.Type.NumParts() {
		if i < len(sources) && sources[i].Type().Kind == typed.String {
			literal, ok := sources[i].(*typed.Text)
			if !ok {
				c.diags.Unsupportedf(c.Pos, "printing a string that is not a literal")
				return nil
			}
			text = fillConversion(text, len(operands), literal.Value)
			continue
		}
		arg := c.Extract(pack, i)
		if !arg.Type.IsPlainData() || arg.Type.HoldsUnion() {
			c.diags.Errorf(c.Pos, "printf prints only numbers and string literals")
			return nil
		}
		c.byParts([]*ir.Value{arg}, func(x []*ir.Value) *ir.Value {
			operands = append(operands, x[0])
			return x[0]
		})
	}
	return c.EmitImm(ir.OpPrint, c.Void(), c.AddText(text), operands...)
}

// fillConversion replaces conversion n of a format, if it has one, by a string in its width.
func fillConversion(format string, n int, s string) string {
	for at := 0; ; {
		start := strings.IndexByte(format[at:], '%')
		if start < 0 {
			return format
		}
		start += at
		length := strings.IndexAny(format[start+1:], "%diuoxXcsfFeEgGaA")
		if length < 0 {
			return format
		}
		at = start + length + 2
		if format[at-1] == '%' {
			continue
		}
		n--
		if n < 0 {
			spec := format[start+1 : at-1]
			if len(spec) <= len("-999.999") && strings.Trim(spec, "-.0123456789") == "" {
				s = fmt.Sprintf("%"+spec+"s", s)
			}
			return format[:start] + strings.ReplaceAll(s, "%", "%%") + format[at:]
		}
	}
}
