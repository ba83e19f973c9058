package text

import (
	"maps"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A definition is "%name: type".
type definition struct {
	tok string
	pos diag.Pos
	typ *ir.Type

	isLinear bool
}

func (p *parser) definition() definition {
	if !p.has("%") || p.tok == "%" {
		p.expected("a %name")
	}
	d := definition{pos: p.pos()}
	d.tok = p.next()
	p.expect(":")
	d.typ = p.typ()
	d.isLinear = p.accept("#linear")
	return d
}

func (p *parser) define(d definition, v *ir.Value) {
	if p.values[d.tok] != nil {
		p.failAt(d.pos, "%s is defined twice", d.tok)
	}
	p.values[d.tok] = v
	if d.isLinear {
		v.Flags |= ir.Linear
	}
	if quoted, err := strconv.QuotedPrefix(d.tok[1:]); err == nil {
		v.Name, _ = strconv.Unquote(quoted)
	} else if d.tok[0] == '%' {
		v.Name = trimSuffix(d.tok[1:])
	}
}

// named reads a use of a value or a label.
func (p *parser) named() *ir.Value {
	v := p.values[p.tok]
	if v == nil {
		p.fail("%s is not defined above%s", p.tok, diag.Suggest(p.tok, maps.Keys(p.values)))
	}
	p.next()
	return v
}

func (p *parser) operand() *ir.Value {
	switch {
	case p.has("%"):
		return p.named()
	case p.has("@"):
		return lookup(p, "global", p.globals).Addr
	}
	return p.constant()
}

func lookup[T ir.Global | ir.Func](p *parser, what string, symbols map[string]*T) *T {
	pos, name := p.pos(), p.symbol("@", "a "+what+"'s @name")
	if symbols[name] == nil {
		p.failAt(pos, "there is no %s @%s%s", what, name, diag.Suggest(name, maps.Keys(symbols)))
	}
	return symbols[name]
}

func (p *parser) operands() (args []*ir.Value) {
	for more := p.tok != "\n" && p.tok != "{" && p.tok != "}" && !p.has("#"); more; more = p.accept(",") {
		args = append(args, p.operand())
	}
	return args
}

// instructions reads the contents of a region of owner, which is nil for a function's body.
func (p *parser) instructions(owner *ir.Value) {
	defer p.nest()()
	p.skipLines()
	for p.tok != "}" && p.tok != "case" && p.tok != "default" {
		if p.b.Terminated() {
			p.fail("an instruction follows the terminator")
		}
		p.instruction(owner)
		if p.tok != "}" {
			p.endLine()
		}
	}
	if owner != nil {
		p.b.Pos = owner.Pos
	} else if !p.b.Terminated() {
		p.fail("the function ends without return")
	}
}

func (p *parser) instruction(owner *ir.Value) {
	var results []definition
	for more := p.has("%"); more; more = p.accept(",") {
		results = append(results, p.definition())
	}
	if results != nil {
		p.expect("=")
	}
	op, ok := p.ops[p.tok]
	if !ok {
		p.fail("expected an op, found %s%s", describe(p.tok), diag.Suggest(p.tok, maps.Keys(p.ops)))
	}
	p.b.Pos = p.pos()
	p.next()
	if op.Is(ir.Construct) {
		p.construct(op, results)
		return
	}
	v := p.b.Emit(op, p.m.Void())
	if len(results) > 1 || len(results) == 1 && results[0].typ.Kind == ir.Void {
		p.failAt(results[len(results)-1].pos, "only a construct has several results, and no result is void")
	}
	field := p.immediate(v)
	switch op {
	case ir.OpCall:
		v.Callee = lookup(p, "function", p.funcs)
		p.expect("(")
		p.list(")", func() { v.Args = append(v.Args, p.operand()) })
	case ir.OpExit, ir.OpNext:
		if p.has("^") {
			owner = p.named()
		} else if owner == nil {
			p.failAt(v.Pos, "%s stands outside any construct", op)
		}
		v.Ctl = owner.Ctl
		fallthrough
	default:
		v.Args = p.operands()
	}
	if field != "" {
		i := fieldIndex(fieldsOf(v), field)
		v.Imm = uint64(i)
		if i < 0 {
			p.failAt(v.Pos, "the operand has no field %s", field)
		}
	}
	p.valueAttributes(v)
	for _, d := range results {
		v.Type = d.typ
		p.define(d, v)
	}
}

func (p *parser) valueAttributes(v *ir.Value) {
	if p.has("#") {
		v.Flags = ir.Flags(p.attributes(valueFlags, map[string]func(){
			"at": p.at(&v.Pos), "unchecked": p.unchecked(v), "scope": p.scopeNumber(&v.Scope),
			"max_iters": p.parens(func() {
				if v.Op != ir.OpLoop {
					p.fail("only a loop has #max_iters")
				}
				v.Imm = uint64(p.count())
			}),
		}))
	}
}

// immediate reads [...] into v.Imm. A field's name needs the operands, so it is returned instead.
func (p *parser) immediate(v *ir.Value) (field string) {
	kind := v.Op.Info().Imm
	if kind == ir.ImmNone || kind.IsSet() && p.tok != "[" {
		return ""
	}
	p.expect("[")
	switch {
	case kind.IsSet():
		p.list("]", func() { v.Imm |= 1 << p.choice("a word of "+v.Op.String(), kind.Words()) })
		return ""
	case kind == ir.ImmLocal:
		v.Imm = uint64(p.count())
	case kind == ir.ImmText:
		v.Imm = p.m.AddText(p.quoted())
	case kind == ir.ImmSwizzle:
		if p.tok == "" || len(p.tok) > 4 || strings.Trim(p.tok, "xyzw") != "" {
			p.expected("up to four of x, y, z and w")
		}
		var lanes []int
		for _, letter := range p.next() {
			lanes = append(lanes, strings.IndexRune("xyzw", letter))
		}
		v.Imm = uint64(ir.MakeSwizzle(lanes...))
	case kind != ir.ImmIndex:
		v.Imm = uint64(p.choice("a word of "+v.Op.String(), kind.Words()))
	case p.tok != "" && isDigit(p.tok[0]):
		v.Imm = uint64(p.count())
	default:
		field = p.symbol("", "an index or a field's name")
	}
	p.expect("]")
	return field
}

func (p *parser) construct(op ir.Op, results []definition) {
	v := p.b.NewConstruct(op, 1)
	if p.has("^") {
		p.define(definition{pos: p.pos(), tok: p.tok}, v)
		p.next()
	}
	if op == ir.OpLoop && p.accept("(") {
		p.list(")", func() {
			d := p.definition()
			p.expect("=")
			param := p.b.Func.AddLoopParam(v, p.operand())
			param.Type = d.typ
			p.define(d, param)
		})
	} else if op != ir.OpLoop {
		v.Args = p.operands()
	}
	p.valueAttributes(v)
	p.expect("{")
	if op == ir.OpSwitch {
		p.cases(v)
	} else {
		p.b.Arm(v, 0, func() { p.instructions(v) })
	}
	p.expect("}")
	if op == ir.OpIf {
		p.otherwise(v)
	}
	for _, d := range results {
		p.define(d, p.b.Func.AddResult(v, d.typ))
	}
}

func (p *parser) otherwise(v *ir.Value) {
	v.Ctl.Regions = append(v.Ctl.Regions, nil)
	if !p.accept("else") {
		p.b.Arm(v, 1, nil)
		return
	}
	p.expect("{")
	p.b.Arm(v, 1, func() { p.instructions(v) })
	p.expect("}")
}

func (p *parser) cases(v *ir.Value) {
	if len(v.Args) != 1 || v.Args[0].Type.Kind != ir.Number {
		p.failAt(v.Pos, "switch takes one integer")
	}
	ctl := v.Ctl
	for p.skipLines(); p.accept("case"); ctl.Regions = append(ctl.Regions, nil) {
		var labels []ir.Bits
		p.list(":", func() { labels = append(labels, p.number(v.Args[0].Type).Bits(0)) })
		p.b.Arm(v, len(ctl.Cases), func() { p.instructions(v) })
		ctl.Cases = append(ctl.Cases, labels)
	}
	if p.tok != "}" {
		p.expect("default")
		p.expect(":")
	}
	p.b.Arm(v, len(ctl.Cases), func() { p.instructions(v) })
}
