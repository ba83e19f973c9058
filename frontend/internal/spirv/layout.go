package spirv

import (
	"cmp"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
	"github.com/slir-lang/slir/ir/spv"
)

// SPIR-V gives each offset and stride, and the IR names a rule. So the reader looks for a rule that gives the
// same. If none does, it pins the offsets of the fields, and looks for one that gives the strides.

// rulesFor returns the rules of layout, the likeliest for a kind of buffer first.
func rulesFor(kind ir.BufferKind) []ir.Rule {
	return []ir.Rule{
		layout.Std.Rule(kind), layout.Relaxed.Rule(kind), layout.D3D.Rule(kind), ir.ScalarBlock,
		ir.Std430, ir.Std140, ir.RelaxedStd430, ir.RelaxedStd140, ir.D3DConstant, ir.Natural,
	}
}

// A placement is how a member of a struct holds its matrices.
type placement struct {
	stride   int
	byColumn bool // in the words of SPIR-V
}

func (r *reader) placement(t *dataType, i int) placement {
	s := memberOf(t.result, i)
	if t.members[i].innermost().op != spv.OpTypeMatrix {
		return placement{}
	}
	return placement{r.number(s, spv.DecorationMatrixStride, 0), !r.has(s, spv.DecorationRowMajor)}
}

func (r *reader) offset(t *dataType, i int) int {
	offset := r.number(memberOf(t.result, i), spv.DecorationOffset, -1)
	r.need(offset >= 0, "a member of a buffer has no offset")
	return offset
}

// stride returns the bytes between the parts of an array, a matrix or a vector. A vector that is a column has the
// placement of its matrix.
func (r *reader) stride(t *dataType, in placement) int {
	stride := t.scalar.Size()
	switch {
	case t.isArray():
		stride = r.number(whole(t.result), spv.DecorationArrayStride, 0)
		r.need(stride > 0 || t.elem.isStruct(), "an array in a buffer has no stride")
	case t.op == spv.OpTypeMatrix:
		r.need(in.stride > 0, "a matrix in a buffer has no stride")
		if in.byColumn {
			stride = in.stride
		}
	case in.stride != 0 && !in.byColumn:
		stride = in.stride
	}
	return stride
}

// laidOut returns t under the first rule that places it as its decorations do, or nil.
func (p plainTypes) laidOut(t *dataType, in placement, kind ir.BufferKind) *ir.Type {
	major := ir.ColumnMajor
	if in.byColumn {
		major = ir.RowMajor
	}
	for _, rule := range rulesFor(kind) {
		if placed := layout.Apply(p.Types, p.of(t), rule, major); p.r.fits(t, in, placed) {
			return placed
		}
	}
	return nil
}

func (r *reader) fits(t *dataType, in placement, placed *ir.Type) bool {
	for i, member := range t.members {
		if r.offset(t, i) != placed.Offset(i) || !r.fits(member, r.placement(t, i), placed.Part(i)) {
			return false
		}
	}
	if !placed.HasElems() {
		return true
	}
	return (t.count == 1 || r.stride(t, in) == placed.Stride()) && r.fits(t.elem, in, placed.Elem)
}

// pinIfNeeded comes before the IR has the type of a block. It tries the rules on types that it then throws away.
func (r *reader) pinIfNeeded(block *dataType, kind ir.BufferKind) {
	scratch := plainTypes{r, &ir.Types{}, map[*dataType]*ir.Type{}}
	if scratch.laidOut(block, placement{}, kind) == nil {
		block.pin()
	}
}

func (t *dataType) pin() {
	t = t.innermost()
	t.pinned = t.isStruct()
	for _, member := range t.members {
		member.pin()
	}
}

// describeAddresses tells the host what the device addresses in a struct lead to, where a rule can place that.
func (r *reader) describeAddresses(t *dataType, seen map[*dataType]bool) {
	t = t.innermost()
	if seen[t] {
		return
	}
	defer r.nest()()
	seen[t] = true
	for i, member := range t.members {
		member = member.innermost()
		if member.isAddress() {
			if elements := r.elementsAt(member); elements != nil {
				owner := r.plain.of(t)
				r.m.Pointees = append(r.m.Pointees, ir.Pointee{
					Struct: owner, Name: owner.Fields[i].Name, Elements: elements,
				})
			}
			member = member.elem
		}
		r.describeAddresses(member, seen)
	}
}

// elementsAt returns the unsized array of which a pointer leads to the first element, or nil.
func (r *reader) elementsAt(pointer *dataType) *ir.Type {
	t := pointer.elem
	if r.isOneArray(t) {
		return r.plain.laidOut(t.members[0], r.placement(t, 0), ir.Structured)
	}
	if t.isArray() || t.op == spv.OpTypeMatrix || t.tail() != nil {
		return nil
	}
	stride := r.number(whole(pointer.result), spv.DecorationArrayStride, 0)
	for _, rule := range rulesFor(ir.Structured) {
		placed := layout.Apply(&r.m.Types, r.m.Array(r.plain.part(t), ir.Unsized), rule, ir.ColumnMajor)
		if cmp.Or(stride, placed.Stride()) == placed.Stride() && r.fits(t, placement{}, placed.Elem) {
			return placed
		}
	}
	return nil
}

// tail returns the runtime array that ends a struct, or nil.
func (t *dataType) tail() *dataType {
	if n := len(t.members); n > 0 && t.members[n-1].op == spv.OpTypeRuntimeArray {
		return t.members[n-1]
	}
	return nil
}

// isOneArray reports whether a block is a runtime array and no more.
func (r *reader) isOneArray(t *dataType) bool {
	return len(t.members) == 1 && t.tail() != nil && r.offset(t, 0) == 0
}
