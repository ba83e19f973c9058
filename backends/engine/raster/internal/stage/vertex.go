package stage

import (
	"cmp"

	"github.com/slir-lang/slir/ir"
)

// An Attribute is an input that a vertex stage reads.
type Attribute struct {
	Location int
	Name     string // as the source has it
	Buffer   string // to which its values are bound
}

func (s *Shader) vertexKernel() {
	s.becomeKernel(alone(), ir.Local, func(k *kernel) {
		job := k.takeJob()
		index, instance := k.Extract(job, 0), k.Extract(job, 1)
		for i, v := range s.Varyings {
			if k.args[i] == nil && v.Builtin == ir.NoBuiltin && isRead(s.slots[i]) {
				k.args[i] = k.attribute(i, index, instance)
			}
		}
		k.giveInputs(map[ir.Builtin]*ir.Value{ir.VertexIndex: index, ir.InstanceIndex: instance}, nil)
		k.runShader()
		k.passOn(false, nil, k.invocation())
	})
}

// takeJob returns the invocation's own row of Jobs, and ends one that has none.
func (c coder) takeJob() *ir.Value {
	c.returnIf(c.Op(ir.OpGe, c.invocation(), c.count(Jobs)))
	return c.get(Jobs, c.invocation())
}

func isRead(slots []*slot) (read bool) {
	for _, in := range slots {
		read = read || in.read != 0
	}
	return read
}

func (k *kernel) attribute(param int, index, instance *ir.Value) *ir.Value {
	s, p, v := k.shader, k.params[param], k.shader.Varyings[param]
	perInstance := k.with(ir.OpNe, k.Extract(k.get(Rates, k.Uint(len(s.Attributes))), 0), 0)

	// The sanitizer reports an index out of range by this name.
	a := Attribute{Location: v.Location, Name: cmp.Or(v.Semantic, p.Name)}
	a.Buffer = k.NewGlobal("the attribute "+a.Name, ir.Handle, k.bufferType(p.Type, false)).Name
	s.Attributes = append(s.Attributes, a)

	addr := k.ElemAddr(k.BufferAddr(k.buffer(a.Buffer, p.Type, false)), k.Select(perInstance, instance, index))
	addr.Pos, addr.Unchecked = p.Pos, 0
	return k.Load(addr)
}
