package preprocess

import (
	"strings"
	"sync"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// The limits of one run.
const (
	maxIncludeDepth = 200
	maxNesting      = 256       // of macro calls in arguments, and of operators in a condition
	maxTokens       = 4 << 20   // in the output
	maxExpansion    = 8 << 20   // tokens that macros take and make, and bytes that they paste
	maxIncludedText = 128 << 20 // bytes, counting a file each time it is included
)

// pollEvery is the number of tokens between two calls of Config.Err.
const pollEvery = 1024

// Config is what a run needs besides its file.
type Config struct {
	Defines []string // each NAME, NAME=VALUE or NAME(a,b)=VALUE; the last of a name wins
	// Include returns the file that a directive in from names, and the same one each time.
	// Without one it returns why.
	Include func(name string, angled bool, from *diag.File) (*diag.File, error)
	// Entered, if set, hears of each included file whose text is read, and how deep it is.
	Entered func(name string, depth int)
	Diags   *diag.List
	// LegacyPaste expands the arguments beside ## too, as fxc does.
	LegacyPaste bool
	// NoPacking ignores #pragma pack_matrix, as slangc does.
	NoPacking bool
	// Consulted, if set, hears the name of a macro of Defines when the text first looks at it.
	Consulted func(name string)
	// Memory, if set, saves reading again what earlier runs have read.
	Memory *Memory
	// Trace, if set, is filled in. It is for an editor, whose places are those of the text, so #line is ignored.
	Trace *Trace
	// Err, if set, is that of a context. An error ends the run early, with an output that is incomplete.
	Err func() error
}

// Output is a preprocessed file.
type Output struct {
	Tokens  []syntax.Token // ends in EOF
	Version int            // from #language, or 0
	GLSL    diag.Pos       // of the first #version or #extension, or 0
	Packing []Packing      // in order
	// Incomplete is set when a file was not found or a limit was hit. Parsing the tokens would
	// only bury that error under its consequences.
	Incomplete bool
	// Partial is set when a directive has failed, or a comment has taken the rest of a file.
	// The tokens can be parsed, but may lack declarations.
	Partial bool

	kept []keptLine
}

// Packing is a #pragma pack_matrix.
type Packing struct {
	From  int              // the first token that it applies to
	Major syntax.Modifiers // RowMajor, ColumnMajor, or 0 for the default
}

type preprocessor struct {
	Config
	out    Output
	macros map[string]*macro
	// initials has a bit for each length of macro name, by first byte. It spares most names the map.
	initials [256]uint32
	once     map[*diag.File]bool
	guards   map[*diag.File]string // the macro whose definition makes a file empty

	in         *input      // the innermost file
	expansions []expansion // the innermost last
	nesting    int         // see maxNesting
	expanded   int         // see maxExpansion
	included   int         // see maxIncludedText
	counter    int         // the next value of __COUNTER__
	stopped    bool        // every further token is EOF
	isIdle     bool        // all that has been read is in the output: no macro waits for its arguments
	recorder   recorder
}

// An input is a file being read.
type input struct {
	syntax.Scanner
	file       *diag.File
	parent     *input // the file that includes it
	depth      int    // how many do
	midLine    bool   // a token has come before on this line, so a "#" starts no directive
	conditions []condition
	trace      *Trace    // nil if the file has been read before
	passages   *passages // nil without a Memory
}

// File preprocesses a file.
func File(file *diag.File, cfg Config) Output {
	p := &preprocessor{Config: cfg, macros: map[string]*macro{}}
	// harmless counts the errors that lose no declarations: earlier ones, and stray characters.
	harmless := p.Diags.ErrorCount()
	p.predefine()
	p.enter(file)
	p.out.Tokens = make([]syntax.Token, 0, min(len(file.Text)/3+16, maxTokens+2))
	for {
		if len(p.out.Tokens)%pollEvery == 0 {
			p.pollCancel()
		}
		t := p.next()
		if n := len(p.out.Tokens); n >= maxTokens && t.Kind != syntax.EOF {
			p.stop(t.Pos, "the file has more than %d tokens", maxTokens)
		} else if n == cap(p.out.Tokens) {
			p.makeRoom(1)
		}
		switch {
		case t.Kind == syntax.EOF:
			p.out.Tokens = append(p.out.Tokens, syntax.Token{Pos: file.Pos(len(file.Text))})
			p.out.Partial = p.Diags.ErrorCount() > harmless
			return p.out
		case t.Kind == frozen:
			t.Kind = syntax.Word
		case t.Kind == syntax.Illegal:
			p.Diags.Errorf(t.Pos, "%s", t.Fault())
			if !strings.HasPrefix(t.Text, "/*") {
				harmless++
			}
			if p.Diags.Full() {
				p.stopped, p.out.Incomplete = true, true
			} else if strings.TrimSpace(t.Text) == "" {
				continue // a look-alike of a space does no further harm
			}
		}
		p.out.Tokens = append(p.out.Tokens, t)
	}
}

// spareTokens holds the room of outputs that are done with.
var spareTokens sync.Pool

// makeRoom grows the output by much, as pages cost nothing until they are touched, and a copy touches them.
func (p *preprocessor) makeRoom(least int) {
	const anEnginesHeaders = 128 << 10
	old := p.out.Tokens
	n := len(old)
	if spare, ok := spareTokens.Get().(*[]syntax.Token); ok && cap(*spare) >= n+least {
		p.out.Tokens = append((*spare)[:0], old...)
		return
	}
	expected := max(least, 3*n, (len(p.in.Text)-p.in.Offset)/3)
	if p.included > 16<<10 {
		expected = max(expected, anEnginesHeaders)
	}
	p.out.Tokens = append(make([]syntax.Token, 0, min(n+expected, maxTokens+2)), old...)
}

// Release lets a later run use the room of the tokens, which nothing may read any more.
func (o *Output) Release() {
	const least, most = 16 << 10, 1 << 20
	if tokens := o.Tokens; least < cap(tokens) && cap(tokens) < most {
		spareTokens.Put(&tokens)
	}
	o.Tokens = nil
}

func (p *preprocessor) pollCancel() {
	if p.Err != nil && p.Err() != nil {
		p.stopped, p.out.Incomplete = true, true
	}
}

// stop reports that a limit was hit, and ends the run.
func (p *preprocessor) stop(pos diag.Pos, format string, args ...any) {
	if !p.stopped {
		p.Diags.Errorf(pos, format, args...)
	}
	p.stopped, p.out.Incomplete = true, true
}

func (p *preprocessor) enter(file *diag.File) {
	in := &input{Scanner: syntax.Scanner{Text: file.Text, Base: file.Pos(0), Lines: true}, file: file, parent: p.in}
	in.trace, in.passages = p.Trace.enter(file), p.Memory.of(file, p.LegacyPaste)
	if p.in != nil {
		in.depth = p.in.depth + 1
	}
	p.in = in
}

// scan returns the next token of the files, after obeying the directives before it.
func (p *preprocessor) scan() syntax.Token {
	for space := false; !p.stopped; space = true {
		in := p.in
		switch t := in.Next(); {
		case t.Kind == syntax.Newline:
			in.midLine = false
		case t.Kind == syntax.Hash && !in.midLine, t.Kind == syntax.EOF:
			if !p.cross(t) {
				return t
			}
		default:
			in.midLine, t.Space = true, t.Space || space
			return t
		}
	}
	return syntax.Token{}
}

// cross goes past the directive that t starts, or the end of a file. It reports whether any text is left.
func (p *preprocessor) cross(t syntax.Token) bool {
	in, isIdle := p.in, p.isIdle
	if p.recorder.isOn && isIdle {
		p.endPassage(t.Pos)
	}
	p.recorder.isOn = false
	if t.Kind == syntax.Hash {
		p.directive(t)
	} else {
		for _, c := range in.conditions {
			p.Diags.Errorf(c.at, "this conditional has no #endif")
		}
		in.conditions = nil
		if in.parent == nil {
			return false
		}
		p.in = in.parent
	}
	p.isIdle = isIdle // whatever the directive has expanded
	if p.Memory != nil && isIdle && !p.stopped {
		p.startPassage()
	}
	return true
}

// line consumes the rest of a directive's line. Its last token is the Newline.
func (p *preprocessor) line() []syntax.Token {
	tokens := make([]syntax.Token, 0, 8)
	for {
		t := p.in.Next()
		if len(tokens) >= maxTokens {
			p.stop(t.Pos, "the line has more than %d tokens", maxTokens)
		}
		if t.Kind == syntax.Illegal && strings.HasPrefix(t.Text, "/*") {
			p.Diags.Errorf(t.Pos, "%s", t.Fault())
			continue
		}
		if t.Kind == syntax.Newline || t.Kind == syntax.EOF || p.stopped {
			return append(tokens, syntax.Token{Kind: syntax.Newline, Pos: t.Pos})
		}
		tokens = append(tokens, t)
	}
}

// expected reports that t is not what a directive needs.
func (p *preprocessor) expected(what string, t syntax.Token) {
	if t.Kind == syntax.Illegal {
		p.Diags.Errorf(t.Pos, "%s", t.Fault())
	} else {
		p.Diags.Errorf(t.Pos, "expected %s, found %s", what, t)
	}
}

// finish warns if the rest of a line holds more than its end.
func (p *preprocessor) finish(rest []syntax.Token) {
	if rest[0].Kind != syntax.Newline {
		p.Diags.Warnf(rest[0].Pos, "extra-tokens", "the rest of this directive is ignored")
	}
}

// spell returns the text of tokens, with one space where the source has any.
func spell(tokens []syntax.Token) string {
	var out strings.Builder
	for i, t := range tokens {
		if i > 0 && t.Space {
			out.WriteByte(' ')
		}
		out.WriteString(t.Text)
	}
	return out.String()
}
