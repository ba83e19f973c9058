package lower

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/lower/host"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// maxSizeParts bounds a size, which constants that name one another can make exponential.
const maxSizeParts = 256

// size returns an integer that specialization constants decide, or nil if e is no such arithmetic.
func (l *lowerer) size(e typed.Expr) *ir.Size {
	room := maxSizeParts
	var convert func(typed.Expr) *ir.Size
	convert = func(e typed.Expr) *ir.Size {
		t := e.Type()
		room--
		if room < 0 || t.Kind != typed.Scalar || t.Scalar != ir.I32 && t.Scalar != ir.U32 {
			return nil
		}
		switch e := e.(type) {
		case *typed.Convert:
			if s := convert(e.X); s != nil {
				return s
			}
		case *typed.Binary:
			x, y := convert(e.X), convert(e.Y)
			if op := e.Op.Op(); x != nil && y != nil && slices.Contains(ir.SizeOps(), op) {
				return &ir.Size{Op: op, X: x, Y: y}
			}
		case *typed.Name:
			if host.IsSpecialization(e.Var) {
				if root, ok := l.host.Uniform(e.Var); ok && root.Parameter.Global.Init != nil {
					return &ir.Size{Op: ir.OpGlobal, Name: root.Parameter.Global.Name}
				}
				return nil
			} else if e.Var.Storage == typed.Constant && l.prog.Init(e.Var) != nil {
				return convert(l.prog.Init(e.Var))
			}
		}
		if c := l.constant(e); c != nil {
			return &ir.Size{Op: ir.OpConst, N: int(ir.I32.Int(c.Bits(0)))}
		}
		return nil
	}
	return convert(e)
}

// positiveSize is size for a place that needs a count. After an error it gives 1.
func (l *lowerer) positiveSize(e typed.Expr, what string) *ir.Size {
	switch s := l.size(e); {
	case s == nil:
		l.diags.Unsupportedf(e.Pos(), "%s that is more than arithmetic on 32-bit integers and specialization constants",
			what)
	case l.m.Count(s) < 1:
		l.diags.Errorf(e.Pos(), "%s must be positive, but by default it is %d", what, l.m.Count(s))
	default:
		return s
	}
	return &ir.Size{Op: ir.OpConst, N: 1}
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

// resizable is a groupshared array whose lengths specialization constants decide, or a row of
// one. The IR has a single array of all its elements.
type resizable struct {
	v       *typed.Var
	global  *ir.Global
	lengths []*ir.Size // those that have no index yet
	row     *ir.Value  // nil for the whole
}

func (l *lowerer) declareResizable(v *typed.Var) resizable {
	p, elem := resizable{v: v}, v.Type
	var product *ir.Size
	for _, e := range v.Lengths {
		length := l.positiveSize(e, "the length of an array")
		p.lengths, elem = append(p.lengths, length), elem.Elem()
		if product == nil {
			product = length
		} else {
			product = &ir.Size{Op: ir.OpMul, X: product, Y: length}
		}
	}
	p.global = l.m.NewGlobal(v.QualifiedName(), ir.Workgroup, l.m.Array(l.typeOf(elem), ir.Unsized))
	p.global.Pos, p.global.Length = v.Pos, product
	if l.m.Count(product) < 1 {
		l.diags.Errorf(v.Pos, "the groupshared variable '%s' is too large", v.Name)
	}
	return p
}

func (p resizable) elem(b *body, i *ir.Value) place {
	if p.row != nil {
		i = b.Op(ir.OpAdd, b.Op(ir.OpMul, b.convert(p.row, ir.U32), b.computeSize(p.lengths[0])), b.convert(i, ir.U32))
	}
	p.row, p.lengths = i, p.lengths[1:]
	if len(p.lengths) > 0 {
		return p
	}
	return memory{b.ElemAddr(p.global.Addr, i)}
}

func (p resizable) field(*body, int) place { panic("an array has no fields") }

func (p resizable) load(b *body) *ir.Value {
	p.store(b, nil)
	t := p.v.Type
	for range len(p.v.Lengths) - len(p.lengths) {
		t = t.Elem()
	}
	return b.Undef(b.typeOf(t))
}

func (p resizable) store(b *body, _ *ir.Value) {
	b.diags.Unsupportedf(b.Pos,
		"a copy of the array %s, whose length a specialization constant decides; index it where it is", p.v.Name)
}
