package ir

// primitiveModes checks that an entry point has the modes without which its stage cannot run.
func (c *verifier) primitiveModes(e *Entry) {
	isListOrStrip := OutputPoints <= e.Topology() && e.Topology() <= OutputTriangles
	switch e.Stage {
	case Geometry:
		c.need(e.InputPrimitive() != NoMode, "a geometry stage needs an input primitive")
		c.need(isListOrStrip && e.HasMode(OutputVertices), "a geometry stage needs a topology, and output_vertices")
	case Hull:
		c.need(e.Mode(OutputVertices).N > 0, "a hull stage needs output_vertices")
	case Mesh:
		hasBounds := e.Mode(OutputVertices).N > 0 && e.Mode(OutputPrimitives).N > 0
		c.need(isListOrStrip && hasBounds, "a mesh stage needs a topology, output_vertices and output_primitives")
	}
}

// rate checks the rate and the stream of parameter i, and returns the type that it has for one
// vertex or primitive.
func (c *verifier) rate(f *Func, i int, t *Type) *Type {
	e, v, output := f.Entry, f.Entry.Varyings[i], f.Params[i].IsOutput()
	c.need(v.Stream == 0 || output && e.Stage == Geometry && v.Stream < MaxStreams,
		"parameter %d cannot be in stream %d", i+1, v.Stream)

	var isAllowed bool
	switch v.Rate {
	case PerInvocation:
		isAllowed = e.ArrayLen(PerVertex, output) == 0 || !output && v.Builtin != NoBuiltin
	case PerVertex:
		isAllowed = e.ArrayLen(PerVertex, output) > 0
	case PerPrimitive:
		isAllowed = output && e.Stage == Mesh || !output && e.Stage == Fragment
	case PerPatch:
		isAllowed = output && e.Stage == Hull || !output && e.Stage == Domain
	}
	c.need(isAllowed, "parameter %d of the %s stage cannot be one for each %s", i+1, e.Stage, v.Rate)
	if !e.IsArrayed(v) {
		return t
	}
	n := e.ArrayLen(v.Rate, output)
	c.need(t.Kind == Array && t.Len == n, "parameter %d has type %s, want an array of %d", i+1, t, n)
	return t.Elem
}

func (c *verifier) meshPayload(f *Func, p *Value) {
	c.need(f.Entry.Stage == Mesh, "only a mesh stage takes a mesh payload")
	isShared := p.Type.Kind == Pointer && p.Type.Space == Workgroup
	c.need(isShared && p.Type.Elem.IsPlainData(), "the payload has type %s, want a workgroup pointer to data", p.Type)
}

func (c *verifier) meshCountsRule(v *Value) { c.operands(v, c.Number(U32), c.Number(U32)) }

func (c *verifier) dispatchMeshRule(v *Value) {
	u32 := c.Number(U32)
	payload := v.MeshPayload()
	if payload == nil {
		c.operands(v, u32, u32, u32)
		return
	}
	c.operands(v, u32, u32, u32, payload.Type)
	isShared := payload.Op == OpGlobal && payload.Type.Space == Workgroup
	c.need(isShared && payload.Global.Length == nil, "the payload is no workgroup global of a fixed size")
}
