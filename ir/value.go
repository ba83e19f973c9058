package ir

import "github.com/slir-lang/slir/ir/diag"

// A Value is an instruction, a parameter, a result of a construct, or a constant.
//
// Constants, undefs and the addresses of globals belong to the module. They are interned and
// immutable, and their ID is 0. Any other value belongs to one function.
type Value struct {
	Op Op
	// Unchecked is what the sanitizer is not to report of this instruction, or of all that a call runs.
	// It has no bearing on what the instruction does.
	Unchecked Hazards

	Flags Flags
	Scope ScopeID // 0 unless the module has Debug
	ID    int32   // dense within the function, from 1: see Func.NumIDs
	Pos   diag.Pos
	Type  *Type
	Args  []*Value
	Imm   uint64 // OpInfo.Imm says what it means
	Name  string // from the source; a hint, and not unique

	Ctl    *Control // of a construct, its own; of an exit or a next, its target's
	Callee *Func    // of a call
	Global *Global  // of OpGlobal
}

// Flags mark a single value.
type Flags uint16

// The flags of values.
const (
	// float arithmetic that must be neither fused nor reordered; a call that leads to such
	Precise Flags = 1 << iota
	Out           // a pointer parameter whose contents start undefined, and which the callee must write
	// what the source did not ask for: a write, which does not count as initializing, or the mask
	// of a shift's count, which the sanitizer expects to change nothing
	Implicit
	Temporary   // a variable that the source did not declare
	Unroll      // a loop to unroll if that is possible
	ForceUnroll // a loop that must be unrolled
	KeepLoop    // a loop not to unroll
	Flatten     // an if or switch to run without branching
	Branch      // an if or switch to keep as a branch
	Exhaustive  // a switch with a label for each member of an enum; its default can still run
	Relaxed     // arithmetic that a GPU may do with 16 bits
	NoDiff      // a parameter that carries no derivative; a call whose callee may lose one
	Linear      // a tangent in a function that awaits its transpose, or a call that has some
)

// Control is what a construct has beyond other values.
type Control struct {
	Owner   *Value
	Regions []Region // if: then, else. switch: one for each of Cases, then the default. Otherwise one.
	Cases   [][]Bits // of a switch: the labels of each region but the last
	Params  []*Value // of a loop: in scope inside it
	Results []*Value // in scope after the construct
}

// A Region is a list of instructions, of which the last, and only the last, is a terminator.
type Region []*Value

// Last returns the terminator.
func (r Region) Last() *Value { return r[len(r)-1] }

// Walk calls visit for each instruction in order, a construct before its contents.
func (r Region) Walk(visit func(*Value)) {
	for _, v := range r {
		visit(v)
		for _, inner := range v.Regions() {
			inner.Walk(visit)
		}
	}
}

// Regions returns the regions of a construct, and nil for any other value.
func (v *Value) Regions() []Region {
	if !v.Op.Is(Construct) {
		return nil
	}
	return v.Ctl.Regions
}

// Target returns the construct that an exit or a next names.
func (v *Value) Target() *Value { return v.Ctl.Owner }

// Index returns the immediate of a field, an extract or an insert.
func (v *Value) Index() int { return int(v.Imm) }

// Swizzle returns the immediate of a swizzle.
func (v *Value) Swizzle() Swizzle { return Swizzle(v.Imm) }

// Combine returns the immediate of an atomic or a wave reduction.
func (v *Value) Combine() Combine { return Combine(v.Imm) }

// IsConst reports whether v is a constant. Its parts are constants too, and never undef.
func (v *Value) IsConst() bool { return v.Op == OpConst || v.Op == OpZero }

// Bits returns component i of a constant vector, or the bits of a constant number.
func (v *Value) Bits(i int) Bits {
	if v.Type.Kind == Vector {
		v = v.Args[i]
	}
	return Bits(v.Imm)
}

// ConstInt returns the value of a constant integer or bool.
func (v *Value) ConstInt() (n int64, ok bool) {
	if v.Op != OpConst || v.Type.Kind != Number || v.Type.Scalar.IsFloat() {
		return 0, false
	}
	return v.Type.Scalar.Int(Bits(v.Imm)), true
}

// IsZero reports whether v is a constant with no bit set.
func (v *Value) IsZero() bool {
	if v.Op != OpConst || !v.Type.IsNumeric() {
		return v.Op == OpZero
	}
	for i := range v.Type.Lanes() {
		if v.Bits(i) != 0 {
			return false
		}
	}
	return true
}

// Root returns the address that v is a field or element of, at any depth, or v itself.
func (v *Value) Root() *Value {
	for v.Op == OpFieldAddr || v.Op == OpElemAddr {
		v = v.Args[0]
	}
	return v
}

// ReplaceWith makes every use of v a use of w, which must be in scope wherever v is.
// Uses change when Rewrite or Resolve reaches them. An unnamed w takes v's name.
func (v *Value) ReplaceWith(w *Value) {
	w = w.Resolved()
	if w == v {
		return
	}
	if w.Name == "" && w.ID != 0 {
		w.Name = v.Name
	}
	v.Op, v.Args, v.Ctl = OpForward, []*Value{w}, nil
}

// Resolved returns the value that has replaced v, or v itself.
func (v *Value) Resolved() *Value {
	for v.Op == OpForward {
		v = v.Args[0]
	}
	return v
}

func (v *Value) resolveArgs() {
	for i, arg := range v.Args {
		if arg.Op == OpForward {
			v.Args[i] = arg.Resolved()
		}
	}
}
