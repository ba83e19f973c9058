package lsp

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/frontend/internal/bwsl"
	"github.com/slir-lang/slir/frontend/internal/check"
)

// The kinds of symbol, with those that the checker does not know.
const (
	namespaceKind = check.NamespaceObject
	typeKind      = check.TypeObject
	genericKind   = check.GenericObject
	variableKind  = check.VariableObject
	parameterKind = check.ParameterObject
	fieldKind     = check.FieldObject
	caseKind      = check.CaseObject
	functionKind  = check.FunctionObject
	propertyKind  = check.PropertyObject

	macroKind   check.ObjectKind = "macro"
	keywordKind check.ObjectKind = "keyword"
)

// A symbol is something that has a name.
type symbol struct {
	frontend.Symbol
	at    place   // of that name in its declaration; zero if it is built in
	meets []place // the requirements that must have the same name
}

// A mention is one occurrence of the name of a symbol.
type mention struct {
	span
	*symbol
	defines bool
	isGuess bool
	// rivals holds what else a guess may mean. A rename must then not go by it.
	rivals []*symbol
}

// An index holds the mentions of a program. Those of a file are completed when they are first asked for.
type index struct {
	*program
	byName     map[string][]*symbol
	macros     map[string][]*symbol // each definition
	inactive   map[string][]span    // by path
	selections map[place]string     // the type of each x.name

	mu       sync.Mutex
	mentions map[string][]mention // by path, in order
	complete map[string]bool
}

func (p *program) names() *index {
	p.indexOnce.Do(func() {
		p.index = &index{
			program: p, byName: map[string][]*symbol{}, macros: map[string][]*symbol{},
			inactive: map[string][]span{}, selections: map[place]string{},
			mentions: map[string][]mention{}, complete: map[string]bool{},
		}
		if p.analysis == nil {
			p.index.mentions[p.path], p.index.complete[p.path] = irMentions(p.texts[p.path]), true
			return
		}
		p.index.addChecked()
		p.index.addTrace()
		for _, path := range slices.Sorted(maps.Keys(p.texts)) {
			if p.texts[path].lang == frontend.BWSL { // whose other files need these too
				p.index.addDeclarations(p.texts[path], func(int) bool { return true })
			}
		}
	})
	return p.index
}

// addChecked adds what the checker has recorded.
func (x *index) addChecked() {
	recorded, defines := x.analysis.Symbols()
	type identity struct {
		at          place
		declaration string // of a built-in one
		name        string // since a macro may declare several at one place
	}
	symbols := map[identity]*symbol{}
	for _, pos := range slices.Sorted(maps.Keys(recorded)) {
		described := recorded[pos]
		if x.texts[x.path].lang == frontend.BWSL && bwsl.IsKeyword(described.Name) {
			continue // the function that a stage has become
		}
		id := identity{at: x.place(described.Pos), name: described.Name}
		if id.at == (place{}) {
			id.declaration = described.Declaration
		}
		s := symbols[id]
		if s == nil {
			s = &symbol{Symbol: *described, at: id.at}
			for _, required := range described.Meets {
				s.meets = append(s.meets, x.place(required))
			}
			symbols[id], x.byName[s.Name] = s, append(x.byName[s.Name], s)
		}
		at := x.place(pos)
		m := mention{span: span{at.offset, at.offset + len(s.Name)}, symbol: s, defines: defines[pos]}
		x.mentions[at.path] = append(x.mentions[at.path], m)
	}
	for pos, t := range x.analysis.Selections() {
		x.selections[x.place(pos)] = t
	}
}

// addTrace adds what the preprocessor has recorded.
func (x *index) addTrace() {
	for _, s := range x.analysis.Trace().Skipped {
		from, to := x.place(s.From), x.place(s.To)
		x.inactive[from.path] = append(x.inactive[from.path], span{from.offset, to.offset})
	}
	for _, s := range x.macroSymbols() {
		x.macros[s.Name] = append(x.macros[s.Name], s)
	}
}

func (p *program) macroSymbols() (symbols []*symbol) {
	for _, m := range p.analysis.Trace().Macros {
		head := m.Name
		if m.Params != nil {
			head += "(" + strings.Join(m.Params, ", ") + ")"
		}
		symbols = append(symbols, &symbol{at: p.place(m.Pos), Symbol: frontend.Symbol{
			Name: m.Name, Kind: macroKind, Params: m.Params, IsBuiltin: m.Pos == 0,
			Declaration: strings.TrimSpace("#define " + head + " " + m.Body),
		}})
	}
	return symbols
}

// mentionsIn returns the mentions in one of the program's files, in order.
func (p *program) mentionsIn(t *text) []mention {
	x := p.names()
	x.mu.Lock()
	defer x.mu.Unlock()
	if !x.complete[t.path] {
		x.complete[t.path] = true
		x.guessAll(t)
	}
	return x.mentions[t.path]
}

// add puts more mentions among those of a file.
func (x *index) add(t *text, more []mention) {
	all := slices.Concat(x.mentions[t.path], more)
	slices.SortFunc(all, func(a, b mention) int { return cmp.Compare(a.start, b.start) })
	x.mentions[t.path] = all
}

// mentionFrom returns the one of some mentions that starts at an offset, or nil.
func mentionFrom(mentions []mention, offset int) *mention {
	i, ok := slices.BinarySearchFunc(mentions, offset, func(m mention, offset int) int { return m.start - offset })
	if !ok {
		return nil
	}
	return &mentions[i]
}

// mention returns the name at the cursor or right before it, or nil.
func (c cursor) mention() *mention {
	mentions := c.mentionsIn(c.text)
	for i := range mentions {
		if mentions[i].touches(c.offset) {
			return &mentions[i]
		}
	}
	return nil
}
