package lower

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// print lowers printf.
func (c *builtinCall) print() *ir.Value {
	text, operands, ok := c.message()
	if !ok {
		return nil
	}
	return c.EmitImm(ir.OpPrint, c.Void(), c.AddText(text), operands...)
}

// expectWithMessage lowers expectEqual(got, want, "at %d", i) and its kin to a call of a function of its
// own. That takes the values and then the message's operands, and prints the message.
func (c *builtinCall) expectWithMessage() *ir.Value {
	text, operands, ok := c.message()
	if !ok {
		return nil
	}
	values := c.args[:len(c.args)-2]
	args := slices.Concat(values, operands)
	f := c.NewFunc(c.f.Name, c.Void())
	f.Pos, f.Flags = c.f.Pos, ir.Library
	for _, x := range args {
		f.AddParam("", x.Type)
	}
	f.Build(func(b *ir.Builder) {
		b.EmitImm(ir.OpPrint, b.Void(), b.AddText(text), f.Params[len(values):]...)
		b.Return()
	})
	return c.Call(f, args...)
}

// message reads the last two arguments: a format, and the pack that fills it. The IR has no strings, so
// those in the pack go into the format.
func (c *builtinCall) message() (text string, operands []*ir.Value, ok bool) {
	last := len(c.args) - 1
	var format *typed.Text
	if c.site != nil {
		format, _ = c.site.Args[last-1].(*typed.Text)
	}
	if format == nil {
		c.diags.Unsupportedf(c.Pos, "a format of %s that is not a string literal", c.f.Name)
		return "", nil, false
	}
	text = format.Value
	pack, sources := c.args[last], []typed.Expr(nil)
	if list, ok := c.site.Args[last].(*typed.Construct); ok {
		sources = list.Args
	}
	for i := range pack.Type.NumParts() {
		if i < len(sources) && sources[i].Type().Kind == typed.String {
			literal, ok := sources[i].(*typed.Text)
			if !ok {
				c.diags.Unsupportedf(c.Pos, "printing a string that is not a literal")
				return "", nil, false
			}
			text = fillConversion(text, len(operands), literal.Value)
			continue
		}
		arg := c.Extract(pack, i)
		if !arg.Type.IsPlainData() || arg.Type.HoldsUnion() {
			c.diags.Errorf(c.Pos, "%s prints only numbers and string literals", c.f.Name)
			return "", nil, false
		}
		c.byParts([]*ir.Value{arg}, func(x []*ir.Value) *ir.Value {
			operands = append(operands, x[0])
			return x[0]
		})
	}
	return text, operands, true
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
