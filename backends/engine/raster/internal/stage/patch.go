package stage

import "github.com/slir-lang/slir/ir"

// hullKernel has a workgroup for each patch, and an invocation for each control point. Its outputs are
// workgroup memory, since the control points read each other's.
func (s *Shader) hullKernel() {
	s.rewrite(func(c coder, v *ir.Value) bool {
		if v.Op == ir.OpPatchBarrier {
			c.barrier()
		}
		return v.Op == ir.OpPatchBarrier
	})
	given, made := max(s.Mode(ir.InputVertices).N, 1), s.Mode(ir.OutputVertices).N
	s.becomeKernel([3]int{made, 1, 1}, ir.Workgroup, func(k *kernel) {
		patch, point := k.workgroup(), k.Func.Input(ir.LocalIndex)
		k.giveCorners(k.with(ir.OpMul, patch, given), point)
		k.runShader()
		k.barrier()
		k.passOn(false, point, k.invocation())
		k.If(k.with(ir.OpEq, point, 0), func() { k.passOn(true, nil, patch) }, nil)
	})
}

// giveCorners gives a hull or geometry stage its inputs. First is the job of the primitive's first corner.
func (k *kernel) giveCorners(first, invocationID *ir.Value) {
	id := k.Extract(k.get(Jobs, first), 1)
	builtins := map[ir.Builtin]*ir.Value{ir.InvocationID: invocationID, ir.PrimitiveID: id}
	k.giveInputs(builtins, func(vertex int) *ir.Value {
		return k.Extract(k.get(Jobs, k.with(ir.OpAdd, first, vertex)), 0)
	})
}

// domainKernel has an invocation for each point that the tessellator has made.
func (s *Shader) domainKernel() {
	points := s.before.Mode(ir.OutputVertices).N
	if taken := s.Mode(ir.InputVertices).N; taken > points {
		s.diags.Errorf(s.main.Pos, "the domain stage takes %d control points, but the hull stage gives %d",
			taken, points)
	}
	if own, hulls := s.Domain(), s.before.Domain(); min(own, hulls) != ir.NoMode && own != hulls {
		s.diags.Errorf(s.main.Pos, "the hull and the domain stage name different domains")
	}
	s.becomeKernel(alone(), ir.Local, func(k *kernel) {
		job := k.takeJob()
		u, v, w := k.as(k.Extract(job, 0), ir.F32), k.as(k.Extract(job, 1), ir.F32), k.float(0)
		if max(s.Domain(), s.before.Domain()) == ir.TriangleDomain {
			w = k.sub(k.sub(k.float(1), u), v) // exact, since both have 16 bits
		}
		patch := k.Extract(job, 2)
		builtins := map[ir.Builtin]*ir.Value{ir.TessCoord: k.vector(u, v, w), ir.PrimitiveID: k.Extract(job, 3)}
		k.giveInputs(builtins, func(vertex int) *ir.Value {
			if vertex < 0 {
				return patch
			}
			return k.with(ir.OpAdd, k.with(ir.OpMul, patch, points), vertex)
		})
		k.runShader()
		k.passOn(false, nil, k.invocation())
	})
}
