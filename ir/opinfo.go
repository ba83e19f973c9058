package ir

// OpInfo is a row of the op table.
type OpInfo struct {
	Name  string
	Doc   string // the operands, a colon, and the meaning
	Class OpClass
	Sig   Sig
	Flags OpFlags
	Imm   ImmKind
	// Touches holds the memory that it reads or writes, as its flags say, beside that at its
	// address. An op that orders accesses touches all shared memory. One that reads or writes,
	// and touches nothing, has an effect of another kind.
	Touches Spaces
	// Needs holds what a stage must have to run it. Its operands may change that: see Value.Needs.
	Needs Features
	// Eval computes one component of an elementwise op whose operands are made of t. False
	// means undefined: the folder keeps the instruction, the sanitizer reports it, and the
	// CPU engines give the bits returned.
	Eval func(t Scalar, x, y, z Bits) (Bits, bool)
}

// An OpClass is a family of ops that a back end handles in one place.
type OpClass uint8

// The classes.
const (
	ClassValue      OpClass = iota // constants, parameters and results
	ClassControl                   // constructs and terminators
	ClassCall                      //
	ClassEffect                    // does something that is no access to memory
	ClassMemory                    // variables, addresses, plain accesses and counters
	ClassData                      // assembles, takes apart or converts values
	ClassArithmetic                // by component, on the numbers that the operands stand for
	ClassComparison                // by component, of two operands
	ClassBits                      // by component, on how the operand is represented
	ClassGeometry                  // on whole vectors
	ClassShape                     // on whole matrices, or on vectors of bools
	ClassAtomic                    //
	ClassBarrier                   //
	ClassWave                      // looks at the other lanes of a wave or quad, or at its own
	ClassEvaluation                // an input of a fragment at another place
	ClassPrimitive                 // shapes what a geometry, hull, mesh or amplification stage gives
	ClassImage                     //
	ClassTarget                    // means something else, or nothing, on another target or stage
	ClassRay                       // of ray-tracing stages and ray queries
	ClassGang                      // looks at the lanes that happen to run in lockstep with its own
	ClassDebug                     // tells a debugger of the source's locals
)

// Sig is the signature of an op.
type Sig struct {
	Args int // or Variadic
	// Elem, if not zero, says that all operands are numbers or vectors of one type, made of
	// these scalars. Other ops have a rule of their own in the verifier.
	Elem   ScalarSet
	Result ResultRule
}

// Variadic is the Sig.Args of an op whose number of operands varies.
const Variadic = -1

// ScalarSet is a set of scalars.
type ScalarSet uint16

// The sets that signatures use.
const (
	Bools   ScalarSet = 1 << Bool
	Ints    ScalarSet = 1<<(U64+1) - 1<<I8
	Floats  ScalarSet = 1<<F16 | 1<<F32 | 1<<F64
	Numbers           = Ints | Floats
)

// Has reports whether s is in the set.
func (set ScalarSet) Has(s Scalar) bool { return set&(1<<s) != 0 }

// ResultRule says how the type of an op follows from its first operand.
type ResultRule uint8

// The rules. An op that is Given has a Builder method of its own, or takes Builder.Emit.
const (
	Given ResultRule = iota
	NoResult
	SameType
	ElemType  // a number of the operand's scalar
	BoolShape // the operand's shape, made of bool
	U32Shape
	F32Shape
	OneBool
	OneU32
)

// OpFlags describe what an op may do, and so where it may go.
type OpFlags uint32

// The flags of ops.
const (
	Elementwise OpFlags = 1 << iota // works on each component apart; has Eval
	Commutative
	MayTrap        // never speculated, and idle SIMD lanes get safe operands
	Reads          // the result depends on memory, or on other state that changes
	Writes         // has an effect
	Convergent     // depends on which invocations run it: never moved or merged across regions
	Terminator     // ends its region
	Construct      // owns regions
	Flushes        // takes a subnormal f32 operand for a zero of its sign, as GPUs do
	Detached       // stands in no region
	Transcendental // a formula of simpler ops defines it: see Builder.Formula
	Addressed      // its first operand is the address that it reads or writes
)

// Info returns the op's row of the table.
func (op Op) Info() *OpInfo { return &ops[op] }

func (op Op) String() string { return ops[op].Name }

// Class returns the family of the op.
func (op Op) Class() OpClass { return ops[op].Class }

// IsMath reports whether the op computes with numbers, vectors or matrices, and does no more.
func (op Op) IsMath() bool {
	return op.Is(Elementwise) || op.Class() == ClassGeometry || op.Class() == ClassShape
}

// IsOrdering reports whether the op is one of <, <=, > and >=.
func (op Op) IsOrdering() bool { return op.Class() == ClassComparison && !op.Is(Commutative) }

var opposites = [NumOps]Op{OpEq: OpNe, OpNe: OpEq, OpLt: OpGe, OpLe: OpGt, OpGt: OpLe, OpGe: OpLt}

// Opposite returns the comparison that holds just when v does not, or OpInvalid. Orderings of
// floats have none, since all are false for a NaN.
func (v *Value) Opposite() Op {
	if v.Op.IsOrdering() && v.Args[0].Type.Scalar.IsFloat() {
		return OpInvalid
	}
	return opposites[v.Op]
}

// Is reports whether the op has one of the flags.
func (op Op) Is(flags OpFlags) bool { return ops[op].Flags&flags != 0 }

// IsPure reports whether the result depends on the operands alone, and nothing else happens.
func (op Op) IsPure() bool {
	return !op.Is(Reads|Writes|Convergent|Terminator|Construct|Detached) && op != OpVar
}

// OpByName returns the op that IR text spells so, or OpInvalid.
func OpByName(name string) Op {
	for op := range NumOps {
		if ops[op].Name == name {
			return op
		}
	}
	return OpInvalid
}

// ResultType returns the type of op, given that of its first operand, or nil if that does not decide it.
func (ts *Types) ResultType(op Op, first *Type) *Type {
	switch ops[op].Sig.Result {
	case NoResult:
		return ts.Void()
	case SameType:
		return first
	case ElemType:
		return ts.Number(first.Scalar)
	case BoolShape:
		return ts.Vector(Bool, first.Lanes())
	case U32Shape:
		return ts.Vector(U32, first.Lanes())
	case F32Shape:
		return ts.Vector(F32, first.Lanes())
	case OneBool:
		return ts.Number(Bool)
	case OneU32:
		return ts.Number(U32)
	}
	return nil
}
