package llvm

import (
	"strconv"

	ll "github.com/llir/llvm/ir"
	"github.com/llir/llvm/ir/types"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// A function that was not inlined takes the mask and its operands as vectors, and returns a
// struct of vectors. A pointer is an offset in perLane memory, negative if out of bounds.
// Since nothing is recursive, each variable has a fixed place there.

// A variant is a function as compiled for some of its calls.
type variant struct {
	source          *ir.Func
	uniformPointers bool
}

func (e *emitter) call(v *ir.Value) []lanes {
	which := variant{v.Callee, true}
	operands := make([][]lanes, len(v.Args))
	for i, arg := range v.Args {
		if arg.Type.Kind != ir.Pointer {
			operands[i] = e.leavesOf(arg)
			continue
		}
		operands[i] = []lanes{e.pointerOperand(arg)}
		which.uniformPointers = which.uniformPointers && operands[i][0].isUniform()
	}
	args := append([]val{e.dispatch, e.shared, e.locals}, e.mask...)
	if e.prints {
		args = append(args, e.invocation...)
	}
	for i, leaves := range operands {
		for _, x := range leaves {
			if !which.isUniform(v.Args[i]) {
				x = e.spread(x)
			}
			args = append(args, x...)
		}
	}
	result := e.block.NewCall(e.callee(which, args), args...)
	leaves := make([]lanes, len(scalars(nil, v.Type)))
	for i := range leaves {
		leaves[i] = e.byChunk(func(c int) val { return e.block.NewExtractValue(result, uint64(i*e.chunks+c)) })
	}
	return leaves
}

func (v variant) isUniform(param *ir.Value) bool {
	return v.uniformPointers && param.Type.Kind == ir.Pointer
}

func (e *emitter) pointerOperand(addr *ir.Value) lanes {
	a := &access{place: e.placeOf(addr)}
	if a.arrangement != perLane {
		e.unsupported(addr, "passing %s memory to a function that cannot be inlined", addr.Type.Space)
	}
	e.resolve(a)
	return e.each2(func(valid, index val) val {
		return e.choose(valid, e.add(e.mul(index, e.like(index, a.unit)), e.like(index, a.offset)), e.like(index, -1))
	}, a.valid, a.index)
}

// callee declares a variant for its first call, and leaves its body for later.
func (e *emitter) callee(v variant, args []val) *ll.Func {
	if fn := e.variants[v]; fn != nil {
		return fn
	}
	var fields []types.Type
	for _, leaf := range scalars(nil, v.source.Result) {
		for range e.chunks {
			fields = append(fields, e.vector(typeOf(leaf), e.chunk))
		}
	}
	var result types.Type = types.Void
	if fields != nil {
		result = types.NewStruct(fields...)
	}
	params := memoryParams("shared", "locals")
	for _, arg := range args[len(params):] {
		params = append(params, ll.NewParam("", arg.Type()))
	}
	e.variants[v] = e.internalFunc(e.name+"."+v.source.Name+"."+strconv.Itoa(len(e.variants)), result, params)
	e.unfinished = append(e.unfinished, v)
	return e.variants[v]
}

func (k *kernel) emitVariant(v variant) {
	f, fn := v.source, k.variants[v]
	shapes := make([]analysis.Shape, len(f.Params))
	for i, p := range f.Params {
		shapes[i] = analysis.Varying()
		if v.isUniform(p) {
			shapes[i] = k.Uniform()
		}
	}
	e := k.newEmitter(f, fn, shapes)
	rest := fn.Params[3:]
	take := func(n int) (x lanes) {
		for _, p := range rest[:n] {
			x = append(x, p)
		}
		rest = rest[n:]
		return x
	}
	e.mask = take(k.chunks)
	if k.prints {
		e.invocation = take(k.chunks)
	}
	for _, p := range f.Params {
		for range p.Type.Leaves() {
			if v.isUniform(p) {
				e.values[p.ID] = append(e.values[p.ID], take(1))
			} else {
				e.values[p.ID] = append(e.values[p.ID], take(k.chunks))
			}
		}
	}
	e.goTo(newBlock())
	e.poll() // calls alone can run for ever, or as good as
	e.returnLeaves(e.body())
	e.finish()
}

func (e *emitter) returnLeaves(leaves []lanes) {
	if len(leaves) == 0 {
		e.block.NewRet(nil)
		return
	}
	result := undef(e.fn.Sig.RetType)
	for i, x := range leaves {
		for c, chunk := range x {
			result = e.block.NewInsertValue(result, chunk, uint64(i*e.chunks+c))
		}
	}
	e.block.NewRet(result)
}

// finish completes the function, once its last block has its terminator.
func (e *emitter) finish() {
	e.enter(e.abandon)
	if t := e.fn.Sig.RetType; t == types.Void {
		e.block.NewRet(nil)
	} else {
		e.block.NewRet(&literal{typ: t, text: "zeroinitializer"})
	}
	removeDead(e.fn)
}
