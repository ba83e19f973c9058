package ir

import "github.com/slir-lang/slir/ir/diag"

// A Global is a variable of the module: in the space Private, Workgroup, Handle or Special.
// One in Handle holds a handle or an array of them, and the host binds it by its name.
type Global struct {
	Name  string // unique among globals and functions
	Pos   diag.Pos
	Addr  *Value // its OpGlobal
	Init  *Value // a constant, or nil; the default of a specialization constant
	Flags GlobalFlags
	// Length is that of an unsized workgroup array, whose address only OpElemAddr takes.
	Length *Size

	Binding    Binding  // for Vulkan. Of a specialization constant, Index is its id.
	Counter    Binding  // of the buffer's counter, with HasCounter
	Register   Register // for D3D
	Sampler    Register // of the sampler in a combined image, which D3D binds apart
	Attachment int      // of a subpass input
	Format     string   // of an image: the GLSL name, as in "rgba8"; "" if the source gives none
	ViewOf     string   // the heap whose slots it holds, seen as one type; see heap.go
}

// GlobalFlags mark a global.
type GlobalFlags uint32

// The flags of globals.
const (
	ReadOnly     GlobalFlags = 1 << iota // a private global that keeps its Init
	Coherent                             // writes are visible across workgroups
	HasCounter                           // a structured buffer with a counter
	OpenBlock                            // a constant buffer whose fields the source names directly, as in a cbuffer
	Paired                               // an image or sampler that is one descriptor with its like at the same binding
	Unattached                           // a subpass input with no Attachment, which reads the depth or stencil
	Aliased                              // a resource whose memory may also be written under another name
	NeverRead                            // a writable resource that the source promises not to read
	NeverWritten                         // or not to write
	Unorm                                // an image of floats that the source says are stored as fractions from 0 to 1
	Snorm                                // or from -1 to 1
	// a writable resource that overlapping fragments reach in the order of their primitives
	Ordered
)

// Binding is a Vulkan descriptor's place.
type Binding struct{ Set, Index int }

// Register is a D3D register. Class is 'b', 't', 'u' or 's', or 0 when there is none.
type Register struct {
	Class        byte
	Index, Space int
}

// NewGlobal adds a global. A name that is taken gets a suffix, so add resources first.
func (m *Module) NewGlobal(name string, space Space, t *Type) *Global {
	g := &Global{Name: uniqueName(&m.symbols, name)}
	g.Addr = m.newValue(OpGlobal, m.Pointer(space, t), nil)
	g.Addr.Global = g
	m.Globals = append(m.Globals, g)
	return g
}

// Type returns the type of what g holds.
func (g *Global) Type() *Type { return g.Addr.Type.Elem }

// Space returns where g lives.
func (g *Global) Space() Space { return g.Addr.Type.Space }

// Handle returns the handle type of a resource, or of an array of resources.
func (g *Global) Handle() *Type {
	t := g.Type()
	for t.Kind == Array {
		t = t.Elem
	}
	return t
}
