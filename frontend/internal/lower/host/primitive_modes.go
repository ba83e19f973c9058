package host

import (
	"math"
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// modeWords holds the modes that the string of an attribute chooses.
var modeWords = [...]struct {
	attribute typed.AttrKind
	word      string
	mode      ir.ModeKind
	stages    stageSet
}{
	{typed.AttrDomain, "tri", ir.TriangleDomain, tessellation},
	{typed.AttrDomain, "quad", ir.QuadDomain, tessellation},
	{typed.AttrDomain, "isoline", ir.IsolineDomain, tessellation},
	{typed.AttrPartitioning, "integer", ir.IntegerSpacing, tessellation},
	{typed.AttrPartitioning, "pow2", ir.Pow2Spacing, tessellation},
	{typed.AttrPartitioning, "fractional_even", ir.EvenSpacing, tessellation},
	{typed.AttrPartitioning, "fractional_odd", ir.OddSpacing, tessellation},
	{typed.AttrOutputTopology, "point", ir.OutputPoints, tessellation | meshOnly},
	{typed.AttrOutputTopology, "line", ir.OutputLines, tessellation | meshOnly},
	{typed.AttrOutputTopology, "triangle", ir.OutputTriangles, meshOnly},
	{typed.AttrOutputTopology, "triangle_cw", ir.OutputClockwise, tessellation},
	{typed.AttrOutputTopology, "triangle_ccw", ir.OutputCounterclockwise, tessellation},
}

type stageSet uint32

const (
	tessellation stageSet = 1<<ir.Hull | 1<<ir.Domain
	meshOnly     stageSet = 1 << ir.Mesh
)

// modeNumbers holds the modes that take their number from an attribute, with D3D's limits.
var modeNumbers = [...]struct {
	attribute   typed.AttrKind
	stage       ir.Stage
	mode        ir.ModeKind
	least, most int
}{
	{typed.AttrMaxVertexCount, ir.Geometry, ir.OutputVertices, 0, 1024},
	{typed.AttrInstances, ir.Geometry, ir.Instances, 1, 32},
	{typed.AttrControlPoints, ir.Hull, ir.OutputVertices, 1, maxControlPoints},
}

const (
	maxControlPoints = 32
	maxTessFactor    = 64
	maxMeshOutputs   = 1024 // D3D has 256, and some devices more
)

// neededAttributes holds the attributes without which a stage cannot run.
var neededAttributes = [...]struct {
	stage     ir.Stage
	attribute typed.AttrKind
	example   string
}{
	{ir.Geometry, typed.AttrMaxVertexCount, "[maxvertexcount(n)]"},
	{ir.Hull, typed.AttrControlPoints, "[outputcontrolpoints(n)]"},
	{ir.Mesh, typed.AttrOutputTopology, `[outputtopology("triangle")], or "line" or "point"`},
}

// primitiveModes adds what the attributes of f say of the primitives or patches that it works on.
func (h *Boundary) primitiveModes(entry *ir.Entry, f *typed.Func) {
	for _, row := range neededAttributes {
		if row.stage == entry.Stage && !f.Attrs.Has(row.attribute) {
			h.diags.Errorf(f.Pos, "the %s entry point %s needs %s", entry.Stage, f.Name, row.example)
		}
	}
	for _, kind := range [...]typed.AttrKind{typed.AttrDomain, typed.AttrPartitioning, typed.AttrOutputTopology} {
		if a := f.Attrs.Find(kind); a != nil {
			h.addModeWord(entry, a)
		}
	}
	for _, row := range modeNumbers {
		a := f.Attrs.Find(row.attribute)
		if a == nil || row.stage != entry.Stage {
			continue
		}
		n := h.intArgument(a, 0)
		if n < row.least || n > row.most {
			h.diags.Errorf(a.Pos(), "[%s] must be from %d to %d, not %d", a.Name(), row.least, row.most, n)
		}
		entry.AddMode(ir.Mode{Kind: row.mode, N: n})
	}
	if a := f.Attrs.Find(typed.AttrMaxTessFactor); a != nil && entry.Stage == ir.Hull {
		entry.AddMode(ir.Mode{Kind: ir.MaxTessFactor, N: h.tessFactor(a)})
	}

	lacksSpacing := entry.Stage == ir.Domain && entry.Spacing() == ir.NoMode
	if lacksSpacing && h.convention().spacesDomains && !slices.ContainsFunc(h.prog.Funcs, isFractional) {
		entry.AddMode(ir.Mode{Kind: ir.IntegerSpacing})
	}
}

func isFractional(f *typed.Func) bool {
	return strings.HasPrefix(strings.ToLower(f.Attrs.Find(typed.AttrPartitioning).Text()), "fractional")
}

// addModeWord adds the mode that an attribute chooses, unless the stage has no use for the attribute.
func (h *Boundary) addModeWord(entry *ir.Entry, a *typed.Attr) {
	var choices []string
	for _, row := range modeWords {
		if row.attribute != a.Kind || row.stages&(1<<entry.Stage) == 0 {
			continue
		}
		if strings.EqualFold(row.word, a.Text()) {
			entry.AddMode(ir.Mode{Kind: row.mode})
			return
		}
		choices = append(choices, row.word)
	}
	if choices != nil {
		h.diags.Errorf(a.Pos(), "[%s] of a %s stage cannot be %q; the choices are %s",
			a.Name(), entry.Stage, a.Text(), strings.Join(choices, ", "))
	}
}

// tessFactor returns the bound that [maxtessfactor] promises, rounded up.
func (h *Boundary) tessFactor(a *typed.Attr) int {
	if c := h.lowering.Constant(a.Args[0]); c != nil && c.Type.Kind == ir.Number {
		bits, _ := ir.Convert(c.Type.Scalar, ir.F64, c.Bits(0))
		if x := ir.F64.Float(bits); 1 <= x && x <= maxTessFactor {
			return int(math.Ceil(x))
		}
	}
	h.diags.Errorf(a.Pos(), "[%s] must be a constant from 1 to %d", a.Name(), maxTessFactor)
	return maxTessFactor
}

// patchFunction returns the function that a hull entry point names to make its patch constants, or nil.
// Of overloads, dxc takes the last.
func (h *Boundary) patchFunction(f *typed.Func) *typed.Func {
	a := f.Attrs.Find(typed.AttrPatchConstantFunc)
	if a == nil {
		if h.convention().needsSemantics {
			h.diags.Errorf(f.Pos, `the hull entry point %s needs [patchconstantfunc("name")]`, f.Name)
		}
		return nil
	}
	var found *typed.Func
	var names []string
	for _, g := range h.prog.Funcs {
		if g.This != nil || g.Throws != nil || g == f {
			continue
		}
		names = append(names, g.Name)
		isNeighbour := g.Name == a.Text() && (g.Outer == f.Outer || found == nil)
		if isNeighbour || g.Outer != nil && g.QualifiedName() == strings.ReplaceAll(a.Text(), "::", ".") {
			found = g
		}
	}
	if found == nil {
		h.diags.Errorf(a.Pos(), "there is no function %s to make the patch constants%s",
			a.Text(), diag.Suggest(a.Text(), slices.Values(names)))
	}
	return found
}
