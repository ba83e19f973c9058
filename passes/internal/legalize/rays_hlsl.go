package legalize

import "github.com/slir-lang/slir/ir"

// HLSLRays makes every payload and all attributes a struct, and gives each ray-tracing stage all
// the parameters that D3D demands of it, in their order.
func HLSLRays(m *ir.Module) {
	w := wrapper{m: m, structs: map[*ir.Type]*ir.Type{}}
	for _, f := range m.Funcs {
		if f.Entry != nil && f.Entry.Stage.Has(ir.HasPayload) {
			w.parameters(f)
		}
		if hasInstruction(f, func(v *ir.Value) bool { return bareOperand(v) >= 0 || reportsZeros(v) }) {
			f.Rewrite(w.visit)
		}
	}
}

// A wrapper puts data into structs of one field.
type wrapper struct {
	m       *ir.Module
	structs map[*ir.Type]*ir.Type // by the field
}

func (w wrapper) structOf(t *ir.Type) *ir.Type {
	if t.Kind == ir.Struct {
		return t
	}
	if w.structs[t] == nil {
		w.structs[t] = w.m.Struct("Wrapped", []ir.Field{{Name: "value", Type: t}})
	}
	return w.structs[t]
}

func (w wrapper) parameters(f *ir.Func) {
	payload, attributes, body := f.RayParam(ir.Payload), f.RayParam(ir.HitAttributes), f.Body
	f.Params, f.Entry.Varyings = nil, nil
	f.Build(func(b *ir.Builder) {
		w.parameter(b, ir.Payload, payload, b.Number(ir.U32))
		if f.Entry.Stage.Has(ir.HasHit) {
			w.parameter(b, ir.HitAttributes, attributes, b.Vector(ir.F32, 2))
		}
		for _, v := range body {
			b.Append(v)
		}
	})
	f.Resolve()
}

// parameter declares the struct that takes the place of old. If that is nil, it holds an unused field.
func (w wrapper) parameter(b *ir.Builder, builtin ir.Builtin, old *ir.Value, unused *ir.Type) {
	name, data := builtin.String(), unused
	if old != nil {
		name, data = old.Name, dataOf(old)
	}
	t, unwrap := w.structOf(data), b.Extract
	if builtin == ir.Payload {
		t, unwrap = b.Pointer(ir.Local, t), b.FieldAddr
	}
	b.Func.Entry.Varyings = append(b.Func.Entry.Varyings, ir.Varying{Builtin: builtin})
	switch param := b.Func.AddParam(name, t); {
	case old == nil:
	case data.Kind == ir.Struct:
		old.ReplaceWith(param)
	default:
		old.Name = ""
		old.ReplaceWith(unwrap(param, 0))
	}
}

// dataOf returns the type of attributes, or of what a payload holds.
func dataOf(v *ir.Value) *ir.Type {
	if isPointer(v) {
		return v.Type.Elem
	}
	return v.Type
}

// bareOperand returns the place of a payload or of attributes that are no struct, or -1.
func bareOperand(v *ir.Value) int {
	i := len(v.Args) - 1
	if v.Op == ir.OpTraceRay {
		i = ir.TracePayloadOperand
	}
	passesData := v.Op == ir.OpTraceRay || v.Op == ir.OpCallShader || v.Op == ir.OpReportHit
	if !passesData || dataOf(v.Args[i]).Kind == ir.Struct {
		return -1
	}
	return i
}

// reportsZeros recognizes attributes that would be spelled (T)0, which dxc refuses there.
func reportsZeros(v *ir.Value) bool {
	return v.Op == ir.OpReportHit && (v.Args[2].IsZero() || v.Args[2].Op == ir.OpUndef)
}

func (w wrapper) visit(b *ir.Builder, v *ir.Value) {
	if reportsZeros(v) {
		attributes := b.Var("attributes", w.structOf(v.Args[2].Type))
		b.Store(attributes, b.Zero(attributes.Type.Elem))
		v.Args[2] = b.Load(attributes)
	}
	i := bareOperand(v)
	if i < 0 {
		b.Keep(v)
		return
	}
	bare := v.Args[i]
	t := w.structOf(dataOf(bare))
	if !isPointer(bare) {
		v.Args[i] = b.Construct(t, bare)
		b.Keep(v)
		return
	}
	v.Args[i] = b.Var("wrapped", t)
	b.Store(v.Args[i], b.Construct(t, b.Load(bare)))
	b.Keep(v)
	b.Store(bare, b.Load(b.FieldAddr(v.Args[i], 0)))
}
