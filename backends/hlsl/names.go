package hlsl

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"

	"github.com/slir-lang/slir/ir"
)

// names hands out identifiers that differ from all others in scope, so that none is shadowed.
type names struct {
	taken  map[string]bool
	suffix map[string]int // the last that each stem was given
}

func (n *names) reserve(name string) {
	if n.taken == nil {
		n.taken, n.suffix = map[string]bool{}, map[string]int{}
	}
	n.taken[name] = true
}

// take returns a free identifier that is as close to hint as can be.
func (n *names) take(hint string) string {
	stem := identifier(hint)
	name := stem
	for name == "" || n.taken[name] {
		n.suffix[stem]++
		if stem == "" {
			name = "v" + strconv.Itoa(n.suffix[stem])
		} else {
			name = strings.TrimSuffix(stem, "_") + "_" + strconv.Itoa(n.suffix[stem])
		}
	}
	n.reserve(name)
	return name
}

// identifier spells a name of the IR, such as "Stack<int>.push", with what HLSL allows.
func identifier(name string) string {
	if strings.HasPrefix(name, "__") || strings.ContainsFunc(name, isForeign) {
		name = strings.Join(strings.FieldsFunc(name, func(r rune) bool { return r == '_' || isForeign(r) }), "_")
	}
	switch {
	case name == "":
		return ""
	case name[0] <= '9', strings.HasPrefix(name, "gl_"), strings.HasPrefix(name, "GL_"):
		return "_" + name
	case isKeyword(name):
		return name + "_"
	}
	return name
}

func isForeign(r rune) bool {
	isWord := r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r)
	return r > unicode.MaxASCII || !isWord
}

// nameSymbols names what the host sees first, so that those names survive.
func (p *printer) nameSymbols() {
	p.names.reserve("")
	p.names.reserve(ir.ResourceHeap)
	p.names.reserve(ir.SamplerHeap)
	for _, f := range p.Funcs {
		f.Walk(func(v *ir.Value) { p.reserveIntrinsics(v) })
	}
	for _, name := range [...]string{
		"asfloat", "asuint", "asint", "asdouble", "CheckAccessFullyMapped", "SetMeshOutputCounts", "DispatchMesh",
	} {
		p.names.reserve(name)
	}
	for _, f := range p.Entries() {
		p.funcs[f] = p.names.take(cmp.Or(f.Entry.Name, "main"))
	}
	for _, g := range p.Globals {
		if g.Space() == ir.Handle || g.Space() == ir.Special {
			p.globals[g] = &global{name: p.names.take(g.Name)}
		}
	}
	for _, g := range p.Globals {
		if p.globals[g] == nil {
			p.globals[g] = &global{name: p.names.take(g.Name)}
		} else if isOpen(g) {
			for _, f := range g.Type().Elem.Fields {
				p.globals[g].fields = append(p.globals[g].fields, p.names.take(f.Name))
			}
		}
	}
	for _, f := range p.Funcs {
		if f.Entry != nil {
			continue
		}
		// An overload of an intrinsic would compete with it.
		if name := identifier(f.Name); f.Flags&ir.Library != 0 || isIntrinsic(name) {
			p.funcs[f] = p.names.take(name + "_")
		} else {
			p.funcs[f] = p.names.take(cmp.Or(name, "function"))
		}
	}
}

// reserveIntrinsics keeps variables from hiding a function that v is spelled with.
func (p *printer) reserveIntrinsics(v *ir.Value) {
	if v.Op.Class() == ir.ClassRay {
		p.names.reserve(rayFunction(v))
	}
	if name := intrinsicOf(v); name != "" {
		p.names.reserve(name)
	}
}
