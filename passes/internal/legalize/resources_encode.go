package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// An encoder turns the handles that are chosen at run time into data. The code of a handle is a
// u32x2: the number of its global and, if that is an array, the flat index in it. resources_rays.go
// has the codes of the handles that come from no global.
type encoder struct {
	retyper
	code    *ir.Type
	sources []*ir.Global           // whose handles get encoded; a global's number is its place here
	handles map[*ir.Value]*ir.Type // what each code stood for

	queries   []*ir.Value // those of the function at hand that get encoded
	addressed bool        // a scene at an address gets encoded
}

func encodeHandles(m *ir.Module, funcs []*ir.Func) {
	e := &encoder{code: m.Vector(ir.U32, 2), handles: map[*ir.Value]*ir.Type{}}
	e.retyper = retyper{m: m, holds: (*ir.Type).HoldsHandle, replace: func(*ir.Type) *ir.Type { return e.code }}
	for _, f := range funcs {
		f.Walk(e.survey)
	}
	if e.addressed {
		e.code = m.Vector(ir.U32, 3)
	}
	e.declarations()
	for _, f := range funcs {
		e.queries = hoistMovedQueries(f)
		f.Rewrite(e.visit)
	}
}

// movesHandles reports whether v only passes its operands on, and does not use the resource.
func movesHandles(v *ir.Value) bool {
	switch v.Op {
	case ir.OpStore, ir.OpExit, ir.OpNext, ir.OpLoop, ir.OpSelect, ir.OpConstruct, ir.OpInsert, ir.OpExtract:
		return true
	}
	return false
}

func loadsResources(v *ir.Value) bool { return v.Op == ir.OpLoad && v.Args[0].Type.Space == ir.Handle }

func (e *encoder) survey(v *ir.Value) {
	for _, arg := range v.Args {
		if arg.Op == ir.OpSamplerOf && isEvident(arg) {
			arg = arg.Args[0]
		}
		e.addressed = e.addressed || movesHandles(v) && arg.Op == ir.OpSceneAt
		if movesHandles(v) && loadsResources(arg) && !slices.Contains(e.sources, arg.Args[0].Root().Global) {
			e.sources = append(e.sources, arg.Args[0].Root().Global)
		}
	}
	for _, arg := range v.Args {
		if arg.Type.IsHandle() && !isEvident(arg) {
			e.handles[arg] = arg.Type
		}
	}
}

func (e *encoder) visit(b *ir.Builder, v *ir.Value) {
	switch {
	case isEvident(v), loadsResources(v):
		b.Keep(v) // dead code removes the loads of whole arrays
	case e.chosen(v) != nil:
		// Each use makes the address or the sampler anew, once it knows the resource.
	case !movesHandles(v) && slices.ContainsFunc(v.Args, e.isChosen), v.Op == ir.OpStore && e.isChosen(v.Args[0]):
		if result := e.dispatch(b, v, nil); v.Type.Kind != ir.Void {
			v.ReplaceWith(result)
		}
	default:
		for i, arg := range v.Args {
			if movesHandles(v) && arg.Type.HoldsHandle() {
				v.Args[i] = e.encode(b, arg)
			}
		}
		e.keep(b, v)
	}
}

// chosen returns the code from which an address or a sampler derives, or nil.
func (e *encoder) chosen(v *ir.Value) *ir.Value {
	switch v.Op {
	case ir.OpFieldAddr, ir.OpElemAddr, ir.OpBufferAddr, ir.OpRawAddr, ir.OpTexelAddr, ir.OpSamplerOf:
		if from := v.Args[0]; e.chosen(from) != nil || e.handles[from] == nil {
			return e.chosen(from)
		}
		return v.Args[0]
	}
	return nil
}

func (e *encoder) isChosen(v *ir.Value) bool { return e.handles[v] != nil || e.chosen(v) != nil }

// encode returns the data for an operand that still has a type with handles.
func (e *encoder) encode(b *ir.Builder, x *ir.Value) *ir.Value {
	switch {
	case x.Op == ir.OpSamplerOf:
		return e.encode(b, x.Args[0])
	case x.Op == ir.OpNewQuery, x.Op == ir.OpSceneAt:
		return e.encodeMade(b, x)
	case loadsResources(x):
		return e.encodeAt(b, x.Args[0].Root().Global, x.Type, flatIndex(b, x.Args[0]))
	}
	return e.constant(x)
}

// flatIndex numbers an element among those at its depth in an array of resources.
func flatIndex(b *ir.Builder, addr *ir.Value) *ir.Value {
	if addr.Op == ir.OpGlobal {
		return b.Uint(0)
	}
	outer := b.Op(ir.OpMul, flatIndex(b, addr.Args[0]), b.Uint(addr.Args[0].Type.Elem.NumParts()))
	return b.Op(ir.OpAdd, outer, b.Convert(addr.Args[1], ir.U32))
}

func (e *encoder) encodeAt(b *ir.Builder, g *ir.Global, t *ir.Type, index *ir.Value) *ir.Value {
	if t.IsHandle() {
		return e.newCode(b, slices.Index(e.sources, g), index)
	}
	first := b.Op(ir.OpMul, index, b.Uint(t.Len))
	return b.Assemble(e.typ(t), func(i int) *ir.Value {
		return e.encodeAt(b, g, t.Elem, b.Op(ir.OpAdd, first, b.Uint(i)))
	})
}

// dispatch emits v once for each resource that its next chosen operand may be, and returns its
// result. Done holds the operands before that one.
func (e *encoder) dispatch(b *ir.Builder, v *ir.Value, done []*ir.Value) *ir.Value {
	if len(done) == len(v.Args) {
		w := b.EmitImm(v.Op, v.Type, v.Imm, done...)
		w.Flags = v.Flags
		return w
	}
	arg := v.Args[len(done)]
	if !e.isChosen(arg) {
		return e.dispatch(b, v, append(done, arg))
	}
	code := e.chosen(arg)
	if code == nil {
		code = arg
	}
	labels := e.candidates(e.handles[code])
	if labels == nil { // no resource was ever stored
		return b.Undef(v.Type)
	}
	choice := b.Switch(b.Extract(e.constant(code), 0), labels[:len(labels)-1])
	for i, label := range labels {
		b.Arm(choice, i, func() {
			handle := e.handleOf(b, int(label[0]), code)
			if result := e.dispatch(b, v, append(done, derive(b, arg, code, handle))); v.Type.Kind != ir.Void {
				b.Exit(choice, result)
			}
		})
	}
	if v.Type.Kind == ir.Void {
		return nil
	}
	return b.Func.AddResult(choice, v.Type)
}

// candidates returns, each as a switch's label, the numbers of the globals that can give a t.
func (e *encoder) candidates(t *ir.Type) (labels [][]ir.Bits) {
	for i, g := range e.sources {
		if g.Handle() == t || t.Kind == ir.Sampler && g.Handle().Resource.Combined {
			labels = append(labels, []ir.Bits{ir.Bits(i)})
		}
	}
	return append(labels, e.madeCandidates(t)...)
}

// decode loads the handle of type t at a flat index of g.
func decode(b *ir.Builder, g *ir.Global, t *ir.Type, index *ir.Value) *ir.Value {
	addr := g.Addr
	for addr.Type.Elem.Kind == ir.Array {
		stride := b.Uint(addr.Type.Elem.Elem.Leaves())
		addr = b.ElemAddr(addr, b.Op(ir.OpNonUniform, b.Op(ir.OpDiv, index, stride)))
		index = b.Op(ir.OpRem, index, stride)
	}
	handle := b.Load(addr)
	if handle.Type != t {
		return b.Emit(ir.OpSamplerOf, t, handle)
	}
	return handle
}

// derive repeats for handle the steps by which v derives from code.
func derive(b *ir.Builder, v, code, handle *ir.Value) *ir.Value {
	if v == code {
		return handle
	}
	return b.EmitImm(v.Op, v.Type, v.Imm, append([]*ir.Value{derive(b, v.Args[0], code, handle)}, v.Args[1:]...)...)
}
