package ir

import (
	"slices"
	"strings"
)

// Stage is a stage of a pipeline.
type Stage uint8

// The stages.
const (
	NoStage Stage = iota
	Compute
	Vertex
	Fragment
	Geometry
	Hull
	Domain
	Mesh
	Amplification
	RayGeneration
	Intersection
	AnyHit
	ClosestHit
	Miss
	Callable
	Node

	// NumStages is one more than the last stage. It grows between releases.
	NumStages
)

// StageInfo is a row of the table of stages.
type StageInfo struct {
	Name    string
	Aliases []string // in the languages, and on the command lines of their compilers
	D3D     string   // its name in HLSL, if that differs
	Profile string   // the ps of ps_6_0; "" if only a library can hold it
	// Compiled is set if an entry point can have the stage. The others are known by name alone.
	Compiled bool
	Has      Features
}

var stages = [NumStages]StageInfo{
	NoStage: {Name: "none"},
	Compute: {
		Name: "compute", Aliases: []string{"comp"}, Profile: "cs",
		Compiled: true, Has: HasWorkgroup | HasDerivatives,
	},
	Vertex: {Name: "vertex", Aliases: []string{"vert"}, Profile: "vs", Compiled: true},
	Fragment: {
		Name: "fragment", Aliases: []string{"pixel", "frag"}, D3D: "pixel", Profile: "ps",
		Compiled: true, Has: HasDerivatives | CanDiscard | HasInterpolants | HasAttachments | HasInterlock,
	},
	Geometry: {
		Name: "geometry", Aliases: []string{"geom"}, Profile: "gs",
		Compiled: true, Has: HasStreams,
	},
	Hull: {
		Name: "hull", Aliases: []string{"tesscontrol"}, Profile: "hs",
		Compiled: true, Has: MakesPatch,
	},
	Domain: {Name: "domain", Aliases: []string{"tesseval"}, Profile: "ds", Compiled: true},
	Mesh: {
		Name: "mesh", Profile: "ms",
		Compiled: true, Has: HasWorkgroup | HasDerivatives | MakesMesh,
	},
	Amplification: {
		Name: "amplification", Aliases: []string{"task"}, Profile: "as",
		Compiled: true, Has: HasWorkgroup | HasDerivatives | CanDispatch,
	},
	RayGeneration: {
		Name: "raygeneration", Aliases: []string{"raygen"},
		Compiled: true, Has: HasLaunch | CanTrace | CanCall,
	},
	Intersection: {
		Name:     "intersection",
		Compiled: true, Has: HasLaunch | HasRay | HasInstance | CanReportHit,
	},
	AnyHit: {
		Name:     "anyhit",
		Compiled: true, Has: HasLaunch | HasPayload | HasRay | HasInstance | HasHit | CanJudgeHit,
	},
	ClosestHit: {
		Name:     "closesthit",
		Compiled: true, Has: HasLaunch | HasPayload | HasRay | HasInstance | HasHit | CanTrace | CanCall,
	},
	Miss: {
		Name:     "miss",
		Compiled: true, Has: HasLaunch | HasPayload | HasRay | CanTrace | CanCall,
	},
	Callable: {
		Name:     "callable",
		Compiled: true, Has: HasLaunch | HasPayload | CanCall,
	},
	Node: {Name: "node"},
}

// Info returns the stage's row of the table.
func (s Stage) Info() *StageInfo { return &stages[s] }

func (s Stage) String() string { return stages[s].Name }

// Has reports whether the stage has all of the features.
func (s Stage) Has(features Features) bool { return stages[s].Has&features == features }

// StageNamed returns the stage with this name or alias, in any letter case, or NoStage.
func StageNamed(name string) Stage {
	name = strings.ToLower(name)
	for s := range NumStages {
		if stages[s].Name == name || slices.Contains(stages[s].Aliases, name) {
			return s
		}
	}
	return NoStage
}

// Features is a set of the things that only some stages have.
type Features uint32

// The features.
const (
	HasWorkgroup    Features = 1 << iota // groupshared memory, and barriers that wait
	HasDerivatives                       // quads; a target may ask more of a workgroup's size
	CanDiscard                           // and so has helper invocations
	HasInterpolants                      // inputs that can be evaluated at other places
	HasAttachments                       // subpass inputs
	HasStreams                           // of vertices, which it emits
	MakesPatch                           //
	MakesMesh                            //
	CanDispatch                          // the mesh stage
	HasLaunch                            // and a shader record: it is a ray-tracing stage
	HasPayload                           // or callable data
	HasRay                               //
	HasInstance                          // and a primitive in it, which the ray may hit
	HasHit                               // and its attributes
	CanTrace                             //
	CanCall                              //
	CanReportHit                         //
	CanJudgeHit                          //
	HasInterlock                         // with the other fragments at its place
)

// featureDescriptions follows the bits of Features.
var featureDescriptions = [...]string{
	"a workgroup", "derivatives", "a fragment to discard", "interpolated inputs", "subpass inputs",
	"a stream of vertices", "a patch to make", "a mesh to make", "a mesh stage to dispatch",
	"a launch of rays", "a payload", "a ray that was traced", "an instance that a ray meets", "a hit",
	"the means to trace rays", "callable shaders", "a box to report hits in", "a hit to ignore or accept",
	"an interlock of fragments",
}

// String describes the features, for a message.
func (set Features) String() string {
	var parts []string
	for i, description := range featureDescriptions {
		if set&(1<<i) != 0 {
			parts = append(parts, description)
		}
	}
	return strings.Join(parts, " and ")
}

// Needs returns what a stage must have to run v, without what v calls. That is what the row of
// its op says, except where the operands or the immediate matter.
func (v *Value) Needs() Features {
	switch {
	case v.Op == OpSample && ImageOperands(v.Imm)&(ImageLod|ImageGrad) != 0:
		return 0
	case v.IsInterlock():
		return HasInterlock
	case v.Op == OpBarrier && Barrier(v.Imm)&BarrierSync == 0 && Barrier(v.Imm) != BarrierWorkgroup:
		return 0 // a fence on other memory
	case v.Op == OpRayValue:
		return rayProperties[v.Imm].needs
	case v.Op == OpBufferAddr && v.Type.Space == Record:
		return HasLaunch
	case v.Op == OpImageLoad && v.Args[0].Type.Resource.Dim == DimSubpass:
		return HasAttachments
	case v.Op.Is(Addressed) && v.Args[0].Type.Space == Workgroup:
		return HasWorkgroup
	}
	return ops[v.Op].Needs
}
