package lower

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// A prelude function without a body has one of three attributes.
//
// [__op("name", words...)] is the IR op with that name, on the receiver and the arguments. The
// words spell its immediate, as in IR text. A matrix, array or struct goes through it part by part.
// [__intrinsic("name", words...)] is a case of builtinCall.lower. In both, what the op gives is
// converted to the declared result or, if that is void, dealt out to the out parameters.
// One with a result too is the status of a read, which a call may leave out.
// [__absent("what")], on the function or its type, is reported as not supported.

// A builtinCall is a call of such a function.
type builtinCall struct {
	*body
	f     *typed.Func
	site  *typed.Call // may be nil
	words []string
	args  []*ir.Value // the receiver and the inputs
	outs  []*ir.Value
}

// intrinsic lowers a call of a prelude function without a body. The arguments are as for
// invoke. The site, which may be nil, has the expressions that they came from.
func (b *body) intrinsic(f *typed.Func, args []*ir.Value, site *typed.Call) *ir.Value {
	inputs := numParams(f)
	for i := len(f.Params) - 1; i >= 0 && f.Params[i].Dir == typed.Out; i-- {
		inputs--
	}
	c := &builtinCall{body: b, f: f, site: site, args: args[:inputs:inputs], outs: args[inputs:]}
	var x *ir.Value
	if a := f.Attrs.Find(typed.AttrOp); a != nil {
		c.words = a.Words[1:]
		x = c.op(ir.OpByName(a.Text()))
	} else if a := f.Attrs.Find(typed.AttrIntrinsic); a != nil {
		c.words = a.Words[1:]
		x = c.lower(a.Text())
	} else {
		b.diags.Unsupportedf(b.Pos, "%s", absence(f))
	}
	return c.deliver(x)
}

// absence names what a function belongs to that slir lacks, or returns "".
func absence(f *typed.Func) string {
	for d := &f.DeclHead; d != nil; d = d.Outer {
		if a := d.Attrs.Find(typed.AttrAbsent); a != nil {
			return a.Text()
		}
	}
	return ""
}

// deliver hands x to the caller. It is nil after an error.
func (c *builtinCall) deliver(x *ir.Value) *ir.Value {
	for i, out := range c.outs {
		if x != nil && c.f.Result.Kind != typed.Void {
			c.Store(out, c.status(x))
		} else if x != nil {
			c.Store(out, c.Convert(c.Extract(x, i), out.Type.Elem.Scalar))
		}
	}
	switch t := c.result(); {
	case t.Kind == ir.Void:
		return nil
	case x == nil:
		return c.Undef(t)
	case x.Type != t:
		return c.reshape(x, t)
	}
	return x
}

func (c *builtinCall) result() *ir.Type { return c.typeOf(c.f.Result) }

// immediate returns the immediate that the words spell for op.
func (c *builtinCall) immediate(op ir.Op) (imm uint64) {
	kind := op.Info().Imm
	for i := range c.words {
		if n := slices.Index(kind.Words(), c.words[i]); kind.IsSet() {
			imm |= 1 << n
		} else {
			imm = uint64(n)
		}
	}
	return imm
}

func (c *builtinCall) op(op ir.Op) *ir.Value {
	if op.Class() == ir.ClassAtomic {
		return c.atomic(op)
	}
	if op.Class() == ir.ClassRay {
		return c.ray(op)
	}
	switch op {
	case ir.OpSample, ir.OpGather, ir.OpImageLoad, ir.OpImageStore:
		return c.imageOp(op)
	case ir.OpWaveBallot:
		return c.Emit(op, c.result(), c.args...)
	case ir.OpCounterInc, ir.OpCounterDec:
		return c.count(op)
	case ir.OpCross, ir.OpLength, ir.OpDistance, ir.OpNormalize, ir.OpReflect, ir.OpRefract:
		if c.args[0].Type.Kind == ir.Matrix {
			c.diags.Errorf(c.Pos, "%s takes vectors, not matrices", c.f.Name)
			return nil
		}
	case ir.OpPow:
		return c.byParts(c.args, c.power)
	case ir.OpSelect:
		if c.args[0].Type.Kind == ir.Number {
			return c.Select(c.args[0], c.args[1], c.args[2])
		}
		return c.byParts(c.args, func(x []*ir.Value) *ir.Value { return c.Select(x[0], x[1], x[2]) })
	case ir.OpWaveRead, ir.OpWaveReadFirst, ir.OpQuadRead, ir.OpQuadSwap:
		if t := c.args[0].Type; t.HoldsHandle() || t.HoldsUnion() {
			c.diags.Unsupportedf(c.Pos, "%s of a resource or a union", c.f.Name)
			return nil
		}
	}
	imm := c.immediate(op)
	return c.byParts(c.args, func(x []*ir.Value) *ir.Value {
		v := c.Op(op, x...)
		v.Imm = imm
		return v
	})
}

// byParts applies do to the numbers and vectors that the first argument is made of, with the
// same parts of the other composite arguments.
func (b *body) byParts(args []*ir.Value, do func([]*ir.Value) *ir.Value) *ir.Value {
	isComposite := func(x *ir.Value) bool { return !x.Type.IsNumeric() && !x.Type.IsHandle() }
	if len(args) == 0 || !isComposite(args[0]) {
		return do(args)
	}
	t := args[0].Type
	parts := make([]*ir.Value, t.NumParts())
	for i := range parts {
		inner := slices.Clone(args)
		for j, x := range args {
			if isComposite(x) {
				inner[j] = b.Extract(x, i)
			}
		}
		parts[i] = b.byParts(inner, do)
	}
	if t.Kind == ir.Matrix {
		t = b.WithScalar(t, parts[0].Type.Scalar)
	}
	return b.Construct(t, parts...)
}

// reshape returns the value of type t that holds the leading scalars of x, and then zeros.
func (b *body) reshape(x *ir.Value, t *ir.Type) *ir.Value {
	switch {
	case x.Type == t:
		return x
	case x.Type.IsNumeric() && t.IsNumeric() && t.Lanes() <= x.Type.Lanes():
		return b.Convert(b.leading(x, t.Lanes()), t.Scalar)
	case x.Type.Kind == ir.Matrix && t == b.WithScalar(x.Type, t.Scalar):
		return b.convert(x, t.Scalar)
	}
	rest := b.appendScalars(nil, x)
	var fill func(t *ir.Type) *ir.Value
	fill = func(t *ir.Type) *ir.Value {
		switch {
		case t.HoldsHandle() || t.HoldsUnion():
			return b.Undef(t)
		case len(rest) == 0:
			return b.Zero(t)
		case t.Kind != ir.Number:
			return b.Assemble(t, func(i int) *ir.Value { return fill(t.Part(i)) })
		}
		next := rest[0]
		rest = rest[1:]
		return b.Convert(next, t.Scalar)
	}
	return fill(t)
}

func (b *body) appendScalars(scalars []*ir.Value, x *ir.Value) []*ir.Value {
	if x.Type.Kind == ir.Number {
		return append(scalars, x)
	}
	if x.Type.Kind == ir.Union {
		return scalars // only a texel that no resource can have
	}
	for i := range x.Type.NumParts() {
		scalars = b.appendScalars(scalars, b.Extract(x, i))
	}
	return scalars
}

// leading returns the first n components of x.
func (b *body) leading(x *ir.Value, n int) *ir.Value {
	return b.Swizzle(x, ir.MakeSwizzle([]int{0, 1, 2, 3}[:n]...))
}

func (c *builtinCall) lower(name string) *ir.Value {
	switch name {
	case "mad":
		return c.byParts(c.args, c.multiplyAdd)
	case "mul":
		return c.product(c.args[0], c.args[1])
	case "fold":
		return c.reduceBools(ir.OpByName(c.words[0]))
	case "transpose":
		return c.Transpose(c.args[0])
	case "determinant":
		return c.determinant()
	case "as":
		return c.byParts(c.args, c.sameBits)
	case "pointer":
		return c.throughPointer()
	case "reinterpret":
		c.noteCast(c.Pos, c.f.Params[0].Type, c.f.Result)
		return c.sameBytes()
	case "dynamic_object":
		return c.dynamicObject(c.f.Result, c.args[0], c.args[1:]...)
	case "narrow":
		return c.halves(ir.OpF32ToF16, ir.F32)
	case "widen":
		return c.halves(ir.OpF16ToF32, ir.U32)
	case "execution_mode":
		return c.executionMode(c.words[0])
	case "derivative":
		return c.derivative(c.words[0])
	case "print":
		return c.print()
	case "expect":
		return c.expectWithMessage()
	case "same": // the source has two types for what the IR has one
		return c.args[len(c.args)-1]
	case "heap":
		return c.fromHeap()
	case "handle":
		return c.fromHandle()
	case "view":
		return c.fromDynamic()
	case "nonuniform":
		return c.nonUniform()
	case "element":
		return c.Load(c.element(c.args[0], c.args[1]))
	case "append":
		addr := c.element(c.args[0], c.count(ir.OpCounterInc))
		withBools(addr, c.args[1].Type, c.host.HasByteBools(c.f.This.Type)).store(c.body, c.args[1])
		return nil
	case "consume":
		return c.Load(c.element(c.args[0], c.count(ir.OpCounterDec)))
	case "raw_load":
		return c.rawLoad()
	case "raw_store":
		return c.rawStore()
	case "dimensions":
		return c.dimensions()
	case "open_length":
		return c.openLength()
	case "size":
		return c.imageSize()
	case "load_level":
		return c.loadLevel()
	case "load_subpass":
		return c.loadSubpass()
	case "store_sample":
		return c.storeSample()
	case "compare_level_zero":
		return c.compareLevelZero()
	case "level_of_detail":
		return c.levelOfDetail()
	case "group_size":
		return c.invocation(&c.groupSize, "group_size", c.Vector(ir.U32, 3))
	case "emit_vertex", "end_strip":
		return c.toStream(ir.OpByName(name))
	case "dispatch_mesh":
		return c.dispatchMesh()
	case "group_count":
		return c.input(ir.NumGroups)
	case "wave_index":
		return c.input(ir.WaveIndex)
	case "wave_count":
		return c.input(ir.WaveCount)
	}
	panic("the prelude names the unknown intrinsic " + name)
}
