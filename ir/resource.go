package ir

// Resource describes a handle type. Each kind of handle leaves the others' fields zero.
type Resource struct {
	Writable bool // a buffer or an image

	Buffer BufferKind

	Dim          Dim
	Arrayed      bool
	Multisampled bool
	Depth        bool   // an image for comparisons, or a comparison sampler
	Combined     bool   // the image carries its sampler, which OpSamplerOf gives
	Format       string // the GLSL name, as in "rgba8"; "" if the source gives none
}

// BufferKind says how a buffer's memory is reached.
type BufferKind uint8

// The kinds of buffer.
const (
	NoBuffer     BufferKind = iota
	Constant                // Elem is the laid-out contents
	PushBlock               // likewise
	RecordBlock             // likewise; it lies in the table from which a ray-tracing stage was chosen
	Structured              // Elem is a laid-out unsized array
	Raw                     // Elem is nil: OpRawAddr gives each access its type
	StorageBlock            // Elem is a laid-out struct, which may end in an unsized array, as in GLSL
	numBufferKinds
)

var bufferKindNames = [numBufferKinds]string{"none", "constant", "push", "record", "structured", "raw", "block"}

func (k BufferKind) String() string { return bufferKindNames[k] }

// Space returns the address space of the buffer's memory.
func (k BufferKind) Space() Space {
	return [numBufferKinds]Space{
		Constant: Uniform, PushBlock: Push, RecordBlock: Record,
		Structured: Storage, Raw: Storage, StorageBlock: Storage,
	}[k]
}

// IsUnbound reports whether Vulkan gives such a buffer no binding.
func (k BufferKind) IsUnbound() bool { return k == PushBlock || k == RecordBlock }

// RegisterClass returns the letter of the Direct3D registers that a handle of type t takes.
func (t *Type) RegisterClass() byte {
	switch r := t.Resource; {
	case t.Kind == Sampler:
		return 's'
	case r.Buffer == Constant || r.Buffer.IsUnbound():
		return 'b'
	case r.Writable:
		return 'u'
	}
	return 't'
}

// Tail returns the unsized array that a laid-out type is or ends in, or nil, and where that starts.
func (t *Type) Tail() (tail *Type, offset int) {
	if n := len(t.Fields); n > 0 {
		t, offset = t.Fields[n-1].Type, t.Fields[n-1].Offset
	}
	if t.Len != Unsized {
		return nil, 0
	}
	return t, offset
}

// Counted returns what the op len counts in a buffer of type t: the units of stride bytes after an offset.
func (t *Type) Counted() (offset, stride int) {
	if t.Elem == nil {
		return 0, 1
	}
	tail, offset := t.Elem.Tail()
	return offset, max(tail.Stride(), 1)
}

// Dim is the shape of an image.
type Dim uint8

// The shapes. DimBuffer is a typed buffer.
const (
	NoDim Dim = iota
	Dim1D
	Dim2D
	Dim3D
	DimCube
	DimBuffer
	DimSubpass
	numDims
)

var dims = [numDims]struct {
	name          string
	coords, sizes int
}{
	NoDim: {"none", 0, 0}, Dim1D: {"1d", 1, 1}, Dim2D: {"2d", 2, 2}, Dim3D: {"3d", 3, 3},
	DimCube: {"cube", 3, 2}, DimBuffer: {"texels", 1, 1}, DimSubpass: {"subpass", 2, 2},
}

func (d Dim) String() string { return dims[d].name }

// Coords returns the components of a gradient or offset, and of a coordinate without its layer.
func (d Dim) Coords() int { return dims[d].coords }

// Coords returns the components of a coordinate in the image. The layer comes last.
func (r Resource) Coords() int { return r.Dim.Coords() + int(FromBool(r.Arrayed)) }

// Sizes returns the components of OpImageSize. The number of layers comes last.
func (r Resource) Sizes() int { return dims[r.Dim].sizes + int(FromBool(r.Arrayed)) }
