package text

import (
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/ir"
)

// versionFor returns the earliest format that holds m. Version 2 has a name for each mode.
func versionFor(m *ir.Module) int {
	if len(m.Pointees) > 0 || m.MentionsDerivatives() || m.UsesAddresses() {
		return 2
	}
	if usesRays(m) || usesViewsOrDebug(m) {
		return 2
	}
	if hasUnchecked(m) || m.HasStorageBlocks() {
		return 2
	}
	if usesPrimitives(m) || usesInlineSPIRV(m) {
		return 2
	}
	for _, f := range m.Entries() {
		for _, mode := range f.Entry.Modes {
			if mode.Kind != ir.EarlyTests && mode.Kind != ir.HLSLAttribute {
				return 2
			}
		}
	}
	return 1
}

// usesPrimitives reports whether m has something of the stages that work on whole primitives.
func usesPrimitives(m *ir.Module) (found bool) {
	isNew := func(v ir.Varying) bool { return v.Rate != ir.PerInvocation || v.Builtin >= ir.InvocationID }
	for _, f := range m.Funcs {
		if e := f.Entry; e != nil && (e.Stage.TakesPrimitives() || slices.ContainsFunc(e.Varyings, isNew)) {
			return true
		}
		f.Walk(func(v *ir.Value) { found = found || v.Op.Class() == ir.ClassPrimitive })
	}
	return found
}

func (p *printer) modes(e *ir.Entry) {
	for _, mode := range e.Modes {
		p.putf(" #%s", mode.Kind)
		if mode.Kind.HasText() {
			p.putf("(%q)", mode.Text)
		} else if mode.Kind.HasNumber() {
			p.putf("(%d)", mode.N)
		}
	}
}

// addModeReaders adds the attributes that give an entry point its modes.
func (p *parser) addModeReaders(readers map[string]func(), e *ir.Entry) {
	for kind := ir.NoMode + 1; kind < ir.NumModes; kind++ {
		read := func() { e.AddMode(ir.Mode{Kind: kind}) }
		if kind.HasText() {
			read = p.parens(func() { e.AddMode(migrateMode(ir.Mode{Kind: kind, Text: p.quoted()})) })
		} else if kind.HasNumber() {
			read = p.parens(func() { e.AddMode(ir.Mode{Kind: kind, N: p.count()}) })
		}
		readers[kind.String()] = read
	}
}

// version1Modes holds the text of the #attribute that stands for each mode in version 1.
var version1Modes = [...]struct {
	text string
	kind ir.ModeKind
}{
	{"WaveOpsIncludeHelperLanes", ir.HelpersInWaves},
	{"MaximallyReconverges", ir.MaximalReconvergence},
	{"QuadDerivatives", ir.QuadDerivatives},
	{"RequireFullQuads", ir.FullQuads},
	{"DerivativeGroupLinear", ir.LinearQuads},
	{"DerivativeGroupQuad", ir.SquareQuads},
	{"[vk::post_depth_coverage]", ir.PostDepthCoverage},
	{"[vk::early_and_late_tests]", ir.EarlyAndLateTests},
	{"[vk::depth_unchanged]", ir.DepthUnchanged},
}

// migrateMode turns an #attribute into the mode that it meant in version 1, if there is one.
func migrateMode(mode ir.Mode) ir.Mode {
	if mode.Kind != ir.HLSLAttribute {
		return mode
	}
	for _, old := range version1Modes {
		if old.text == mode.Text {
			return ir.Mode{Kind: old.kind}
		}
	}
	quoted, isRoot := strings.CutPrefix(mode.Text, "RootSignature(")
	signature, err := strconv.Unquote(strings.TrimSuffix(quoted, ")"))
	if isRoot && err == nil {
		return ir.Mode{Kind: ir.RootSignature, Text: signature}
	}
	return mode
}
