package lower

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/spv"
)

// An assembly is inline SPIR-V that is being put together, from either language's way to write it.
type assembly struct {
	*lowerer
	lines  []string
	places []diag.Pos  // of each line
	args   []*ir.Value // a type is given by its undef
	copies []func()    // write back the places that had no address
	faulty bool        // an operand has been reported
}

// add appends an instruction.
func (a *assembly) add(at diag.Pos, words ...string) {
	a.lines, a.places = append(a.lines, strings.Join(words, " ")), append(a.places, at)
}

// The methods that return a string give the words for an operand.

func (a *assembly) value(x *ir.Value) string {
	if !slices.Contains(a.args, x) {
		a.args = append(a.args, x)
	}
	return "$" + strconv.Itoa(slices.Index(a.args, x))
}

func (a *assembly) typ(t *ir.Type) string {
	if t.Kind == ir.Void {
		return "void"
	}
	return "$" + a.value(a.m.Undef(t))
}

// literal spells a constant number or vector, in words of 32 bits.
func (a *assembly) literal(x *ir.Value, at diag.Pos) string {
	if x == nil || !x.IsConst() || !x.Type.IsNumeric() {
		a.diags.Errorf(at, "a literal of SPIR-V must be a constant number")
		a.faulty = true
		return "0"
	}
	var words []string
	for i := range x.Type.Lanes() {
		s, bits := x.Type.Scalar, uint64(x.Bits(i))
		if s.IsSigned() {
			bits = uint64(s.Int(x.Bits(i)))
		}
		words = append(words, strconv.FormatUint(bits&math.MaxUint32, 10))
		if s.Size() == 8 {
			words = append(words, strconv.FormatUint(bits>>32, 10))
		}
	}
	return strings.Join(words, " ")
}

// operand evaluates e, as a literal or as an id.
func (a *assembly) operand(b *body, e typed.Expr, isLiteral bool) string {
	if text, ok := e.(*typed.Text); ok {
		return strconv.Quote(text.Value)
	}
	if isLiteral {
		return a.literal(b.expr(e), e.Pos())
	}
	return a.value(b.expr(e))
}

// address gives that of a place, or else of a copy.
func (a *assembly) address(b *body, e typed.Expr) string {
	p := b.place(e)
	if v, ok := p.(*classedVariable); ok {
		return v.declare(a)
	}
	addr := b.addressOf(p)
	if addr == nil {
		addr = b.spill(p.load(b))
		a.copies = append(a.copies, func() { p.store(b, b.Load(addr)) })
	}
	return a.value(addr)
}

// text returns the assembly, or reports what is wrong with it and returns false.
func (a *assembly) text() (text string, ok bool) {
	text = strings.Join(a.lines, "; ")
	_, err := spv.Assemble(text, len(a.args))
	if err != nil && !a.faulty {
		a.diags.Errorf(a.places[err.Instruction], "%v", err)
	}
	return text, err == nil && !a.faulty
}

// emit appends the assembly, and returns its result, or nil if t is void.
func (a *assembly) emit(b *body, t *ir.Type) *ir.Value {
	text, ok := a.text()
	if t.HoldsHandle() {
		a.diags.Unsupportedf(b.Pos, "a resource as the result of inline SPIR-V")
	}
	for i, x := range a.args {
		if x.Op == ir.OpUndef && x.Type.HoldsHandle() { // passes would look for the resource behind it
			a.args[i] = b.Undef(b.Opaque(ir.Definition{Types: []*ir.Type{x.Type}}))
		}
	}
	result := b.Undef(t)
	if ok && text != "" {
		result = b.EmitImm(ir.OpSPIRV, t, b.AddText(text), a.args...)
	}
	for _, copyBack := range a.copies {
		copyBack()
	}
	if t.Kind == ir.Void {
		return nil
	}
	return result
}

// assemble lowers spirv_asm.
func (b *body) assemble(e *typed.Assembly) *ir.Value {
	a, operands := &assembly{lowerer: b.lowerer}, e.Operands
	for _, in := range e.Code.Code {
		words := make([]string, len(in.Words))
		for i, w := range in.Words {
			switch {
			case w.X == nil:
				words[i] = w.Text
				continue
			case w.Text == syntax.QuoteType:
				words[i] = a.typ(b.typeOf(operands[0].Type()))
			case w.Text == syntax.QuoteAddress:
				words[i] = a.address(b, operands[0])
			default:
				words[i] = a.operand(b, operands[0], w.Text == syntax.QuoteLiteral)
			}
			operands = operands[1:]
		}
		a.add(in.At, words...)
	}
	b.Pos = e.At
	return a.emit(b, b.typeOf(e.T))
}

func (b *body) compiledFor(e *typed.CompiledFor) *ir.Value {
	b.Pos = e.At
	names := b.AddText(strings.Join(e.Names, " "))
	if e.T.Kind == typed.Void {
		b.EmitImm(ir.OpOnlyFor, b.Void(), names)
		return nil
	}
	return b.EmitImm(ir.OpCompiledFor, b.Number(ir.Bool), names)
}

// instruction lowers a call of a function that is marked [[vk::ext_instruction(opcode, "set")]].
func (b *body) instruction(e *typed.Call, attr *typed.Attr) *ir.Value {
	a, f := &assembly{lowerer: b.lowerer}, e.Func
	t := b.typeOf(f.Result)
	words := []string{a.arguments(attr)}
	if set := attr.Text(); set != "" {
		a.add(e.At, "%set = OpExtInstImport", strconv.Quote(set))
		words = []string{"result = OpExtInst", a.typ(t), "%set", words[0]}
	} else if t.Kind != ir.Void {
		words = []string{"result =", words[0], a.typ(t)}
	}
	if hasReceiver(f) {
		words = append(words, a.operand(b, e.Recv, false))
	}
	for i, p := range f.Params {
		if p.PassesAddress() {
			words = append(words, a.address(b, e.Args[i]))
		} else {
			words = append(words, a.operand(b, e.Args[i], p.Attrs.Has(typed.AttrLiteral)))
		}
	}
	a.add(e.At, words...)
	a.decorate(b, spv.Result, f.Attrs)
	b.need(f.Attrs)
	b.Pos = e.At
	return a.emit(b, t)
}

// executionMode lowers vk::ext_execution_mode(mode, ...), whose other operands are literals or ids.
func (c *builtinCall) executionMode(opcode string) *ir.Value {
	a := &assembly{lowerer: c.lowerer}
	words := []string{opcode, "entry", a.literal(c.args[0], c.Pos)}
	pack := c.args[1]
	for i := range pack.Type.NumParts() {
		var x *ir.Value
		if pack.Op == ir.OpConstruct {
			x = pack.Args[i] // as it is, so that a specialization constant stays one
		} else {
			x = c.Extract(pack, i)
		}
		if opcode == "OpExecutionModeId" {
			words = append(words, a.value(x))
		} else {
			words = append(words, a.literal(x, c.Pos))
		}
	}
	a.add(c.Pos, words...)
	return a.emit(c.body, c.Void())
}
