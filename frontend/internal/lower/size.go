package lower

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/lower/host"
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// maxSizeParts bounds a size, which constants that name one another can make exponential.
const maxSizeParts = 256

// A sizer turns arithmetic on specialization constants into an ir.Size. Its methods return nil for
// anything else. A bool is 0 or 1, so that comparisons and ?: are arithmetic too.
type sizer struct {
	*lowerer
	room int
}

func fixedSize(n int) *ir.Size { return &ir.Size{Op: ir.OpConst, N: n} }

func (z *sizer) apply(op ir.Op, x, y *ir.Size) *ir.Size {
	z.room--
	if x == nil || y == nil || z.room < 0 || !slices.Contains(ir.SizeOps(), op) {
		return nil
	}
	return &ir.Size{Op: op, X: x, Y: y}
}

func (z *sizer) not(x *ir.Size) *ir.Size { return z.apply(ir.OpSub, fixedSize(1), x) }

// less halves both sides first, so that their difference cannot overflow.
func (z *sizer) less(x, y *ir.Size) *ir.Size {
	one := fixedSize(1)
	borrow := z.apply(ir.OpAnd, z.apply(ir.OpSub, z.apply(ir.OpOr, x, y), x), one)
	difference := z.apply(ir.OpSub, z.apply(ir.OpSub, z.apply(ir.OpShr, x, one), z.apply(ir.OpShr, y, one)), borrow)
	z.room /= 2 // each side is used three times
	return z.apply(ir.OpAnd, z.apply(ir.OpShr, difference, fixedSize(31)), one)
}

func (z *sizer) binary(op syntax.Kind, x, y *ir.Size) *ir.Size {
	switch op {
	case syntax.Lt:
		return z.less(x, y)
	case syntax.Gt:
		return z.less(y, x)
	case syntax.Le:
		return z.not(z.less(y, x))
	case syntax.Ge:
		return z.not(z.less(x, y))
	case syntax.Ne:
		return z.apply(ir.OpOr, z.less(x, y), z.less(y, x))
	case syntax.Eq:
		return z.not(z.binary(syntax.Ne, x, y))
	}
	return z.apply(op.Op(), x, y)
}

func (z *sizer) size(e typed.Expr) *ir.Size {
	z.room--
	t := e.Type()
	if z.room < 0 || t.HasShape() || t.Scalar.IsFloat() || t.Scalar.Size() > ir.I32.Size() {
		return nil
	}
	// Narrower arithmetic would have to wrap.
	isWide := t.Scalar.Size() == ir.I32.Size()
	switch e := e.(type) {
	case *typed.Convert:
		if s := z.size(e.X); s != nil && t.Scalar == ir.Bool {
			return z.binary(syntax.Ne, s, fixedSize(0))
		} else if s != nil && isWide {
			return s
		}
	case *typed.Unary:
		if s := z.size(e.X); s != nil && isWide {
			return z.apply(ir.OpSub, fixedSize(negationBase(e.Op)), s)
		}
	case *typed.Binary:
		if s := z.binary(e.Op, z.size(e.X), z.size(e.Y)); s != nil && isWide {
			return s
		}
	case *typed.Cond:
		taken := z.size(e.If)
		then, otherwise := z.apply(ir.OpMul, taken, z.size(e.Then)), z.apply(ir.OpMul, z.not(taken), z.size(e.Else))
		return z.apply(ir.OpAdd, then, otherwise)
	case *typed.Name:
		if host.IsSpecialization(e.Var) {
			if root, ok := z.host.Uniform(e.Var); ok && root.Parameter.Global.Init != nil {
				return &ir.Size{Op: ir.OpGlobal, Name: root.Parameter.Global.Name}
			}
			return nil
		} else if e.Var.Storage == typed.Constant && z.prog.Init(e.Var) != nil {
			return z.size(z.prog.Init(e.Var))
		}
	}
	if c := z.constant(e); c != nil {
		bits, _ := ir.Convert(t.Scalar, ir.I32, c.Bits(0))
		return fixedSize(int(ir.I32.Int(bits)))
	}
	return nil
}

// negationBase returns what x is taken from, to give -x, !x or ~x.
func negationBase(op syntax.Kind) int {
	switch op {
	case syntax.Not:
		return 1
	case syntax.Tilde:
		return -1
	}
	return 0
}

// positiveSize returns a count that specialization constants decide. After an error it gives 1.
func (l *lowerer) positiveSize(e typed.Expr, what string) *ir.Size {
	switch s := (&sizer{l, maxSizeParts}).size(e); {
	case s == nil:
		l.diags.Unsupportedf(e.Pos(), "%s that is more than arithmetic on 32-bit integers and specialization constants",
			what)
	case l.m.Count(s) < 1:
		l.diags.Errorf(e.Pos(), "%s must be positive, but by default it is %d", what, l.m.Count(s))
	default:
		return s
	}
	return fixedSize(1)
}

// computeSize returns s as a u32.
func (b *body) computeSize(s *ir.Size) *ir.Value {
	var compute func(*ir.Size) *ir.Value
	compute = func(s *ir.Size) *ir.Value {
		switch s.Op {
		case ir.OpConst:
			return b.Int(s.N)
		case ir.OpGlobal:
			return b.convert(b.Load(b.m.Constant(s.Name).Addr), ir.I32)
		}
		return b.Op(s.Op, compute(s.X), compute(s.Y))
	}
	return b.convert(compute(s), ir.U32)
}
