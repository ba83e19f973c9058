package lower

import (
	"github.com/slir-lang/slir/frontend/internal/lower/host"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// wrapRayEntry is wrapEntry for a ray-tracing stage. The source's function gets the payload itself and
// not a copy, since IgnoreHit never returns to copy it back.
func (b *body) wrapRayEntry(e *host.EntryPoint) {
	given := b.host.ConnectRays(e, b.Builder)
	if given == nil {
		return
	}
	f := e.Source
	b.initStatics(f)
	args := make([]*ir.Value, len(f.Params))
	for i, p := range f.Params {
		args[i] = given[p]
		if args[i] == nil {
			args[i] = b.entryArgument(p, nil)
		}
	}
	b.invoke(f, args...)
}

// rereadLanes keeps a ray-tracing stage from reusing its lane, since a device may regroup
// the invocations wherever one stage calls another.
func (l *lowerer) rereadLanes(entry *ir.Func) {
	if !entry.Entry.Stage.Has(ir.HasLaunch) {
		return
	}
	for _, f := range analysis.NewCallGraph([]*ir.Func{entry}).BottomUp {
		f.Walk(func(v *ir.Value) {
			if v.Op == ir.OpLaneIndex {
				v.Op, v.Imm = ir.OpRayValue, uint64(ir.RayLane)
			}
		})
	}
}

// ray lowers an op of ir.ClassRay.
func (c *builtinCall) ray(op ir.Op) *ir.Value {
	switch imm := c.immediate(op); op {
	case ir.OpRayValue, ir.OpCandidate, ir.OpCommitted:
		x := c.EmitImm(op, c.RayPropertyType(ir.RayProperty(imm)), imm, c.args...)
		if x.Type.Kind == ir.Matrix && x.Type != c.result() {
			return c.Transpose(x)
		}
		return x
	case ir.OpQueryStart:
		return c.EmitImm(op, c.Void(), imm, c.withRay(ir.QueryRayOperand)...)
	case ir.OpTraceRay:
		c.passPayload(func(payload *ir.Value) {
			time := c.args[ir.TraceRayOperand+1 : len(c.args)-1] // of a ray in motion
			c.Op(op, append(append(c.withRay(ir.TraceRayOperand), payload), time...)...)
		})
	case ir.OpCallShader:
		c.passPayload(func(payload *ir.Value) { c.Op(op, c.args[0], payload) })
	case ir.OpReportHit:
		if c.isData(c.args[2].Type, "attributes") {
			return c.Op(op, c.args...)
		}
	default:
		return c.Emit(op, c.result(), c.args...)
	}
	return nil
}

// withRay returns the arguments up to the RayDesc at i, and then its fields.
func (c *builtinCall) withRay(i int) []*ir.Value {
	operands := c.args[:i:i]
	for field := range c.args[i].Type.Fields {
		operands = append(operands, c.Extract(c.args[i], field))
	}
	return operands
}

// passPayload calls pass with the last argument, or with a local copy that it then writes back.
func (c *builtinCall) passPayload(pass func(payload *ir.Value)) {
	switch addr := c.args[len(c.args)-1]; {
	case !c.isData(addr.Type.Elem, "a payload"):
	case addr.Type.Space == ir.Local:
		pass(addr)
	default:
		local := c.spill(c.Load(addr))
		pass(local)
		c.Store(addr, c.Load(local))
	}
}

func (c *builtinCall) isData(t *ir.Type, what string) bool {
	if !t.IsPlainData() {
		c.diags.Errorf(c.Pos, "%s can hold only data, and no resource or ray query", what)
	}
	return t.IsPlainData()
}

// maxQueryLeaves bounds a variable that holds queries, each of which takes an instruction to make.
const maxQueryLeaves = 4096

// newQueries returns the value of t whose data is all zeros, and whose queries are each a new one.
func (b *body) newQueries(t *ir.Type) *ir.Value {
	switch {
	case t.Kind == ir.Query:
		return b.Emit(ir.OpNewQuery, t)
	case t.Leaves() > maxQueryLeaves:
		b.diags.Unsupportedf(b.Pos, "ray queries in a variable of more than %d parts", maxQueryLeaves)
		return b.Undef(t)
	}
	return b.Assemble(t, func(i int) *ir.Value { return b.zero(t.Part(i)) })
}

// openQueries makes the queries in a new variable, which the source uses without setting them.
func (b *body) openQueries(addr *ir.Value) {
	if t := addr.Type.Elem; t.HoldsQuery() {
		b.Store(addr, b.newQueries(t))
	}
}
