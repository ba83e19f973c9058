package spirv

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// An input is one that a fragment stage evaluates at other places, for which SPIR-V wants its address.
type input struct {
	evaluated bool
	perVertex bool // its variable is an array, with an element for each vertex
	addr      id
}

// noteInput records the input that v evaluates, if it does.
func (e *emitter) noteInput(v *ir.Value) {
	if v.Op.Class() != ir.ClassEvaluation {
		return
	}
	if e.inputs == nil {
		e.inputs = map[*ir.Value]input{}
	}
	param, _ := e.pathTo(v.Args[0])
	e.inputs[param] = input{evaluated: true, perVertex: e.inputs[param].perVertex || v.Op == ir.OpAtVertex}
}

// pathTo returns the parameter that x is a part of, and the indices that lead from it to x.
func (e *emitter) pathTo(x *ir.Value) (param *ir.Value, path []id) {
	if x.Op != ir.OpExtract {
		return x, nil
	}
	param, path = e.pathTo(x.Args[0])
	return param, append(path, e.uint(x.Index()))
}

// declareEvaluated declares and loads such an input. Read plainly, one for each vertex is the first vertex's.
func (e *emitter) declareEvaluated(p *ir.Value, varying ir.Varying) {
	const vertices = 3
	in, declared := e.inputs[p], p.Type
	if in.perVertex {
		e.enable(barycentrics)
		declared = e.m.Array(p.Type, vertices)
		if varying.Builtin != ir.NoBuiltin {
			e.diags.Errorf(e.pos, "%s is a system value, which the vertices do not have", p.Name)
		}
	}
	in.addr = e.declareVarying(p, varying, spv.StorageClassInput, declared)
	e.inputs[p] = in
	e.ids[p.ID] = e.loadInput(e.inputAddress(p, e.uint(0)), varying, p.Type)
}

func (e *emitter) inputAddress(x *ir.Value, vertex id) id {
	param, path := e.pathTo(x)
	in := e.inputs[param]
	if in.perVertex {
		path = append([]id{vertex}, path...)
	}
	if path == nil {
		return in.addr
	}
	return e.emit(spv.OpAccessChain, e.pointerType(spv.StorageClassInput, e.typeOf(e.external(x.Type))),
		append([]id{in.addr}, path...)...)
}

func (e *emitter) inputAt(v *ir.Value) id {
	x := v.Args[0]
	switch param, _ := e.pathTo(x); {
	case v.Op == ir.OpAtVertex:
		return e.loadInput(e.inputAddress(x, e.value(v.Args[1])), ir.Varying{}, x.Type)
	case e.inputs[param].perVertex || !x.Type.Scalar.IsFloat() || x.Type.Scalar == ir.F64:
		return e.value(x) // it is flat, and so the same everywhere
	case x.Type.Scalar != ir.F32:
		return e.unsupported("interpolating %s anew in SPIR-V", x.Type)
	}
	e.require(spv.CapabilityInterpolationFunction)
	t, addr := e.typeOf(v.Type), e.inputAddress(x, e.uint(0))
	switch v.Op {
	case ir.OpAtSample:
		return e.emit(spv.OpExtInst, t, e.glslSet(), spv.GLSLInterpolateAtSample, addr, e.value(v.Args[1]))
	case ir.OpAtOffset:
		return e.emit(spv.OpExtInst, t, e.glslSet(), spv.GLSLInterpolateAtOffset, addr, e.inPixels(v.Args[1]))
	}
	return e.emit(spv.OpExtInst, t, e.glslSet(), spv.GLSLInterpolateAtCentroid, addr)
}

// inPixels converts an offset from sixteenths, of which D3D reads four bits with a sign.
func (e *emitter) inPixels(offset *ir.Value) id {
	const bits = 4
	pixels := e.m.Vector(ir.F32, 2)
	steps := e.emit(spv.OpBitFieldSExtract, e.typeOf(offset.Type), e.value(offset), e.uint(0), e.uint(bits))
	return e.emit(spv.OpFDiv, e.typeOf(pixels), e.convert(steps, offset.Type, pixels), e.filled(pixels, 1<<bits))
}
