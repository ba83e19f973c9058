package stage

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// The workgroups of a batch come from any grids, so each finds its place in its job. It keeps its number in a
// global, for the functions that set its counts.

func (c coder) ownNumber() *ir.Value {
	return c.global(prefix+"workgroup", ir.Private, c.Number(ir.U32))
}

// giveWorkgroup gives a stage the built-ins of its workgroup.
func (k *kernel) giveWorkgroup() {
	k.Store(k.ownNumber(), k.workgroup())
	xyz := ir.MakeSwizzle(0, 1, 2)
	group, local := k.Swizzle(k.workgroupJob(0), xyz), k.Func.Input(ir.LocalID)
	size := k.Assemble(local.Type, func(axis int) *ir.Value { return k.Uint(k.shader.GroupSize[axis]) })
	k.giveInputs(map[ir.Builtin]*ir.Value{
		ir.GroupID: group, ir.NumGroups: k.Swizzle(k.workgroupJob(1), xyz),
		ir.LocalID: local, ir.LocalIndex: k.Func.Input(ir.LocalIndex), ir.GlobalID: k.add(k.mul(group, size), local),
	}, nil)
}

func (c coder) workgroupJob(row int) *ir.Value { return c.Load(c.rowAddr(Jobs, 2, c.workgroup(), row)) }

func (c coder) laidOut(payload *ir.Type) *ir.Type {
	return layout.Apply(&c.Types, payload, ir.CStyle, ir.RowMajor)
}

// payloadAddr returns where a payload of type t lies, if each takes so many bytes.
func (c coder) payloadAddr(number *ir.Value, size int, t *ir.Type, writable bool) *ir.Value {
	buffer := c.Load(c.global(Payloads, ir.Handle, c.Buffer(ir.Raw, nil, writable)))
	return c.RawAddr(buffer, c.with(ir.OpMul, number, size), c.laidOut(t))
}

func (s *Shader) amplificationKernel() {
	c := coder{&ir.Builder{Module: s.module()}}
	isUsed := map[*ir.Value]bool{}
	s.walk(func(v *ir.Value) {
		for _, arg := range v.Args {
			isUsed[arg] = true
		}
		if payload := v.MeshPayload(); payload != nil {
			const widestScalar = 8
			size := c.laidOut(payload.Type.Elem).Size()
			s.PayloadSize = max(s.PayloadSize, (size+widestScalar-1)/widestScalar*widestScalar)
		}
	})
	isFirst := s.module().NewGlobal(prefix+"is first", ir.Private, c.Number(ir.Bool)).Addr
	s.endAfter(ir.OpDispatchMesh)
	s.rewrite(func(c coder, v *ir.Value) bool {
		if v.Op != ir.OpDispatchMesh {
			// Unoptimized code reads the payload as an argument, before the barrier, and then drops it.
			return v.Op == ir.OpLoad && v.Args[0].Type.Space == ir.Workgroup && !isUsed[v]
		}
		c.barrier()
		c.Pos = 0
		c.If(c.Load(isFirst), func() {
			c.Pos = v.Pos
			number := c.Load(c.ownNumber())
			c.put(Counts, number, v.Args[:3]...)
			if payload := v.MeshPayload(); payload != nil {
				c.Unchecked = ir.AllHazards // few payloads are full
				c.Store(c.payloadAddr(number, s.PayloadSize, payload.Type.Elem, true), c.Load(payload))
			}
		}, nil)
		return true
	})
	s.becomeKernel(s.GroupSize, ir.Workgroup, func(k *kernel) {
		k.Store(isFirst, k.with(ir.OpEq, k.Func.Input(ir.LocalIndex), 0))
		k.giveWorkgroup()
		k.runShader()
	})
}

// meshKernel keeps the outputs in workgroup memory, where the sanitizer follows them, and at the end
// copies as many as the stage has counted.
func (s *Shader) meshKernel() {
	s.rewrite(func(c coder, v *ir.Value) bool {
		if v.Op == ir.OpMeshCounts {
			c.put(Counts, c.Load(c.ownNumber()), v.Args...)
		}
		return v.Op == ir.OpMeshCounts
	})
	s.becomeKernel(s.GroupSize, ir.Workgroup, func(k *kernel) {
		for i, v := range s.Varyings {
			if v.Builtin == ir.MeshPayload {
				k.args[i] = k.receivePayload(k.params[i])
			}
		}
		k.giveWorkgroup()
		k.runShader()
		k.barrier()
		counts := k.get(Counts, k.workgroup())
		k.passOnAll(false, k.Extract(counts, 0), s.Mode(ir.OutputVertices).N)
		k.passOnAll(true, k.Extract(counts, 1), s.Mode(ir.OutputPrimitives).N)
	})
}

func (k *kernel) receivePayload(param *ir.Value) *ir.Value {
	s, t := k.shader, param.Type.Elem
	addr := k.NewGlobal(prefix+param.Name, ir.Workgroup, t).Addr
	if s.before == nil {
		s.diags.Errorf(param.Pos, "the mesh stage takes a payload, so the draw needs an amplification stage")
		return addr
	}
	s.PayloadSize = s.before.PayloadSize
	if size := k.laidOut(t).Size(); size > s.PayloadSize {
		s.diags.Errorf(param.Pos,
			"the mesh stage takes a payload of %d bytes, which the amplification stage does not give", size)
	}
	k.If(k.with(ir.OpEq, k.Func.Input(ir.LocalIndex), 0), func() {
		k.Store(addr, k.Load(k.payloadAddr(k.Extract(k.workgroupJob(0), 3), s.PayloadSize, t, false)))
	}, nil)
	k.barrier()
	return addr
}

// passOnAll shares the workgroup's vertices, or primitives, among its invocations.
func (k *kernel) passOnAll(extra bool, count *ir.Value, most int) {
	size := k.shader.GroupSize[0] * k.shader.GroupSize[1] * k.shader.GroupSize[2]
	count = k.with(ir.OpMin, count, most)
	k.Count(k.Uint((most+size-1)/size), func(round *ir.Value) {
		i := k.add(k.with(ir.OpMul, round, size), k.Func.Input(ir.LocalIndex))
		k.If(k.Op(ir.OpLt, i, count), func() {
			k.passOn(extra, i, k.add(k.with(ir.OpMul, k.workgroup(), most), i))
		}, nil)
	})
}
