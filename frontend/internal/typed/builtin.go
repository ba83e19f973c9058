package typed

import "github.com/slir-lang/slir/ir"

// A Builtin is a type of the prelude that the compiler treats specially. Its declaration is
// marked [__builtin("name")].
type Builtin uint8

// The built-in types.
const (
	NotBuiltin Builtin = iota
	Optional
	Conditional
	Tuple
	Atomic

	SPIRVType        // vk::SpirvType<opcode, size, alignment, operands...>
	DefinedType      // vk::ext_type<id>
	IntegralConstant // an operand of a SPIRVType
	TypeLiteral      // likewise

	Pointer        // Slang's Ptr
	BufferPointer  // vk::BufferPointer in HLSL
	WrappedPointer // and in Slang, where it is a struct around a Ptr
	NullPointer
	Reference // Slang's Ref

	PointStream
	LineStream
	TriangleStream
	InputPatch
	OutputPatch
	OutputVertices
	OutputIndices
	OutputPrimitives

	ConstantBuffer
	TextureBuffer
	ParameterBlock

	ByteAddressBuffer
	RWByteAddressBuffer
	StructuredBuffer
	RWStructuredBuffer
	AppendStructuredBuffer
	ConsumeStructuredBuffer
	StorageBlock // GLSL's; its first argument's members can be used as its own, through Deref
	Buffer
	RWBuffer
	SubpassInput
	SubpassInputMS
	Texture // __Texture<T, Use, D, N, S>, where Use is one of the uses below
	SamplerState
	SamplerComparisonState

	Scene
	Query

	ResourceSlot // of a heap, until it meets a type
	SamplerSlot
	DescriptorHandle
	DynamicResource

	useSampled
	useSampledMS
	useStorage
	useStorageMS
	useCombined
	useCombinedMS
	useShadow

	DefaultLayout
	Std140Layout
	Std430Layout
	ScalarLayout
	CLayout
	RowMajorLayout    // wraps another layout
	ColumnMajorLayout // likewise

	numBuiltins
)

// A Family groups the built-in types that are handled alike.
type Family uint8

// The families.
const (
	NoFamily      Family = iota
	BlockFamily          // its first argument's members can be used as its own, through Deref
	BufferFamily         // becomes an ir.Buffer
	ImageFamily          // becomes an ir.Image
	SamplerFamily        // becomes an ir.Sampler
	RayFamily            // becomes an ir.Scene or an ir.Query
	LayoutFamily         // the second argument of a block or buffer
)

// BuiltinInfo describes a built-in type.
type BuiltinInfo struct {
	Name   string
	Family Family
	// Resource describes a buffer, image or sampler, or the use of a texture.
	Resource ir.Resource
	// Counted is set for a buffer that always has a counter.
	Counted bool
	// Rule is that of a layout, if it chooses one.
	Rule ir.Rule
}

var builtins = [numBuiltins]BuiltinInfo{
	Optional:    {Name: "Optional"},
	Conditional: {Name: "Conditional"},
	Tuple:       {Name: "Tuple"},
	Atomic:      {Name: "Atomic"},

	Pointer:        {Name: "Ptr"},
	BufferPointer:  {Name: "BufferPointer"},
	WrappedPointer: {Name: "WrappedPointer"},
	NullPointer:    {Name: "NullPtr"},
	Reference:      {Name: "Ref"},

	SPIRVType:        {Name: "SpirvType"},
	DefinedType:      {Name: "ext_type"},
	IntegralConstant: {Name: "integral_constant"},
	TypeLiteral:      {Name: "Literal"},

	PointStream:      {Name: "PointStream"},
	LineStream:       {Name: "LineStream"},
	TriangleStream:   {Name: "TriangleStream"},
	InputPatch:       {Name: "InputPatch"},
	OutputPatch:      {Name: "OutputPatch"},
	OutputVertices:   {Name: "OutputVertices"},
	OutputIndices:    {Name: "OutputIndices"},
	OutputPrimitives: {Name: "OutputPrimitives"},

	ConstantBuffer: {Name: "ConstantBuffer", Family: BlockFamily},
	TextureBuffer:  {Name: "TextureBuffer", Family: BlockFamily},
	ParameterBlock: {Name: "ParameterBlock", Family: BlockFamily},

	ByteAddressBuffer: {Name: "ByteAddressBuffer", Family: BufferFamily, Resource: ir.Resource{Buffer: ir.Raw}},
	RWByteAddressBuffer: {
		Name: "RWByteAddressBuffer", Family: BufferFamily, Resource: ir.Resource{Buffer: ir.Raw, Writable: true},
	},
	StructuredBuffer: {Name: "StructuredBuffer", Family: BufferFamily, Resource: ir.Resource{Buffer: ir.Structured}},
	RWStructuredBuffer: {
		Name: "RWStructuredBuffer", Family: BufferFamily, Resource: ir.Resource{Buffer: ir.Structured, Writable: true},
	},
	AppendStructuredBuffer: {
		Name: "AppendStructuredBuffer", Family: BufferFamily, Counted: true,
		Resource: ir.Resource{Buffer: ir.Structured, Writable: true},
	},
	ConsumeStructuredBuffer: {
		Name: "ConsumeStructuredBuffer", Family: BufferFamily, Counted: true,
		Resource: ir.Resource{Buffer: ir.Structured, Writable: true},
	},

	StorageBlock: {Name: "StorageBlock", Family: BufferFamily},

	Buffer:       {Name: "Buffer", Family: ImageFamily, Resource: ir.Resource{Dim: ir.DimBuffer}},
	RWBuffer:     {Name: "RWBuffer", Family: ImageFamily, Resource: ir.Resource{Dim: ir.DimBuffer, Writable: true}},
	SubpassInput: {Name: "SubpassInput", Family: ImageFamily, Resource: ir.Resource{Dim: ir.DimSubpass}},
	SubpassInputMS: {
		Name: "SubpassInputMS", Family: ImageFamily, Resource: ir.Resource{Dim: ir.DimSubpass, Multisampled: true},
	},
	Texture:                {Name: "Texture", Family: ImageFamily},
	SamplerState:           {Name: "SamplerState", Family: SamplerFamily},
	SamplerComparisonState: {Name: "SamplerComparisonState", Family: SamplerFamily},

	Scene: {Name: "RaytracingAccelerationStructure", Family: RayFamily},
	Query: {Name: "RayQuery", Family: RayFamily},

	ResourceSlot:     {Name: "ResourceSlot"},
	SamplerSlot:      {Name: "SamplerSlot"},
	DescriptorHandle: {Name: "DescriptorHandle"},
	DynamicResource:  {Name: "DynamicResource", Family: BufferFamily, Resource: ir.Resource{Buffer: ir.Raw}},

	useSampled:    {Name: "Sampled"},
	useSampledMS:  {Name: "SampledMS", Resource: ir.Resource{Multisampled: true}},
	useStorage:    {Name: "RWTexture", Resource: ir.Resource{Writable: true}},
	useStorageMS:  {Name: "RWTextureMS", Resource: ir.Resource{Writable: true, Multisampled: true}},
	useCombined:   {Name: "Sampler", Resource: ir.Resource{Combined: true}},
	useCombinedMS: {Name: "SamplerMS", Resource: ir.Resource{Combined: true, Multisampled: true}},
	useShadow:     {Name: "SamplerShadow", Resource: ir.Resource{Combined: true, Depth: true}},

	DefaultLayout:     {Name: "default", Family: LayoutFamily},
	Std140Layout:      {Name: "std140", Family: LayoutFamily, Rule: ir.Std140},
	Std430Layout:      {Name: "std430", Family: LayoutFamily, Rule: ir.Std430},
	ScalarLayout:      {Name: "scalar", Family: LayoutFamily, Rule: ir.Natural},
	CLayout:           {Name: "c", Family: LayoutFamily, Rule: ir.CStyle},
	RowMajorLayout:    {Name: "row_major", Family: LayoutFamily},
	ColumnMajorLayout: {Name: "column_major", Family: LayoutFamily},
}

// BuiltinNamed returns the type that [__builtin(name)] marks, or NotBuiltin.
func BuiltinNamed(name string) Builtin {
	for b := range numBuiltins {
		if builtins[b].Name == name {
			return b
		}
	}
	return NotBuiltin
}

// Info returns the row of b in the table of built-in types.
func (b Builtin) Info() *BuiltinInfo { return &builtins[b] }

// Builtin tells which built-in type t is, if any.
func (t *Type) Builtin() Builtin {
	if t.Decl == nil {
		return NotBuiltin
	}
	return t.Decl.Builtin
}

// Is reports whether t is an instance of a built-in type.
func (t *Type) Is(b Builtin) bool { return t.Builtin() == b }

// IsBuiltin reports whether t is an instance of any.
func (t *Type) IsBuiltin() bool { return t.Builtin() != NotBuiltin }

// Family returns the family of a built-in type, and NoFamily for any other.
func (t *Type) Family() Family { return t.Builtin().Info().Family }

// IsBlock reports whether t is a ConstantBuffer, a TextureBuffer or a ParameterBlock.
func (t *Type) IsBlock() bool { return t.Family() == BlockFamily && len(t.Args) > 0 }

// IsResource reports whether t is a block, a buffer, an image or a sampler.
func (t *Type) IsResource() bool { return t.Family() != NoFamily && t.Family() != LayoutFamily }

// HoldsSamplers reports whether t is a __DynamicResource of the kind Sampler.
func (t *Type) HoldsSamplers() bool { return t.Is(DynamicResource) && t.Args[0].Int != 0 }
