package text

import (
	"errors"
	"maps"
	"slices"
	"strconv"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// MaxSize bounds the bytes of an IR text.
const MaxSize = 64 << 20

// maxValues bounds its instructions, parameters and results.
const maxValues = 1 << 20

// Parse reads and verifies IR text. It reports the first error and returns nil.
// An instruction with no position of its own gets its place in the text.
func Parse(name string, data []byte, diags *diag.List) (m *ir.Module) {
	if len(data) > MaxSize {
		diags.Errorf(0, "%s is larger than the limit of %d MiB", name, MaxSize>>20)
		return nil
	}
	if diags.Files == nil {
		diags.Files = &diag.FileSet{}
	}
	file, err := diags.Files.AddEncoded(name, data)
	if err != nil {
		diags.Errorf(0, "%v", err)
		return nil
	}
	p := newParser(ir.NewModule(diags.Files), file, diags)
	defer func() {
		if r := recover(); r != nil && r != (stop{}) {
			panic(r)
		}
	}()
	if p.m.Within(maxValues, p.module) != nil {
		p.fail("the text has more than %d instructions", maxValues)
	}
	if breach, ok := errors.AsType[*ir.VerifyError](ir.Verify(p.m)); ok {
		if origin, ok := p.origins[breach.Pos]; ok {
			breach.Pos = origin
		}
		p.failAt(breach.Pos, "%s", breach)
	}
	return p.m
}

type parser struct {
	scanner
	m       *ir.Module
	types   map[string]*ir.Type
	extents map[*ir.Type]extent
	globals map[string]*ir.Global
	funcs   map[string]*ir.Func
	ops     map[string]ir.Op
	origins map[diag.Pos]diag.Pos // where in the text each #at stands
	source  string                // named by the last #at

	b      *ir.Builder
	values map[string]*ir.Value // and labels, with their sigils
}

func newParser(m *ir.Module, file *diag.File, diags *diag.List) *parser {
	p := &parser{
		scanner: scanner{file: file, diags: diags},
		m:       m,
		types:   map[string]*ir.Type{},
		extents: map[*ir.Type]extent{},
		globals: map[string]*ir.Global{},
		funcs:   map[string]*ir.Func{},
		ops:     map[string]ir.Op{},
		origins: map[diag.Pos]diag.Pos{},
	}
	for op := range ir.NumOps {
		if !op.Is(ir.Detached) {
			p.ops[op.String()] = op
		}
	}
	return p
}

var declarations = []string{"struct", "union", "global", "scope", "local", "pointee", "tangent", "derivative", "func"}

// module reads every header before any body, so that a call may come before its callee.
func (p *parser) module() {
	p.seek(0)
	p.skipLines()
	if !p.accept("slir") {
		p.expected("'slir' and the version of the format")
	}
	if pos, version := p.pos(), p.count(); version < 1 || version > Version {
		p.failAt(pos, "this slir reads versions 1 to %d of the IR format, and not %d; a newer slir may",
			Version, version)
	}
	var bodies []func()
	for p.endLine(); p.tok != ""; p.endLine() {
		p.source = ""
		switch p.choice("a declaration", declarations) {
		case 0:
			p.aggregate(p.m.Struct)
		case 1:
			p.aggregate(p.m.Union)
		case 2:
			p.global()
		case 3:
			p.scope()
		case 4:
			p.local()
		case 5:
			p.pointee()
		case 6:
			p.tangent()
		case 7:
			p.derivative()
		default:
			bodies = append(bodies, p.function())
		}
	}
	for _, body := range bodies {
		body()
	}
}

// attributes reads each #name that follows. A flag sets its bit in the result; for anything
// else, the function of that name reads the arguments.
func (p *parser) attributes(flags []string, others map[string]func()) (set uint64) {
	for p.has("#") {
		name := p.tok[1:]
		if i := slices.Index(flags, name); i >= 0 {
			p.next()
			set |= 1 << i
		} else if read := others[name]; read != nil {
			p.next()
			read()
		} else {
			known := slices.AppendSeq(slices.Clone(flags), maps.Keys(others))
			p.fail("unknown attribute %s%s", describe(p.tok), diag.Suggest(name, slices.Values(known)))
		}
	}
	return set
}

// parens returns a reader of read's arguments in parentheses.
func (p *parser) parens(read func()) func() {
	return func() {
		p.expect("(")
		read()
		p.expect(")")
	}
}

// at returns the reader of #at, which replaces *pos.
func (p *parser) at(pos *diag.Pos) func() {
	return p.parens(func() {
		if p.has(`"`) {
			p.source = p.quoted()
			p.expect(",")
		}
		at := diag.Position{File: p.source, Line: p.count()}
		p.expect(":")
		at.Col = p.count()
		if at.IsValid() {
			origin := *pos
			*pos = p.m.Files.AddPosition(at)
			p.origins[*pos] = origin
		}
	})
}

func (p *parser) aggregate(declare func(string, []ir.Field) *ir.Type) {
	pos, name := p.pos(), p.symbol("$", "a type's $name")
	if p.types[name] != nil {
		p.failAt(pos, "$%s is declared twice", name)
	}
	var fields []ir.Field
	p.expect("{")
	for p.skipLines(); !p.accept("}"); p.skipLines() {
		f := ir.Field{Name: p.symbol("", "a field's name")}
		p.expect(":")
		f.Type = p.storedType()
		f.Major = ir.Major(p.attributes([]string{"row_major"}, map[string]func(){
			"offset": func() { p.counts(&f.Offset); f.Pinned = true },
			"spirv":  p.parens(func() { f.Decorations = p.quoted() }),
		}))
		fields = append(fields, f)
		p.accept(",")
	}
	p.types[name] = p.measured(declare(name, fields))
}

// newSymbol reads the name of a new global or function.
func (p *parser) newSymbol() (diag.Pos, string) {
	pos, name := p.pos(), p.symbol("@", "an @name")
	if p.globals[name] != nil || p.funcs[name] != nil {
		p.failAt(pos, "@%s is declared twice", name)
	}
	return pos, name
}

func (p *parser) global() {
	space := enum(&p.scanner, "an address space", ir.Output)
	pos, name := p.newSymbol()
	p.expect(":")
	g := p.m.NewGlobal(name, space, p.typ())
	g.Pos, p.globals[name] = pos, g
	if p.accept("=") {
		g.Init = p.constant()
	}
	g.Flags = ir.GlobalFlags(p.attributes(globalFlags, map[string]func(){
		"binding":    func() { p.counts(&g.Binding.Set, &g.Binding.Index) },
		"counter":    func() { p.counts(&g.Counter.Set, &g.Counter.Index) },
		"attachment": func() { p.counts(&g.Attachment) },
		"length":     p.parens(func() { g.Length = p.size() }),
		"format":     p.parens(func() { g.Format = p.quoted() }),
		"view_of":    p.parens(func() { g.ViewOf = p.quoted() }),
		"at":         p.at(&g.Pos),
		"sampler": func() {
			g.Sampler.Class = 's'
			p.counts(&g.Sampler.Index, &g.Sampler.Space)
		},
		"register": p.parens(func() {
			g.Register.Class = "btus"[p.choice("a register class", []string{"b", "t", "u", "s"})]
			p.expect(",")
			g.Register.Index = p.count()
			p.expect(",")
			g.Register.Space = p.count()
		}),
	}))
}

func (p *parser) size() *ir.Size {
	if p.has("@") {
		return &ir.Size{Op: ir.OpGlobal, Name: p.symbol("@", "an @name")}
	}
	if n, err := strconv.ParseInt(p.tok, 10, 32); err == nil {
		p.next()
		return &ir.Size{Op: ir.OpConst, N: int(n)}
	}
	s := &ir.Size{Op: p.ops[p.tok]}
	if !slices.Contains(ir.SizeOps(), s.Op) {
		p.expected("an integer, a specialization constant, or arithmetic such as mul(@n, 2)")
	}
	p.next()
	defer p.nest()()
	p.expect("(")
	s.X = p.size()
	p.expect(",")
	s.Y = p.size()
	p.expect(")")
	return s
}

// function reads a header and skips the body. It returns what reads the body.
func (p *parser) function() func() {
	pos, name := p.newSymbol()
	f := p.m.NewFunc(name, p.m.Void())
	f.Pos, p.funcs[name], p.values = pos, f, map[string]*ir.Value{}
	entry := &ir.Entry{}
	p.expect("(")
	p.list(")", func() {
		d := p.definition()
		param := f.AddParam("", d.typ)
		p.define(d, param)
		entry.Varyings = append(entry.Varyings, p.paramAttributes(param))
	})
	if p.accept("->") {
		f.Result = p.typ()
	}
	size := &entry.GroupSize
	readers := map[string]func(){
		"group_size": func() { p.counts(&size[0], &size[1], &size[2]) },
		"wave_size":  func() { p.counts(&entry.WaveSize) },
		"wave_range": func() { p.counts(&entry.WaveRange[0], &entry.WaveRange[1]) },
		"at":         p.at(&f.Pos),
		"side": p.parens(func() {
			axis := p.choice("an axis", []string{"x", "y", "z"})
			p.expect(",")
			entry.Sides[axis] = p.size()
		}),
		"entry": p.parens(func() {
			f.Entry, entry.Name, entry.Stage = entry, name, enum(&p.scanner, "a stage", ir.NumStages-1)
			if p.accept(",") {
				entry.Name = p.quoted()
			}
		}),
	}
	p.addModeReaders(readers, entry)
	f.Flags = ir.FuncFlags(p.attributes(funcFlags, readers))

	start, values, source := p.start, p.values, p.source
	p.expect("{")
	for depth := 1; depth > 0; {
		switch p.next() {
		case "{":
			depth++
		case "}":
			depth--
		case "":
			p.failAt(p.file.Pos(start), "this brace is not closed")
		}
	}
	return func() {
		p.values, p.source = values, source
		p.seek(start + 1)
		f.Build(func(b *ir.Builder) {
			p.b = b
			p.instructions(nil)
		})
		p.expect("}")
	}
}

func (p *parser) paramAttributes(param *ir.Value) (v ir.Varying) {
	set := p.attributes(slices.Concat(interpolations, valueFlags), map[string]func(){
		"builtin":  p.parens(func() { v.Builtin = enum(&p.scanner, "a built-in", ir.NumBuiltins-1) }),
		"per":      p.parens(func() { v.Rate = enum(&p.scanner, "a rate", ir.PerPatch) }),
		"stream":   func() { p.counts(&v.Stream) },
		"location": func() { p.counts(&v.Location) },
		"index":    func() { p.counts(&v.Index) },
		"semantic": p.parens(func() { v.Semantic = p.quoted() }),
	})
	v.Interpolation = ir.Interpolation(set & (1<<len(interpolations) - 1))
	param.Flags |= ir.Flags(set >> len(interpolations))
	return v
}
