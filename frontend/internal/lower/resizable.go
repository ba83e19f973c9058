package lower

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A type is resizable if it holds an array whose length specialization constants decide. The IR has
// no values of such a type, only global arrays with a length. So every variable of one becomes
// globals, which is sound since no function can be running twice. Copies are loops.
//
//	struct Sums { int n; float all[N]; };
//	Sums s; // the globals s.n and s.all

func (l *lowerer) isResizable(t *typed.Type) bool {
	if !l.prog.HasResizableArrays {
		return false
	}
	switch t.Kind {
	case typed.Array:
		return t.HasSpecializedLength() || l.isResizable(t.Elem())
	case typed.Struct:
		return slices.ContainsFunc(l.prog.Fields(t), func(f *typed.Var) bool { return l.isResizable(f.Type) })
	}
	return false
}

// resizableVar returns the one place of a variable or parameter of a resizable type.
func (l *lowerer) resizableVar(v *typed.Var) place {
	if l.statics[v] == nil {
		l.statics[v] = &static{v: v, place: l.declareResizable(v, v.QualifiedName(), v.Type)}
	}
	return l.statics[v].place
}

// declareResizable makes the globals for a part of v.
func (l *lowerer) declareResizable(v *typed.Var, name string, t *typed.Type) place {
	space := ir.Private
	if v.Storage == typed.GroupShared {
		space = ir.Workgroup
	}
	if t.Kind == typed.Struct && !t.IsUnion() && l.isResizable(t) {
		p := resizableStruct{whole: whole{name}}
		for _, f := range l.prog.Fields(t) {
			p.fields = append(p.fields, l.declareResizable(v, name+"."+f.Name, f.Type))
		}
		return p
	}
	p := resizableArray{whole: whole{name}}
	for ; t.Kind == typed.Array && !t.IsUnsized() && l.isResizable(t); t = t.Elem() {
		p.lengths = append(p.lengths, l.positiveSize(l.prog.Length(v.Pos, t), "the length of an array"))
	}
	if p.lengths == nil {
		g := l.m.NewGlobal(name, space, l.typeOf(t))
		g.Pos = v.Pos
		return memory{g.Addr}
	}
	product := p.lengths[0]
	for _, length := range p.lengths[1:] {
		product = &ir.Size{Op: ir.OpMul, X: product, Y: length}
	}
	p.global = l.m.NewGlobal(name, space, l.m.Array(l.typeOf(t), ir.Unsized))
	p.global.Pos, p.global.Length = v.Pos, product
	if l.m.Count(product) < 1 {
		l.diags.Errorf(v.Pos, "the variable '%s' is too large", v.Name)
	}
	return p
}

// whole is embedded in the places of resizable types, which only copyResizable can read and write whole.
type whole struct{ name string }

func (p whole) load(b *body) *ir.Value {
	p.store(b, nil)
	return nil
}

func (p whole) store(b *body, _ *ir.Value) {
	b.diags.Unsupportedf(b.Pos,
		"this use of all of %s, whose size a specialization constant decides; it can be indexed, assigned and passed",
		p.name)
}

// A resizableStruct has a place for each field.
type resizableStruct struct {
	whole
	fields []place
}

func (p resizableStruct) field(_ *body, i int) place  { return p.fields[i] }
func (p resizableStruct) elem(*body, *ir.Value) place { panic("a struct has no elements") }

// A resizableArray is an array, or a row of one. The IR has a single array of all its elements.
type resizableArray struct {
	whole
	global  *ir.Global
	lengths []*ir.Size // those that have no index yet
	row     *ir.Value  // nil for the outermost
}

func (p resizableArray) elem(b *body, i *ir.Value) place {
	if p.row != nil {
		i = b.Op(ir.OpAdd, b.Op(ir.OpMul, b.convert(p.row, ir.U32), b.computeSize(p.lengths[0])), b.convert(i, ir.U32))
	}
	p.row, p.lengths = i, p.lengths[1:]
	if len(p.lengths) > 0 {
		return p
	}
	return memory{b.ElemAddr(p.global.Addr, i)}
}

func (p resizableArray) field(*body, int) place { panic("an array has no fields") }

// eachPart calls visit for the parts of fixed size of to and of from, which may be nil.
func (b *body) eachPart(to, from place, t *typed.Type, visit func(to, from place, t *typed.Type)) {
	partOf := func(p place, part func(place) place) place {
		if p == nil {
			return nil
		}
		return part(p)
	}
	switch to := to.(type) {
	case resizableStruct:
		for i, f := range b.prog.Fields(t) {
			b.eachPart(to.fields[i], partOf(from, func(p place) place { return b.field(p, i) }), f.Type, visit)
		}
	case resizableArray:
		b.Count(b.computeSize(to.lengths[0]), func(i *ir.Value) {
			b.eachPart(to.elem(b, i), partOf(from, func(p place) place { return b.elem(p, i) }), t.Elem(), visit)
		})
	default:
		visit(to, from, t)
	}
}

// copyResizable copies one place to another, or without one stores zeros.
func (b *body) copyResizable(to, from place, t *typed.Type) {
	b.eachPart(to, from, t, func(to, from place, t *typed.Type) {
		switch {
		case b.diags.HasErrors():
		case from == nil:
			to.store(b, b.zero(b.typeOf(t)))
		default:
			to.store(b, from.load(b))
		}
	})
}

// setResizable gives a place of the type t the value of x. Without one it gets zeros.
func (b *body) setResizable(to place, t *typed.Type, x typed.Expr) {
	switch x := x.(type) {
	case nil, *typed.Zero:
		b.copyResizable(to, nil, t)
	case *typed.Name, *typed.Field, *typed.Index:
		b.copyResizable(to, b.place(x), t)
	default:
		b.diags.Unsupportedf(x.Pos(), "this value of %s, whose size a specialization constant decides; "+
			"it can be {}, or a copy of a variable", t)
	}
}

// resizableStmt lowers a statement that declares or assigns a resizable variable, and reports
// whether s is one. A variable without an initializer starts as zeros, as no pass could see to that.
func (b *body) resizableStmt(s typed.Stmt) bool {
	switch s := s.(type) {
	case *typed.Declare:
		if !b.isResizable(s.Var.Type) {
			return false
		}
		if s.Var.Storage != typed.Local {
			b.diags.Unsupportedf(s.At, "a static local whose size a specialization constant decides; make it a global")
		}
		b.vars[s.Var] = b.resizableVar(s.Var)
		b.setResizable(b.vars[s.Var], s.Var.Type, s.Init)
		return true
	case *typed.Eval:
		if assign, ok := s.X.(*typed.Assign); ok && b.isResizable(assign.T) {
			b.setResizable(b.place(assign.Place), assign.T, assign.X)
			return true
		}
	}
	return false
}

// defineResizable is defineStatic for a resizable variable.
func (l *lowerer) defineResizable(v *typed.Var, init typed.Expr) *static {
	first := len(l.m.Globals)
	p := l.resizableVar(v)
	s := l.statics[v]
	if v.Storage == typed.GroupShared {
		return s
	}
	for _, g := range l.m.Globals[first:] {
		l.initializers[g] = s
	}
	s.init = l.m.NewFunc(v.Name+".init", l.m.Void())
	s.init.Pos, s.init.Flags = v.Pos, ir.ForceInline
	l.build(s.init, func(b *body) {
		b.setResizable(p, v.Type, init)
		b.Return()
	})
	return s
}

// takesResizable reports whether a call of f goes through callResizable.
func (l *lowerer) takesResizable(f *typed.Func) bool {
	if !l.prog.HasResizableArrays || isIntrinsic(f) || f.Dynamic() != nil || f.Throws != nil {
		return false
	}
	for i := range numParams(f) {
		if l.isResizable(param(f, i).Type) {
			return true
		}
	}
	return false
}

// callResizable copies each resizable argument to the globals of its parameter, and back. In the IR's
// call a bool holds its place.
func (b *body) callResizable(e *typed.Call) *ir.Value {
	f, args := e.Func, e.Args
	if hasReceiver(f) {
		args = append([]typed.Expr{e.Recv}, args...)
	}
	operands, sources := make([]operand, len(args)), make([]place, len(args))
	for i, arg := range args {
		p := param(f, i)
		if !b.isResizable(p.Type) {
			operands[i] = b.argument(arg, p.Dir)
			continue
		}
		operands[i].place, sources[i] = memory{b.spill(b.Bool(false))}, b.resizableArgument(arg, p, f, args[i+1:])
	}
	for i, source := range sources {
		if p := param(f, i); source != nil && p.Dir != typed.Out {
			b.copyResizable(b.resizableVar(p), source, p.Type)
		}
	}
	b.Pos = e.At
	result := b.apply(f, operands, e)
	for i, source := range sources {
		if p := param(f, i); source != nil && p.Dir != typed.In {
			b.copyResizable(source, b.resizableVar(p), p.Type)
		}
	}
	return result
}

func (b *body) resizableArgument(arg typed.Expr, p *typed.Var, f *typed.Func, later []typed.Expr) place {
	mayChangeIt := func(x typed.Expr) bool {
		_, isName := x.(*typed.Name)
		_, isConst := x.(*typed.Const)
		return !isName && !isConst
	}
	_, isVariable := root(arg).(*typed.Name)
	switch {
	case p.Dir == typed.Ref && p != f.This:
		b.diags.Unsupportedf(arg.Pos(), "a reference to an array whose length a specialization constant decides")
	case p.Dir == typed.In && (!isVariable || slices.ContainsFunc(later, mayChangeIt)):
		copied := b.declareResizable(p, p.QualifiedName()+".argument", p.Type)
		b.setResizable(copied, p.Type, arg)
		return copied
	}
	return b.place(arg)
}

// refuseResizable reports a resizable type that is needed as the type of a value.
func (l *lowerer) refuseResizable(t *typed.Type) *ir.Type {
	var at diag.Pos
	t.Mentions(func(part *typed.Type) bool {
		if part.Decl != nil {
			at = part.Decl.Pos
		}
		return false
	})
	l.diags.Unsupportedf(at, "%s outside a variable or parameter: a specialization constant decides its length", t)
	return l.m.Array(l.typeOf(t.Elem()), 1)
}
