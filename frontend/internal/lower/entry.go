package lower

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// An entryPoint is a function that the host calls, through a wrapper that fits it to the pipeline.
type entryPoint struct {
	source  *typed.Func
	stage   ir.Stage
	wrapper *ir.Func
}

// stageNamed returns a stage that slir compiles, or NoStage.
func stageNamed(name string) ir.Stage {
	switch strings.ToLower(name) {
	case "compute":
		return ir.Compute
	case "vertex":
		return ir.Vertex
	case "fragment", "pixel":
		return ir.Fragment
	}
	return ir.NoStage
}

var otherStages = [...]string{
	"geometry", "hull", "domain", "mesh", "amplification", "task", "node",
	"raygeneration", "raygen", "intersection", "anyhit", "closesthit", "miss", "callable",
}

// stageMarks lists the attributes that give a function's stage away, in the order to try them.
var stageMarks = [...]struct {
	attribute typed.AttrKind
	stage     string
}{
	{typed.AttrMaxVertexCount, "geometry"}, {typed.AttrPatchConstantFunc, "hull"}, {typed.AttrDomain, "domain"},
	{typed.AttrOutputTopology, "mesh"}, {typed.AttrNumThreads, "compute"},
}

// declaredStage returns the stage that the attributes of f give it, or "".
func declaredStage(f *typed.Func) string {
	if a := f.Attrs.Find(typed.AttrShader); a != nil {
		return strings.ToLower(a.Text())
	}
	for _, mark := range stageMarks {
		if f.Attrs.Has(mark.attribute) {
			return mark.stage
		}
	}
	return ""
}

// otherStage reports whether f is an entry point of a stage that slir does not compile.
func otherStage(f *typed.Func) bool { return slices.Contains(otherStages[:], declaredStage(f)) }

func (l *lowerer) selectEntries() {
	for _, want := range l.opts.Entries {
		if f := l.findEntry(want.Name); f != nil {
			l.addEntry(f, cmp.Or(want.Stage, l.opts.Stage))
		}
	}
	switch {
	case len(l.opts.Entries) > 0 || l.opts.Function != "":
	case l.opts.Tests:
		l.selectTests()
	default:
		l.selectMarked()
	}
}

// selectMarked selects the functions that say they are entry points or, given a stage, main.
func (l *lowerer) selectMarked() {
	var marked []*typed.Func
	var main *typed.Func
	for _, f := range l.prog.Funcs {
		stage := declaredStage(f)
		if stage != "" && l.opts.Stage != "" && stageNamed(stage) != stageNamed(l.opts.Stage) {
			continue
		}
		if stage != "" {
			marked = append(marked, f)
		}
		if f.Name == "main" && f.Outer == nil {
			main = f
		}
	}
	if main != nil && l.opts.Stage != "" && (marked == nil || l.convention().stageMeansMain) {
		l.addEntry(main, l.opts.Stage)
		return
	}
	for _, f := range marked {
		switch {
		case !otherStage(f) || len(marked) == 1:
			l.addEntry(f, "")
		case l.opts.CheckAll:
			l.diags.Warnf(f.Pos, "skipped-entry", "not supported: the %s stage, so %s is left out", declaredStage(f), f.Name)
		default:
			l.diags.Unsupportedf(f.Pos, "the %s stage of %s; choose the other entry points with -entry", declaredStage(f), f.Name)
		}
	}
}

func (l *lowerer) findEntry(name string) *typed.Func {
	dotted := strings.ReplaceAll(name, "::", ".")
	var found []*typed.Func
	var names []string
	for _, f := range l.prog.Funcs {
		if f.This != nil {
			continue
		}
		if names = append(names, f.Name); f.Name == name || f.Outer != nil && f.QualifiedName() == dotted {
			found = append(found, f)
		}
	}
	// Of several, prefer one that says it is an entry point, and then one outside namespaces.
	for _, keep := range [...]func(*typed.Func) bool{
		func(f *typed.Func) bool { return declaredStage(f) != "" },
		func(f *typed.Func) bool { return f.QualifiedName() == dotted },
	} {
		if slices.ContainsFunc(found, keep) {
			found = slices.DeleteFunc(found, func(f *typed.Func) bool { return !keep(f) })
		}
	}
	switch len(found) {
	case 0:
		if generic := l.findGeneric(name); generic != nil {
			l.diags.Unsupportedf(generic.Pos(), "a generic entry point; call it from one that is not")
			return nil
		}
		l.diags.Errorf(0, "there is no function %s to be the entry point%s", name, diag.Suggest(name, slices.Values(names)))
		return nil
	case 1:
		return found[0]
	}
	l.diags.Errorf(found[1].Pos, "the entry point %s is overloaded", name).Notef(found[0].Pos, "here is another")
	return nil
}

// findGeneric returns the generic function that a name, perhaps with arguments, stands for, or nil.
func (l *lowerer) findGeneric(name string) *syntax.FuncDecl {
	name, _, _ = strings.Cut(name, "<")
	for _, file := range l.prog.Files {
		for _, d := range file.Decls {
			if f, ok := d.(*syntax.FuncDecl); ok && f.Name == name && f.Generics != nil {
				return f
			}
		}
	}
	return nil
}

func (l *lowerer) addEntry(f *typed.Func, asked string) {
	declared := declaredStage(f)
	if asked != "" && !f.Attrs.Has(typed.AttrShader) {
		declared = ""
	}
	name := cmp.Or(asked, declared)
	switch stage := stageNamed(name); {
	case name == "":
		l.diags.Errorf(f.Pos, `nothing tells the stage of %s: give it [shader("...")], or pass -stage`, f.Name)
	case slices.Contains(otherStages[:], name):
		l.diags.Unsupportedf(f.Pos, "the %s stage", name)
	case stage == ir.NoStage:
		l.diags.Errorf(f.Pos, "%q is no stage; slir compiles compute, vertex and fragment", name)
	case declared != "" && stageNamed(declared) != stage:
		l.diags.Errorf(f.Pos, "%s is declared for the %s stage, not for the %s stage", f.Name, declared, name)
	case f.This != nil || f.Throws != nil:
		l.diags.Errorf(f.Pos, "an entry point cannot be a method, or throw")
	case slices.ContainsFunc(l.host.entries, func(e *entryPoint) bool { return e.source == f }):
	case slices.ContainsFunc(l.host.entries, func(e *entryPoint) bool { return e.source.Name == f.Name && e.stage == stage }):
		l.diags.Errorf(f.Pos, "another entry point of the %s stage is named %s too; rename one, or choose it with -entry", stage, f.Name)
	default:
		l.host.entries = append(l.host.entries, &entryPoint{source: f, stage: stage})
	}
}

// isUniform reports whether the host gives a parameter of an entry point, and not the pipeline.
func (l *lowerer) isUniform(e *entryPoint, p *typed.Var) bool {
	if p.Mods.Has(syntax.Uniform) && semanticOf(p.Semantics()) == nil || isPushed(p) || l.holdsResource(p.Type) {
		return true
	}
	// A compute stage has no inputs but its system values.
	return e.stage == ir.Compute && p.Dir == typed.In && !l.convention().needsSemantics && !l.hasSemantics(p)
}

func (l *lowerer) hasSemantics(v *typed.Var) bool {
	return semanticOf(v.Semantics()) != nil || v.Type.Kind == typed.Struct && slices.ContainsFunc(l.prog.Fields(v.Type), l.hasSemantics)
}

// entryPoints builds a wrapper for each entry point.
func (l *lowerer) entryPoints() {
	for _, e := range l.host.entries {
		e.wrapper = l.m.NewFunc(e.source.Name, l.m.Void())
		e.wrapper.Pos, e.wrapper.Entry = e.source.Pos, l.describeEntry(e)
	}
	for _, e := range l.host.entries {
		l.build(e.wrapper, func(b *body) { (&wrapper{body: b, entryPoint: e}).build() })
	}
}

// maxGroupSize bounds a workgroup, well beyond what any device runs.
const maxGroupSize = 1 << 16

// plainAttributes lists the attributes without arguments that pass through to the targets.
var plainAttributes = [...]string{
	"WaveOpsIncludeHelperLanes", "MaximallyReconverges", "QuadDerivatives", "RequireFullQuads", "DerivativeGroupLinear", "DerivativeGroupQuad",
	"[vk::post_depth_coverage]", "[vk::early_and_late_tests]", "[vk::depth_unchanged]",
}

func (l *lowerer) describeEntry(e *entryPoint) *ir.Entry {
	f := e.source
	entry := &ir.Entry{Name: f.Name, Stage: e.stage}
	entry.EarlyTests = e.stage == ir.Fragment && f.Attrs.Has(typed.AttrEarlyDepthStencil)
	if a := f.Attrs.Find(typed.AttrWaveSize); a != nil {
		l.waveSizes(entry, a)
	}
	named := func(name string) func(typed.Attr) bool {
		return func(a typed.Attr) bool { return a.Kind == typed.AttrMode && strings.EqualFold(a.Name(), name) }
	}
	if i := slices.IndexFunc(f.Attrs, named("RootSignature")); i >= 0 {
		entry.Attributes = append(entry.Attributes, "RootSignature("+strconv.Quote(f.Attrs[i].Text())+")")
	}
	for _, text := range plainAttributes {
		if slices.ContainsFunc(f.Attrs, named(strings.Trim(text, "[]"))) {
			entry.Attributes = append(entry.Attributes, text)
		}
	}
	if e.stage == ir.Compute {
		entry.GroupSize, entry.Sides = l.groupSize(f)
	}
	return entry
}

// waveSizes reads one size, or the least and the greatest, and then perhaps the preferred.
func (l *lowerer) waveSizes(entry *ir.Entry, a *typed.Attr) {
	if len(a.Args) != 2 {
		entry.WaveSize = l.intArgument(a, max(len(a.Args)-1, 0))
	}
	if len(a.Args) < 2 {
		return
	}
	least, greatest := l.intArgument(a, 0), l.intArgument(a, 1)
	entry.WaveRange = [2]int{least, greatest}
	if size := cmp.Or(entry.WaveSize, least); size < least || size > greatest {
		l.diags.Errorf(a.Pos(), "[WaveSize] takes the least size, the greatest, and then one between them")
	}
}

// squareQuads gives a workgroup with even sides the quads of D3D, if any code has a use for them.
func (l *lowerer) squareQuads(entry *ir.Entry) {
	if !l.opts.SquareQuads || entry.Stage != ir.Compute || entry.GroupSize[0]%2 != 0 || entry.GroupSize[1]%2 != 0 {
		return
	}
	for _, f := range l.m.Funcs {
		f.Walk(func(v *ir.Value) {
			if (v.Op == ir.OpQuadRead || v.Op == ir.OpQuadSwap) && !slices.Contains(entry.Attributes, "DerivativeGroupQuad") {
				entry.Attributes = append(entry.Attributes, "DerivativeGroupQuad")
			}
		})
	}
}

func (l *lowerer) groupSize(f *typed.Func) (size [3]int, sides [3]*ir.Size) {
	size = [3]int{1, 1, 1}
	a := f.Attrs.Find(typed.AttrNumThreads)
	if a == nil {
		if l.convention().needsSemantics && !l.opts.Tests {
			l.diags.Errorf(f.Pos, "the compute entry point %s needs [numthreads(x, y, z)]", f.Name)
		}
		return size, sides
	}
	for i, e := range a.Args {
		before := l.diags.ErrorCount()
		var n int
		if l.prog.IsSpecialized(e) {
			sides[i] = l.positiveSize(e, "a side of a workgroup")
			n = l.m.Count(sides[i])
		} else {
			n = l.intArgument(a, i)
		}
		if 0 < n && n <= maxGroupSize {
			size[i] = n
		} else if l.diags.ErrorCount() == before {
			l.diags.Errorf(a.Syntax.Args[i].Pos(), "a side of a workgroup must be from 1 to %d, not %d", maxGroupSize, n)
		}
	}
	if n := int64(size[0]) * int64(size[1]) * int64(size[2]); n > maxGroupSize {
		l.diags.Errorf(a.Pos(), "a workgroup has at most %d invocations, not %d", maxGroupSize, n)
	}
	return size, sides
}

// shareInvocation makes a compute entry point begin by storing what the prelude reads of it.
func (l *lowerer) shareInvocation(e *entryPoint) {
	size, f := l.host.groupSize, e.wrapper
	if size == nil && l.host.inputs == nil || e.stage != ir.Compute {
		return
	}
	rest := slices.Clone(f.Body)
	l.build(f, func(b *body) {
		if size != nil {
			b.Store(size.Addr, b.Assemble(size.Type(), func(i int) *ir.Value {
				if side := f.Entry.Sides[i]; side != nil {
					return b.computeSize(side)
				}
				return b.Uint(f.Entry.GroupSize[i])
			}))
		}
		for _, builtin := range slices.Sorted(maps.Keys(l.host.inputs)) {
			input := (&wrapper{body: b, entryPoint: e}).builtinInput(ir.Varying{Builtin: builtin}, builtin.String())
			b.Store(l.host.inputs[builtin].Addr, input)
		}
		for _, v := range rest {
			b.Append(v)
		}
	})
}

// input returns a built-in of the running compute entry point.
func (c *builtinCall) input(builtin ir.Builtin) *ir.Value {
	g := c.host.inputs[builtin]
	x := c.invocation(&g, builtin.String(), c.BuiltinType(builtin))
	if c.host.inputs == nil {
		c.host.inputs = map[ir.Builtin]*ir.Global{}
	}
	c.host.inputs[builtin] = g
	return x
}
