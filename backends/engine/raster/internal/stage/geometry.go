package stage

import "github.com/slir-lang/slir/ir"

// geometryKernel has an invocation for each instance of each primitive, with room for as many vertices as it
// may emit. Its outputs are private globals, so that any function can emit them.
func (s *Shader) geometryKernel() {
	m := s.module()
	word := m.Number(ir.U32)
	next := m.NewGlobal(prefix+"next record", ir.Private, word).Addr
	end := m.NewGlobal(prefix+"end of records", ir.Private, word).Addr
	strip := m.NewGlobal(prefix+"strip", ir.Private, word).Addr

	emit := m.NewFunc(prefix+"emit", m.Void())
	emit.Flags = ir.Library
	s.rewrite(func(c coder, v *ir.Value) bool {
		switch isRasterized := v.Imm == 0; {
		case v.Op == ir.OpEmitVertex && isRasterized:
			c.Call(emit)
		case v.Op == ir.OpEndStrip && isRasterized:
			c.Store(strip, c.Uint(StartsStrip))
		}
		return v.Op == ir.OpEmitVertex || v.Op == ir.OpEndStrip
	})

	corners, most := s.InputPrimitive().Corners(), s.Mode(ir.OutputVertices).N
	instances := max(s.Mode(ir.Instances).N, 1)
	k := s.becomeKernel(alone(), ir.Private, func(k *kernel) {
		id := k.invocation()
		first := k.with(ir.OpMul, k.with(ir.OpDiv, id, instances), corners)
		k.returnIf(k.Op(ir.OpGe, first, k.count(Jobs)))
		k.Store(next, k.with(ir.OpMul, id, most))
		k.Store(end, k.with(ir.OpAdd, k.Load(next), most))
		k.Store(strip, k.Uint(StartsStrip))
		for i, p := range k.params {
			if p.IsOutput() { // a global starts as zero, which the sanitizer would take for written
				k.Store(k.args[i], k.Load(k.declareOutput(i, ir.Local)))
			}
		}
		k.giveCorners(first, k.with(ir.OpRem, id, instances))
		k.runShader()
	})

	emit.Build(func(b *ir.Builder) {
		k.coder = newCoder(b)
		record := k.Load(next)
		k.returnIf(k.Op(ir.OpGe, record, k.Load(end)))
		k.passOn(false, nil, record)
		k.put(Counts, record, k.Load(strip))
		k.Store(strip, k.Uint(ContinuesStrip))
		k.Store(next, k.with(ir.OpAdd, record, 1))
		k.Return()
	})
}
