package lsp

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	protocol "github.com/tliron/glsp/protocol_3_16"
)

func (s *snapshot) definition(ctx context.Context, params *protocol.TextDocumentPositionParams) (
	[]protocol.Location, error,
) {
	c, err := s.cursorAt(ctx, *params)
	if err != nil {
		return nil, err
	}
	found := []protocol.Location{}
	if m := c.mention(); m != nil {
		for _, meant := range append([]*symbol{m.symbol}, m.rivals...) {
			if t := c.texts[meant.at.path]; t != nil {
				found = append(found, s.location(t, t.nameAt(meant)))
			}
		}
		return found, nil
	}
	for _, l := range c.links {
		if l.from.path == c.text.path && c.text.lineAround(l.from.offset).touches(c.offset) {
			return []protocol.Location{{URI: s.uri(l.to)}}, nil
		}
	}
	return found, nil
}

// nameAt returns the name in the declaration of s, or the use of the macro that declares it.
func (t *text) nameAt(s *symbol) span {
	if strings.HasPrefix(t.content[s.at.offset:], s.Name) {
		return span{s.at.offset, s.at.offset + len(s.Name)}
	}
	return t.tokens().at(t.tokens().from(s.at.offset)).span
}

func (s *snapshot) highlights(ctx context.Context, params *protocol.TextDocumentPositionParams) (
	found []protocol.DocumentHighlight, err error,
) {
	c, err := s.cursorAt(ctx, *params)
	if err != nil || c.mention() == nil {
		return nil, err
	}
	meant := c.mention().symbol
	for _, m := range c.mentionsIn(c.text) {
		if m.symbol == meant {
			found = append(found, protocol.DocumentHighlight{Range: c.text.rangeOf(m.span)})
		}
	}
	return found, nil
}

type referenceParams struct {
	protocol.TextDocumentPositionParams
	Context struct{ IncludeDeclaration bool }
}

func (s *snapshot) references(ctx context.Context, params *referenceParams) ([]protocol.Location, error) {
	c, err := s.cursorAt(ctx, params.TextDocumentPositionParams)
	if err != nil {
		return nil, err
	}
	found := []protocol.Location{}
	if c.mention() == nil {
		return found, nil
	}
	u, err := s.usageOf(ctx, c)
	for _, o := range u.occurrences {
		if params.Context.IncludeDeclaration || !o.defines {
			found = append(found, s.location(o.text, o.span))
		}
	}
	return found, err
}

// A usage is where the workspace names something.
type usage struct {
	occurrences []occurrence // in the order of paths and offsets
	programs    []*program   // those that were searched
	// doubtful holds the guesses that may mean it, and may mean something else.
	doubtful []occurrence
}

type occurrence struct {
	mention
	text *text
}

func (o occurrence) place() place { return place{o.text.path, o.start} }

// usageOf finds the symbol at the cursor in every program. It takes in what must share its name: the
// requirement that it meets, the others that meet that, and whatever a shared header means by it elsewhere.
func (s *snapshot) usageOf(ctx context.Context, c cursor) (u usage, err error) {
	start := c.mention()
	u.programs = []*program{c.program}
	if !start.IsLocal && c.analysis != nil {
		u.programs, err = s.programsWith(ctx, c.program, start.Name)
	}
	var all []occurrence
	for _, p := range u.programs {
		for _, t := range p.texts {
			if !strings.Contains(t.content, start.Name) {
				continue
			}
			for _, m := range p.mentionsIn(t) {
				if m.Name == start.Name {
					all = append(all, occurrence{m, t})
				}
			}
		}
	}
	family := kinOf(start.symbol, all)
	isKin := func(s *symbol) bool { return family[s] }
	isStranger := func(s *symbol) bool { return !family[s] }
	found := map[place]occurrence{}
	for _, o := range all {
		meanings := append([]*symbol{o.symbol}, o.rivals...)
		if !slices.ContainsFunc(meanings, isKin) {
			continue
		}
		found[o.place()] = o
		if slices.ContainsFunc(meanings, isStranger) {
			u.doubtful = append(u.doubtful, o)
		}
	}
	// What one program can only guess, another may know.
	for _, o := range all {
		if !o.isGuess {
			u.doubtful = slices.DeleteFunc(u.doubtful, func(d occurrence) bool { return d.place() == o.place() })
		}
		if !o.isGuess && !family[o.symbol] {
			delete(found, o.place())
		}
	}
	u.occurrences = slices.SortedFunc(maps.Values(found), func(a, b occurrence) int {
		return cmp.Or(cmp.Compare(a.text.path, b.text.path), a.start-b.start)
	})
	return u, err
}

// kinOf returns the symbols that are tied to one, through the places that they share.
func kinOf(start *symbol, all []occurrence) map[*symbol]bool {
	placesOf, symbolsAt := map[*symbol][]place{}, map[place][]*symbol{}
	tie := func(s *symbol, at place) {
		placesOf[s], symbolsAt[at] = append(placesOf[s], at), append(symbolsAt[at], s)
	}
	for _, o := range all {
		switch {
		case o.Kind == macroKind: // its definitions are one name to the code that uses it
			tie(o.symbol, place{path: "#define " + o.text.path})
		case o.IsBuiltin:
			tie(o.symbol, place{path: o.Declaration})
			continue
		case !o.isGuess || o.defines:
			tie(o.symbol, o.place())
		}
		for _, at := range append([]place{o.at}, o.meets...) {
			if at != (place{}) {
				tie(o.symbol, at)
			}
		}
	}
	family := map[*symbol]bool{start: true}
	for work := []*symbol{start}; len(work) > 0; work = work[1:] {
		for _, at := range placesOf[work[0]] {
			for _, s := range symbolsAt[at] {
				if !family[s] {
					family[s], work = true, append(work, s)
				}
			}
		}
	}
	return family
}

// programsWith returns first, and the programs that cover the other files of the workspace that hold a word.
func (s *snapshot) programsWith(ctx context.Context, first *program, word string) ([]*program, error) {
	s.forgetFiles()
	programs := []*program{first}
	for _, t := range s.shaders() {
		covers := func(p *program) bool { return p.texts[t.path] != nil }
		if !strings.Contains(t.content, word) || slices.ContainsFunc(programs, covers) {
			continue
		}
		p, err := s.programOf(ctx, t.path)
		if err != nil {
			return nil, err
		}
		programs = append(programs, p)
	}
	return programs, nil
}
