package debug

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// returned is the name of what a function returns. No variable can have it.
const returned = "return"

// A place is memory as the source would name it. That of a[i].x has the pieces "a[" and "].x", and the index i.
type place struct {
	pieces  []string
	indices []*ir.Value
}

func (at place) with(text string) place {
	if at.pieces != nil {
		at.pieces = slices.Clone(at.pieces)
		at.pieces[len(at.pieces)-1] += text
	}
	return at
}

func (at place) indexed(opening string, index *ir.Value) place {
	if at.pieces == nil {
		return at
	}
	return place{append(at.with(opening).pieces, "]"), append(slices.Clip(at.indices), index)}
}

// placeOf names an address or a resource. One that the source has no name for gets no pieces.
func (p *marker) placeOf(v *ir.Value) place {
	if name := p.names[v]; name != "" {
		return place{pieces: []string{name}}
	}
	switch v.Op {
	case ir.OpGlobal:
		if v.Global.Pos != 0 {
			return place{pieces: []string{v.Global.Name}}
		}
		return place{}
	case ir.OpBufferAddr, ir.OpLoad, ir.OpNonUniform:
		return p.placeOf(v.Args[0])
	case ir.OpFieldAddr:
		return p.placeOf(v.Args[0]).with("." + v.Args[0].Type.Elem.Fields[v.Index()].Name)
	case ir.OpElemAddr, ir.OpTexelAddr:
		if i, isConst := v.Args[1].ConstInt(); isConst && v.Op == ir.OpElemAddr && 0 <= i && i < 4 {
			return p.placeOf(v.Args[0]).with(stepTo(v.Args[0].Type.Elem, int(i)))
		}
		return p.placeOf(v.Args[0]).indexed("[", v.Args[1])
	case ir.OpRawAddr:
		return p.placeOf(v.Args[0]).indexed("[byte ", v.Args[1])
	}
	switch isLocal := v.Type.Kind == ir.Pointer && !v.Type.Space.IsShared(); {
	case isLocal:
		return place{}
	case v.Name != "":
		return place{pieces: []string{v.Name}}
	}
	return place{pieces: []string{"(memory)"}}
}

// markAssignments follows an instruction with a mark for each thing that it has assigned.
func (p *marker) markAssignments(b *ir.Builder, v *ir.Value) {
	switch v.Op {
	case ir.OpDebugValue, ir.OpDebugDeclare:
		p.markLocal(b, v)
	case ir.OpStore, ir.OpAtomicStore, ir.OpAtomicExchange:
		p.assign(b, p.placeOf(v.Args[0]), v.Args[1])
	case ir.OpAtomic:
		result := b.Op(v.Combine().Op(), v, v.Args[1])
		p.assign(b, p.placeOf(v.Args[0]), result)
	case ir.OpAtomicCompareExchange:
		p.assign(b, p.placeOf(v.Args[0]), b.Select(b.Op(ir.OpEq, v, v.Args[1]), v.Args[2], v))
	case ir.OpImageStore:
		p.assign(b, p.placeOf(v.Args[0]).indexed("[", v.Args[1]), v.Args[2])
	case ir.OpCall:
		for _, arg := range v.Args {
			isOwn := arg.Type.Kind == ir.Pointer && (arg.Type.Space == ir.Local || arg.Type.Space == ir.Private)
			if at := p.placeOf(arg); isOwn && at.pieces != nil && ir.IsDescribable(arg.Type.Elem) {
				p.assign(b, at, b.Load(arg))
			}
		}
	}
}

// markLocal learns the name of a variable. An inout parameter, or a local that never changes, has its value at once.
func (p *marker) markLocal(b *ir.Builder, op *ir.Value) {
	local, x := p.Debug.Locals[op.Imm], op.Args[0]
	if op.Op == ir.OpDebugDeclare {
		p.names[x] = local.Name
		if x.Op == ir.OpVar || x.Flags&ir.Out != 0 { // it has nothing yet
			return
		}
		x = b.Load(x)
	}
	p.assign(b, place{pieces: []string{local.Name}}, x)
}

func (p *marker) assign(b *ir.Builder, at place, x *ir.Value) {
	if at.pieces == nil || !ir.IsDescribable(x.Type) {
		return
	}
	for _, index := range at.indices {
		p.add(b, mark{kind: atIndex}, index)
	}
	p.add(b, mark{kind: atAssign, target: at.pieces}, x)
}
