package host

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// arguments holds the value, or the address, that each parameter of the source is given.
type arguments = map[*typed.Var]*ir.Value

// ConnectRays declares the parameters of a ray-tracing stage. It returns the argument for each
// parameter of the source that is no uniform, or nil after an error.
//
//	void hit(inout Payload payload, in Attributes attributes)
//
// Those that are out or inout make up the payload, and those that are in the attributes.
func (h *Boundary) ConnectRays(e *EntryPoint, b *ir.Builder) map[*typed.Var]*ir.Value {
	before := h.diags.ErrorCount()
	if e.Source.Result.Kind != typed.Void {
		h.diags.Errorf(e.Source.Pos, "the %s stage returns nothing, so %s must be void", e.Stage, e.Source.Name)
	}
	args := arguments{}
	var payload, attributes []*typed.Var
	for _, p := range e.Source.Params {
		switch t := h.lowering.TypeOf(p.Type); {
		case p.Dir != typed.In && h.HoldsResource(p.Type):
			h.diags.Errorf(p.Pos, "a payload can hold only data, and no resource or ray query")
		case h.IsUniform(e, p):
		case isPrimitiveID(p) && t.Kind == ir.Number:
			index := b.EmitImm(ir.OpRayValue, b.Number(ir.U32), uint64(ir.HitPrimitiveIndex))
			args[p] = b.Convert(index, t.Scalar)
		case !t.IsPlainData() || IsOpen(t) || isOtherSystemValue(p):
			h.diags.Errorf(p.Pos, "%s cannot be a parameter of the %s stage", p.Name, e.Stage)
		case p.Dir != typed.In && e.Stage.Has(ir.HasPayload):
			payload = append(payload, p)
		case p.Dir == typed.In && e.Stage.Has(ir.HasHit):
			attributes = append(attributes, p)
		case e.Stage.Has(ir.HasPayload):
			h.diags.Errorf(p.Pos, "the %s stage takes only a payload, so %s must be inout", e.Stage, p.Name)
		default:
			h.diags.Errorf(p.Pos, "the %s stage has no inputs or outputs, and %s is not uniform", e.Stage, p.Name)
		}
	}
	if h.diags.ErrorCount() > before {
		return nil
	}
	h.keepSubobjects(e)
	h.declareRayParam(b, ir.Payload, payload, args)
	h.declareRayParam(b, ir.HitAttributes, attributes, args)
	return args
}

// keepSubobjects gives the subobjects of the source to its first ray-tracing stage, for HLSL output.
func (h *Boundary) keepSubobjects(e *EntryPoint) {
	first := slices.IndexFunc(h.entries, func(other *EntryPoint) bool { return other.Stage.Has(ir.HasLaunch) })
	if h.entries[first] != e {
		return
	}
	for _, file := range h.prog.Files {
		for _, text := range file.Subobjects {
			e.Func.Entry.AddMode(ir.Mode{Kind: ir.Subobject, Text: text})
		}
	}
}

// Exports returns the functions that an HLSL library offers to others, beside its entry points.
// Vulkan cannot link modules, so for SPIR-V there are none.
func (h *Boundary) Exports() (exports []*typed.Func) {
	o := h.opts
	choosesEntries := len(o.Entries) > 0 || o.Stage != "" || o.Function != "" || o.Tests
	if o.Lang != syntax.HLSL || o.SPIRV || o.CheckAll || choosesEntries {
		return nil
	}
	for _, f := range h.prog.Funcs {
		isNamesake := func(other *typed.Func) bool { return other.QualifiedName() == f.QualifiedName() }
		holdsResource := func(p *typed.Var) bool { return h.HoldsResource(p.Type) }
		switch {
		case !f.Mods.Has(syntax.Export) || f.Prelude || declaredStage(f) != "":
		case slices.ContainsFunc(exports, isNamesake):
			h.diags.Warnf(f.Pos, "skipped-export", "not supported: exporting a second %s, so it is left out", f.Name)
		case h.HoldsResource(f.Result) || slices.ContainsFunc(f.Params, holdsResource):
			h.diags.Warnf(f.Pos, "skipped-export",
				"not supported: exporting a function that passes resources, so %s is left out", f.Name)
		default:
			exports = append(exports, f)
		}
	}
	return exports
}

func isPrimitiveID(p *typed.Var) bool {
	return p.Dir == typed.In && upperSemantic(p) == "SV_PRIMITIVEID"
}

func isOtherSystemValue(p *typed.Var) bool {
	name := upperSemantic(p)
	return strings.HasPrefix(name, "SV_") && name != "SV_RAYPAYLOAD" && name != "SV_INTERSECTIONATTRIBUTES"
}

func upperSemantic(p *typed.Var) string {
	if s := semanticOf(p.Semantics()); s != nil {
		return strings.ToUpper(s.Name)
	}
	return ""
}

// declareRayParam gives the entry point one parameter for the variables: their struct, if there are several.
func (h *Boundary) declareRayParam(b *ir.Builder, builtin ir.Builtin, vars []*typed.Var, args arguments) {
	if vars == nil {
		return
	}
	name, t := vars[0].Name, h.lowering.TypeOf(vars[0].Type)
	if len(vars) > 1 {
		name, t = builtin.String(), h.dataStruct(b.Func.Name+"_"+builtin.String(), vars)
	}
	part := b.Extract
	if builtin == ir.Payload {
		t, part = b.Pointer(ir.Local, t), b.FieldAddr
	}
	b.Func.Entry.Varyings = append(b.Func.Entry.Varyings, ir.Varying{Builtin: builtin})
	param := b.Func.AddParam(name, t)
	for i, v := range vars {
		args[v] = param
		if len(vars) > 1 {
			args[v] = part(param, i)
		}
	}
}
