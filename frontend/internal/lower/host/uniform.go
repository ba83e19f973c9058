package host

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// The source mixes data and resources freely, and the host takes them apart: the data of a
// block goes into one buffer, and each resource becomes a global of its own. An array of
// structs becomes an array for each resource in them.

// A Parameter says where the parts of a uniform have gone. Nil stands for plain data.
type Parameter struct {
	Type   *typed.Type  // of a block, that of its contents; nil in a block of loose uniforms
	Block  bool         // its data starts a buffer of its own
	Flat   bool         // it is an array whose elements are declared one by one
	Global *ir.Global   // a resource, or the buffer of a block that has data
	Parts  []*Parameter // the fields of a struct, the elements if flat, or else the one element or contents
}

// A Uniform locates a variable that the host gives.
type Uniform struct {
	Parameter *Parameter
	Loose     *ir.Global // the buffer that holds its data, if it has any
	Slot      int        // its field there
}

// MaxGathered bounds the array of blocks, or of structs with resources, that is handled element by element.
const MaxGathered = 1024

// A site is where in a uniform a type stands.
type site struct {
	v       *typed.Var // the innermost variable or field
	name    string
	lengths []int // of the arrays around it, outermost first
	claim   *claim
	open    bool // it is the contents of a cbuffer block, whose fields are named like globals
}

func (h *Boundary) declareUniforms() {
	var globals []*typed.Var
	for _, v := range h.prog.Globals {
		if v.Storage == typed.Uniform && v.Type.Kind != typed.String {
			globals = append(globals, v)
		}
	}
	h.declareScope(globals, h.convention().globals, ir.Constant)
	for _, e := range h.entries {
		kind := ir.Constant
		if h.convention().pushesParams && e.Stage.Has(ir.HasLaunch) {
			kind = ir.RecordBlock
		} else if h.convention().pushesParams {
			kind = ir.PushBlock
		}
		uniforms := slices.DeleteFunc(slices.Clone(e.Source.Params), func(p *typed.Var) bool {
			return !h.IsUniform(e, p)
		})
		h.declareScope(uniforms, h.convention().entryParams, kind)
	}
	h.numberSpecializations(globals)
}

// declareScope declares some variables, and one buffer for the data of those that are in no block.
func (h *Boundary) declareScope(vars []*typed.Var, name string, kind ir.BufferKind) {
	loose := slices.DeleteFunc(slices.Clone(vars), func(v *typed.Var) bool {
		return IsSpecialization(v) || isPushed(v) || isRecord(v) || h.DataOf(v.Type) == nil
	})
	if h.convention().pinnedFirst {
		slices.SortStableFunc(loose, func(x, y *typed.Var) int {
			return cmp.Compare(h.pinnedOffset(x), h.pinnedOffset(y))
		})
	}
	slots := make(map[*typed.Var]int, len(loose))
	for i, v := range loose {
		slots[v] = i
	}
	var buffer *ir.Global
	for _, v := range vars {
		slot, isLoose := slots[v]
		if buffer == nil && (isLoose || len(loose) > 0 && h.convention().globalsFirst) {
			buffer = h.declareLoose(loose, name, kind)
		}
		root := Uniform{Parameter: h.declareUniform(v)}
		if isLoose {
			root.Loose, root.Slot = buffer, slot
		}
		h.uniforms[v] = root
	}
}

// pinnedOffset returns the offset that the source gives v, or one beyond all.
func (h *Boundary) pinnedOffset(v *typed.Var) int {
	f := ir.Field{Offset: math.MaxInt}
	h.PinField(v, &f)
	return f.Offset
}

func (h *Boundary) declareLoose(vars []*typed.Var, name string, kind ir.BufferKind) *ir.Global {
	c := &claim{at: vars[0].Pos}
	if at := h.opts.GlobalsBinding; at != nil && vars[0].Storage == typed.Uniform {
		c.binding = &ir.Binding{Set: at.Set, Index: at.Index}
		if h.opts.ShiftAll && !h.convention().shiftsAll {
			c.binding.Index += h.opts.Shift('b', at.Set)
		}
	}
	h.claims = append(h.claims, c)
	contents := h.LayOut(h.dataStruct(name, vars), h.opts.Layouts.rule(kind))
	g := h.bind(h.m.Buffer(kind, contents, false), site{v: vars[0], name: name, claim: c})
	g.Flags |= ir.OpenBlock
	return g
}

func (h *Boundary) declareUniform(v *typed.Var) *Parameter {
	switch {
	case IsSpecialization(v):
		return h.declareSpecialization(v)
	case h.lowering.TypeOf(v.Type).HoldsQuery():
		h.diags.Errorf(v.Pos, "the host cannot give a ray query; make %s static, or a local variable", v.Name)
	case isRecord(v) && !v.Type.IsBlock() && h.HoldsResource(v.Type):
		h.diags.Errorf(v.Pos, "a shader record is one constant buffer, which %s is not", v.Name)
	case !isPushed(v) && !isRecord(v) && !h.HoldsResource(v.Type):
		if a := v.Attrs.Find(typed.AttrBinding); a != nil {
			h.diags.Warnf(a.Pos(), "ignored-binding",
				"%s is plain data, which shares one buffer with the other globals, so its binding is ignored", v.Name)
		}
		return nil
	}
	s := site{v: v, name: v.Name, claim: h.newClaim(v)}
	if isPushed(v) {
		return h.declareBlock(v.Type, s, ir.PushBlock)
	}
	if isRecord(v) {
		return h.declareBlock(v.Type, s, ir.RecordBlock)
	}
	return h.declareParameter(v.Type, s)
}

func isPushed(v *typed.Var) bool { return v.Attrs.Has(typed.AttrPushConstant) }

func isPaired(v *typed.Var) bool { return v.Attrs.Has(typed.AttrCombined) }

// isRecord reports whether v lies in the table of a ray-tracing pipeline, and so has no binding.
func isRecord(v *typed.Var) bool { return v.Attrs.Has(typed.AttrShaderRecord) }

func (h *Boundary) declareParameter(t *typed.Type, s site) *Parameter {
	p := &Parameter{Type: t}
	isOutermost := s.lengths == nil && s.claim.owner == s.v
	switch {
	case !h.HoldsResource(t):
		return nil
	case t.IsBlock():
		return h.declareBlock(t, s, ir.Constant)
	case h.isResource(t):
		p.Global = h.declareResource(t, s)
	case t.Kind == typed.Array && h.opts.FlattenArrays && t.Len() > 0 && isOutermost:
		p.Flat, p.Parts = true, h.declareElements(t, s)
	case t.Kind == typed.Array:
		s.lengths = append(slices.Clip(s.lengths), t.Len())
		p.Parts = []*Parameter{h.declareParameter(t.Elem(), s)}
	default:
		for _, field := range h.prog.Fields(t) {
			p.Parts = append(p.Parts, h.declareParameter(field.Type, h.fieldSite(s, field)))
		}
	}
	return p
}

// declareElements declares each element of an array by itself.
func (h *Boundary) declareElements(t *typed.Type, s site) []*Parameter {
	if len(s.claim.leaves)+t.Len() > MaxGathered {
		if !h.diags.HasErrors() {
			h.diags.Unsupportedf(s.v.Pos, "flattening %s, which has more than %d resources", s.v.Name, MaxGathered)
		}
		return nil
	}
	parts, name := make([]*Parameter, t.Len()), s.name
	for i := range parts {
		s.name = name + "[" + strconv.Itoa(i) + "]"
		parts[i] = h.declareParameter(t.Elem(), s)
	}
	return parts
}

func (h *Boundary) fieldSite(s site, field *typed.Var) site {
	inner := site{v: field, name: s.name, lengths: s.lengths, claim: s.claim}
	switch {
	case !h.HoldsResource(field.Type):
	case s.open:
		inner.name, inner.claim = field.Name, h.newClaim(field)
	case field.Attrs.Has(typed.AttrBinding):
		inner.name, inner.claim = s.name+"."+field.Name, h.newClaim(field)
		inner.claim.within = s.claim
	case field.Name != "":
		inner.name += "." + field.Name
	}
	return inner
}

// declareBlock declares a block, or else the plain type t as if it stood in one.
func (h *Boundary) declareBlock(t *typed.Type, s site, kind ir.BufferKind) *Parameter {
	p, rule := &Parameter{Type: t, Block: true}, h.opts.Layouts.rule(kind)
	if t.IsBlock() {
		p.Type, rule = t.Args[0], h.ruleOf(t, kind)
	}
	if t.Is(typed.ParameterBlock) && !kind.IsUnbound() {
		if s.claim.owner != s.v {
			s.claim = h.newClaim(s.v)
		}
		s.claim.ownsSet = true
	}
	_, s.open = s.v.Syntax.(*syntax.BufferDecl)
	if data := h.DataOf(p.Type); data != nil && (data.Leaves() > 0 || data.NumParts() > 0) {
		if t.Is(typed.TextureBuffer) { // a read-only storage buffer of one element
			kind, data, rule = ir.Structured, h.m.Array(data, ir.Unsized), h.opts.Layouts.rule(ir.Structured)
			if h.opts.Layouts.Constant == ir.D3DConstant {
				rule = ir.D3DConstant
			}
		}
		p.Global = h.bind(h.m.Buffer(kind, h.layOutIn(t, data, rule), false), s)
		if s.open && kind != ir.Structured {
			p.Global.Flags |= ir.OpenBlock
		}
	}
	before := len(h.claims)
	p.Parts = []*Parameter{h.declareParameter(p.Type, s)}
	if s.open && h.convention().membersFirst {
		deferBlock(h.claims[before-1:])
	}
	return p
}

var resourceModifiers = [...]struct {
	mods syntax.Modifiers
	flag ir.GlobalFlags
}{
	{syntax.GloballyCoherent | syntax.Volatile, ir.Coherent},
	{syntax.WriteOnly, ir.NeverRead}, {syntax.ReadOnly, ir.NeverWritten},
	{syntax.Unorm, ir.Unorm}, {syntax.Snorm, ir.Snorm}, {syntax.Ordered, ir.Ordered},
}

func flagsOf(mods syntax.Modifiers) (flags ir.GlobalFlags) {
	for _, row := range resourceModifiers {
		if mods.Has(row.mods) {
			flags |= row.flag
		}
	}
	return flags
}

func (h *Boundary) declareResource(t *typed.Type, s site) *ir.Global {
	g := h.bind(h.lowering.TypeOf(t), s)
	g.Flags |= flagsOf(s.v.Mods)
	if t.Is(typed.DynamicResource) {
		g.ViewOf = g.Name // it stands for the heap, whether or not any code casts it
	}
	if h.opts.MayAlias && g.Handle().Kind != ir.Sampler {
		g.Flags |= ir.Aliased
	}
	if isPaired(s.v) {
		g.Flags |= ir.Paired
	}
	switch handle := g.Handle(); {
	case t.Builtin().Info().Counted:
		g.Flags |= ir.HasCounter
		s.claim.leaves[len(s.claim.leaves)-1].counted = true
	case handle.Resource.Dim == ir.DimSubpass:
		if a := s.v.Attrs.Find(typed.AttrAttachment); a != nil {
			g.Attachment = h.intArgument(a, 0)
			h.attachments.take(g.Attachment, 1)
		} else if h.convention().attachesAll {
			h.unattached = append(h.unattached, g)
		} else {
			g.Flags |= ir.Unattached
		}
	case handle.Kind == ir.Image:
		g.Format = h.imageFormat(s.v, handle, t.Args[0])
		if texel := h.lowering.TypeOf(t.Args[0]); texel.HoldsUnion() {
			h.diags.Errorf(s.v.Pos,
				"a texel is converted component by component, so it cannot hold a union, as %s does", t.Args[0])
		} else if texel.Leaves() != handle.Elem.Lanes() || texel.HoldsHandle() {
			h.diags.Errorf(s.v.Pos, "a texel has from one to four components, so it cannot be %s", t.Args[0])
		}
	}
	return g
}

// bind makes the global for a handle, and queues it for a binding.
func (h *Boundary) bind(handle *ir.Type, s site) *ir.Global {
	if handle.Kind == ir.Buffer && handle.Elem != nil {
		h.checkContents(handle, s)
	}
	t, count := handle, 1
	for i, n := range slices.Backward(s.lengths) {
		t = h.m.Array(t, n)
		count = min(count*n, unbounded)
		if n == ir.Unsized {
			count = unbounded
		}
		if n == ir.Unsized && i > 0 {
			h.diags.Unsupportedf(s.v.Pos, "an array of unknown length inside another array")
		}
	}
	g := h.m.NewGlobal(s.name, ir.Handle, t)
	g.Pos = s.v.Pos
	nested := s.claim.owner != nil && s.claim.owner != s.v
	s.claim.leaves = append(s.claim.leaves,
		leaf{global: g, class: handle.RegisterClass(), count: count, nested: nested})
	return g
}
