package bwsl

import (
	"maps"
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A passInstance is a pass of a pipeline, with the pass function that it calls filled in.
type passInstance struct {
	name     name
	pipeline *module
	source   *pass
	scope    *scope
	mapped   map[*entry]*entry // from the pass function's module to the pipeline
	used     map[*entry]bool   // in a use list
	targets  []colorTarget
}

func (e *env) definePasses(u *unit) {
	m, names := e.scope.module, nameSet{}
	m.passes = map[string]*passInstance{}
	var instances []*passInstance
	for _, p := range u.passes {
		if !e.unique(names, "pass", p.name) {
			continue
		}
		if inst := e.instantiate(p); inst != nil {
			m.passes[p.name.Text], instances = inst, append(instances, inst)
		} else {
			m.passes[p.name.Text] = &passInstance{source: &pass{broken: true}} // for those that borrow its stages
		}
	}
	for _, inst := range instances {
		e.later(func() { e.at(inst.scope).translatePass(inst) })
	}
	e.checkGraph(u.graph, names)
}

// checkGraph only warns about resources, since the host may order passes by some of its own.
func (e *env) checkGraph(graph []graphNode, passes nameSet) {
	nodes := nameSet{}
	for _, node := range graph {
		if _, ok := passes[node.pass.Text]; !ok {
			e.errorf(node.pass.Pos, "unknown pass %s%s", node.pass, diag.Suggest(node.pass.Text, maps.Keys(passes)))
		}
		e.unique(nodes, "node", node.pass)
		for _, r := range node.resources {
			if e.entry(resources, r.Text) == nil {
				e.Diags.Warnf(r.Pos, "graph-resource", "%s", e.unknownEntry(resources, r.Text))
			}
		}
	}
}

// instantiate returns nil after an error.
func (e *env) instantiate(p *pass) *passInstance {
	inst := &passInstance{
		name: p.name, pipeline: e.scope.module, source: p,
		mapped: map[*entry]*entry{}, used: map[*entry]bool{},
	}
	outer := e.scope
	if p.call != nil {
		var r *routine
		r, outer = e.bindCall(p.call, "pass_block", func(f *function) bool { return f.pass != nil })
		if r == nil {
			return nil
		}
		inst.source = r.pass
		e.mapEntries(inst, p, outer.module)
	}
	inst.scope = outer.child()
	inst.scope.pass, inst.scope.namespace = inst, e.namespace(e.scope.namespace, e.fresh(identifier(p.name.Text)))
	inner := e.at(inst.scope)
	inner.declareItems(&inst.source.items)
	for kind, list := range inst.source.uses {
		if list != nil {
			inner.markUsed(inst, tableKind(kind), list)
		}
	}
	if !outer.module.pipeline {
		for _, u := range outer.module.units {
			inner.checkRules(u.rules)
		}
	}
	return inst
}

// bindCall resolves the call of a function that returns a stage or a pass. It returns a scope in
// which the parameters are the arguments, or nil after an error.
func (e *env) bindCall(x syntax.Expr, result string, fits func(*function) bool) (*routine, *scope) {
	c, ok := x.(*syntax.Call)
	if !ok {
		e.errorf(x.Pos(), "expected a direct call of a function that returns %s", result)
		return nil, nil
	}
	if e.isLost(c.Fun) {
		return nil, nil
	}
	all := e.findRoutines(c.Fun)
	candidates := slices.DeleteFunc(slices.Clone(all), func(r *routine) bool { return !fits(r.function) })
	switch _, named := rootOf(c.Fun).(*syntax.Ident); {
	case all == nil && named && baseOf(c.Fun) == nil:
		e.unknownFunction(c.Fun)
		return nil, nil
	case len(candidates) == 0:
		e.errorf(c.At, "expected a function that returns %s", result)
		return nil, nil
	}
	r := candidates[max(slices.IndexFunc(candidates, func(r *routine) bool { return e.takes(r, c.Args) }), 0)]
	if len(c.Args) != len(r.params) {
		e.errorf(c.At, "wrong number of arguments for %s: it takes %d, not %d", r.name, len(r.params), len(c.Args))
		return nil, nil
	}
	s := r.scope.child()
	for i, p := range r.params {
		v := &value{kind: substituted, typ: e.at(r.scope).dataType(p.typ)}
		v.known = e.mustConvert(c.Args[i], v.typ, "an argument of a stage or pass function")
		e.defineValue(s, p.name, v)
	}
	return r, s
}

// takes reports whether the arguments have exactly the types of r's parameters.
func (e *env) takes(r *routine, args []syntax.Expr) bool {
	return slices.EqualFunc(r.params, args, func(p *field, arg syntax.Expr) bool {
		c, _ := e.evaluate(arg)
		return c.typeName() == e.at(r.scope).dataType(p.typ).name
	})
}

// mapEntries ties the attributes, resources and variants of a pass function's module to the pipeline's.
func (e *env) mapEntries(inst *passInstance, p *pass, from *module) {
	for k, links := range p.mappings {
		kind, names := tableKind(k), nameSet{}
		for _, l := range links {
			inner, outer := from.tables[kind][l.from.Text], inst.pipeline.tables[kind][l.to.Text]
			switch {
			case !e.unique(names, "mapping of", l.from):
			case inner == nil:
				e.errorf(l.from.Pos, "%s", e.at(from.scope).unknownEntry(kind, l.from.Text))
			case outer == nil:
				e.errorf(l.to.Pos, "%s", e.unknownEntry(kind, l.to.Text))
			default:
				e.mapEntry(inst, kind, inner, outer, l.to.Pos)
			}
		}
	}
}

func (e *env) mapEntry(inst *passInstance, kind tableKind, inner, outer *entry, at diag.Pos) {
	if inner.spelling != outer.spelling && inner.spelling != "" && outer.spelling != "" {
		e.errorf(at, "the %s %s is %s, but the pass function's %s is %s",
			kind.entry(), outer.name, outer.spelling, inner.name, inner.spelling)
		outer = inner.unusable()
	}
	inst.mapped[inner], outer.optional = outer, outer.optional || inner.optional
}

// requireMapping reports an entry of a pass function's module that the pass leaves unmapped.
func (e *env) requireMapping(inst *passInstance, kind tableKind, name string) {
	own := e.scope.module.tables[kind][name]
	needsMapping := own != nil && !own.module.pipeline && own.module == inst.scope.module
	if !needsMapping || inst.mapped[own] != nil {
		return
	}
	block := "use " + kind.String()
	if kind == variants {
		block = kind.String()
	}
	e.errorf(inst.name.Pos, `the pass must map the %s %s, as in "%s { %s = ... }"`, kind.entry(), own.name, block, name)
	inst.mapped[own] = own.unusable()
}

func (e *env) markUsed(inst *passInstance, kind tableKind, list *useList) {
	names := nameSet{}
	for _, u := range list.entries {
		if kind == attributes && !e.unique(names, "use of", u.name) {
			continue
		}
		e.requireMapping(inst, kind, u.name.Text)
		if en := e.entry(kind, u.name.Text); en != nil {
			inst.used[en], en.optional = true, en.optional || u.optional
		} else {
			e.errorf(u.name.Pos, "%s", e.unknownEntry(kind, u.name.Text))
		}
	}
}

func (e *env) translatePass(inst *passInstance) {
	p := inst.source
	if p.broken {
		return
	}
	if c := p.stages[compute]; c != nil {
		switch {
		case p.stages[vertex] != nil || p.stages[fragment] != nil:
			e.errorf(c.at, "a pass has either a compute stage, or vertex and fragment stages")
		case p.uses[attributes] != nil:
			e.errorf(p.uses[attributes].at, "a compute pass has no attributes")
		case p.outputs != nil:
			e.errorf(p.outputs.at, "a compute pass has no outputs")
		}
	} else if p.stages[vertex] == nil && p.lost == nil {
		e.errorf(inst.name.Pos, "a pass needs a vertex stage or a compute stage")
	}
	e.defineTargets(inst)
	var previous *stage
	for kind := vertex; kind < numStages; kind++ {
		if p.stages[kind] == nil {
			continue
		}
		if b, s := e.findStage(p.stages[kind], nil); b != nil {
			previous = e.translateStage(inst, b, s, previous)
		} else if kind == vertex {
			previous = &stage{failed: true}
		}
	}
}

// A colorTarget is an entry of an outputs block.
type colorTarget struct {
	typedField
	location int
}

func (e *env) defineTargets(inst *passInstance) {
	const maxLocation = 1023
	outputs := inst.source.outputs
	if outputs == nil {
		return
	}
	names, locations := nameSet{}, map[int]name{}
	for location, f := range outputs.fields {
		ty := e.dataType(f.typ)
		if f.value != nil {
			location, _ = e.integer(f.value, "a location")
		}
		other, taken := locations[location]
		switch {
		case !e.unique(names, "output", f.name):
			continue
		case f.name.Text == "depth":
			e.errorf(f.name.Pos, "output.depth is built in, and cannot be listed in outputs")
			continue
		case ty.kind != invalidType && (ty.kind != numericType || ty.shape.scalar == ir.Bool):
			ty = e.badType(f.typ.Pos(), "an output is a numeric scalar or vector, not %s", ty.name)
		case location < 0 || location > maxLocation:
			e.errorf(f.name.Pos, "a location is from 0 to %d", maxLocation)
		case taken:
			e.errorf(f.name.Pos, "the outputs %s and %s have the same location, %d", other, f.name, location)
		}
		locations[location] = f.name
		inst.targets = append(inst.targets, colorTarget{typedField{f.name, ty}, max(location, 0)})
	}
}

// findStage returns the body that a stage stands for, and its scope. It returns nil for null,
// and after an error. Through lists the passes that have referred to this one.
func (e *env) findStage(b *stageBlock, through []*passInstance) (*stageBlock, *scope) {
	if b.body != nil {
		return b, e.scope
	}
	for x := b.source; ; {
		switch source := x.(type) {
		case *syntax.Paren:
			x = source.X
			continue
		case *syntax.Conditional:
			taken, other := source.Else, source.Then
			if e.withBareVariants().mustBe(source.Cond, "the choice of a stage").isTrue() {
				taken, other = other, taken
			}
			e.findStage(&stageBlock{kind: b.kind, source: other}, through) // for its mistakes
			x = taken
			continue
		case *syntax.Ident:
			if source.Name == "null" && b.kind == fragment {
				return nil, nil
			}
		case *syntax.Member:
			title, ok := source.X.(*syntax.Literal)
			if ok && title.Kind == syntax.StringLit && source.Name == b.kind.String() {
				return e.borrowStage(word(title.At, title.Text), b.kind, through)
			}
		}
		fits := func(f *function) bool { return f.stage != nil && f.stage.kind == b.kind }
		r, s := e.bindCall(x, b.kind.String()+"_function", fits)
		if r == nil {
			return nil, nil
		}
		if s.pass == nil {
			s.pass = e.scope.pass
		}
		return r.stage, s
	}
}

// borrowStage resolves "Pass".vertex.
func (e *env) borrowStage(title name, kind stageKind, through []*passInstance) (*stageBlock, *scope) {
	passes := e.scope.pass.pipeline.passes
	switch other := passes[title.Text]; {
	case other == nil:
		e.errorf(title.Pos, "unknown pass %s%s", title, diag.Suggest(title.Text, maps.Keys(passes)))
	case other.source.broken:
	case other.source.stages[kind] == nil:
		e.errorf(title.Pos, "the pass %s has no %s stage", title, kind)
	case slices.Contains(through, other) || len(through) > syntax.MaxNesting:
		e.errorf(title.Pos, "the %s stage of %s refers back to itself", kind, title)
	default:
		return e.at(other.scope).findStage(other.source.stages[kind], append(through, other))
	}
	return nil, nil
}
