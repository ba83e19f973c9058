package lower

import (
	"strconv"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// opaqueType returns the IR type of vk::SpirvType<opcode, size, alignment, operands...> or vk::ext_type<id>.
func (l *lowerer) opaqueType(t *typed.Type) *ir.Type {
	a, at := &assembly{lowerer: l}, l.prog.WrittenAt[t]
	var d ir.Definition
	if t.Is(typed.DefinedType) {
		a.defineType(t, at)
	} else {
		d.Size, d.Align = int(t.Args[1].Int), int(t.Args[2].Int)
		words := []string{"result =", t.Args[0].String()}
		for _, operand := range t.Args[3].PackElements() {
			words = append(words, a.typeOperand(operand, at))
		}
		a.add(at, words...)
	}
	d.Assembly, _ = a.text()
	for _, x := range a.args {
		d.Types = append(d.Types, x.Type)
	}
	return l.m.Opaque(d)
}

// typeOperand spells a type, a vk::integral_constant, or a vk::Literal of one.
func (a *assembly) typeOperand(t *typed.Type, at diag.Pos) string {
	isLiteral := t.Is(typed.TypeLiteral)
	if isLiteral {
		t = t.Args[0]
	}
	if !t.Is(typed.IntegralConstant) || !a.typeOf(t.Args[0]).IsNumeric() {
		if isLiteral {
			return a.literal(nil, at)
		}
		return a.typ(a.typeOf(t))
	}
	x := a.m.ConstInt(a.typeOf(t.Args[0]), t.Args[1].Int)
	if isLiteral {
		return a.literal(x, at)
	}
	return a.declareConstant(x, at)
}

// declareConstant appends the declaration of a constant number, and returns its name. A type has no operands
// that are values.
func (a *assembly) declareConstant(x *ir.Value, at diag.Pos) string {
	name, words := "%"+strconv.Itoa(len(a.lines)), a.literal(x, at)
	switch {
	case a.faulty:
	case x.Type.Scalar != ir.Bool:
		a.add(at, name, "= OpConstant", a.typ(x.Type), words)
	case x.IsZero():
		a.add(at, name, "= OpConstantFalse", a.typ(x.Type))
	default:
		a.add(at, name, "= OpConstantTrue", a.typ(x.Type))
	}
	return name
}

// defineType appends the definition of vk::ext_type<id>. That is a call, anywhere in the program, of a
// function that is marked [[vk::ext_type_def(id, opcode)]].
func (a *assembly) defineType(t *typed.Type, at diag.Pos) {
	call, attr := a.definitionOf(t.Args[0].Int)
	if call == nil {
		a.diags.Errorf(at, "%s is not defined: nothing calls a function with its [[vk::ext_type_def]]", t)
		a.faulty = true
		return
	}
	a.types[t] = a.m.Number(ir.U32) // ends a definition that names the type itself
	a.need(call.Func.Attrs)
	words := []string{"result =", a.literal(a.constant(attr.Args[1]), attr.Pos())}
	for i, p := range call.Func.Params {
		switch arg := call.Args[i]; {
		case p.Type == t:
			a.diags.Errorf(arg.Pos(), "%s is defined in terms of itself", t)
		case p.Attrs.Has(typed.AttrLiteral):
			words = append(words, a.literal(a.constant(arg), arg.Pos()))
		case p.PassesAddress() || p.Type.Is(typed.DefinedType):
			words = append(words, a.typ(a.typeOf(p.Type)))
		default:
			words = append(words, a.declareConstant(a.constant(arg), arg.Pos()))
		}
	}
	a.add(call.At, words...)
}

func (l *lowerer) definitionOf(id int64) (call *typed.Call, attr *typed.Attr) {
	for _, f := range l.prog.Funcs {
		typed.Walk(l.prog.Body(f), func(n typed.Tree) bool {
			if c, ok := n.(*typed.Call); ok && call == nil {
				if a := c.Func.Attrs.Find(typed.AttrTypeDef); a != nil && l.isConstant(a.Args[0], id) {
					call, attr = c, a
				}
			}
			return call == nil
		})
	}
	return call, attr
}

func (l *lowerer) isConstant(e typed.Expr, n int64) bool {
	x := l.constant(e)
	return x != nil && x.Type.Kind == ir.Number && x == l.m.ConstInt(x.Type, n)
}
