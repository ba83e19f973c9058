package ir

// rules holds what an op demands beyond its signature. A rule runs once the operands are
// known to be there and in scope, and checks the result type if the signature does not.
var rules = [NumOps]func(*verifier, *Value){
	OpIf:     (*verifier).ifRule,
	OpSwitch: (*verifier).switchRule,
	OpLoop:   (*verifier).loopRule,
	OpBlock:  func(c *verifier, v *Value) { c.shape(v, 1) },
	OpExit:   (*verifier).exitRule,
	OpNext:   (*verifier).exitRule,
	OpReturn: (*verifier).returnRule,
	OpCall:   (*verifier).callRule,

	OpVar: func(c *verifier, v *Value) {
		c.need(v.Type.Kind == Pointer && v.Type.Space == Local, "has type %s, want a local pointer", v.Type)
		c.valueType(v.Type.Elem)
	},
	OpLoad:  func(c *verifier, v *Value) { c.same("the result", v.Type, c.pointee(v).Plain()) },
	OpStore: func(c *verifier, v *Value) { c.same("the value", v.Args[1].Type, c.writable(v).Plain()) },
	OpFieldAddr: func(c *verifier, v *Value) {
		t := c.pointee(v)
		c.need(t.HasFields(), "%s has no fields", t)
		c.same("the result", v.Type, c.Pointer(v.Args[0].Type.Space, c.part(t, v)))
	},
	OpElemAddr: func(c *verifier, v *Value) {
		t := c.pointee(v)
		c.need(t.HasElems(), "%s has no elements", t)
		c.integers("the index", v.Args[1], 1)
		c.same("the result", v.Type, c.Pointer(v.Args[0].Type.Space, t.Elem))
	},
	OpBufferAddr: func(c *verifier, v *Value) {
		t := c.buffer(v, Constant, PushBlock, RecordBlock, Structured, StorageBlock)
		c.same("the result", v.Type, c.Pointer(t.Resource.Buffer.Space(), t.Elem))
	},
	OpRawAddr: func(c *verifier, v *Value) {
		c.buffer(v, Raw)
		c.same("the offset", v.Args[1].Type, c.Number(U32))
		c.need(v.Type.Kind == Pointer && v.Type.Space == Storage &&
			!v.Type.Elem.handles, "has type %s, want a pointer to data in storage", v.Type)
	},
	OpDeref:      derefRule,
	OpBufferLen:  (*verifier).lenRule,
	OpCounterInc: func(c *verifier, v *Value) { c.buffer(v, Structured) },
	OpCounterDec: func(c *verifier, v *Value) { c.buffer(v, Structured) },

	OpConstruct: (*verifier).constructRule,
	OpSplat: func(c *verifier, v *Value) {
		c.kind("the result", v, Vector)
		c.same("the operand", v.Args[0].Type, v.Type.Elem)
	},
	OpExtract: func(c *verifier, v *Value) { c.same("the result", v.Type, c.valuePart(v)) },
	OpInsert:  func(c *verifier, v *Value) { c.same("the part", v.Args[1].Type, c.valuePart(v)) },
	OpIndex: func(c *verifier, v *Value) {
		c.kind("the operand", v.Args[0], Vector)
		c.integers("the index", v.Args[1], 1)
	},
	OpSwizzle: (*verifier).swizzleRule,
	OpSelect:  (*verifier).selectRule,
	OpConvert: func(c *verifier, v *Value) {
		from := v.Args[0].Type
		c.need(from.IsNumeric() && v.Type.IsNumeric() &&
			from.Lanes() == v.Type.Lanes(), "cannot turn %s into %s", from, v.Type)
	},
	OpBitcast: func(c *verifier, v *Value) {
		from, to := v.Args[0].Type, v.Type
		c.need(CanBitcast(from, to), "cannot turn %s into %s", from, to)
	},

	OpDot:   vectorRule,
	OpAny:   vectorRule,
	OpAll:   vectorRule,
	OpCross: func(c *verifier, v *Value) { c.need(v.Args[0].Type.Len == 3, "takes vectors of three") },
	OpRefract: func(c *verifier, v *Value) {
		t := v.Args[0].Type
		c.need(t.IsNumeric() && t.Scalar.IsFloat(), "does not take operands of type %s", t)
		c.same("the normal", v.Args[1].Type, t)
		c.same("the ratio", v.Args[2].Type, c.Number(t.Scalar))
	},
	OpMatMul: (*verifier).matMulRule,
	OpTranspose: func(c *verifier, v *Value) {
		t := c.kind("the operand", v.Args[0], Matrix)
		c.same("the result", v.Type, c.Matrix(t.Scalar, t.Cols(), t.Len))
	},
	OpDeterminant: func(c *verifier, v *Value) {
		t := c.kind("the operand", v.Args[0], Matrix)
		c.need(t.Len == t.Cols() && t.Scalar != Bool, "does not take operands of type %s", t)
	},

	OpAtomicLoad:            (*verifier).atomicRule,
	OpAtomicStore:           (*verifier).atomicRule,
	OpAtomicExchange:        (*verifier).atomicRule,
	OpAtomicCompareExchange: (*verifier).atomicRule,
	OpAtomic:                (*verifier).atomicRule,

	OpWaveAny: numberRule,
	OpWaveAll: numberRule,
	OpWaveBallot: func(c *verifier, v *Value) {
		numberRule(c, v)
		c.same("the result", v.Type, c.Vector(U32, 4))
	},
	OpWaveRead:   laneRule,
	OpQuadRead:   laneRule,
	OpWaveReduce: func(c *verifier, v *Value) { c.combines(v, v.Args[0].Type) },
	OpWavePrefix: func(c *verifier, v *Value) { c.need(v.Combine() <= CombineMul, "takes add or mul") },

	OpMeshCounts:   (*verifier).meshCountsRule,
	OpDispatchMesh: (*verifier).dispatchMeshRule,

	OpAtCentroid: numericRule,
	OpAtSample:   laneRule,
	OpAtVertex:   laneRule,
	OpAtOffset: func(c *verifier, v *Value) {
		numericRule(c, v)
		c.same("the offset", v.Args[1].Type, c.Vector(I32, 2))
	},

	OpSample:       (*verifier).sampleRule,
	OpGather:       (*verifier).gatherRule,
	OpImageLoad:    (*verifier).imageLoadRule,
	OpImageStore:   (*verifier).imageStoreRule,
	OpImageSize:    (*verifier).imageSizeRule,
	OpImageLevels:  func(c *verifier, v *Value) { c.image(v, 1, 0) },
	OpImageSamples: func(c *verifier, v *Value) { c.image(v, 1, 0) },
	OpImageLod:     (*verifier).imageLodRule,
	OpSamplerOf: func(c *verifier, v *Value) {
		c.need(c.image(v, 1, 0).Resource.Combined, "the image is not combined")
		c.kind("the result", v, Sampler)
	},
	OpTexelAddr: func(c *verifier, v *Value) {
		t := c.image(v, 2, 0)
		c.integers("the coordinate", v.Args[1], t.Resource.Coords())
		c.need(t.Resource.Writable && t.Elem.Kind == Number, "the image is not writable, or has several channels")
		c.same("the result", v.Type, c.Pointer(Texel, t.Elem))
	},

	OpSPIRV:       (*verifier).spirvRule,
	OpCompiledFor: (*verifier).namesRule,
	OpGangAny:     (*verifier).gangRule,
	OpGangCount:   (*verifier).gangRule,
	OpGangFirst:   (*verifier).gangRule,
	OpOnlyFor:     (*verifier).namesRule,

	OpPrint: func(c *verifier, v *Value) {
		for _, arg := range v.Args {
			c.need(arg.Type.IsNumeric(), "does not take operands of type %s", arg.Type)
		}
	},
}

var kindNames = [...]string{
	Void: "nothing", Number: "a number", Vector: "a vector", Matrix: "a matrix", Array: "an array", Struct: "a struct",
	Union: "a union", Pointer: "a pointer", Buffer: "a buffer", Image: "an image", Sampler: "a sampler",
	Scene: "a scene", Query: "a query",
}

// kind demands that x is of this kind, and returns its type.
func (c *verifier) kind(what string, x *Value, want Kind) *Type {
	if x.Type.Kind != want {
		c.need(false, "%s has type %s, want %s", what, x.Type, kindNames[want])
	}
	return x.Type
}

func (c *verifier) integers(what string, x *Value, n int) {
	if x.Type != c.Vector(U32, n) {
		c.same(what, x.Type, c.Vector(I32, n))
	}
}

func vectorRule(c *verifier, v *Value) { c.kind("the operand", v.Args[0], Vector) }
func numberRule(c *verifier, v *Value) { c.kind("the operand", v.Args[0], Number) }

func numericRule(c *verifier, v *Value) {
	c.need(v.Args[0].Type.IsNumeric(), "does not take operands of type %s", v.Args[0].Type)
}

func laneRule(c *verifier, v *Value) {
	numericRule(c, v)
	c.same("the index", v.Args[1].Type, c.Number(U32))
}

func (c *verifier) pointee(v *Value) *Type { return c.kind("the address", v.Args[0], Pointer).Elem }

func (c *verifier) writable(v *Value) *Type {
	t := c.pointee(v)
	c.need(!v.Args[0].Type.Space.IsReadOnly(), "the space %s is read-only", v.Args[0].Type.Space)
	switch root := v.Args[0].Root(); root.Op {
	case OpBufferAddr, OpRawAddr:
		c.need(root.Args[0].Type.Resource.Writable || v.Op == OpAtomicLoad, "the buffer is not writable")
	case OpGlobal:
		c.need(root.Global.Flags&ReadOnly == 0, "the global is read-only")
	}
	return t
}

func (c *verifier) buffer(v *Value, kinds ...BufferKind) *Type {
	t := c.kind("the operand", v.Args[0], Buffer)
	for _, kind := range kinds {
		if t.Resource.Buffer == kind {
			return t
		}
	}
	c.need(false, "does not take a %s buffer", t.Resource.Buffer)
	return nil
}

func (c *verifier) lenRule(v *Value) {
	if t := c.buffer(v, Structured, Raw, StorageBlock); t.Elem != nil {
		tail, _ := t.Elem.Tail()
		c.need(tail != nil, "the block ends in no unsized array")
	}
}

func (c *verifier) part(t *Type, v *Value) *Type {
	c.need(v.Imm < uint64(t.NumParts()), "%s has no part %d", t, v.Imm)
	return t.Part(v.Index())
}

func (c *verifier) valuePart(v *Value) *Type {
	t := v.Args[0].Type
	c.need(t.Kind != Union, "a union's members are reached through memory")
	return c.part(t, v)
}

func (c *verifier) constructRule(v *Value) {
	t := v.Type
	if t.Kind == Vector {
		lanes := 0
		for _, arg := range v.Args {
			c.need(arg.Type.IsNumeric() && arg.Type.Scalar == t.Scalar, "%s cannot be part of %s", arg.Type, t)
			lanes += arg.Type.Lanes()
		}
		c.need(lanes == t.Len && len(v.Args) > 1, "needs %d components, in two operands or more", t.Len)
		return
	}
	c.need(t.HasElems() || t.Kind == Struct, "cannot make %s", t)
	c.need(len(v.Args) == t.NumParts(), "has %d operands, want %d", len(v.Args), t.NumParts())
	for i, arg := range v.Args {
		c.same("a part", arg.Type, t.Part(i))
	}
}

func (c *verifier) swizzleRule(v *Value) {
	t, s := c.kind("the operand", v.Args[0], Vector), v.Swizzle()
	c.need(2 <= s.Len() && s.Len() <= 4, "picks from two to four components")
	for i := range s.Len() {
		c.need(0 <= s.At(i) && s.At(i) < t.Len, "%s has no component %d", t, s.At(i))
	}
	c.same("the result", v.Type, c.Vector(t.Scalar, s.Len()))
}

func (c *verifier) selectRule(v *Value) {
	if cond := v.Args[0].Type; cond != c.Number(Bool) {
		c.same("the condition", cond, c.Vector(Bool, v.Type.Lanes()))
	}
	c.need(v.Type.Kind != Pointer, "cannot choose between pointers")
	c.same("an operand", v.Args[1].Type, v.Type)
	c.same("an operand", v.Args[2].Type, v.Type)
}

func (c *verifier) matMulRule(v *Value) {
	x, y := v.Args[0].Type, v.Args[1].Type
	cols, rows := x.Lanes(), y.Lanes()
	if x.Kind == Matrix {
		cols = x.Cols()
	}
	if y.Kind == Matrix {
		rows = y.Len
	}
	hasMatrix := x.Kind == Matrix || y.Kind == Matrix
	areAlike := Numbers.Has(x.Scalar) && x.Scalar == y.Scalar
	c.need(hasMatrix && areAlike && cols == rows, "cannot multiply %s by %s", x, y)
	c.same("the result", v.Type, c.productType(x, y))
}

func (c *verifier) combines(v *Value, t *Type) {
	op := v.Combine().Op()
	c.need(op.Info().Sig.Elem.Has(t.Scalar), "cannot combine %s by %s", t, op)
}

func (c *verifier) atomicRule(v *Value) {
	t := c.writable(v)
	c.need(v.Args[0].Type.Space.IsShared(), "the space %s is not shared", v.Args[0].Type.Space)
	c.need(t.Kind == Number && t.Scalar != Bool, "does not work on %s", t)
	for _, arg := range v.Args[1:] {
		c.same("an operand", arg.Type, t)
	}
	if v.Op != OpAtomicStore {
		c.same("the result", v.Type, t)
	}
	c.need(v.Op != OpAtomicCompareExchange || t.Scalar.IsInteger(), "does not work on %s", t)
	if v.Op == OpAtomic {
		c.need(v.Combine() != CombineMul, "cannot combine by mul")
		c.combines(v, t)
	}
}
