package typed

// IsStream reports whether t is the output of a geometry stage.
func (t *Type) IsStream() bool { return t.Is(PointStream) || t.Is(LineStream) || t.Is(TriangleStream) }

// IsPatch reports whether t is an InputPatch or an OutputPatch.
func (t *Type) IsPatch() bool { return t.Is(InputPatch) || t.Is(OutputPatch) }

// IsMeshOutput reports whether t is one of Slang's types for the outputs of a mesh stage.
func (t *Type) IsMeshOutput() bool {
	return t.Is(OutputVertices) || t.Is(OutputIndices) || t.Is(OutputPrimitives)
}

// WrapsArray reports whether t is a built-in struct of one array, whose elements its subscript gives.
func (t *Type) WrapsArray() bool { return t.IsPatch() || t.IsMeshOutput() }
