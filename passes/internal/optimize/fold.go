package optimize

import "github.com/slir-lang/slir/ir"

// Fold evaluates constants, applies algebra, and removes branches that are decided. It sees each
// operand already folded, so one walk does nearly all. What it leaves unused, DeadCode removes.
//
// No rule changes a floating-point result, be it a NaN, an infinity or a signed zero.
func (o *Optimizer) Fold(f *ir.Func) { o.folder.run(f, false) }

func (f *folder) run(fn *ir.Func, numbering bool) {
	fn.Renumber() // so that IDs compare as places in the text
	f.exits.reset(fn)
	f.scopes.reset()
	f.facts.empty()
	if numbering {
		f.values.reset(fn.NumIDs())
		f.facts.reset(fn)
		f.memory.reset()
	}
	f.numbering, f.firstNew, f.unresolved = numbering, int32(fn.NumIDs()), false
	fn.Rewrite(f.visit)
	if f.unresolved {
		fn.Resolve()
	}
}

type folder struct {
	*ir.Builder
	exits      lists // of each construct, those that remain
	firstNew   int32 // the first ID that this pass gave out
	unresolved bool  // a value was replaced after its uses were visited
	scopes     scopes

	numbering bool // the rest is for Number alone
	values    valueSet
	facts     table[[2]scope] // where a condition is false, and where it is true
	memory    memory
}

func (f *folder) visit(b *ir.Builder, v *ir.Value) {
	f.Builder = b
	switch {
	case v.Op.Is(ir.Construct):
		f.construct(v)
	case v.Op == ir.OpExit:
		f.exits.push(v.Target(), b.Append(v))
	default:
		v.ReplaceWith(f.add(v))
	}
}

// add returns something simpler than v or, failing that, appends v.
func (f *folder) add(v *ir.Value) *ir.Value {
	if w := f.simplify(v); w != nil {
		return w
	}
	if f.numbering {
		return f.reuse(v)
	}
	return f.Append(v)
}

// emit is add for a new instruction.
func (f *folder) emit(op ir.Op, t *ir.Type, imm uint64, args ...*ir.Value) *ir.Value {
	v := f.Func.NewValue(op, t, args...)
	v.Pos, v.Imm = f.Pos, imm
	if f.Precise && t.Scalar.IsFloat() {
		v.Flags = ir.Precise
	}
	return f.add(v)
}

// op is emit for an op whose signature decides its type.
func (f *folder) op(op ir.Op, args ...*ir.Value) *ir.Value {
	return f.emit(op, f.ResultType(op, args[0].Type), 0, args...)
}

// simplify returns a value to use instead of v, or nil. It may also change v in place.
func (f *folder) simplify(v *ir.Value) *ir.Value {
	for i, arg := range v.Args {
		// The CPU engines promise zero for what nothing wrote, and that folds as well as anything.
		if arg.Op == ir.OpUndef && (v.Op.Is(ir.Elementwise) || v.Op == ir.OpConvert || v.Op == ir.OpBitcast) {
			v.Args[i] = f.Zero(arg.Type)
		}
	}
	if c := evaluate(f.Module, v, v.Args); c != nil {
		return c
	}
	switch v.Op {
	case ir.OpLoad:
		return f.constantAt(v.Args[0])
	case ir.OpExtract:
		return f.extract(v)
	case ir.OpInsert:
		return f.insert(v)
	case ir.OpConstruct:
		return f.assembled(v)
	case ir.OpSwizzle:
		return f.swizzle(v)
	case ir.OpIndex:
		return f.index(v)
	case ir.OpSelect:
		return f.choice(v)
	case ir.OpConvert, ir.OpBitcast:
		return f.cast(v)
	}
	if v.Op.Is(ir.Elementwise) {
		return f.algebra(v)
	}
	return nil
}

// constantAt returns what a constant path into a read-only global holds, or nil.
func (f *folder) constantAt(addr *ir.Value) *ir.Value {
	if addr.Op == ir.OpGlobal && addr.Global.Flags&ir.ReadOnly != 0 && addr.Type.Space == ir.Private {
		return addr.Global.Init
	}
	if addr.Type.Space != ir.Private || !IsPartAddr(addr) {
		return nil
	}
	whole := f.constantAt(addr.Args[0])
	if i, constant := partIndex(addr); whole != nil && constant {
		return f.ConstPart(whole, i)
	}
	return nil
}
