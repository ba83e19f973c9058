package bwsl

import (
	"maps"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// An entry is an attribute, a resource or a variant.
type entry struct {
	*field
	module   *module
	optional bool // a use list has it with "?"

	typ      *typ
	spelling string                        // of its type and decorators, which a mapping must match
	location int                           // of an attribute
	use      func(at diag.Pos) syntax.Expr // of a pipeline's resource
	value    *value                        // of a variant
}

// unusable returns what stands for an entry whose mapping is wrong, so that its uses stay quiet.
func (en *entry) unusable() *entry {
	quiet := *en
	quiet.use = func(at diag.Pos) syntax.Expr { return &syntax.BadExpr{ExprAt: syntax.ExprAt{At: at}} }
	return &quiet
}

func (e *env) declareTables(u *unit) {
	m := e.scope.module
	for kind, t := range u.tables {
		if t == nil {
			continue
		}
		if m.tables[kind] == nil {
			m.tables[kind] = map[string]*entry{}
		}
		for _, f := range t.fields {
			if earlier := m.tables[kind][f.name.Text]; earlier != nil {
				e.repeated(tableKind(kind).entry(), f.name, earlier.name.Pos)
				continue
			}
			en := &entry{field: f, module: m}
			m.tables[kind][f.name.Text] = en
			if tableKind(kind) == variants {
				en.value = &value{kind: substituted, resolve: func(*value) { e.defineVariant(en) }}
			}
		}
	}
}

// entries returns those of one of the unit's blocks, in order.
func (e *env) entries(u *unit, kind tableKind) (list []*entry) {
	if u.tables[kind] != nil {
		for _, f := range u.tables[kind].fields {
			if en := e.scope.module.tables[kind][f.name.Text]; en.field == f {
				list = append(list, en)
			}
		}
	}
	return list
}

func (e *env) defineTables(u *unit) {
	location := 0
	for i, a := range e.entries(u, attributes) {
		if i == 0 && a.name.Text != "position" && u.keyword != "submodule" {
			e.errorf(a.name.Pos, `the first attribute must be "position"`)
		}
		e.defineAttribute(a)
		a.location = location
		location++
		if a.typ.kind == matrixType {
			location += a.typ.shape.lanes - 1
		}
	}
	holder := e.namespace(e.scope.namespace, "resources")
	for binding, r := range e.entries(u, resources) {
		e.defineResource(r, binding, holder)
	}
	for _, v := range e.entries(u, variants) {
		v.value.ready()
		if e.presence(v.name.Text) != "" {
			e.errorf(v.name.Pos, `the variant %s is declared twice: a "?" in a use list adds it too`, v.name)
		}
	}
}

func (e *env) defineAttribute(a *entry) {
	a.typ = e.dataType(a.field.typ)
	a.spelling = a.typ.name + a.decorators
	holdsNumbers := a.typ.kind == matrixType || a.typ.kind == numericType && a.typ.shape.scalar != ir.Bool
	switch {
	case a.compressed:
		a.typ = builtinType("uint")
	case a.typ.kind != invalidType && !holdsNumbers:
		a.typ = e.badType(a.field.typ.Pos(), "an attribute holds numbers: it cannot be %s", a.typ.name)
	}
}

// defineResource gives a pipeline's resource its global. A module's only stands for one of those.
func (e *env) defineResource(r *entry, binding int, holder *syntax.NamespaceDecl) {
	at, spelled, container := r.name.Pos, r.field.typ, "cbuffer"
	if generic, ok := spelled.(*syntax.Instance); ok {
		spelled, container = generic.Args[0], generic.X.(*syntax.Ident).Name
	}
	id, named := spelled.(*syntax.Ident)
	isUnknown := func() bool { return e.findType(id) == nil && !isWideType(id.Name) }
	if named && container == "buffer" && isUnknown() {
		// The host may know a type that the shader does not, as long as no stage looks inside.
		e.Diags.Warnf(id.At, "unknown-element", "unknown type %q: the buffer %s cannot be read or written",
			id.Name, r.name)
		r.typ, r.spelling = &typ{}, "buffer<"+id.Name+">"
		r.use = func(diag.Pos) syntax.Expr { return e.unknownType(id) }
		return
	}
	r.typ = e.storedType(spelled, "a resource")
	isHandle := r.typ.innermost().kind == handleType
	switch {
	case isHandle && spelled != r.field.typ:
		r.typ = e.badType(spelled.Pos(), "a buffer cannot hold %s", r.typ.name)
	case r.typ.holdsBool(map[*typ]bool{}):
		r.typ = e.badType(spelled.Pos(), "a buffer cannot hold a bool; use uint")
	}
	r.spelling = r.typ.name
	if container == "buffer" {
		r.spelling = "buffer<" + r.typ.name + ">"
	}
	global, set := varDecl(r.name, 0, r.typ.expr(at), nil), 0
	r.use = func(at diag.Pos) syntax.Expr { return resolved(at, global) }
	switch {
	case r.typ.kind == invalidType || r.typ.name == "sampler" || !r.module.pipeline:
		r.use = func(at diag.Pos) syntax.Expr { return compose(r.typ.expr(at)) } // each texture has its own sampler
		return
	case container == "buffer":
		global.Type, set = instance(prelude(at, "RWStructuredBuffer"), global.Type), 1
	case !isHandle:
		block := &syntax.AggregateDecl{DeclHead: head(word(at, r.name.Text+"_block'"))}
		block.Members = []syntax.Decl{varDecl(word(at, "value"), 0, global.Type, nil)}
		add(holder, block)
		global.Type = instance(prelude(at, "ConstantBuffer"), resolved(at, block))
		r.use = func(at diag.Pos) syntax.Expr { return dot(resolved(at, global), "value") }
	}
	global.Attrs = []*syntax.Attribute{attribute(at, "vk::binding", intLiteral(at, binding), intLiteral(at, set))}
	add(holder, global)
}

// markOptional notes the entries that a pass of m uses with "?".
func (m *module) markOptional(p *pass) {
	for kind, list := range p.uses {
		for i := 0; list != nil && i < len(list.entries); i++ {
			if en := m.tables[kind][list.entries[i].name.Text]; en != nil && list.entries[i].optional {
				en.optional = true
			}
		}
	}
}

// pass returns the pass on whose behalf the code runs, or nil.
func (e *env) pass() *passInstance {
	if e.stage.pass != nil {
		return e.stage.pass
	}
	return e.scope.pass
}

// entry returns the entry that a name stands for here, after mapping, or nil.
func (e *env) entry(kind tableKind, name string) *entry {
	own, p := e.scope.module.tables[kind][name], e.pass()
	if p == nil || e.scope.module.pipeline {
		return own
	}
	if mapped := p.mapped[own]; mapped != nil {
		return mapped
	}
	if outer := p.pipeline.tables[kind][name]; outer != nil && (own == nil || kind != variants) {
		return outer
	}
	return own
}

func (e *env) unknownEntry(kind tableKind, name string) string {
	return "unknown " + kind.entry() + ` "` + name + `"` + diag.Suggest(name, maps.Keys(e.scope.module.tables[kind]))
}

// usedEntry returns the attribute or resource that x names, or else the fault.
func (e *env) usedEntry(kind tableKind, x *syntax.Member) (*entry, syntax.Expr) {
	en := e.entry(kind, x.Name)
	if en == nil {
		return nil, fault(x.At, "%s", e.unknownEntry(kind, x.Name))
	}
	if p := e.stage.pass; p != nil && !p.used[en] {
		return nil, fault(x.At, `the pass %s must list %s in "use %s"`, p.name, x.Name, kind)
	}
	return en, nil
}

func (e *env) resource(x *syntax.Member) syntax.Expr {
	r, wrong := e.usedEntry(resources, x)
	if r == nil {
		return wrong
	}
	return r.use(x.At)
}

// presencePrefix starts the name of the variant that tells whether an optional entry is there.
var presencePrefix = [...]string{attributes: "has_", resources: "has_resource_"}

// variant returns the value of a variant.
func (e *env) variant(at diag.Pos, name string) (constant, *obstacle) {
	if p := e.pass(); p != nil && !e.bareVariants {
		e.requireMapping(p, variants, name)
	}
	if v := e.entry(variants, name); v != nil {
		return v.value.ready().constant(at, name)
	}
	if outer := e.presence(name); outer != "" {
		return e.selected(word(at, outer), builtinType("bool"), boolConstant(true)), nil
	}
	return blocked(at, "%s", e.unknownEntry(variants, name))
}

// presence returns the pipeline's name for a variant that a "?" adds, or "" if name is none.
func (e *env) presence(name string) string {
	for kind, prefix := range presencePrefix {
		if rest, ok := strings.CutPrefix(name, prefix); ok {
			if en := e.entry(tableKind(kind), rest); en != nil && en.optional {
				return prefix + en.name.Text
			}
		}
	}
	return ""
}

func (e *env) defineVariant(v *entry) {
	ty := e.dataType(v.field.typ)
	if ty.kind != plainEnum && ty.kind != invalidType && ty.name != "bool" {
		ty = e.badType(v.field.typ.Pos(), "a variant is a bool or a plain enum, not %s", ty.name)
	}
	v.typ, v.spelling = ty, ty.name
	if c := e.mustConvert(v.field.value, ty, "the default of a variant"); c != nil {
		if ty.kind == plainEnum && !ty.hasMember(c.Bits[0]) {
			e.errorf(v.field.value.Pos(), "the default of a variant must be a member of %s", ty.name)
		}
		chosen := e.selected(v.name, ty, *c)
		v.value.known = &chosen
	}
}

// selected returns the value that the configuration gives a variant, or else its default.
func (e *env) selected(n name, ty *typ, fallback constant) constant {
	e.consulted[n.Text] = true
	text, ok := e.Variants[n.Text]
	switch {
	case !ok:
	case ty.kind == plainEnum:
		if m := e.memberNamed(ty, word(n.Pos, text[strings.LastIndexAny(text, ":.")+1:])); m != nil {
			return m.tag()
		}
	case text == "true" || text == "1":
		return boolConstant(true)
	case text == "false" || text == "0":
		return boolConstant(false)
	default:
		e.errorf(n.Pos, "the variant %s is true or false, not %q", n, text)
	}
	return fallback
}

func (e *env) withBareVariants() *env {
	return &env{e.translator, e.scope, e.stage, &frame{bareVariants: true}}
}

// checkRules refuses a selection of variants that breaks a rule.
func (e *env) checkRules(rules []rule) {
	for kind, prefix := range presencePrefix {
		for name, en := range e.scope.module.tables[kind] {
			if en.optional {
				e.consulted[prefix+name] = true
			}
		}
	}
	e = e.withBareVariants()
	for _, r := range rules {
		a := e.mustConvert(r.a, builtinType("bool"), "a side of a rule")
		b := e.mustConvert(r.b, builtinType("bool"), "a side of a rule")
		if a == nil || b == nil || !a.isTrue() {
			continue
		}
		if required := r.keyword.Text == "require"; b.isTrue() != required {
			e.errorf(r.keyword.Pos, "the selected variants break this %s rule", r.keyword.Text)
		}
	}
}
