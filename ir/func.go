package ir

import (
	"strings"
	"unicode"

	"github.com/slir-lang/slir/ir/diag"
)

// A Func is a function. A parameter that the source calls out or inout is a pointer.
type Func struct {
	Module *Module
	Name   string // unique among globals and functions; a method is "Type.name"
	Pos    diag.Pos
	Params []*Value
	Result *Type
	Body   Region
	Flags  FuncFlags
	Entry  *Entry // nil unless it is an entry point, which nothing may call

	lastID int32
}

// FuncFlags mark a function.
type FuncFlags uint32

// The flags of functions.
const (
	ForceInline FuncFlags = 1 << iota
	NoInline
	Constructor // what it returns should be initialized whole
	Exported    // kept, with its signature, though nothing calls it
	Library     // not the user's code: no diagnostic or call stack points into it

	Differentiable   // its body gives its derivative, unless it has a custom one
	NoDiffResult     // its result carries no derivative
	PreferCheckpoint // a backward derivative should keep what a call of it computes
	PreferRecompute  // or should call it again
)

// NewFunc adds a function with no parameters and no body. A name that is taken gets a suffix.
func (m *Module) NewFunc(name string, result *Type) *Func {
	f := &Func{Module: m, Name: uniqueName(&m.symbols, name), Result: result}
	m.Funcs = append(m.Funcs, f)
	return f
}

// SourceName returns the name without the suffix that tells overloads and instances apart.
func (f *Func) SourceName() string {
	file := f.Module.Files.File(f.Pos)
	if file == nil {
		return f.Name
	}
	word := file.Text[min(file.Offset(f.Pos), len(file.Text)):]
	end := strings.IndexFunc(word, func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	if end >= 0 {
		word = word[:end]
	}
	if start := strings.LastIndexByte(f.Name, '.') + 1; word != "" && strings.HasPrefix(f.Name[start:], word+"_") {
		return f.Name[:start+len(word)]
	}
	return f.Name
}

// NumIDs returns the length of a slice that the IDs of f's values index.
func (f *Func) NumIDs() int { return int(f.lastID) + 1 }

// NewValue returns a value of f that stands in no region yet. It copies args.
func (f *Func) NewValue(op Op, t *Type, args ...*Value) *Value {
	f.needRoom(1)
	if f.Module.room != 0 {
		f.Module.room--
	}
	v := f.Module.newValue(op, t, args)
	f.lastID++
	v.ID = f.lastID
	return v
}

// AddParam adds a parameter to f.
func (f *Func) AddParam(name string, t *Type) *Value {
	p := f.NewValue(OpParam, t)
	p.Name, p.Pos = name, f.Pos
	f.Params = append(f.Params, p)
	return p
}

// AddLoopParam adds a parameter to a loop. Its next needs another operand too.
func (f *Func) AddLoopParam(loop, init *Value) *Value {
	p := f.NewValue(OpParam, init.Type)
	p.Pos = loop.Pos
	loop.Args, loop.Ctl.Params = append(loop.Args, init), append(loop.Ctl.Params, p)
	return p
}

// AddResult adds a result to a construct. Each of its exits needs another operand too.
func (f *Func) AddResult(construct *Value, t *Type) *Value {
	r := f.NewValue(OpResult, t)
	r.Pos = construct.Pos
	construct.Ctl.Results = append(construct.Ctl.Results, r)
	return r
}

// Walk calls visit for each instruction in order, a construct before its contents.
func (f *Func) Walk(visit func(*Value)) { f.Body.Walk(visit) }

// Resolve points every operand at the value that has replaced it. Rewrite does so as it goes;
// a pass that replaces a value after visiting its uses calls Resolve at the end.
func (f *Func) Resolve() { f.Walk((*Value).resolveArgs) }

// Renumber makes the IDs dense again, in the order of the text.
func (f *Func) Renumber() {
	f.lastID = 0
	number := func(values ...*Value) {
		for _, v := range values {
			f.lastID++
			v.ID = f.lastID
		}
	}
	number(f.Params...)
	f.Walk(func(v *Value) {
		number(v)
		if v.Op.Is(Construct) {
			number(v.Ctl.Results...)
			number(v.Ctl.Params...)
		}
	})
}
