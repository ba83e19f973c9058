package check

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// systemTypes says what Slang lets a system value be declared as. HLSL converts from any type.
var systemTypes = [...]struct {
	names       string // in lower case, without SV_
	elems       ir.ScalarSet
	least, most int // components
	spelled     string
}{
	{"position", floats, 2, 4, "float4"},
	{"depth depthgreaterequal depthlessequal pointsize", floats, 1, 1, "float"},
	{"pointcoord vulkansampleposition", floats, 2, 2, "float2"},
	{"barycentrics", floats, 3, 3, "float3"},
	{"domainlocation", floats, 2, 3, "float2 or float3"},
	{"isfrontface cullprimitive", bools, 1, 1, "bool"},
	{"dispatchthreadid groupid groupthreadid", integers, 1, 3, "uint3"},
	{"fragsize", integers, 2, 2, "int2"},
	{
		"groupindex vertexid instanceid vulkanvertexid vulkaninstanceid sampleindex primitiveid coverage stencilref " +
			"viewportarrayindex rendertargetarrayindex outputcontrolpointid " +
			"gsinstanceid drawindex deviceindex viewid " +
			"startvertexlocation startinstancelocation shadingrate fraginvocationcount",
		integers, 1, 1, "uint",
	},
}

// An entryCheck looks at what a Slang entry point takes from the pipeline, and gives to it.
type entryCheck struct {
	*checker
	hasDepth bool
}

func (c *checker) checkEntrySignature(f *typed.Func) {
	e := entryCheck{checker: c}
	for _, p := range f.Params {
		if !p.Mods.Has(syntax.Uniform | syntax.Payload) { // both lie in memory
			e.varying(p.Pos, p.Type, p.Semantics())
		}
	}
	if f.Result.Kind == typed.Array {
		c.errorf(f.Pos, "an entry point cannot return an array; put it in a struct")
	}
	e.varying(f.Pos, f.Result, f.Syntax.(*syntax.FuncDecl).Semantics)
}

func (e *entryCheck) varying(pos diag.Pos, t *Type, semantics []*syntax.Semantic) {
	switch {
	case t.Is(typed.Atomic):
		e.errorf(pos, "an Atomic lies in memory, so it cannot pass between stages")
	case t.Kind == typed.Struct && !t.IsBuiltin() && !e.holdsItself(t):
		for _, field := range e.Fields(t) {
			e.varying(field.Pos, field.Type, field.Semantics())
		}
	case t.Scalar != ir.NoScalar && t.HasFixedShape():
		for _, s := range semantics {
			if name, ok := strings.CutPrefix(strings.ToLower(s.Name), "sv_"); ok {
				e.systemValue(pos, t, s.Name, name)
			}
		}
	}
}

func (e *entryCheck) systemValue(pos diag.Pos, t *Type, written, name string) {
	if strings.HasPrefix(name, "depth") {
		if e.hasDepth {
			e.errorf(pos, "a fragment has one depth, and %s is a second", written)
		}
		e.hasDepth = true
	}
	for _, row := range systemTypes {
		fits := row.elems.Has(t.Scalar) && row.least <= t.Components() && t.Components() <= row.most
		if !fits && slices.Contains(strings.Fields(row.names), name) {
			e.errorf(pos, "%s is %s, so it cannot be declared as %s", written, row.spelled, t)
		}
	}
}
