package optimize

import "github.com/slir-lang/slir/ir"

// maxLookBack bounds each search through a chain of instructions, which keeps folding linear.
const maxLookBack = 64

func (f *folder) extract(v *ir.Value) *ir.Value {
	x, i := v.Args[0], v.Index()
	if x.Type.Kind == ir.Vector {
		l := f.laneOf(x, i)
		if l.number == nil {
			v.Args[0], v.Imm = l.vector, uint64(l.index)
		}
		return l.number
	}
	part, from := f.knownPart(x, i)
	v.Args[0] = from
	return part
}

// knownPart returns part i of a matrix or an aggregate if a value for it exists, and otherwise
// the earliest value to extract it from.
func (f *folder) knownPart(x *ir.Value, i int) (part, from *ir.Value) {
	for range maxLookBack {
		if x.Op != ir.OpInsert {
			break
		}
		if x.Index() == i {
			return x.Args[1].Resolved(), x
		}
		x = x.Args[0].Resolved()
	}
	switch x.Op {
	case ir.OpConstruct:
		return x.Args[i].Resolved(), x
	case ir.OpConst, ir.OpZero, ir.OpUndef:
		return f.ConstPart(x, i), x
	}
	return nil, x
}

func (f *folder) insert(v *ir.Value) *ir.Value {
	x, part := v.Args[0], v.Args[1]
	if isUnset(part) || isPartOf(part, x, v.Index()) {
		return x
	}
	if x.Op == ir.OpInsert && x.Imm == v.Imm {
		v.Args[0] = x.Args[0].Resolved()
	}
	if v.Type.Kind == ir.Vector {
		return f.insertLane(v)
	}
	if v.Type.NumParts() > maxLookBack/4 {
		return nil
	}
	var parts [maxLookBack / 4]*ir.Value
	for i := range v.Type.NumParts() {
		parts[i], _ = f.knownPart(v, i)
		if parts[i] == nil {
			return nil
		}
	}
	return f.emit(ir.OpConstruct, v.Type, 0, parts[:v.Type.NumParts()]...)
}

func isPartOf(part, whole *ir.Value, i int) bool {
	return part.Op == ir.OpExtract && part.Args[0].Resolved() == whole && part.Index() == i
}

// assembled folds a construct whose parts are constant, or are those of another value.
func (f *folder) assembled(v *ir.Value) *ir.Value {
	if v.Type.Kind == ir.Vector {
		return f.assembledVector(v)
	}
	var source *ir.Value
	if len(v.Args) > 0 && v.Args[0].Op == ir.OpExtract {
		source = v.Args[0].Args[0].Resolved()
	}
	constant, undefined, copied := true, true, source != nil && source.Type == v.Type
	for i, part := range v.Args {
		constant, undefined = constant && part.IsConst(), undefined && part.Op == ir.OpUndef
		copied = copied && isPartOf(part, source, i)
	}
	switch {
	case constant:
		return f.Composite(v.Type, v.Args...)
	case undefined:
		return f.Undef(v.Type)
	case copied:
		return source
	}
	return nil
}

func (f *folder) index(v *ir.Value) *ir.Value {
	if i, ok := v.Args[1].ConstInt(); ok && 0 <= i && i < int64(v.Args[0].Type.Len) {
		return f.emit(ir.OpExtract, v.Type, uint64(i), v.Args[0])
	}
	return nil
}
