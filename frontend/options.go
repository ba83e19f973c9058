package frontend

import (
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/spirv"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// Lang is a source language.
type Lang string

// The languages.
const (
	Slang Lang = "slang"
	HLSL  Lang = "hlsl"
	BWSL  Lang = "bwsl"
	IR    Lang = "ir"    // IR text, which needs no front end
	SPIRV Lang = "spirv" // a binary module, which ReadSPIRV takes
)

// LangOf returns the language that a file's extension stands for, in any letter case.
// Engines give HLSL files many extensions, so it is the default.
func LangOf(name string) Lang {
	switch strings.ToLower(filepath.Ext(name)) {
	case ".slang":
		return Slang
	case ".bwsl":
		return BWSL
	}
	return HLSL
}

// IsTestFile reports whether a file's name says that it holds tests, as "color_test.slang" does.
func IsTestFile(name string) bool {
	name = strings.ToLower(name)
	return strings.HasSuffix(name, "_test.slang") ||
		strings.HasSuffix(name, "_test.hlsl") || strings.HasSuffix(name, "_test.bwsl")
}

// A Source is one file to compile.
type Source struct {
	Name string // its path: includes and imports are looked for beside it first
	Text []byte // as saved; nil means to read the file Name
	Lang Lang   // "" means LangOf(Name)
}

// IsSPIRV reports whether the source holds a module of SPIR-V. The extensions .spv and .spirv imply that, and so
// does a Text that starts as one.
func (s Source) IsSPIRV() bool {
	extension := strings.ToLower(filepath.Ext(s.Name))
	return s.Lang == SPIRV || s.Lang == "" && (extension == ".spv" || extension == ".spirv" || spirv.IsModule(s.Text))
}

// IsIR reports whether the source holds IR text. The extension .slir implies that.
func (s Source) IsIR() bool {
	return s.Lang == IR || s.Lang == "" && strings.EqualFold(filepath.Ext(s.Name), ".slir")
}

// An Entry selects an entry point: a function or, in BWSL, a pass.
type Entry struct {
	Name  string
	Stage string // "compute", "vertex" or "fragment"; "" leaves it to the source
}

// A Peer is a way of running dxc. Each reads structs and matrices from byte-address buffers differently.
type Peer uint8

// The peers. With none, structs are as in C and matrices by column.
const (
	NoPeer       Peer = iota
	DXCForVulkan      // with -spirv
	DXCForD3D
)

// A Shift moves the Vulkan bindings that a class of D3D registers stand for.
type Shift struct {
	Class byte // 'b', 't', 's' or 'u'
	Space int  // or AllSpaces
	By    int
}

// AllSpaces is the Space of a Shift that applies to each.
const AllSpaces = -1

// Options steer a compilation. The zero value compiles every entry point.
type Options struct {
	// FS holds the files, and no include or import can leave it. Nil means the operating
	// system's files.
	FS fs.FS
	// Dir, if set, stands in for the working directory among the operating system's files.
	Dir string
	// Cache, if set, spares reading a file again that another compilation has read.
	Cache       *Cache
	IncludeDirs []string
	Defines     []string // each NAME, NAME=VALUE or NAME(a,b)=VALUE
	// MaximalReconvergence gives every entry point that mode.
	MaximalReconvergence bool
	// OnRead, if set, hears the path of each file that is read, even if the compilation then fails.
	OnRead func(name string)
	// OnLook, if set, hears the absolute path at which each source is looked for, whether or not it is there.
	OnLook func(path string)
	// OnMacro, if set, hears the name of each predefined macro that a source looks at, maybe more than once.
	// The value of any other has no bearing on the result.
	OnMacro func(name string)
	// Unsaved, if set, gives the text that stands in for the file at an absolute path, or nil for the file itself.
	Unsaved func(path string) []byte
	// OnInclude, if set, hears of each #include that adds text, with its depth from 1.
	OnInclude func(name string, depth int)
	// Record says what Analyze keeps for tools. It changes neither diagnostics nor code.
	Record Record

	Entries []Entry // none means every entry point
	Stage   string  // the stage of entries that name none
	// WholeDraw adds the stages that come before the fragment stage, if the source has some and none is named.
	WholeDraw bool
	// Specialize holds a type or value for each of Slang's global generic parameters. What is left
	// over goes to the entry points whose names have no arguments, as "shade<Spot, 4>" has.
	Specialize []string
	// CheckAll lowers every function that is not generic, used or not, and asks for no entry point.
	CheckAll bool
	// Tests brings expect, expectEqual and their kin, and makes the tests in the first source
	// the entry points. Only package backends/engine/runner gives the expectations their meaning.
	Tests bool
	// Function, if set, stands in place of the entry points: each overload of this name becomes
	// an exported function, which first sets up the static variables that it uses.
	Function string

	Layout   layout.Scheme // "" means the language's default
	Peer     Peer          // whose byte-address buffers HLSL follows
	RowMajor bool          // matrices in buffers are row-major unless they say otherwise

	SlangVersion   int               // a year, as slangc's -std gives it; 0 for the default
	HLSLVersion    int               // a year, as dxc's -HV gives it; 0 for 2021
	HLSLAsSlang    bool              // HLSL files are read as slangc reads them: as Slang, but for the scope of for
	AllowGLSL      bool              // a Slang source may be written as GLSL, as if it had a #version
	ShaderModel    [2]int            // major and minor, for the predefined macros; zeros for the default
	SPIRV          bool              // the target is SPIR-V, which HLSL sees as __spirv__
	SPIRVMinor     int               // of its version, for the predefined macros
	Precise        bool              // all float arithmetic is as if marked precise
	LegacyPaste    bool              // the operands of ## are expanded first, as in fxc
	Enable16Bit    bool              // HLSL's half and min-precision types have 16 bits
	UnscopedEnums  bool              // the cases of Slang's enums are visible outside them
	NoShortCircuit bool              // &&, || and ?: evaluate every operand
	MSVCBitFields  bool              // bit fields are packed as by slangc's -msvc-style-bitfield-packing
	Conformances   []string          // each Type:Interface=ID, as slangc's -conformance takes it
	Variants       map[string]string // BWSL's variants, by name

	Shifts         []Shift     // of two that apply to a register, the later wins
	BindingSpace   int         // the descriptor set and register space of resources that name none
	GlobalsBinding *ir.Binding // of the buffer for loose uniforms; nil to bind it like any other
	MayAlias       bool        // a resource that is only read may be written under another name
	ShiftAll       bool        // Shifts also apply to the resources that name no register, as they always do in Slang
	FlattenArrays  bool        // each element of an array of resources is a resource of its own, as "maps[1]"
	// ResourceHeap, SamplerHeap and CounterHeap bind HLSL's descriptor heaps; nil means the lowest that is free.
	ResourceHeap, SamplerHeap, CounterHeap *ir.Binding
	HeapSpace                              int  // the first descriptor set that Slang's heaps may take
	NativeHeaps                            bool // SPIR-V reaches the heaps through SPV_EXT_descriptor_heap
	// Registers, unless nil, gives the binding of every register, and each resource must name one.
	Registers map[ir.Register]ir.Binding

	InvertY          bool // a vertex stage negates the y of its position
	DXPositionW      bool // a fragment stage's SV_Position.w is as in D3D, the reciprocal of Vulkan's
	ZeroBaseVertex   bool // SV_VertexID leaves out the draw's base vertex, as it always does in Slang
	ZeroBaseInstance bool // likewise for SV_InstanceID
	AlphabeticalIO   bool // locations go by the order of semantics, not of declarations
	InferFormats     bool // a storage image that names no format has that of its texels' type, as in dxc
	UnknownFormats   bool // it has none, even where Slang would infer one for SPIR-V

	// DebugLocals gives the module an ir.Debug: the scopes and the locals of the source, for a debugger.
	DebugLocals bool

	// LenientInit keeps calling __init() on Slang variables that have no initializer, as slangc does.
	LenientInit bool
}
