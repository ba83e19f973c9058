package ir

import (
	"fmt"
	"slices"

	"github.com/slir-lang/slir/ir/diag"
)

// A VerifyError is a breach of the IR's rules.
type VerifyError struct {
	Pos     diag.Pos
	Where   string // the function or global, and the op
	Message string
}

func (e *VerifyError) Error() string { return e.Where + ": " + e.Message }

// Verify returns the first breach of the IR's rules in m, as a *VerifyError, or nil.
func Verify(m *Module) (err error) {
	c := &verifier{
		Module: m, funcs: map[*Func]bool{}, globals: map[*Global]bool{}, sound: map[*Type]bool{},
		entries: map[entryKey]bool{},
	}
	defer func() {
		if c.breach != nil {
			_ = recover() // fail's own panic
			err = c.breach
		}
	}()
	if m.Debug != nil {
		c.debugTables()
	}
	for _, g := range m.Globals {
		c.global(g)
	}
	for _, f := range m.Funcs {
		c.funcs[f] = true
	}
	c.derivatives()
	for _, f := range m.Funcs {
		c.function(f)
	}
	return nil
}

type verifier struct {
	*Module
	funcs   map[*Func]bool
	globals map[*Global]bool
	sound   map[*Type]bool
	entries map[entryKey]bool

	name   string // of the function or global at hand
	pos    diag.Pos
	op     Op
	breach *VerifyError

	f       *Func
	defined []*Value // by ID
	visible []bool   // by ID; of a construct, whether it is open
}

// need stops at a breach, so that later rules can rely on earlier ones.
func (c *verifier) need(ok bool, format string, args ...any) {
	if ok {
		return
	}
	c.breach = &VerifyError{c.pos, "@" + c.name, fmt.Sprintf(format, args...)}
	if c.op != OpInvalid {
		c.breach.Where += ": " + c.op.String()
	}
	panic(c.breach)
}

// same demands that a type is the one wanted.
func (c *verifier) same(what string, got, want *Type) {
	if got != want {
		c.need(false, "%s has type %s, want %s", what, got, want)
	}
}

func (c *verifier) function(f *Func) {
	c.f, c.name, c.pos, c.op = f, f.Name, f.Pos, OpInvalid
	c.defined, c.visible = make([]*Value, f.NumIDs()), make([]bool, f.NumIDs())
	c.valueType(f.Result)
	c.defineAll(f.Params, OpParam)
	if f.Entry != nil {
		c.entry(f)
	}
	c.region(f.Body, nil)
}

func (c *verifier) defineAll(values []*Value, op Op) {
	for _, v := range values {
		c.need(v.Op == op, "a %s stands where a %s belongs", v.Op, op)
		c.need(v.Type != nil && v.Type.Kind != Void, "a %s has no type", op)
		c.valueType(v.Type)
		c.define(v)
	}
}

func (c *verifier) define(v *Value) {
	c.need(0 < v.ID && int(v.ID) < len(c.defined) &&
		c.defined[v.ID] == nil, "a value stands twice, or belongs to another function")
	c.defined[v.ID], c.visible[v.ID] = v, true
}

func (c *verifier) hide(values []*Value) {
	for _, v := range values {
		c.visible[v.ID] = false
	}
}

func (c *verifier) inScope(v *Value) bool {
	return int(v.ID) < len(c.defined) && c.defined[v.ID] == v && c.visible[v.ID]
}

func (c *verifier) region(r Region, owner *Value) {
	c.need(len(r) > 0, "a region has no terminator")
	for i, v := range r {
		c.op = v.Op
		if v.Pos != 0 {
			c.pos = v.Pos
		}
		c.need(v.Op.Is(Terminator) || i < len(r)-1, "the region ends without a terminator")
		c.need(!v.Op.Is(Terminator) || i == len(r)-1, "instructions follow the terminator")
		c.instruction(v)
		c.define(v)
		if v.Op == OpNext {
			c.need(v.Target() == owner, "only the loop's own region may end in next")
		}
		if v.Op.Is(Construct) {
			c.construct(v)
		}
	}
	c.hide(r)
	for _, v := range r {
		if v.Op.Is(Construct) {
			c.hide(v.Ctl.Results)
		}
	}
}

func (c *verifier) construct(v *Value) {
	c.defineAll(v.Ctl.Params, OpParam)
	for _, r := range v.Ctl.Regions {
		c.region(r, v)
	}
	c.op = v.Op
	c.hide(v.Ctl.Params)
	c.visible[v.ID] = false
	c.defineAll(v.Ctl.Results, OpResult)
}

func (c *verifier) instruction(v *Value) {
	info := v.Op.Info()
	c.need(!v.Op.Is(Detached), "cannot stand in a region")
	c.need(v.Type != nil, "has no type")
	c.valueType(v.Type)
	if want := info.Sig.Args; want != Variadic && len(v.Args) != want {
		c.need(false, "has %d operands, want %d", len(v.Args), want)
	}
	for i, arg := range v.Args {
		c.operand(i, arg)
		if arg.Op == OpGlobal && arg.Global.Length != nil {
			c.need(v.Op == OpElemAddr, "only elem takes the address of an array that has a #length")
		}
	}
	c.immediate(v)
	if set := info.Sig.Elem; set != 0 {
		t := v.Args[0].Type
		c.need(t.IsNumeric() && set.Has(t.Scalar), "does not take operands of type %s", t)
		for _, arg := range v.Args[1:] {
			c.same("an operand", arg.Type, t)
		}
	}
	c.need(v.Op.Is(Construct) == (v.Ctl != nil && v.Ctl.Owner == v), "has the wrong control")
	if rule := rules[v.Op]; rule != nil {
		rule(c, v)
	}
	if info.Class == ClassRay {
		c.rayRule(v)
	}
	if info.Class == ClassDebug {
		c.debugRule(v)
	}
	if v.Scope != 0 {
		c.scope(v)
	}
	if info.Sig.Result != Given {
		var first *Type
		if len(v.Args) > 0 {
			first = v.Args[0].Type
		}
		c.same("the result", v.Type, c.ResultType(v.Op, first))
	}
}

func (c *verifier) operand(i int, arg *Value) {
	c.need(arg != nil, "operand %d is nil", i+1)
	switch arg.Op {
	case OpConst, OpZero, OpUndef:
		c.constant(arg)
	case OpGlobal:
		c.need(c.globals[arg.Global], "the global @%s is not in the module", arg.Global.Name)
	default:
		c.need(arg.Op != OpForward, "operand %d was replaced, and is not resolved", i+1)
		c.need(c.inScope(arg), "operand %d (%s %s) is not in scope", i+1, arg.Op, arg.Name)
		c.need(arg.Type.Kind != Void, "operand %d has no value", i+1)
	}
}

func (c *verifier) constant(v *Value) {
	c.valueType(v.Type)
	c.need(v.Type.Kind != Void && v.Type.Kind != Pointer, "there is no constant of type %s", v.Type)
	c.need(v.Op == OpUndef || v.Type.IsPlainData(), "there is no constant of type %s", v.Type)
	if v.Op == OpConst {
		c.need(len(v.Args) == v.Type.NumParts() &&
			v.Type.Kind != Union, "a constant of type %s has %d parts", v.Type, len(v.Args))
		c.need(v.Type.Kind != Number || Bits(v.Imm) <= v.Type.Scalar.Ones(), "a constant is too wide for %s", v.Type)
		for i, part := range v.Args {
			c.same("a part of a constant", part.Type, v.Type.Part(i))
		}
	}
}

func (c *verifier) immediate(v *Value) {
	kind := v.Op.Info().Imm
	switch words := uint64(len(kind.Words())); {
	case kind == ImmText:
		c.need(v.Imm < uint64(len(c.texts)), "has no text")
	case kind.IsSet():
		c.need(v.Imm < 1<<words, "has an unknown immediate")
	case words > 0:
		c.need(v.Imm < words, "has an unknown immediate")
	}
}

// match demands one operand for each of the values that they set.
func (c *verifier) match(args, set []*Value) {
	c.need(len(args) == len(set), "has %d operands, want %d", len(args), len(set))
	for i, arg := range args {
		c.same("an operand", arg.Type, set[i].Type)
	}
}

func (c *verifier) shape(v *Value, regions int) {
	c.need(len(v.Ctl.Regions) == regions, "has %d regions, want %d", len(v.Ctl.Regions), regions)
	c.need(v.Op == OpLoop || len(v.Ctl.Params) == 0, "only a loop has parameters")
}

func (c *verifier) ifRule(v *Value) {
	c.shape(v, 2)
	c.same("the condition", v.Args[0].Type, c.Number(Bool))
}

func (c *verifier) switchRule(v *Value) {
	c.shape(v, len(v.Ctl.Cases)+1)
	t := v.Args[0].Type
	c.need(t.Kind == Number && t.Scalar.IsInteger(), "the selector has type %s, want an integer", t)
	var all []Bits
	for _, labels := range v.Ctl.Cases {
		c.need(len(labels) > 0 &&
			slices.Max(labels) <= t.Scalar.Ones(), "a case has no label, or one too wide for %s", t)
		all = append(all, labels...)
	}
	slices.Sort(all)
	c.need(len(all) == len(slices.Compact(all)), "a label stands twice")
}

func (c *verifier) loopRule(v *Value) {
	c.shape(v, 1)
	c.match(v.Args, v.Ctl.Params)
}

func (c *verifier) exitRule(v *Value) {
	c.need(v.Ctl != nil && c.inScope(v.Target()) && v.Target().Op.Is(Construct), "names no enclosing construct")
	if v.Op == OpExit {
		c.match(v.Args, v.Ctl.Results)
		return
	}
	c.need(v.Target().Op == OpLoop, "names no loop")
	c.match(v.Args, v.Ctl.Params)
}

func (c *verifier) returnRule(v *Value) {
	if c.f.Result.Kind == Void {
		c.match(v.Args, nil)
	} else {
		c.match(v.Args, []*Value{{Type: c.f.Result}})
	}
}

func (c *verifier) callRule(v *Value) {
	c.need(c.funcs[v.Callee], "the callee is not in the module")
	c.need(v.Callee.Entry == nil, "the callee is an entry point")
	c.match(v.Args, v.Callee.Params)
	c.same("the result", v.Type, v.Callee.Result)
}
