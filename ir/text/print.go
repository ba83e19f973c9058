package text

import (
	"fmt"
	"strconv"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// Options control printing.
type Options struct {
	// Positions prints the source position of every instruction. Those that were read from
	// IR text are printed in any case.
	Positions bool
	// Only, if set, chooses the functions whose text is printed. The result may not parse.
	Only func(*ir.Func) bool
	// Names, if set, keeps the names of earlier texts of the module.
	Names *Names
	// Line, if set, is told the position, or zero, of each line of the text in turn.
	Line func(diag.Pos)
}

// Print returns the text of m.
func Print(m *ir.Module, opts Options) []byte {
	p := &printer{m: m, Options: opts}
	p.line(0, "slir "+strconv.Itoa(versionFor(m)))
	p.types()
	for i, g := range m.Globals {
		if i == 0 {
			p.line(0, "")
		}
		p.global(g)
	}
	p.pointees()
	p.tangents()
	if m.Debug != nil {
		p.debug(m.Debug)
	}
	for _, f := range m.Funcs {
		if opts.Only == nil || opts.Only(f) {
			p.line(0, "")
			p.function(f)
		}
	}
	p.derivatives()
	return p.out
}

type printer struct {
	Options
	m     *ir.Module
	out   []byte
	depth int
	file  string // named by the last position of this function or global
	names
}

func (p *printer) put(words ...string) {
	for _, w := range words {
		p.out = append(p.out, w...)
	}
}

func (p *printer) putf(format string, args ...any) { p.out = fmt.Appendf(p.out, format, args...) }

func (p *printer) indent() {
	for range p.depth {
		p.put("  ")
	}
}

// line ends the line with these words.
func (p *printer) line(pos diag.Pos, words ...string) {
	p.put(words...)
	p.put("\n")
	if p.Line != nil {
		p.Line(pos)
	}
}

// list prints n items with commas between.
func (p *printer) list(n int, item func(int)) {
	for i := range n {
		if i > 0 {
			p.put(", ")
		}
		item(i)
	}
}

func (p *printer) flags(set uint64, words []string) {
	for i, word := range words {
		if set&(1<<i) != 0 {
			p.put(" #", word)
		}
	}
}

func (p *printer) position(pos diag.Pos) {
	if f := p.m.Files.File(pos); f == nil || !p.Positions && f.Text != "" {
		return
	}
	at := p.m.Files.Position(pos)
	p.put(" #at(")
	if at.File != p.file {
		p.file = at.File
		p.put(strconv.Quote(at.File), ", ")
	}
	p.putf("%d:%d)", at.Line, at.Col)
}

// types declares the structs and unions in use, each after those that it holds.
func (p *printer) types() {
	seen := map[*ir.Type]bool{}
	var declare func(t *ir.Type)
	declare = func(t *ir.Type) {
		if t == nil || t.Scalar != ir.NoScalar || seen[t.Plain()] {
			return
		}
		t = t.Plain()
		seen[t] = true
		declare(t.Elem)
		for _, f := range t.Fields {
			declare(f.Type)
		}
		if t.Kind == ir.Opaque {
			for _, operand := range t.Definition.Types {
				declare(operand)
			}
		}
		if t.HasFields() {
			p.aggregate(t)
		}
	}
	all := func(values []*ir.Value) {
		for _, v := range values {
			declare(v.Type)
		}
	}
	for _, t := range signatures(p.m) {
		declare(t)
	}
	for _, g := range p.m.Globals {
		declare(g.Type())
	}
	for _, t := range p.m.Tangents() {
		declare(t.Of)
		declare(t.Type)
	}
	for _, pointee := range p.m.Pointees {
		declare(pointee.Struct)
		declare(pointee.Elements)
	}
	for _, f := range p.m.Funcs {
		all(f.Params)
		declare(f.Result)
		f.Walk(func(v *ir.Value) {
			declare(v.Type)
			all(v.Args)
			if v.Op.Is(ir.Construct) {
				all(v.Ctl.Results)
			}
		})
	}
}

func (p *printer) aggregate(t *ir.Type) {
	keyword := "struct "
	if t.Kind == ir.Union {
		keyword = "union "
	}
	p.line(0, "")
	p.line(0, keyword, t.String(), " {")
	for _, f := range t.Fields {
		p.put("  ", ir.QuoteName(f.Name), ": ", f.Type.String())
		if f.Major == ir.RowMajor {
			p.put(" #row_major")
		}
		if f.Pinned {
			p.putf(" #offset(%d)", f.Offset)
		}
		if f.Decorations != "" {
			p.putf(" #spirv(%q)", f.Decorations)
		}
		p.line(0)
	}
	p.line(0, "}")
}

func (p *printer) global(g *ir.Global) {
	p.file = ""
	p.put("global ", g.Space().String(), " @", ir.QuoteName(g.Name), ": ", g.Type().String())
	if g.Init != nil {
		p.put(" = ")
		p.constant(g.Init)
	}
	p.flags(uint64(g.Flags), globalFlags)
	if g.Space() == ir.Handle || g.Binding != (ir.Binding{}) {
		p.putf(" #binding(%d, %d)", g.Binding.Set, g.Binding.Index)
	}
	if g.Flags&ir.HasCounter != 0 {
		p.putf(" #counter(%d, %d)", g.Counter.Set, g.Counter.Index)
	}
	if r := g.Register; r.Class != 0 {
		p.putf(" #register(%c, %d, %d)", r.Class, r.Index, r.Space)
	}
	if r := g.Sampler; r.Class != 0 {
		p.putf(" #sampler(%d, %d)", r.Index, r.Space)
	}
	if g.Length != nil {
		p.putf(" #length(%s)", g.Length)
	}
	if g.Attachment != 0 {
		p.putf(" #attachment(%d)", g.Attachment)
	}
	if g.ViewOf != "" {
		p.putf(" #view_of(%q)", g.ViewOf)
	}
	if g.Format != "" {
		p.putf(" #format(%q)", g.Format)
	}
	p.position(g.Pos)
	p.line(g.Pos)
}

func (p *printer) function(f *ir.Func) {
	p.file, p.names = "", p.Names.namesIn(f)
	p.put("func @", ir.QuoteName(f.Name), "(")
	p.list(len(f.Params), func(i int) {
		p.definition(f.Params[i])
		p.flags(uint64(f.Params[i].Flags), valueFlags)
		if f.Entry != nil && i < len(f.Entry.Varyings) {
			p.varying(f.Entry.Varyings[i])
		}
	})
	p.put(")")
	if f.Result.Kind != ir.Void {
		p.put(" -> ", f.Result.String())
	}
	p.flags(uint64(f.Flags), funcFlags)
	if f.Entry != nil {
		p.entry(f.Entry)
	}
	p.position(f.Pos)
	p.line(f.Pos, " {")
	p.region(f.Body, nil)
	p.line(0, "}")
}

func (p *printer) varying(v ir.Varying) {
	if v.Builtin != ir.NoBuiltin {
		p.put(" #builtin(", v.Builtin.String(), ")")
	} else {
		p.putf(" #location(%d)", v.Location)
	}
	if v.Index != 0 {
		p.putf(" #index(%d)", v.Index)
	}
	if v.Rate != ir.PerInvocation {
		p.putf(" #per(%s)", v.Rate)
	}
	if v.Stream != 0 {
		p.putf(" #stream(%d)", v.Stream)
	}
	if v.Semantic != "" {
		p.putf(" #semantic(%q)", v.Semantic)
	}
	p.flags(uint64(v.Interpolation), interpolations)
}

func (p *printer) entry(e *ir.Entry) {
	p.putf(" #entry(%s, %q)", e.Stage, e.Name)
	if e.GroupSize != [3]int{} {
		p.putf(" #group_size(%d, %d, %d)", e.GroupSize[0], e.GroupSize[1], e.GroupSize[2])
	}
	for i, side := range e.Sides {
		if side != nil {
			p.putf(" #side(%c, %s)", "xyz"[i], side)
		}
	}
	if e.WaveSize != 0 {
		p.putf(" #wave_size(%d)", e.WaveSize)
	}
	if e.WaveRange != [2]int{} {
		p.putf(" #wave_range(%d, %d)", e.WaveRange[0], e.WaveRange[1])
	}
	p.modes(e)
}
