package host

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir"
)

// Options say how the shader meets the host. See frontend.Options.
type Options struct {
	Lang    syntax.Lang // whose compiler the host was written for
	Layouts Layouts
	// RowMajor is the order of the matrices in buffers that state none.
	RowMajor bool

	// CheckAll lowers every function that is not generic, and asks for no entry point.
	CheckAll bool
	// Tests and Function choose other entry points: see frontend.Options.
	Tests    bool
	Function string
	Entries  []EntryName // none means every entry point
	Stage    string      // of entry points that name none
	// WholeDraw is as in frontend.Options.
	WholeDraw bool

	// Shift returns what to add to a register's number to get its binding.
	Shift          func(class byte, space int) int
	BindingSpace   int
	GlobalsBinding *ir.Binding
	Heaps          Heaps
	Registers      map[ir.Register]ir.Binding

	ShiftAll, FlattenArrays, MayAlias bool

	SPIRV                            bool
	InvertY, DXPositionW             bool
	ZeroBaseVertex, ZeroBaseInstance bool
	AlphabeticalIO, InferFormats     bool
	SquareQuads                      bool // a workgroup with even sides has quads of 2 x 2
}

// Layouts holds the rule for each kind of buffer.
type Layouts struct {
	Constant, Push, Structured, Raw ir.Rule
	// RawFields, if set, places the fields of a struct in a byte-address buffer. Raw still packs what is in each.
	RawFields ir.Rule
	RawOrder  RawOrder
}

// RawOrder says how a byte-address buffer holds a matrix, unless that is a field and RawFields is not set.
type RawOrder uint8

// The orders.
const (
	RawAsUsual RawOrder = iota
	RawByColumn
	RawByRow
)

func (l Layouts) rule(kind ir.BufferKind) ir.Rule {
	return [...]ir.Rule{
		ir.Constant: l.Constant, ir.PushBlock: l.Push,
		ir.RecordBlock: l.Push, ir.Structured: l.Structured, ir.Raw: l.Raw,
	}[kind]
}

// An EntryName selects an entry point. The stage may be empty.
type EntryName struct{ Name, Stage string }

// A convention holds the ways in which dxc and slangc meet the host differently.
type convention struct {
	globals, entryParams string // the names of the buffers for loose uniforms
	// globalsFirst: the loose globals are bound ahead of all resources, not where the first stands.
	globalsFirst bool
	// pinnedFirst: the loose globals without a register follow the last that has one.
	pinnedFirst bool
	// shiftsAll: shifts also move the resources that name no register.
	shiftsAll bool
	// attachesAll: a subpass input that names no attachment takes the lowest that is free.
	attachesAll bool
	// pushesParams: an entry point's uniforms are push constants or, in a ray-tracing stage, its shader record.
	pushesParams bool
	// spreadsArrays: once a struct holds resources, every array takes a binding for each element.
	spreadsArrays bool
	// membersFirst: the resources in a cbuffer are bound ahead of its data.
	membersFirst bool
	// eagerCounters: an append or consume buffer's counter is part of it, and follows an explicit binding.
	eagerCounters bool
	// heapsOwnSet: the heaps take a set of their own, with fixed bindings.
	heapsOwnSet bool
	// resultFirst: the result takes its locations ahead of the out parameters.
	resultFirst bool
	// needsSemantics: a varying without a semantic is an error.
	needsSemantics bool
	// zeroBasedIDs: SV_VertexID and SV_InstanceID start at zero in every draw, as in D3D.
	zeroBasedIDs bool
	// infersFloats: an inferred format may be one of 32-bit floats.
	infersFloats bool
	// infersBytes: in SPIR-V, unorm and snorm texels have 8 bits.
	infersBytes bool
	// sortsPatches: between a hull and a domain stage, locations go by semantic, and not control points first.
	sortsPatches bool
	// spacesDomains: a domain stage that names no partitioning has integer, unless its file has a fractional one.
	spacesDomains bool
	// stageMeansMain: a stage with no entry point named selects main alone, if there is one.
	stageMeansMain bool
}

var conventions = [...]convention{
	syntax.Slang: {
		globals: "globalParams", entryParams: "entryPointParams",
		globalsFirst: true, shiftsAll: true, attachesAll: true,
		pushesParams: true, eagerCounters: true, zeroBasedIDs: true,
		stageMeansMain: true, infersBytes: true, spacesDomains: true, heapsOwnSet: true,
	},
	syntax.HLSL: {
		globals: "$Globals", entryParams: "$Params",
		pinnedFirst: true, spreadsArrays: true, membersFirst: true,
		resultFirst: true, needsSemantics: true, infersFloats: true, sortsPatches: true,
	},
	syntax.BWSL: {globals: "globalParams", entryParams: "entryPointParams"},
}

func (h *Boundary) convention() *convention { return &conventions[h.opts.Lang] }
