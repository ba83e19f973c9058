package ir

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// A Size is a count that specialization constants decide: a side of a workgroup, or the length
// of a workgroup or private array. It is computed as i32, and is immutable.
type Size struct {
	// Op is OpConst for N, OpGlobal for the constant of this Name, or one of SizeOps on X and Y.
	Op   Op
	N    int
	Name string
	X, Y *Size
}

// SizeOps returns the arithmetic that a Size may hold.
func SizeOps() []Op { return []Op{OpAdd, OpSub, OpMul, OpDiv, OpRem, OpShl, OpShr, OpAnd, OpOr} }

// String spells s as IR text does.
func (s *Size) String() string {
	switch s.Op {
	case OpConst:
		return strconv.Itoa(s.N)
	case OpGlobal:
		return "@" + QuoteName(s.Name)
	}
	return fmt.Sprintf("%s(%s, %s)", s.Op, s.X, s.Y)
}

// Constant returns the specialization constant of a name, or nil.
func (m *Module) Constant(name string) *Global {
	i := slices.IndexFunc(m.Globals, func(g *Global) bool { return g.Name == name && g.Space() == Special })
	if i < 0 {
		return nil
	}
	return m.Globals[i]
}

// Count returns s under the defaults of the constants. It is 0 if that is undefined, or a product overflows.
func (m *Module) Count(s *Size) int {
	bits, defined := m.evalSize(s)
	if !defined {
		return 0
	}
	return int(I32.Int(bits))
}

func (m *Module) evalSize(s *Size) (bits Bits, defined bool) {
	switch s.Op {
	case OpConst:
		return I32.FromInt(int64(s.N)), true
	case OpGlobal:
		init := m.Constant(s.Name).Init
		return Convert(init.Type.Scalar, I32, init.Bits(0))
	}
	x, xDefined := m.evalSize(s.X)
	y, yDefined := m.evalSize(s.Y)
	bits, defined = s.Op.Info().Eval(I32, x, y, 0)
	overflows := s.Op == OpMul && I32.Int(bits) != I32.Int(x)*I32.Int(y)
	return bits, defined && xDefined && yDefined && !overflows
}

// Specialize gives specialization constants new defaults, by name, and each workgroup the size
// that follows. If a Size then is out of range, it returns an error, and m is unusable.
func (m *Module) Specialize(values map[string]Bits) error {
	for _, g := range m.Globals {
		if bits, ok := values[g.Name]; ok && g.Space() == Special {
			g.Init = m.Const(g.Type(), bits&g.Type().Scalar.Ones())
		}
	}
	for _, f := range m.Entries() {
		for i, side := range f.Entry.Sides {
			if side == nil {
				continue
			}
			n := m.Count(side)
			f.Entry.GroupSize[i] = n
			if n < 1 || n > maxGroupSide {
				return fmt.Errorf("with these constants, a side of the workgroup of %s is %d; it must be from 1 to %d",
					f.Entry.Name, n, maxGroupSide)
			}
		}
	}
	for _, g := range m.Globals {
		if g.Length != nil && m.Count(g.Length) < 1 {
			return fmt.Errorf("with these constants, the length of the array %s is not from 1 to %d",
				g.Name, math.MaxInt32)
		}
	}
	return nil
}
