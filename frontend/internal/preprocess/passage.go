package preprocess

import (
	"slices"
	"sync"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// A passage is the text between two directives. Its tokens depend only on the macros that it looks up, and most
// passages of a header look up none of those that tell one permutation from the next. So a run records each,
// and a later one copies the tokens if it finds the same macros.

// A Memory holds the passages of earlier runs. The zero value is ready, and safe for concurrent use.
type Memory struct {
	mu    sync.Mutex
	texts map[textKey]*passages
}

type textKey struct {
	text        string
	legacyPaste bool
}

// passages holds those of one text, by their offset.
type passages struct {
	mu sync.Mutex
	at map[int][]*passage

	skips map[int]int // from the start of a branch to the name of the directive that ends it
}

// Bounds of a Memory, which keep it to a multiple of the sources.
const (
	fewestTokens = 16 // a shorter passage is as quickly read again
	mostVariants = 4  // of the passage at one place

	longestSpelling = 4 << 20
)

// The positions in a passage are offsets in its text.
type passage struct {
	lookups  []lookup // the first of each name
	tokens   []storedToken
	spelling string      // the texts of the tokens, joined
	calls    []diag.Span // of macros with arguments
	expanded int         // see maxExpansion
	end      int
}

// A storedToken holds no pointer, so that the garbage collector need not read it.
type storedToken struct {
	pos   diag.Pos
	end   uint32 // of its text in the spelling
	kind  syntax.Kind
	space bool
}

type lookup struct {
	name  string
	found *macro // or nil
}

// A recorder follows the passage that is being read.
type recorder struct {
	isOn    bool
	lookups []lookup
	calls   []diag.Span

	offset, tokens, expanded int // at its start
}

// of returns the passages of a file. It is nil if m is.
func (m *Memory) of(file *diag.File, legacyPaste bool) *passages {
	if m == nil {
		return nil
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.texts == nil {
		m.texts = map[textKey]*passages{}
	}
	key := textKey{file.Text, legacyPaste}
	if m.texts[key] == nil {
		m.texts[key] = &passages{at: map[int][]*passage{}, skips: map[int]int{}}
	}
	return m.texts[key]
}

// startPassage copies the passage that comes next, or else starts to record it.
func (p *preprocessor) startPassage() {
	in := p.in
	in.passages.mu.Lock()
	variants := in.passages.at[in.Offset]
	in.passages.mu.Unlock()
	if i := slices.IndexFunc(variants, p.canReplay); i >= 0 {
		p.replay(variants[i])
		return
	}
	r := &p.recorder
	r.isOn, r.lookups, r.calls = len(variants) < mostVariants, r.lookups[:0], r.calls[:0]
	r.offset, r.tokens, r.expanded = in.Offset, len(p.out.Tokens), p.expanded
}

func (p *preprocessor) canReplay(s *passage) bool {
	for _, l := range s.lookups {
		m := p.lookup(l.name)
		if (m == nil) != (l.found == nil) || m != nil && !m.equals(l.found) {
			return false
		}
	}
	return len(p.out.Tokens)+len(s.tokens) < maxTokens && p.expanded+s.expanded <= maxExpansion
}

func (p *preprocessor) replay(s *passage) {
	in := p.in
	if cap(p.out.Tokens)-len(p.out.Tokens) < len(s.tokens) {
		p.makeRoom(len(s.tokens))
	}
	tokens, start := p.out.Tokens, uint32(0)
	for _, t := range s.tokens {
		text := s.spelling[start:t.end]
		tokens = append(tokens, syntax.Token{Text: text, Pos: in.Base + t.pos, Kind: t.kind, Space: t.space})
		start = t.end
	}
	p.out.Tokens = tokens
	for _, call := range s.calls {
		in.file.AddMacroCall(diag.Span{First: call.First + in.Base, Last: call.Last + in.Base})
	}
	in.Offset, p.expanded = s.end, p.expanded+s.expanded
}

// endPassage keeps the passage that has been read, up to a directive or the end of its file.
func (p *preprocessor) endPassage(end diag.Pos) {
	in, r := p.in, &p.recorder
	if len(p.out.Tokens)-r.tokens < fewestTokens || p.Diags.HasErrors() {
		return
	}
	s := &passage{expanded: p.expanded - r.expanded, end: in.file.Offset(end)}
	s.tokens = make([]storedToken, len(p.out.Tokens)-r.tokens)
	var spelling []byte
	for i, t := range p.out.Tokens[r.tokens:] {
		spelling = append(spelling, t.Text...)
		s.tokens[i] = storedToken{t.Pos - in.Base, uint32(len(spelling)), t.Kind, t.Space}
		if len(spelling) > longestSpelling {
			return
		}
	}
	s.spelling = string(spelling)
	for _, call := range r.calls {
		s.calls = append(s.calls, diag.Span{First: call.First - in.Base, Last: call.Last - in.Base})
	}
	isListed := map[string]bool{}
	for _, l := range r.lookups {
		if !isListed[l.name] {
			isListed[l.name], s.lookups = true, append(s.lookups, l)
		}
	}
	in.passages.mu.Lock()
	defer in.passages.mu.Unlock()
	in.passages.at[r.offset] = append(in.passages.at[r.offset], s)
}

// skipKnownBranch is skipBranch, which reads the branch only if no run has.
func (p *preprocessor) skipKnownBranch() syntax.Token {
	in, known := p.in, p.in.passages
	if known == nil {
		return p.skipBranch()
	}
	known.mu.Lock()
	defer known.mu.Unlock()
	start := in.Offset
	if end, ok := known.skips[start]; ok {
		in.Offset = end
		return in.Next()
	}
	name := p.skipBranch()
	known.skips[start] = in.file.Offset(name.Pos)
	return name
}
