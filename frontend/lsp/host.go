package lsp

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// hostFacts returns what a host must know about a symbol: where a resource is bound, and where a field
// lies. Only a program without errors has those.
func (p *program) hostFacts(s *symbol) (facts []string) {
	if p.module == nil || p.analysis == nil || s.IsLocal || s.IsBuiltin {
		return nil
	}
	for _, g := range p.module.Globals {
		if g.Space() != ir.Handle {
			continue
		}
		isIt := p.place(g.Pos) == s.at || g.Name == s.Name || strings.HasPrefix(g.Name, s.Name+".")
		if isIt && s.Kind == variableKind && !p.holdsLooseUniforms(g) {
			facts = append(facts, bindingOf(g))
		}
		contents := g.Handle().Elem
		if g.Handle().Kind != ir.Buffer || contents == nil {
			continue
		}
		if s.Kind == variableKind && p.holdsLooseUniforms(g) {
			facts = append(facts, placeIn(contents, s.Name, g)...)
		}
		for _, t := range structsIn(contents, nil) {
			if s.Kind == fieldKind && isNamed(t, s.Owner) {
				facts = append(facts, placeIn(t, s.Name, g)...)
			}
		}
	}
	if facts == nil && s.Kind == fieldKind {
		return p.placeByRule(s)
	}
	const most = 8
	return facts[:min(len(facts), most)]
}

func (p *program) holdsLooseUniforms(g *ir.Global) bool {
	return g.Name == "$Globals" || g.Name == "globalParams"
}

func bindingOf(g *ir.Global) string {
	text := "`" + g.Name + "`: "
	if g.Handle().Resource.Buffer.IsUnbound() {
		text += "no descriptor"
	} else {
		text += fmt.Sprintf("set %d, binding %d", g.Binding.Set, g.Binding.Index)
	}
	if r := g.Register; r.Class != 0 {
		text += fmt.Sprintf("; register %c%d, space %d", r.Class, r.Index, r.Space)
	}
	return text
}

// structsIn appends the structs and unions that make up t, each once.
func structsIn(t *ir.Type, found []*ir.Type) []*ir.Type {
	for t.Kind == ir.Array {
		t = t.Elem
	}
	if !t.HasFields() || slices.Contains(found, t) {
		return found
	}
	found = append(found, t)
	for _, f := range t.Fields {
		found = structsIn(f.Type, found)
	}
	return found
}

// isNamed reports whether t is the struct with a name, or an instance of it.
func isNamed(t *ir.Type, name string) bool {
	own, _, _ := strings.Cut(t.Name, "<")
	return own == name
}

func placeIn(t *ir.Type, field string, g *ir.Global) []string {
	place := fieldPlace(t, field)
	if place == "" {
		return nil
	}
	return []string{fmt.Sprintf("%s in `%s` (%s)", place, g.Name, t.Layout.Rule)}
}

func fieldPlace(t *ir.Type, name string) string {
	i := slices.IndexFunc(t.Fields, func(f ir.Field) bool { return f.Name == name })
	if i < 0 || t.Layout == nil {
		return ""
	}
	return fmt.Sprintf("offset %d, size %d, padding %d", t.Offset(i), t.Part(i).Size(), layout.PaddingAfter(t, i))
}

// placeByRule returns where a field would lie under each usual rule, for a struct that no buffer holds.
func (p *program) placeByRule(s *symbol) (facts []string) {
	i := slices.IndexFunc(p.module.Declared, func(t *ir.Type) bool { return isNamed(t, s.Owner) })
	if i < 0 {
		return nil
	}
	x := p.names()
	x.mu.Lock() // a layout joins the types of the module
	defer x.mu.Unlock()
	rules := map[string][]string{}
	for _, rule := range [...]ir.Rule{ir.CStyle, ir.D3DConstant, ir.Std140, ir.Std430} {
		place := fieldPlace(layout.Apply(&p.module.Types, p.module.Declared[i], rule, ir.ColumnMajor), s.Name)
		if place != "" && rules[place] == nil {
			facts = append(facts, place)
		}
		rules[place] = append(rules[place], rule.String())
	}
	for i, place := range facts {
		facts[i] += " (" + strings.Join(rules[place], ", ") + ")"
	}
	return facts
}
