package lsp

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/frontend/internal/bwsl"
	"github.com/slir-lang/slir/frontend/internal/syntax"
)

// guessAll adds the mentions in a file that the checker has not recorded: those of macros, and the names in
// code that it has not seen. Elsewhere a word that it passes over is a keyword, a semantic or a swizzle.
func (x *index) guessAll(t *text) {
	ts, unseen := t.tokens(), x.unseen(t)
	if t.lang != frontend.BWSL {
		x.addDeclarations(t, func(i int) bool { return unseen[i] || ts.at(i-1).isOneOf("cbuffer tbuffer") })
	}
	var guesses []mention
	for i := range ts {
		word := &ts[i]
		if word.kind != syntax.Word || mentionFrom(x.mentions[t.path], word.start) != nil || !ts.canMention(i) {
			continue
		}
		m := mention{span: word.span, isGuess: true}
		if macro := x.macroAt(place{t.path, word.start}, word.text); macro != nil {
			m.symbol, m.defines = macro, ts.directive(i) == "define" && i == word.hash+2
		} else if unseen[i] {
			m.symbol, m.rivals = x.guess(t, i)
		}
		if m.symbol != nil {
			guesses = append(guesses, m)
		}
	}
	x.add(t, guesses)
}

// unseen tells for each token whether the checker may have passed over it.
func (x *index) unseen(t *text) []bool {
	ts := t.tokens()
	unseen := make([]bool, len(ts))
	marked := 0 // what comes before this is known
	mark := func(from, to int) {
		for marked = max(marked, from); marked <= min(to, len(ts)-1); marked++ {
			unseen[marked] = true
		}
	}
	if t.lang == frontend.BWSL || len(x.errors()) > 0 {
		mark(0, len(ts))
	}
	for _, region := range x.inactive[t.path] {
		marked = 0
		mark(ts.from(region.start), ts.from(region.end)-1)
	}
	marked = 0
	for i := range ts {
		switch word := &ts[i]; {
		case i < marked:
		case word.hash == i && ts.directive(i) == "define":
			mark(i, ts.lineEnd(i))
		case word.text == "template" || word.text == "__target_switch":
			mark(i, ts.statementEnd(i))
		case ts.at(i+1).kind == syntax.LParen && x.macros[word.text] != nil: // which may drop an argument
			mark(i, ts[i+1].partner)
		}
	}
	return unseen
}

// canMention leaves out the words that are no names in the program, such as the parts of a path.
func (ts tokens) canMention(i int) bool {
	hash := ts[i].hash
	switch ts.directive(i) {
	case "":
		return true
	case "define":
		return i > hash+1 && !ts.isMacroParameter(i)
	case "include", "pragma", "error", "warning":
		return false
	}
	return i > hash+1
}

func (ts tokens) isMacroParameter(i int) bool {
	name := ts[i].hash + 2
	if i == name || ts.at(name+1).kind != syntax.LParen || ts[name+1].start != ts[name].end {
		return false
	}
	for k := name + 2; k <= i && ts[k].kind != syntax.RParen; k++ {
		if ts[k].text == ts[i].text {
			return true
		}
	}
	return false
}

// macroAt returns the definition of a macro that is most likely in force at a place, or nil.
func (x *index) macroAt(at place, name string) *symbol {
	definitions := x.macros[name]
	for _, s := range slices.Backward(definitions) {
		if s.at.path != at.path || s.at.offset <= at.offset {
			return s
		}
	}
	if definitions == nil {
		return nil
	}
	return definitions[0]
}

// addDeclarations adds the declarations that the checker has not recorded, among the tokens that are wanted.
func (x *index) addDeclarations(t *text, isWanted func(i int) bool) {
	var found []mention
	for i, word := range t.tokens() {
		if !isWanted(i) || x.macros[word.text] != nil || mentionFrom(x.mentions[t.path], word.start) != nil {
			continue
		}
		s := t.declaredAt(i)
		if s == nil {
			continue
		}
		// What two branches of an #if each declare is one thing to the code after them.
		known := x.byName[s.Name]
		if k := slices.IndexFunc(known, func(other *symbol) bool { return t.inOneBlock(s, other) }); k >= 0 {
			s = known[k]
		} else {
			s.Declaration, x.byName[s.Name] = t.spelled(s), append(known, s)
		}
		found = append(found, mention{span: word.span, symbol: s, defines: true, isGuess: true})
	}
	x.add(t, found)
}

func (t *text) inOneBlock(s, other *symbol) bool {
	ts := t.tokens()
	outer := ts.at(ts.from(s.at.offset)).outer
	if other.at.path != t.path {
		isGlobal := !other.IsLocal && !other.IsMember && !other.IsBuiltin && other.Owner == ""
		return outer < 0 && !s.IsLocal && isGlobal
	}
	isGeneric := s.Kind == genericKind || other.Kind == genericKind
	return !isGeneric && outer == ts.at(ts.from(other.at.offset)).outer
}

// guess returns the symbol that the word at i most likely means, and the others that it could.
func (x *index) guess(t *text, i int) (best *symbol, rivals []*symbol) {
	ts := t.tokens()
	word := &ts[i]
	namesakes := x.byName[word.text]
	_, isChecked := x.selections[place{t.path, word.start}]
	isRegister := ts.at(word.outer - 1).isOneOf("register packoffset")
	if namesakes == nil || isChecked || isRegister {
		return nil, nil
	}
	found := t.candidates(i, namesakes)
	if len(found) == 0 {
		return nil, nil
	}
	if ts.at(i-1).kind == syntax.Dot && isSwizzle(word.text) && t.lang != frontend.BWSL {
		found = append(found, &symbol{Symbol: frontend.Symbol{Name: word.text, IsBuiltin: true}})
	}
	return found[0], found[1:]
}

func isSwizzle(name string) bool {
	return len(name) <= 4 && (strings.Trim(name, "xyzw") == "" || strings.Trim(name, "rgba") == "")
}

// candidates returns those of some symbols that the word at i can mean, by the tokens around it.
func (t *text) candidates(i int, namesakes []*symbol) []*symbol {
	ts := t.tokens()
	word, before, qualifier, after := &ts[i], ts.at(i-1), ts.at(i-2), ts.at(i+1)
	those := func(fits func(*symbol) bool) []*symbol {
		return slices.DeleteFunc(slices.Clone(namesakes), func(s *symbol) bool { return !fits(s) })
	}
	ownedBy := func(owner string) []*symbol {
		return those(func(s *symbol) bool { return !s.IsLocal && strings.HasSuffix("."+s.Owner, "."+owner) })
	}
	isBWSL := t.lang == frontend.BWSL
	switch {
	case isBWSL && bwsl.IsKeyword(word.text):
		return nil
	case isBWSL && before.kind == syntax.Dot && qualifier.isOneOf(tableWords+" input output"):
		return ownedBy(qualifier.text)
	case isBWSL && ts.at(word.outer-2).text == "use":
		return ownedBy(ts[word.outer-1].text)
	case ts.selects(i) && len(ownedBy(qualifier.text)) > 0:
		return ownedBy(qualifier.text)
	case before.kind == syntax.Dot:
		return those(func(s *symbol) bool { return s.IsMember && !(isBWSL && isSwizzle(s.Name)) })
	case before.kind == syntax.Scope:
		return those(func(s *symbol) bool { return !s.IsLocal })
	case after.kind == syntax.Word && after.hash == word.hash && !isBWSL && !after.isOneOf("is as"):
		// A name before another is a type, and else a modifier such as "sample".
		namesakes = those(func(s *symbol) bool { return s.Kind == typeKind || s.Kind == genericKind })
	case isBWSL: // where functions and values do not hide each other
		isCall := after.kind == syntax.LParen
		namesakes = those(func(s *symbol) bool {
			return s.Kind == typeKind || s.Kind == caseKind || (s.Kind == functionKind) == isCall
		})
	}
	var innermost *symbol
	for _, s := range namesakes {
		isNearer := innermost == nil || s.at.offset > innermost.at.offset
		if s.IsLocal && s.at.path == t.path && isNearer && t.scopeOf(s).touches(word.start) {
			innermost = s
		}
	}
	if innermost != nil {
		return []*symbol{innermost}
	}
	for outer := word.outer; outer >= 0; outer = ts[outer].outer {
		if owner := ts.ownerName(outer); owner != "" && len(ownedBy(owner)) > 0 {
			return ownedBy(owner)
		}
	}
	if global := those(func(s *symbol) bool { return !s.IsLocal && !s.IsMember }); len(global) > 0 {
		return global
	}
	return those(func(s *symbol) bool { return !s.IsLocal }) // of a base, or of a cbuffer
}
