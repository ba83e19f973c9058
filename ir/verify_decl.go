package ir

import (
	"slices"
	"strings"
	"unicode"
)

// valueType checks a type that a value may have.
func (c *verifier) valueType(t *Type) {
	if t.Kind == Number || t.Kind == Void {
		return
	}
	c.need(t.Layout == nil, "a value cannot have the laid-out type %s", t)
	c.need(t.Len != Unsized, "a value cannot have the unsized type %s", t)
	c.wellFormed(t)
}

func (c *verifier) wellFormed(t *Type) {
	if t.IsNumeric() || c.sound[t] {
		return
	}
	c.sound[t] = true
	switch t.Kind {
	case Array:
		c.member(t.Elem)
		c.need(t.Layout != nil || t.Elem.Layout == nil, "a plain array cannot hold %s", t.Elem)
	case Struct, Union:
		for _, f := range t.Fields {
			c.member(f.Type)
			c.decorations(f)
			c.need(t.Layout != nil || f.Type.Layout == nil, "a plain struct cannot hold %s", f.Type)
		}
		c.need(t.Kind == Struct || !t.handles, "the union %s holds a handle", t)
	case Opaque:
		c.definition(t.Definition)
	case Pointer:
		c.stored(t.Elem)
		c.need(t.Space.IsBuffer() == (t.Elem.Layout != nil) || t.Elem.IsNumeric() && t.Elem.Layout == nil,
			"%s: buffers, and only buffers, hold laid-out types", t)
	case Buffer:
		kind := t.Resource.Buffer
		c.need(kind != NoBuffer &&
			(kind == Raw) == (t.Elem == nil), "%s: every buffer but a raw one names its contents", t)
		c.need(!t.Resource.Writable || kind.Space() == Storage, "%s cannot be writable", t)
		if t.Elem != nil {
			c.wellFormed(c.Pointer(kind.Space(), t.Elem))
			c.need(!t.Elem.handles, "%s holds a handle", t)
			c.need((kind == Structured) == (t.Elem.Len == Unsized),
				"%s: a structured buffer, and no other, is an unsized array", t)
			c.need(kind != StorageBlock || t.Elem.Kind == Struct, "%s: a block is a struct", t)
			c.need(!holdsUnsized(t.Elem, kind.Space() == Storage), "%s: only a buffer in storage ends unsized", t)
		}
	case Image:
		hasTexels := t.Elem != nil && t.Elem.IsNumeric() && t.Elem.Layout == nil
		c.need(t.Resource.Dim != NoDim && hasTexels, "%s: an image needs a shape and numeric texels", t)
		c.format(t.Resource.Format)
	}
}

// holdsUnsized reports whether t has an unsized array anywhere but, if that may be, as its Tail.
func holdsUnsized(t *Type, mayHaveTail bool) bool {
	if t.Kind == Array {
		return t.Len == Unsized && !mayHaveTail || holdsUnsized(t.Elem, false)
	}
	for i, f := range t.Fields {
		isTail := mayHaveTail && i == len(t.Fields)-1 && f.Type.Kind == Array
		if holdsUnsized(f.Type, isTail) {
			return true
		}
	}
	return false
}

func (c *verifier) format(name string) {
	format := FormatNamed(name)
	c.need(name == "" || format != nil && format.IsDeclarable(), "%q is no image format", name)
}

// stored checks a type that memory may hold.
func (c *verifier) stored(t *Type) {
	c.need(t.Kind != Void && t.Kind != Pointer, "memory cannot hold %s", t)
	c.wellFormed(t)
}

// member checks the type of a field or an element.
func (c *verifier) member(t *Type) {
	c.need(t.Len != Unsized || t.handles || t.Layout != nil, "a field or element cannot have the unsized type %s", t)
	c.stored(t)
}

func (c *verifier) global(g *Global) {
	c.name, c.pos, c.globals[g] = g.Name, g.Pos, true
	t, space := g.Type(), g.Space()
	c.wellFormed(g.Addr.Type)
	switch space {
	case Handle:
		isResource := g.Handle().IsHandle() || g.Handle().Kind == Opaque
		c.need(isResource && !t.HoldsQuery(), "a resource cannot have type %s", t)
		c.format(g.Format)
	case Special:
		c.need(t.Kind == Number && g.Init != nil, "a specialization constant is a number with a default")
	case Private, Workgroup:
		if g.Length == nil {
			c.valueType(t)
		}
		c.need(space == Private || !t.handles, "workgroup memory cannot hold %s", t)
	default:
		c.need(false, "a global cannot be in the space %s", space)
	}
	if g.ViewOf != "" {
		c.view(g)
	}
	if g.Length != nil {
		isInternal := space == Workgroup || space == Private && g.Init == nil
		c.need(isInternal && t.Len == Unsized && t.Elem.Layout == nil,
			"only an unsized workgroup or private array has a length")
		c.size(g.Length)
		c.need(c.Count(g.Length) > 0, "by default its length is %d", c.Count(g.Length))
	}
	if g.Init != nil {
		c.need(g.Init.IsConst() &&
			(space == Private || space == Special),
			"only a private or special global has an initializer, which is a constant")
		c.constant(g.Init)
		c.same("the initializer", g.Init.Type, t)
	}
}

func (c *verifier) size(s *Size) {
	switch s.Op {
	case OpConst:
	case OpGlobal:
		g := c.Constant(s.Name)
		c.need(c.globals[g] && !g.Type().Scalar.IsFloat() && g.Type().Scalar.Size() <= I32.Size(),
			"%s is no earlier specialization constant that is a bool, or an integer of up to 32 bits", s)
	default:
		c.need(slices.Contains(SizeOps(), s.Op) && s.X != nil && s.Y != nil, "a size cannot hold this %s", s.Op)
		c.size(s.X)
		c.size(s.Y)
	}
}

// maxGroupSide bounds each side of a workgroup, so that their product cannot overflow.
const maxGroupSide = 1 << 16

type entryKey struct {
	name  string
	stage Stage
}

func (c *verifier) entry(f *Func) {
	e := f.Entry
	c.need(e.Stage != NoStage, "an entry point needs a stage")
	c.need(e.Stage.Info().Compiled, "the %s stage is not supported", e.Stage)
	c.need(e.Name != "" &&
		!strings.ContainsFunc(e.Name, unicode.IsControl), "an entry point cannot be named %q", e.Name)
	c.need(!c.entries[entryKey{e.Name, e.Stage}], "another %s entry point is named %s", e.Stage, e.Name)
	c.entries[entryKey{e.Name, e.Stage}] = true
	c.need(f.Result.Kind == Void, "an entry point returns nothing")
	c.need(len(e.Varyings) == len(f.Params), "has %d varyings for %d parameters", len(e.Varyings), len(f.Params))
	for i, n := range e.GroupSize {
		if side := e.Sides[i]; side != nil {
			c.size(side)
			c.need(e.Stage.Has(HasWorkgroup) && c.Count(side) == n,
				"by default %s is %d, which is not that side of the workgroup", side, c.Count(side))
		}
		c.need(!e.Stage.Has(HasWorkgroup) ||
			0 < n && n <= maxGroupSide, "each side of a workgroup is from 1 to %d", maxGroupSide)
	}
	if e.Stage.Has(HasLaunch) {
		c.rayParams(f)
		return
	}
	c.primitiveModes(e)
	for i, p := range f.Params {
		c.need(e.Varyings[i].Builtin != Payload && e.Varyings[i].Builtin != HitAttributes,
			"parameter %d belongs to a ray-tracing stage", i+1)
		t, builtin := p.Type, e.Varyings[i].Builtin
		if builtin == MeshPayload {
			c.meshPayload(f, p)
			continue
		}
		if t.Kind == Pointer {
			hasOutputs := e.Stage != Compute && e.Stage != Amplification
			c.need(t.Space == Output && hasOutputs, "parameter %d cannot have type %s", i+1, t)
			t = t.Elem
		}
		t = c.rate(f, i, t)
		inner := t
		for inner.Kind == Array && inner.Len > 0 {
			inner = inner.Elem
		}
		c.need(inner.Scalar != NoScalar, "a varying cannot have type %s", t)
		c.need(e.Stage != Compute ||
			GlobalID <= builtin && builtin <= DeviceIndex, "parameter %d is no input of a compute stage", i+1)
		switch {
		case builtin == NoBuiltin:
		case builtin == PrimitiveIndices:
			c.need(e.Stage == Mesh && e.Varyings[i].Rate == PerPrimitive, "only a mesh stage's primitives have indices")
			c.same(builtin.String(), t, c.Vector(U32, e.Topology().Corners()))
		case c.BuiltinType(builtin) != nil:
			c.same(builtin.String(), t, c.BuiltinType(builtin))
		default:
			c.need(t.Kind == Array && t.Elem == c.Number(F32), "%s has type %s, want an array of f32", builtin, t)
		}
	}
}
