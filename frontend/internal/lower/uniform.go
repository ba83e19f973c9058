package lower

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

// A parameter says where the parts of a uniform have gone. Nil stands for plain data.
type parameter struct {
	typ    *typed.Type  // of a block, that of its contents; nil in a block of loose uniforms
	block  bool         // its data starts a buffer of its own
	flat   bool         // it is an array whose elements are declared one by one
	global *ir.Global   // a resource, or the buffer of a block that has data
	parts  []*parameter // the fields of a struct, the elements if flat, or else the one element or contents
}

// A uniformRoot locates a variable that the host gives.
type uniformRoot struct {
	parameter *parameter
	loose     *ir.Global // the buffer that holds its data, if it has any
	slot      int        // its field there
}

// A site is where in a uniform a type stands.
type site struct {
	v       *typed.Var // the innermost variable or field
	name    string
	lengths []int // of the arrays around it, outermost first
	claim   *claim
	open    bool // it is the contents of a cbuffer block, whose fields are named like globals
}

// declareUniforms makes the globals that the host binds, ahead of all other names.
func (l *lowerer) declareUniforms() {
	l.host.uniforms = map[*typed.Var]uniformRoot{}
	l.selectEntries()
	var globals []*typed.Var
	for _, v := range l.prog.Globals {
		if v.Storage == typed.Uniform && v.Type.Kind != typed.String {
			globals = append(globals, v)
		}
	}
	l.declareScope(globals, l.convention().globals, ir.Constant)
	kind := ir.Constant
	if l.convention().pushesParams {
		kind = ir.PushBlock
	}
	for _, e := range l.host.entries {
		uniforms := slices.DeleteFunc(slices.Clone(e.source.Params), func(p *typed.Var) bool { return !l.isUniform(e, p) })
		l.declareScope(uniforms, l.convention().entryParams, kind)
	}
	l.numberSpecializations(globals)
}

// declareScope declares some variables, and one buffer for the data of those that are in no block.
func (l *lowerer) declareScope(vars []*typed.Var, name string, kind ir.BufferKind) {
	loose := slices.DeleteFunc(slices.Clone(vars), func(v *typed.Var) bool {
		return isSpecialization(v) || isPushed(v) || l.dataOf(v.Type) == nil
	})
	if l.convention().pinnedFirst {
		slices.SortStableFunc(loose, func(x, y *typed.Var) int { return cmp.Compare(l.pinnedOffset(x), l.pinnedOffset(y)) })
	}
	slots := make(map[*typed.Var]int, len(loose))
	for i, v := range loose {
		slots[v] = i
	}
	var buffer *ir.Global
	for _, v := range vars {
		slot, isLoose := slots[v]
		if buffer == nil && (isLoose || len(loose) > 0 && l.convention().globalsFirst) {
			buffer = l.declareLoose(loose, name, kind)
		}
		root := uniformRoot{parameter: l.declareUniform(v)}
		if isLoose {
			root.loose, root.slot = buffer, slot
		}
		l.host.uniforms[v] = root
	}
}

// pinnedOffset returns the offset that the source gives v, or one beyond all.
func (l *lowerer) pinnedOffset(v *typed.Var) int {
	f := ir.Field{Offset: math.MaxInt}
	l.pinField(v, &f)
	return f.Offset
}

func (l *lowerer) declareLoose(vars []*typed.Var, name string, kind ir.BufferKind) *ir.Global {
	c := &claim{at: vars[0].Pos}
	if at := l.opts.GlobalsBinding; at != nil && vars[0].Storage == typed.Uniform {
		c.binding = &ir.Binding{Set: at.Set, Index: at.Index}
		if l.opts.ShiftAll && !l.convention().shiftsAll {
			c.binding.Index += l.opts.Shift('b', at.Set)
		}
	}
	l.host.claims = append(l.host.claims, c)
	contents := l.layOut(l.dataStruct(name, vars), l.opts.Layouts.rule(kind))
	g := l.bind(l.m.Buffer(kind, contents, false), site{v: vars[0], name: name, claim: c})
	g.Flags |= ir.OpenBlock
	return g
}

func (l *lowerer) declareUniform(v *typed.Var) *parameter {
	switch {
	case isSpecialization(v):
		return l.declareSpecialization(v)
	case !isPushed(v) && !l.holdsResource(v.Type):
		if a := v.Attrs.Find(typed.AttrBinding); a != nil {
			l.diags.Warnf(a.Pos(), "ignored-binding", "%s is plain data, which shares one buffer with the other globals, so its binding is ignored", v.Name)
		}
		return nil
	}
	s := site{v: v, name: v.Name, claim: l.newClaim(v)}
	if isPushed(v) {
		return l.declareBlock(v.Type, s, ir.PushBlock)
	}
	return l.declareParameter(v.Type, s)
}

func isPushed(v *typed.Var) bool { return v.Attrs.Has(typed.AttrPushConstant) }

func isPaired(v *typed.Var) bool { return v.Attrs.Has(typed.AttrCombined) }

// isRecord reports whether v lies in the table of a ray-tracing pipeline, and so has no binding.
func isRecord(v *typed.Var) bool { return v.Attrs.Has(typed.AttrShaderRecord) }

func (l *lowerer) declareParameter(t *typed.Type, s site) *parameter {
	p := &parameter{typ: t}
	switch {
	case !l.holdsResource(t):
		return nil
	case t.IsBlock():
		return l.declareBlock(t, s, ir.Constant)
	case t.Is(typed.Absent):
		s.claim.leaves = append(s.claim.leaves, leaf{class: 't', count: 1}) // later bindings stay in place
	case l.isResource(t):
		p.global = l.declareResource(t, s)
	case t.Kind == typed.Array && l.opts.FlattenArrays && t.Len() > 0 && s.lengths == nil && s.claim.owner == s.v:
		p.flat, p.parts = true, l.declareElements(t, s)
	case t.Kind == typed.Array:
		s.lengths = append(slices.Clip(s.lengths), t.Len())
		p.parts = []*parameter{l.declareParameter(t.Elem(), s)}
	default:
		for _, field := range l.prog.Fields(t) {
			p.parts = append(p.parts, l.declareParameter(field.Type, l.fieldSite(s, field)))
		}
	}
	return p
}

// declareElements declares each element of an array by itself.
func (l *lowerer) declareElements(t *typed.Type, s site) []*parameter {
	if len(s.claim.leaves)+t.Len() > maxGathered {
		if !l.diags.HasErrors() {
			l.diags.Unsupportedf(s.v.Pos, "flattening %s, which has more than %d resources", s.v.Name, maxGathered)
		}
		return nil
	}
	parts, name := make([]*parameter, t.Len()), s.name
	for i := range parts {
		s.name = name + "[" + strconv.Itoa(i) + "]"
		parts[i] = l.declareParameter(t.Elem(), s)
	}
	return parts
}

func (l *lowerer) fieldSite(s site, field *typed.Var) site {
	inner := site{v: field, name: s.name, lengths: s.lengths, claim: s.claim}
	switch {
	case !l.holdsResource(field.Type):
	case s.open:
		inner.name, inner.claim = field.Name, l.newClaim(field)
	case field.Attrs.Has(typed.AttrBinding):
		inner.name, inner.claim = s.name+"."+field.Name, l.newClaim(field)
		inner.claim.within = s.claim
	case field.Name != "":
		inner.name += "." + field.Name
	}
	return inner
}

// declareBlock declares a block, or else the plain type t as if it stood in one.
func (l *lowerer) declareBlock(t *typed.Type, s site, kind ir.BufferKind) *parameter {
	p, rule := &parameter{typ: t, block: true}, l.opts.Layouts.rule(kind)
	if t.IsBlock() {
		p.typ, rule = t.Args[0], l.ruleOf(t, kind)
	}
	if t.Is(typed.ParameterBlock) && kind != ir.PushBlock {
		if s.claim.owner != s.v {
			s.claim = l.newClaim(s.v)
		}
		s.claim.ownsSet = true
	}
	_, s.open = s.v.Syntax.(*syntax.BufferDecl)
	if data := l.dataOf(p.typ); data != nil && (data.Leaves() > 0 || data.NumParts() > 0) {
		if t.Is(typed.TextureBuffer) { // a read-only storage buffer of one element
			kind, data, rule = ir.Structured, l.m.Array(data, ir.Unsized), l.opts.Layouts.rule(ir.Structured)
			if l.opts.Layouts.Constant == ir.D3DConstant {
				rule = ir.D3DConstant
			}
		}
		p.global = l.bind(l.m.Buffer(kind, l.layOutIn(t, data, rule), false), s)
		if s.open && kind != ir.Structured {
			p.global.Flags |= ir.OpenBlock
		}
	}
	before := len(l.host.claims)
	p.parts = []*parameter{l.declareParameter(p.typ, s)}
	if s.open && l.convention().membersFirst {
		deferBlock(l.host.claims[before-1:])
	}
	return p
}

var resourceModifiers = [...]struct {
	mods syntax.Modifiers
	flag ir.GlobalFlags
}{
	{syntax.GloballyCoherent | syntax.Volatile, ir.Coherent},
	{syntax.WriteOnly, ir.NeverRead}, {syntax.ReadOnly, ir.NeverWritten},
	{syntax.Unorm, ir.Unorm}, {syntax.Snorm, ir.Snorm},
}

func (l *lowerer) declareResource(t *typed.Type, s site) *ir.Global {
	g := l.bind(l.typeOf(t), s)
	for _, row := range resourceModifiers {
		if s.v.Mods.Has(row.mods) {
			g.Flags |= row.flag
		}
	}
	if l.opts.MayAlias && g.Handle().Kind != ir.Sampler {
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
			g.Attachment = l.intArgument(a, 0)
			l.host.attachments.take(g.Attachment, 1)
		} else if l.convention().attachesAll {
			l.host.unattached = append(l.host.unattached, g)
		} else {
			g.Flags |= ir.Unattached
		}
	case handle.Kind == ir.Image:
		g.Format = l.imageFormat(s.v, handle, t.Args[0])
		if texel := l.typeOf(t.Args[0]); texel.HoldsUnion() {
			l.diags.Errorf(s.v.Pos, "a texel is converted component by component, so it cannot hold a union, as %s does", t.Args[0])
		} else if texel.Leaves() != handle.Elem.Lanes() || texel.HoldsHandle() {
			l.diags.Errorf(s.v.Pos, "a texel has from one to four components, so it cannot be %s", t.Args[0])
		}
	}
	return g
}

// bind makes the global for a handle, and queues it for a binding.
func (l *lowerer) bind(handle *ir.Type, s site) *ir.Global {
	if handle.Kind == ir.Buffer && handle.Elem != nil {
		l.checkContents(handle, s)
	}
	t, count := handle, 1
	for i, n := range slices.Backward(s.lengths) {
		t = l.m.Array(t, n)
		if count = min(count*n, unbounded); n == ir.Unsized {
			count = unbounded
		}
		if n == ir.Unsized && i > 0 {
			l.diags.Unsupportedf(s.v.Pos, "an array of unknown length inside another array")
		}
	}
	g := l.m.NewGlobal(s.name, ir.Handle, t)
	g.Pos = s.v.Pos
	nested := s.claim.owner != nil && s.claim.owner != s.v
	s.claim.leaves = append(s.claim.leaves, leaf{global: g, class: registerClass(handle), count: count, nested: nested})
	return g
}
