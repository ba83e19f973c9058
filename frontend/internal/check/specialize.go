package check

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

// The host can leave types and values open until it compiles. It gives those of an entry point after
// its name, first for the generic parameters and then for the parameters of interface type:
//
//	void shade<let N : int>(uniform ILight light) // -entry "shade<4, Spot>"
//
// Options.Specialize has those of the global parameters, in the order of their declarations.

// baseName returns the name of an entry point without its arguments.
func baseName(entry string) string {
	name, _, _ := strings.Cut(entry, "<")
	return name
}

// readName parses a name that the command line gives, or returns nil.
func (c *checker) readName(text string) syntax.Expr {
	r := &nameReader{tokens: (&syntax.Scanner{Text: text}).Tokens()}
	name := r.name(0)
	r.expect(syntax.EOF)
	if r.failed {
		c.report.Errorf(0, "cannot specialize with %s: expected the names of types, or numbers", text)
		return nil
	}
	return name
}

// bindGlobalParam returns a declaration such as "type_param T;" with the next argument as its definition.
func (c *checker) bindGlobalParam(d syntax.Decl) syntax.Decl {
	if len(c.opts.Specialize) == 0 {
		if c.opts.OnlyReached {
			c.report.Errorf(d.Pos(), "nothing tells what %s is; give it with -specialize, ahead of any -entry",
				d.Head().Name)
		}
		return d
	}
	arg := c.readName(c.opts.Specialize[0])
	c.opts.Specialize = c.opts.Specialize[1:]
	if value, ok := d.(*syntax.VarDecl); ok {
		bound := *value
		bound.Init = arg
		return &bound
	}
	bound := *d.(*syntax.AggregateDecl)
	bound.Target = arg
	return &bound
}

// specializeEntries adds to the program the instances that the host asks for. What the global
// parameters have left over serves the entry points that have no arguments of their own.
func (c *checker) specializeEntries(root *file) {
	defer c.leave(c.enter(root.scope))
	var spare []syntax.Expr
	for _, text := range c.opts.Specialize {
		spare = append(spare, c.readName(text))
	}
	if c.report.HasErrors() {
		return
	}
	found := false
	for _, sym := range c.decls.declared {
		if sym.kind != symFunc || sym.template || !sym.hasBody() {
			continue
		}
		needsArguments := len(sym.own()) > 0 && c.opts.OnlyReached
		if len(c.opts.Entries) == 0 && isEntry(sym) && (spare != nil || needsArguments) {
			found = true
			c.specializeEntry(sym, spare)
		}
		for _, entry := range c.opts.Entries {
			if isNamedBy(sym, entry) {
				found = true
				c.specializeEntry(sym, c.entryArguments(entry, spare))
			}
		}
	}
	if spare != nil && !found {
		c.errorf(0, "-specialize %s: nothing is left to specialize", c.opts.Specialize[0])
	}
}

func (c *checker) entryArguments(entry string, spare []syntax.Expr) []syntax.Expr {
	if entry == baseName(entry) {
		return spare
	}
	if instance, ok := c.readName(entry).(*syntax.Instance); ok {
		return instance.Args
	}
	return nil
}

func (c *checker) specializeEntry(sym *symbol, written []syntax.Expr) {
	isPlain := func(other *symbol) bool { return other.kind == symFunc && len(other.own()) == 0 }
	if written == nil && slices.ContainsFunc(slices.Collect(sym.scope.find(sym.name).all()), isPlain) {
		return
	}
	var args []*Type
	if problem := c.attempt(func() { args = allUnqualified(c.writtenArgs(written)) }); problem != nil {
		c.errorf(sym.pos(), "cannot specialize %s: %s", sym.name, problem.Message)
		return
	}
	n := min(len(args), len(sym.own()))
	if slices.ContainsFunc(sym.own(), func(p *symbol) bool { return p.param().Pack }) {
		n = len(args)
	}
	all, why := c.completeArgs(sym, nil, args[:n])
	if why == nil {
		why = c.unmetConstraint(sym, all)
	}
	if why != nil {
		c.errorf(sym.pos(), "cannot specialize the entry point %s: %s; -specialize gives each argument",
			sym.name, why())
		return
	}
	f := c.withConcreteParams(c.instanceOf(sym, all, 0), args[n:])
	c.prog.Funcs = slices.DeleteFunc(c.prog.Funcs, func(g *typed.Func) bool {
		return g == f || g == &sym.signature.Func
	})
	c.prog.Funcs = append(c.prog.Funcs, f)
	f.Attrs = c.substAttrs(sym.attrs, substitution{args: all})
	for _, p := range f.Params {
		p.Attrs = c.substAttrs(p.Attrs, substitution{args: all})
	}
}

// withConcreteParams returns the variant of f whose parameters of interface type have these types.
func (c *checker) withConcreteParams(f *typed.Func, concrete []*Type) *typed.Func {
	if len(concrete) == 0 {
		return f
	}
	types := make([]*Type, len(f.Params))
	for i, p := range f.Params {
		types[i] = p.Type
		if !p.Type.IsDynamic() || len(concrete) == 0 {
			continue
		}
		types[i], concrete = concrete[0], concrete[1:]
		if types[i].IsValue() || !c.conforms(types[i], p.Type) {
			c.errorf(p.Pos, "cannot specialize %s: %s does not conform to %s", p.Name, types[i], p.Type)
		}
	}
	if len(concrete) > 0 {
		c.errorf(f.Pos, "%s has no parameter left for %s to specialize", f.Name, concrete[0])
	}
	return c.variant(f, types, 0)
}

// isNamedBy reports whether an entry point of the host, which may have generic arguments, means sym.
func isNamedBy(sym *symbol, entry string) bool {
	name := strings.ReplaceAll(baseName(entry), "::", ".")
	return name == sym.name || strings.Contains(name, ".") && name == sym.head.QualifiedName()
}
