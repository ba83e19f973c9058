package ir

// Kind is the form of a Type.
type Kind uint8

// The kinds of type.
const (
	Void   Kind = iota
	Number      // a scalar, bool included
	Vector      // Len components, 2 to 4
	Matrix      // Len rows of type Elem, each a vector or, with one column, a number
	Array       // Len elements, or Unsized
	Struct
	Union  // reached only through memory; its members overlap in the C-style layout
	Opaque // what inline SPIR-V defines
	Pointer
	Buffer  // a handle to memory of type Elem
	Image   // a handle to texels of type Elem
	Sampler // a handle
	Scene   // a handle to an acceleration structure
	Query   // a handle to the state of a ray query, which OpNewQuery makes
)

// Unsized is the Len of an array whose length is known only at run time.
const Unsized = -1

// A Type is interned by its module, so equal types are the same pointer. It is immutable.
//
// A type in a buffer is laid out: it records offsets and strides. Values never have such a
// type. A load gives, and a store takes, its Plain twin.
type Type struct {
	Kind     Kind
	Scalar   Scalar // of a number, vector or matrix
	Space    Space  // of a pointer
	Len      int
	Elem     *Type
	Name     string  // of a struct or union; unique among the module's plain types
	Fields   []Field // of a struct or union
	Layout   *Layout // nil unless laid out; numbers and contiguous vectors need none
	Resource Resource

	Definition *Definition // of an opaque type

	handles bool // it is or holds a handle
	unions  bool // it is or holds a union
	leaves  int
}

// A Field is a member of a struct or union.
type Field struct {
	Name   string
	Type   *Type
	Offset int   // in a laid-out type; in a plain one, only if Pinned
	Pinned bool  // the source chose Offset
	Major  Major // how a matrix, or an array of them, is stored in a buffer
	// Decorations is inline SPIR-V that decorates it in a buffer, written as for member 0 of the type $$0.
	Decorations string
}

// Major is the order of a matrix in memory. It never changes what indexing means.
type Major uint8

// The orders.
const (
	ColumnMajor Major = iota
	RowMajor
)

// Rule names a way to lay types out in memory. Package layout applies it.
type Rule uint8

// The layout rules.
const (
	NoRule        Rule = iota // the strided row of a column-major matrix
	Natural                   // fields at their own alignment, and no padding at the end
	CStyle                    // as a C compiler does, and D3D's structured buffers
	D3DConstant               // D3D's constant buffers
	Std140                    // Vulkan's uniform buffers
	Std430                    // Vulkan's storage buffers
	ScalarBlock               // Vulkan's scalar block layout
	RelaxedStd140             // Std140 with vectors packed by Vulkan's relaxed rules
	RelaxedStd430             // Std430 likewise
	numRules
)

var ruleNames = [numRules]string{
	"strided", "natural", "c", "cbuffer", "std140", "std430", "scalar", "relaxed140", "relaxed430",
}

func (r Rule) String() string { return ruleNames[r] }

// Layout is what a laid-out type knows beyond its Plain twin.
type Layout struct {
	Plain       *Type
	Rule        Rule
	Major       Major // of a matrix, or an array of them
	Size, Align int
	Stride      int // from one component, row or element to the next
}

// Space is the kind of memory that a pointer reaches.
type Space uint8

// The address spaces. Types in Uniform, Push and Storage are laid out.
const (
	Local     Space = iota // a function's variables
	Private                // globals of which each invocation has its own
	Workgroup              // groupshared
	Uniform                // constant buffers; read-only
	Push                   // push constants; read-only
	Storage                // structured and byte-address buffers
	Texel                  // one texel, for atomics
	Handle                 // globals that hold resources; read-only
	Special                // specialization constants; read-only
	Record                 // the shader record of a ray-tracing stage; read-only
	Output                 // an entry point's outputs
	numSpaces
)

var spaceNames = [numSpaces]string{
	"local", "private", "workgroup", "uniform", "push", "storage", "texel", "handle", "special", "record", "output",
}

func (s Space) String() string { return spaceNames[s] }

// Spaces is a set of address spaces. Images count as Texel, and counters as Storage.
type Spaces uint32

// SharedSpaces is the memory that other invocations can write.
const SharedSpaces Spaces = 1<<Workgroup | 1<<Storage | 1<<Texel

// Has reports whether the space is in the set.
func (set Spaces) Has(s Space) bool { return set&(1<<s) != 0 }

// IsReadOnly reports whether no shader can write the space.
func (s Space) IsReadOnly() bool { return readOnlySpaces.Has(s) }

const readOnlySpaces Spaces = 1<<Uniform | 1<<Push | 1<<Handle | 1<<Special | 1<<Record

// IsBuffer reports whether the space holds laid-out types.
func (s Space) IsBuffer() bool { return s == Uniform || s == Push || s == Record || s == Storage }

// IsShared reports whether other invocations can write the space.
func (s Space) IsShared() bool { return SharedSpaces.Has(s) }

// Plain returns the type of the values that memory of type t holds.
func (t *Type) Plain() *Type {
	if t.Layout != nil {
		return t.Layout.Plain
	}
	return t
}

// Size returns the bytes of a number, a vector or a laid-out type. An unsized array has none.
func (t *Type) Size() int {
	if t.Layout != nil {
		return t.Layout.Size
	}
	return t.Lanes() * t.Scalar.Size()
}

// PackedSize returns the bytes of the numbers in t, with no padding.
func (t *Type) PackedSize() (size int) {
	switch {
	case t.Kind == Number:
		return t.Scalar.Size()
	case t.HasElems():
		return t.NumParts() * t.Elem.PackedSize()
	}
	for _, f := range t.Fields {
		size += f.Type.PackedSize()
	}
	return size
}

// Stride returns the bytes between the parts of a vector, or of a laid-out matrix or array.
func (t *Type) Stride() int {
	if t.Layout != nil {
		return t.Layout.Stride
	}
	return t.Scalar.Size()
}

// Offset returns where part i of a vector or a laid-out type starts.
func (t *Type) Offset(i int) int {
	if t.HasFields() {
		return t.Fields[i].Offset
	}
	return i * t.Stride()
}

// Lanes returns the components of a vector, and 1 for anything else.
func (t *Type) Lanes() int {
	if t.Kind == Vector {
		return t.Len
	}
	return 1
}

// Cols returns the columns of a matrix.
func (t *Type) Cols() int { return t.Elem.Lanes() }

// NumParts returns the components, rows, elements or fields of t; 0 if it has none, or is unsized.
func (t *Type) NumParts() int {
	if t.HasFields() {
		return len(t.Fields)
	}
	return max(t.Len, 0)
}

// Part returns the type of component, row, element or field i.
func (t *Type) Part(i int) *Type {
	if t.HasFields() {
		return t.Fields[i].Type
	}
	return t.Elem
}

// Leaves returns the numbers, handles and unions that t is made of, up to about 1<<30.
func (t *Type) Leaves() int { return t.leaves }

// HasFields reports whether t is a struct or a union.
func (t *Type) HasFields() bool { return t.Kind == Struct || t.Kind == Union }

// HasElems reports whether t can be indexed.
func (t *Type) HasElems() bool { return t.Kind == Vector || t.Kind == Matrix || t.Kind == Array }

// IsNumeric reports whether t is a number or a vector, which is what arithmetic works on.
func (t *Type) IsNumeric() bool { return t.Kind == Number || t.Kind == Vector }

// IsHandle reports whether t is a buffer, an image, a sampler, a scene or a query.
func (t *Type) IsHandle() bool { return t.Kind >= Buffer }

// HoldsHandle reports whether t is a handle, or an aggregate with one inside.
func (t *Type) HoldsHandle() bool { return t.handles }

// HoldsUnion reports whether t is a union, or an aggregate with one inside.
func (t *Type) HoldsUnion() bool { return t.unions }

// IsPlainData reports whether t is made of numbers alone, and so has a zero value.
func (t *Type) IsPlainData() bool { return t.Kind != Void && t.Kind != Pointer && !t.handles }

// CanBitcast reports whether a bitcast can turn one type into the other.
func CanBitcast(from, to *Type) bool {
	hasBits := func(t *Type) bool { return t.IsNumeric() && t.Scalar != Bool }
	return hasBits(from) && hasBits(to) && from.Size() == to.Size()
}
