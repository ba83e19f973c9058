package lower

import (
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/lower/host"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// This file lowers what DXC's [[vk::ext_...]] say about functions, variables and fields.

// arguments spells the numbers that an attribute has.
func (a *assembly) arguments(attr *typed.Attr) string {
	words := make([]string, len(attr.Args))
	for i, e := range attr.Args {
		words[i] = a.literal(a.constant(e), e.Pos())
	}
	return strings.Join(words, " ")
}

// need notes the capabilities and extensions that the attributes of something in use ask for.
func (l *lowerer) need(attrs typed.Attrs) {
	for i := range attrs {
		attr, a := &attrs[i], &assembly{lowerer: l}
		switch attr.Kind {
		case typed.AttrCapability:
			a.add(attr.Pos(), "OpCapability", a.arguments(attr))
		case typed.AttrExtension:
			a.add(attr.Pos(), "OpExtension", strconv.Quote(attr.Text()))
		default:
			continue
		}
		if text, ok := a.text(); ok && !slices.Contains(l.needs, text) {
			l.needs = append(l.needs, text)
		}
	}
}

// declareNeeds makes an entry point begin with what need has noted. Other targets need none of it.
func (l *lowerer) declareNeeds(f *ir.Func) {
	if l.needs == nil {
		return
	}
	rest := slices.Clone(f.Body)
	l.build(f, func(b *body) {
		b.If(b.EmitImm(ir.OpCompiledFor, b.Number(ir.Bool), b.AddText(ir.TargetSPIRV)), func() {
			b.EmitImm(ir.OpSPIRV, b.Void(), b.AddText(strings.Join(l.needs, "; ")))
		}, nil)
		for _, v := range rest {
			b.Append(v)
		}
	})
}

// decorate appends the decorations that attributes give to a target. A member's target is two words.
// Without a body, ids cannot be among their operands.
func (a *assembly) decorate(b *body, target string, attrs typed.Attrs) {
	opcode := "OpDecorate"
	if strings.Contains(target, " ") {
		opcode = "OpMemberDecorate"
	}
	for i := range attrs {
		switch attr := &attrs[i]; {
		case attr.Kind == typed.AttrDecorate:
			a.add(attr.Pos(), opcode, target, a.arguments(attr))
		case attr.Kind == typed.AttrDecorateString:
			words := []string{opcode + "String", target, a.arguments(attr)}
			for _, text := range attr.Words {
				words = append(words, strconv.Quote(text))
			}
			a.add(attr.Pos(), words...)
		case attr.Kind == typed.AttrDecorateID && b != nil:
			words := []string{"OpDecorateId", target, a.operand(b, attr.Args[0], true)}
			for _, e := range attr.Args[1:] {
				words = append(words, a.operand(b, e, false))
			}
			a.add(attr.Pos(), words...)
		case attr.Kind == typed.AttrDecorateID:
			a.diags.Unsupportedf(attr.Pos(), "[[%s]] here", attr.Name())
		}
	}
}

// decorateValue gives a value, or the variable at an address, the decorations among some attributes.
func (b *body) decorateValue(x *ir.Value, attrs typed.Attrs) {
	a := &assembly{lowerer: b.lowerer}
	a.decorate(b, a.value(x), attrs)
	a.emit(b, b.Void())
}

// DecorateField implements host.Lowering.
func (h forHost) DecorateField(v *typed.Var, f *ir.Field) {
	h.l.need(v.Attrs)
	a := &assembly{lowerer: h.l, args: []*ir.Value{nil}}
	a.decorate(nil, "$$0 0", v.Attrs)
	if text, ok := a.text(); ok {
		f.Decorations = text
	}
}

// decorateVaryings decorates the inputs and outputs of the entry point that is being built.
func (b *body) decorateVaryings(pipeline *host.Pipeline) {
	for param, attrs := range pipeline.Attributes() {
		b.decorateValue(param, attrs)
	}
}

// annotateFunc applies the attributes of the function that is being built.
func (b *body) annotateFunc(f *typed.Func) {
	b.need(f.Attrs)
	for _, p := range f.Params {
		b.need(p.Attrs)
	}
	for i := range f.Attrs {
		attr := &f.Attrs[i]
		if attr.Kind == typed.AttrExecutionMode {
			a := &assembly{lowerer: b.lowerer}
			a.add(attr.Pos(), "OpExecutionMode entry", a.arguments(attr))
			a.emit(b, b.Void())
		} else if attr.IsDecoration() && !b.host.IsEntry(f) {
			b.diags.Unsupportedf(attr.Pos(), "[[%s]] on a function that is no entry point or instruction", attr.Name())
		}
	}
}

// annotated returns the place of a variable that has attributes of inline SPIR-V.
func (b *body) annotated(v *typed.Var) place {
	b.need(v.Attrs)
	if classed := b.classed(v); classed != nil {
		return classed
	}
	p := b.plainVariable(v)
	isVarying := v.Storage == typed.Parameter && b.host.IsEntry(b.inst.f)
	switch {
	case isVarying || !slices.ContainsFunc(v.Attrs, func(a typed.Attr) bool { return a.IsDecoration() }):
	case v.Storage == typed.Uniform:
		b.decorateUniform(v)
	case b.addressOf(p) != nil:
		b.decorateValue(b.addressOf(p), v.Attrs)
	case !p.load(b).IsConst():
		b.decorateValue(p.load(b), v.Attrs)
	}
	return p
}

// decorateUniform decorates a resource. Data is a field of a buffer, and is decorated as one.
func (b *body) decorateUniform(v *typed.Var) {
	u, _ := b.host.Uniform(v)
	p := u.Parameter
	for p != nil && p.Global == nil && len(p.Parts) == 1 {
		p = p.Parts[0]
	}
	if p != nil && p.Global != nil && p.Global.Space() == ir.Handle {
		b.decorateValue(p.Global.Addr, v.Attrs)
	} else if p != nil {
		b.diags.Unsupportedf(v.Pos, "a decoration of %s, which is not one resource", v.Name)
	}
}

// A classedVariable is the place of a variable in a storage class that the source chooses. The IR has
// no such memory, so each access is an assembly that declares the variable.
type classedVariable struct {
	v              *typed.Var
	typ            *ir.Type
	class, builtin string
}

// classed returns the place of v if it is such a variable, or nil.
func (b *body) classed(v *typed.Var) *classedVariable {
	p, a := &classedVariable{v: v, typ: b.typeOf(v.Type)}, &assembly{lowerer: b.lowerer}
	if attr := v.Attrs.Find(typed.AttrBuiltinInput); attr != nil {
		p.class, p.builtin = "Input", a.arguments(attr)
	} else if attr := v.Attrs.Find(typed.AttrBuiltinOutput); attr != nil {
		p.class, p.builtin = "Output", a.arguments(attr)
	} else if attr := v.Attrs.Find(typed.AttrStorageClass); attr != nil && v.Storage != typed.Uniform {
		p.class = a.arguments(attr)
	}
	switch {
	case p.class == "" || p.class == strconv.Itoa(spv.StorageClassFunction):
		return nil
	case v.Storage == typed.Parameter:
		b.diags.Unsupportedf(v.Pos, "a storage class for the parameter %s", v.Name)
	case v.Storage != typed.Local && b.prog.Init(v) != nil:
		b.diags.Unsupportedf(v.Pos, "an initializer for %s, which has a storage class of its own", v.Name)
	}
	return p
}

// declareClassed lowers the declaration of a local variable if that has a storage class, and reports whether it has.
func (b *body) declareClassed(s *typed.Declare) bool {
	b.need(s.Var.Attrs)
	if !s.Var.Attrs.Has(typed.AttrStorageClass) || b.classed(s.Var) == nil {
		return false
	}
	if s.Init != nil && s.Var.Storage != typed.Local {
		b.diags.Unsupportedf(s.At, "an initializer for %s, which has a storage class of its own", s.Var.Name)
	} else if s.Init != nil {
		b.classed(s.Var).store(b, b.expr(s.Init))
	}
	return true
}

// declare appends the declaration of the variable, unless a has it, and returns its name.
func (p *classedVariable) declare(a *assembly) string {
	if !slices.Contains(a.classedVars, p.v) {
		a.classedVars = append(a.classedVars, p.v)
	}
	name := "@" + p.v.Name + "." + strconv.Itoa(slices.Index(a.classedVars, p.v))
	pointer := "%" + name[1:] + ".type"
	declaration := []string{name, "= OpVariable", pointer, p.class}
	if slices.Contains(a.lines, strings.Join(declaration, " ")) {
		return name
	}
	a.add(p.v.Pos, pointer, "= OpTypePointer", p.class, a.typ(p.typ))
	a.add(p.v.Pos, declaration...)
	if p.builtin != "" {
		a.add(p.v.Pos, "OpDecorate", name, "BuiltIn", p.builtin)
	}
	a.decorate(nil, name, p.v.Attrs)
	return name
}

func (p *classedVariable) load(b *body) *ir.Value {
	a := &assembly{lowerer: b.lowerer}
	a.add(b.Pos, "result = OpLoad", a.typ(p.typ), p.declare(a))
	return a.emit(b, p.typ)
}

func (p *classedVariable) store(b *body, x *ir.Value) {
	a := &assembly{lowerer: b.lowerer}
	a.add(b.Pos, "OpStore", p.declare(a), a.value(x))
	a.emit(b, b.Void())
}
