package ir

import (
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/ir/spv"
)

// The targets that the op compiled_for can name, beside the stages.
const (
	TargetSPIRV = "spirv"
	TargetHLSL  = "hlsl"
	TargetCPU   = "cpu"
)

// IsTarget reports whether a name is that of a target.
func IsTarget(name string) bool {
	return name == TargetSPIRV || name == TargetHLSL || name == TargetCPU
}

// A Definition says what an opaque type is in SPIR-V.
type Definition struct {
	// Assembly declares the type as its result. If it is empty, the type is Types[0] under another name.
	Assembly    string
	Types       []*Type // its $$0, $$1 and so on
	Size, Align int     // in a buffer; zeros if it cannot be in one
}

func (d *Definition) String() string {
	args := []string{strconv.Quote(d.Assembly), strconv.Itoa(d.Size), strconv.Itoa(d.Align)}
	for _, t := range d.Types {
		args = append(args, t.String())
	}
	return generic("opaque", args...)
}

// Opaque returns the type with a definition.
func (ts *Types) Opaque(d Definition) *Type {
	t := ts.derive(typeKey{kind: Opaque, resource: Resource{Format: d.String()}})
	if t.Definition == nil {
		t.Definition, t.Resource, ts.opaques = &d, Resource{}, true
	}
	return t
}

// HasOpaques reports whether an opaque type has ever been made.
func (ts *Types) HasOpaques() bool { return ts.opaques }

// MayHaveInlineSPIRV is false for most modules that have no op of ClassTarget, no opaque type and
// no field with decorations, which spares them a search.
func (m *Module) MayHaveInlineSPIRV() bool { return m.opaques || m.decorated || len(m.texts) > 0 }

// Names returns the targets or the stages that a compiled_for or an only_for lists.
func (m *Module) Names(v *Value) []string { return strings.Fields(m.Text(v)) }

// assembly checks one that has n operands, and returns whether it has a result.
func (c *verifier) assembly(text string, n int, hasValues bool) (hasResult bool) {
	code, err := spv.Assemble(text, n)
	c.need(err == nil, "%v", err)
	needsFunction := func(o spv.Operand) bool { return o.Form == spv.FormValue || o.Form == spv.FormEntry }
	for _, in := range code {
		c.need(hasValues || !slices.ContainsFunc(in.Operands, needsFunction), "a type cannot name a value")
		hasResult = hasResult || in.Result() == spv.Result
	}
	return hasResult
}

func (c *verifier) spirvRule(v *Value) {
	c.need(v.Type.Kind != Pointer && !v.Type.handles, "cannot give %s", v.Type)
	hasResult := c.assembly(c.Text(v), len(v.Args), true)
	c.need(hasResult || v.Type.Kind == Void, "no instruction defines its result")
}

func (c *verifier) namesRule(v *Value) {
	names := c.Names(v)
	isNoStage := func(name string) bool { return StageNamed(name) == NoStage }
	areStages := !slices.ContainsFunc(names, isNoStage)
	areTargets := v.Op == OpCompiledFor && !slices.ContainsFunc(names, func(n string) bool { return !IsTarget(n) })
	c.need(len(names) > 0 && (areStages || areTargets), "%q lists neither stages nor targets", c.Text(v))
}

func (c *verifier) decorations(f Field) {
	code, err := spv.Assemble(f.Decorations, 1)
	c.need(err == nil, "%v", err)
	for _, in := range code {
		isOfMember := in.Op == spv.OpMemberDecorate || in.Op == spv.OpMemberDecorateString
		isID := func(o spv.Operand) bool { return o.Kind.Category() == spv.ID }
		c.need(isOfMember && !slices.ContainsFunc(in.Operands[1:], isID), "a field takes only decorations by literals")
	}
}

func (c *verifier) definition(d *Definition) {
	isAlias := d.Assembly == "" && len(d.Types) == 1
	c.need(isAlias || c.assembly(d.Assembly, len(d.Types), false), "no instruction defines the type %s", d)
	for _, t := range d.Types {
		c.stored(t)
	}
}
