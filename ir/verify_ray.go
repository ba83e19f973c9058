package ir

// rayRule checks the ops of ClassRay.
func (c *verifier) rayRule(v *Value) {
	u32, f32, point := c.Number(U32), c.Number(F32), c.Vector(F32, 3)
	switch v.Op {
	case OpSceneAt:
		c.operands(v, c.Number(U64))
		c.kind("the result", v, Scene)
	case OpTraceRay:
		c.need(len(v.Args) > TracePayloadOperand, "has too few operands")
		payload := c.payload(v.Args[TracePayloadOperand])
		want := []*Type{c.Scene(), u32, u32, u32, u32, u32, point, f32, point, f32, payload, f32}
		c.operands(v, want[:min(len(v.Args), len(want))]...)
	case OpCallShader:
		c.operands(v, u32, c.payload(v.Args[1]))
	case OpReportHit:
		c.need(v.Args[2].Type.IsPlainData(), "attributes cannot have type %s", v.Args[2].Type)
		c.operands(v, f32, u32, v.Args[2].Type)
	case OpNewQuery:
		c.kind("the result", v, Query)
	case OpQueryStart:
		c.operands(v, c.Query(), c.Scene(), u32, u32, point, f32, point, f32)
	case OpQueryGenerate:
		c.operands(v, c.Query(), f32)
	case OpQueryProceed, OpQueryAbort, OpQueryConfirm, OpCandidate, OpCommitted:
		c.operands(v, c.Query())
	}
	if v.Op.Info().Imm == ImmRayProperty {
		c.need(v.RayProperty().IsGivenBy(v.Op), "cannot give %s", v.RayProperty())
		c.same("the result", v.Type, c.RayPropertyType(v.RayProperty()))
	}
}

// gangRule checks the ops of ClassGang.
func (c *verifier) gangRule(v *Value) {
	if v.Op == OpGangFirst {
		c.operands(v, c.Number(U32))
	} else {
		c.operands(v, c.Number(Bool))
	}
}

// operands demands one operand of each of the types.
func (c *verifier) operands(v *Value, want ...*Type) {
	c.need(len(v.Args) == len(want), "has %d operands, want %d", len(v.Args), len(want))
	for i, t := range want {
		c.same("an operand", v.Args[i].Type, t)
	}
}

// payload checks the address of a payload, and returns its type.
func (c *verifier) payload(addr *Value) *Type {
	t := addr.Type
	isLocal := t.Kind == Pointer && t.Space == Local
	c.need(isLocal && t.Elem.IsPlainData(), "a payload has type %s, want a local pointer to data", t)
	return t
}

// rayParams checks the parameters of a ray-tracing stage, which has no other varyings.
func (c *verifier) rayParams(f *Func) {
	for i, p := range f.Params {
		switch builtin := f.Entry.Varyings[i].Builtin; {
		case builtin == Payload && f.Entry.Stage.Has(HasPayload):
			c.payload(p)
		case builtin == HitAttributes && f.Entry.Stage.Has(HasHit):
			c.need(p.Type.IsPlainData(), "attributes cannot have type %s", p.Type)
		default:
			c.need(false, "parameter %d is no input of the %s stage", i+1, f.Entry.Stage)
		}
		c.need(f.RayParam(f.Entry.Varyings[i].Builtin) == p, "parameter %d repeats an earlier one", i+1)
	}
}
