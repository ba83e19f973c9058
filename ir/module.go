package ir

import (
	"slices"

	"github.com/slir-lang/slir/ir/diag"
)

// A Module is one compilation: globals and functions, with the types and constants they use.
type Module struct {
	Types
	Files   *diag.FileSet // expands the positions
	Globals []*Global
	Funcs   []*Func
	// Declared holds the source's structs and unions, used or not, if the front end was asked
	// to check everything. Neither Clone nor IR text keeps it.
	Declared []*Type
	// Debug is nil unless the front end was asked for it.
	Debug    *Debug
	Pointees []Pointee

	Derivatives []Derivative
	tangents    []*Tangent
	tangentOf   map[*Type]*Tangent

	consts  map[constKey]*Value
	symbols map[string]int // the names of functions and globals
	texts   []string
	values  []Value  // the unused rest of a slab
	args    []*Value // likewise
	made    int      // values so far, which sizes the next slab
	room    int      // one more than the values that functions may still get; 0 for any number
	stack   []*Value // the regions being built: see Builder.Fill
}

// NewModule returns an empty module whose positions belong to files, which may be nil.
func NewModule(files *diag.FileSet) *Module {
	if files == nil {
		files = &diag.FileSet{}
	}
	return &Module{Files: files}
}

// Entries returns the entry points.
func (m *Module) Entries() []*Func {
	var entries []*Func
	for _, f := range m.Funcs {
		if f.Entry != nil {
			entries = append(entries, f)
		}
	}
	return entries
}

// AddText returns the immediate that stands for a string.
func (m *Module) AddText(s string) uint64 {
	m.texts = append(m.texts, s)
	return uint64(len(m.texts) - 1)
}

// Text returns the string of an op whose immediate is ImmText.
func (m *Module) Text(v *Value) string { return m.texts[v.Imm] }

// Within runs work, and stops it once it has given functions more than n new values. It then
// returns the function that was growing, and the module is unusable. Otherwise it returns nil.
func (m *Module) Within(n int, work func()) (grown *Func) {
	outer := m.room
	defer func() {
		m.room = outer
		if r := recover(); r != nil {
			full, ok := r.(outOfRoom)
			grown = full.f
			if !ok {
				panic(r)
			}
		}
	}()
	m.room = n + 1
	work()
	return nil
}

// outOfRoom unwinds the work of Within.
type outOfRoom struct{ f *Func }

// needRoom makes sure that f may get n more values.
func (f *Func) needRoom(n int) {
	if room := f.Module.room; room != 0 && room <= n {
		panic(outOfRoom{f})
	}
}

// Slabs start small, since every page that a short compile touches costs a fault.
const minSlab, maxSlab = 64, 2048

func (m *Module) newValue(op Op, t *Type, args []*Value) *Value {
	if len(m.values) == 0 {
		m.values = make([]Value, min(max(m.made/2, minSlab), maxSlab))
	}
	v := &m.values[0]
	m.values = m.values[1:]
	m.made++
	v.Op, v.Type, v.Args = op, t, m.copyOf(args)
	return v
}

// copyOf returns a copy with no spare capacity, so that appending to it is safe.
func (m *Module) copyOf(values []*Value) []*Value {
	n := len(values)
	if n == 0 {
		return nil
	}
	if len(m.args) < n {
		m.args = make([]*Value, max(n, 4*min(max(m.made/2, minSlab), maxSlab)))
	}
	out := m.args[:n:n]
	m.args = m.args[n:]
	copy(out, values)
	return out
}

// HasGlobal reports whether some global has one of the flags.
func (m *Module) HasGlobal(flags GlobalFlags) bool {
	return slices.ContainsFunc(m.Globals, func(g *Global) bool { return g.Flags&flags != 0 })
}

// HasStorageBlocks reports whether some global is a buffer of the kind StorageBlock, or an array of those.
func (m *Module) HasStorageBlocks() bool {
	return slices.ContainsFunc(m.Globals, func(g *Global) bool { return g.Handle().Resource.Buffer == StorageBlock })
}
