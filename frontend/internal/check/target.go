package check

import (
	"cmp"
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// assembly checks the Slang that spirv_asm quotes. Lowering checks the SPIR-V, once literals are known.
func (c *checker) assembly(e *syntax.Assembly) Expr {
	x := &typed.Assembly{Node: node(e.At, c.Void), Code: e}
	for _, in := range e.Code {
		first := len(x.Operands)
		for _, w := range in.Words {
			if w.X != nil {
				x.Operands = append(x.Operands, c.quoted(w))
			}
		}
		if x.T != c.Void || !definesResult(in) {
			continue
		}
		i := slices.IndexFunc(in.Words, func(w syntax.AssemblyWord) bool { return w.X != nil })
		if i < 0 || in.Words[i].Text != syntax.QuoteType {
			return c.fail(in.At, "the result needs a type of Slang's, as in result : $$int = ...")
		}
		x.T = x.Operands[first].Type()
	}
	if c.isBad(x.Operands...) {
		return c.bad(e.At)
	}
	return x
}

// definesResult reports whether an instruction is "result = Op ..." or "Op type result ...".
func definesResult(in syntax.Instruction) bool {
	i := slices.IndexFunc(in.Words, func(w syntax.AssemblyWord) bool { return w.Text == "result" })
	return i == 0 || i == 2 && in.Words[1].Text != syntax.QuoteValue && in.Words[1].Text != syntax.QuoteAddress
}

func (c *checker) quoted(w syntax.AssemblyWord) Expr {
	switch w.Text {
	case syntax.QuoteType:
		return &typed.Zero{Node: node(w.X.Pos(), c.typeExpr(w.X))}
	case syntax.QuoteAddress:
		if x := c.argument(w.X); !isName(x) {
			return x
		}
	}
	x := c.rvalue(w.X)
	if x.Type() == c.Void {
		return c.fail(w.X.Pos(), "this has no value to give to SPIR-V")
	}
	return x
}

// checkInlineAttributes fills in the arguments of [[vk::ext_...]] on a function and its parameters.
// An instance of a template is never validated, and lowering needs them.
func (c *checker) checkInlineAttributes(f *typed.Func) {
	check := func(attrs typed.Attrs, on site, what string) {
		for i := range attrs {
			if attrs[i].IsInlineSPIRV() {
				c.checkAttributes(attrs[i:i+1], on, what)
			}
		}
	}
	check(f.Attrs, onFunction, "a function")
	for _, p := range f.Params {
		check(p.Attrs, onParameter, "a parameter")
	}
}

// noteTypeAttributes keeps the [[vk::ext_...]] of an alias with the type that it names, since the
// typed tree has no aliases.
func (c *checker) noteTypeAttributes(alias *symbol) {
	for i := range alias.attrs {
		a, t := &alias.attrs[i], unqualified(alias.typ)
		if !a.IsInlineSPIRV() {
			continue
		}
		c.checkAttributes(alias.attrs[i:i+1], onAlias, "an alias")
		if isNeed := a.Kind == typed.AttrCapability || a.Kind == typed.AttrExtension; !isNeed {
			c.unsupported(a.Pos(), "[[%s]] on an alias", a.Name())
			continue
		}
		if c.prog.TypeAttrs == nil {
			c.prog.TypeAttrs = map[*Type]typed.Attrs{}
		}
		c.prog.TypeAttrs[t] = append(c.prog.TypeAttrs[t], *a)
	}
}

// noteOpaque keeps the place of a type that inline SPIR-V defines, which lowering has yet to check.
func (c *checker) noteOpaque(pos diag.Pos, t *Type) {
	if !t.IsOpaque() || c.inPrelude() {
		return
	}
	if c.prog.WrittenAt == nil {
		c.prog.WrittenAt = map[*Type]diag.Pos{}
	}
	c.prog.WrittenAt[t] = cmp.Or(c.prog.WrittenAt[t], pos)
}

// hasOwnStorageClass reports whether a global is neither a uniform nor a constant, by its [[vk::ext_...]].
func hasOwnStorageClass(attrs typed.Attrs) bool {
	if attrs.Has(typed.AttrBuiltinInput) || attrs.Has(typed.AttrBuiltinOutput) {
		return true
	}
	a := attrs.Find(typed.AttrStorageClass)
	if a == nil || len(a.Syntax.Args) != 1 {
		return false
	}
	const uniformConstant = 0
	class, isLiteral := a.Syntax.Args[0].(*syntax.Literal)
	return !isLiteral || class.Int != uniformConstant
}

// An arm is a run of labels in a __target_switch or a __stage_switch, with the statements after them.
type arm struct {
	labels  []string // "" for the default
	stmts   []syntax.Stmt
	foreign bool     // it holds code that only slangc can compile
	takenBy []string // targets or stages
}

func (c *checker) armsOf(s *syntax.TargetSwitch) (arms []*arm) {
	labels := 0
	for _, stmt := range s.Body.Stmts {
		label, isLabel := stmt.(*syntax.Case)
		if len(arms) == 0 || isLabel && arms[len(arms)-1].stmts != nil {
			arms = append(arms, &arm{})
		}
		last := arms[len(arms)-1]
		if !isLabel {
			last.stmts = append(last.stmts, stmt)
			continue
		}
		if name, ok := label.Value.(*syntax.Ident); ok {
			last.labels = append(last.labels, name.Name)
		} else if label.Value == nil {
			last.labels = append(last.labels, "")
		} else {
			c.errorf(label.At, "this case must be the name of a target or a stage")
		}
		last.foreign = last.foreign || slices.Contains(s.Foreign, labels)
		labels++
	}
	return arms
}

// targetLabels lists the labels whose arm each target takes, the best first. Most code in the arm of
// another target is plain Slang, which serves where a target has no arm of its own.
var targetLabels = [...]struct {
	target string
	labels []string
}{
	{ir.TargetSPIRV, []string{"spirv", "", "hlsl"}},
	{ir.TargetHLSL, []string{"hlsl", "", "spirv"}},
	{ir.TargetCPU, []string{"llvm", "cpp", "", "hlsl", "spirv"}},
}

// armLabelled returns the arm with the first of the labels that one has which slir can compile, or nil.
func armLabelled(arms []*arm, labels ...string) *arm {
	for _, label := range labels {
		for _, a := range arms {
			if !a.foreign && slices.Contains(a.labels, label) {
				return a
			}
		}
	}
	return nil
}

// targetSwitch turns __target_switch or __stage_switch into a chain of ifs, which each back end decides.
// An arm that nothing takes is not checked.
func (c *checker) targetSwitch(s *syntax.TargetSwitch) typed.Stmt {
	var taken []*arm // the last needs no test
	var before []typed.Stmt
	if s.ByStage {
		taken, before = c.stageArms(s)
	} else {
		taken = c.targetArms(s)
	}
	if taken == nil {
		return nil
	}
	once := &typed.Switch{StmtAt: at(s.At), Tag: c.intConst(s.At, 0)} // for a break to leave
	c.within(once, "", func() {
		bodies := make([]*typed.Block, len(taken))
		for i, a := range taken {
			bodies[i] = c.block(&syntax.Block{StmtAt: s.StmtAt, Stmts: a.stmts})
		}
		rest := bodies[len(taken)-1]
		for i, a := range slices.Backward(taken[:len(taken)-1]) {
			test := &typed.CompiledFor{Node: node(s.At, c.Bool), Names: a.takenBy}
			branch := &typed.If{StmtAt: once.StmtAt, Cond: test, Then: bodies[i], Else: rest}
			rest = &typed.Block{StmtAt: once.StmtAt, Stmts: []typed.Stmt{branch}}
		}
		once.Cases = []*typed.Case{{Default: true, Stmts: append(before, rest)}}
	})
	return once
}

func (c *checker) targetArms(s *syntax.TargetSwitch) (taken []*arm) {
	arms := c.armsOf(s)
	for _, row := range targetLabels {
		a := armLabelled(arms, row.labels...)
		if a == nil {
			c.unsupported(s.At, "__target_switch without a case for spirv, for hlsl or by default that is free of "+
				"__intrinsic_asm")
			return nil
		}
		if a.takenBy == nil {
			taken = append(taken, a)
		}
		a.takenBy = append(a.takenBy, row.target)
	}
	return taken
}

// stageArms returns the arms that a stage takes and, if there is no default, what refuses the other stages.
func (c *checker) stageArms(s *syntax.TargetSwitch) (taken []*arm, before []typed.Stmt) {
	var fallback *arm
	var all []string
	for _, a := range c.armsOf(s) {
		for _, label := range a.labels {
			if stage := ir.StageNamed(label); label == "" {
				fallback = a
			} else if stage == ir.NoStage {
				c.errorf(s.At, "%s is no stage", label)
			} else {
				a.takenBy, all = append(a.takenBy, stage.String()), append(all, stage.String())
			}
		}
		if a != fallback && a.takenBy != nil {
			taken = append(taken, a)
		}
	}
	if fallback != nil {
		return append(taken, fallback), nil
	}
	only := &typed.CompiledFor{Node: node(s.At, c.Void), Names: all}
	return taken, []typed.Stmt{&typed.Eval{StmtAt: at(s.At), X: only}}
}
