package spirv

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

const hlslFunctionality = "SPV_GOOGLE_hlsl_functionality1"

// declareUnused declares the resources and the specialization constants that no entry point reaches.
func (e *emitter) declareUnused() {
	declared := map[*ir.Global]bool{}
	for key := range e.variables {
		declared[key.global] = declared[key.global] || !key.counter
	}
	for _, g := range e.m.Globals {
		if g.Space() == ir.Special {
			e.specialization(g)
		}
		if g.Space() != ir.Handle || g.Handle().Resource.Buffer == ir.RecordBlock {
			continue
		}
		if e.isInHeap(g) {
			continue
		}
		e.pos = g.Pos
		if key := (view{global: g}); !declared[g] {
			if g.Handle().Resource.Buffer == ir.Raw {
				key.as = ir.U32
			}
			e.variableFor(key)
		}
		if g.Flags&ir.HasCounter != 0 {
			e.variableFor(view{global: g, counter: true})
		}
	}
}

// linkCounters tells the host which buffer each counter belongs to.
func (e *emitter) linkCounters() {
	for _, g := range e.m.Globals {
		buffer, counter := e.variables[view{global: g}], e.variables[view{global: g, counter: true}]
		if buffer != nil && counter != nil {
			e.extend(hlslFunctionality, withInterfaces)
			e.decorations.add(spv.OpDecorateId, buffer.id, spv.DecorationCounterBuffer, counter.id)
		}
	}
}

func (e *emitter) decorateSemantic(v *variable, semantic string) {
	if e.opts.Reflect && semantic != "" {
		e.extend(hlslFunctionality, withInterfaces)
		e.decorations.addText(spv.OpDecorateString, []word{v.id, spv.DecorationUserSemantic}, semantic)
	}
}
