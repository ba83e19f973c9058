package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// An instanceTable holds what has been made from generics and templates, so that each is made once.
type instanceTable struct {
	funcs     map[instanceKey]*typed.Func
	statics   map[instanceKey]*typed.Var
	templates map[instanceKey]*symbol
	// runaway is set once instances have passed a limit, after which no more get a body.
	runaway bool
}

func newInstanceTable() instanceTable {
	return instanceTable{
		funcs:     map[instanceKey]*typed.Func{},
		statics:   map[instanceKey]*typed.Var{},
		templates: map[instanceKey]*symbol{},
	}
}

func (table *instanceTable) count() int { return len(table.funcs) + len(table.templates) }

type instanceKey struct {
	sym    *symbol
	args   *Type
	params *Type // of a variant
}

// An instance is a function or a static variable with its generic arguments.
type instance struct {
	sym   *symbol
	args  []*Type
	site  diag.Pos // of the user's code that first needed it
	depth int      // the instances that have led to it

	// opened is the generic argument that the tag decides, if the function is dynamic.
	opened int
	state  progress
	body   *typed.Block
	init   Expr
	// faulty is set if its body has a bad part, which may stand for a return.
	faulty bool
	// unsupported holds what the body has that is not supported: see Options.OnlyReached.
	unsupported []unsupportedUse

	// general is set in a variant: a copy of that function for parameters of more exact types.
	general *typed.Func
}

type unsupportedUse struct {
	pos  diag.Pos
	what string
}

// IsSymbol marks the type as a typed.Symbol.
func (*instance) IsSymbol() {}

func (c *checker) depth() int {
	if c.origin == nil {
		return 0
	}
	return c.origin.depth
}

func (c *checker) withinBounds(in *instance) bool {
	switch {
	case c.instances.runaway && in.depth > 0:
	case in.depth > maxInstanceDepth:
		c.report.Errorf(in.sym.pos(),
			"the instances of %s need further instances more than %d deep; does it recurse without end?",
			in.sym.name, maxInstanceDepth)
	case c.instances.count() > maxInstances:
		c.report.Errorf(in.sym.pos(),
			"the program needs more than %d instances of generics; does %s recurse without end?",
			maxInstances, in.sym.name)
	default:
		return true
	}
	c.instances.runaway = true
	return false
}

// instanceOf returns the function sym with generic arguments, which may be generic themselves.
func (c *checker) instanceOf(sym *symbol, args []*Type, site diag.Pos) *typed.Func {
	generic := c.signatureOf(sym)
	if slices.Equal(args, generic.Args) {
		if self := &sym.signature.self; self.site == 0 && (sym.signature.depth > 0 || sym.isBuiltin()) {
			self.site, self.depth = c.blame(site), max(sym.signature.depth, c.depth())
		}
		return generic
	}
	key := instanceKey{sym: sym, args: c.List(args)}
	if f := c.instances.funcs[key]; f != nil {
		return f
	}
	f, s := new(typed.Func), substitution{args: args}
	*f = *generic
	f.Symbol = &instance{sym: sym, args: args, site: c.blame(site), depth: c.depth() + 1}
	f.Args, f.Result, f.This = args, c.apply(f.Result, s), c.substVar(f.This, s)
	if f.Throws != nil {
		f.Throws = c.apply(f.Throws, s)
	}
	f.Params = make([]*typed.Var, len(generic.Params))
	for i, p := range generic.Params {
		f.Params[i] = c.substVar(p, s)
	}
	c.checkSize(site)
	c.markOpen(f)
	c.instances.funcs[key] = f
	return f
}

// callee returns the function that runs when sym is called with these generic arguments.
func (c *checker) callee(sym *symbol, args []*Type, site diag.Pos) *typed.Func {
	return c.witness(c.instanceOf(sym, args, site))
}

// Body implements typed.Checker.
func (c *checker) Body(f *typed.Func) *typed.Block {
	if f.Open != nil {
		return nil
	}
	before := c.report.ErrorCount()
	body := c.usedBody(f)
	if body != nil && isOpenEnded(f) {
		typed.Walk(body, func(n typed.Tree) bool {
			if _, ok := n.(*deferred); ok {
				c.report.Errorf(n.Pos(), "this needs the length of an array, which the call of %s does not tell",
					f.Name)
			}
			return true
		})
	}
	if in := f.Symbol.(*instance); c.report.ErrorCount() > before || c.report.Full() {
		in.body = &typed.Block{StmtAt: at(f.Pos)}
		return in.body
	}
	return body
}

// usedBody is bodyOf for a function that the program needs.
func (c *checker) usedBody(f *typed.Func) *typed.Block {
	if sig := symbolOf(f).signature; sig != nil && sig.isWaiting { // an attribute or a default has named it
		c.noteCall(symbolOf(f))
		c.catchUp()
	}
	body := c.bodyOf(f)
	for _, l := range f.Symbol.(*instance).unsupported {
		c.report.Unsupportedf(l.pos, "%s", l.what)
	}
	return body
}

// bodyOf returns the body of f, which may be generic.
func (c *checker) bodyOf(f *typed.Func) *typed.Block {
	in := f.Symbol.(*instance)
	sym := in.sym
	if in.state != pending || !sym.hasBody() && in.general == nil {
		return in.body
	}
	in.state, in.body = finished, &typed.Block{StmtAt: at(f.Pos)}
	if !c.withinBounds(in) {
		return in.body
	}
	defer c.leave(c.enter(sym.header))
	generic := &sym.signature.Func
	c.origin = nil
	if f != generic || in.site != 0 {
		c.origin = in
	}
	c.checking = in
	errors := c.report.ErrorCount()
	switch {
	case in.general != nil && c.hasCustom(sym):
		in.body = c.callGeneral(f, in.general)
	case in.general != nil:
		in.body = c.copyBody(in.general, f, nil)
	case f == generic:
		in.body = c.checkBody(f, sym.header)
	case sym.isBuiltin():
		in.body = c.checkBody(f, c.bind(sym.header, in.args))
	default:
		in.body = c.copyBody(generic, f, in.args)
	}
	in.faulty = in.faulty || c.report.ErrorCount() > errors
	return in.body
}

// copyBody returns the body of from as that of its instance or variant to.
func (c *checker) copyBody(from, to *typed.Func, args []*Type) *typed.Block {
	body := c.usedBody(from)
	if body == nil || c.report.HasErrors() {
		return &typed.Block{StmtAt: at(to.Pos)}
	}
	c.scope, c.fn = c.bind(c.scope, args), &function{witness: true}
	cp := c.newCopier(args)
	cp.vars[from.This] = to.This
	var prologue []typed.Stmt
	for i, p := range from.Params {
		own := to.Params[i]
		cp.vars[p] = own
		if c.reassigned[p] && own.Type.IsDynamic() {
			c.reassigned[own] = true
		} else if c.reassigned[p] {
			// The parameter may come to hold another type than it began with.
			local := &typed.Var{DeclHead: p.DeclHead, Type: p.Type}
			init := c.wrap(&typed.Name{Node: node(p.Pos, own.Type), Var: own}, p.Type)
			cp.vars[p] = local
			prologue = append(prologue, &typed.Declare{StmtAt: at(p.Pos), Var: local, Init: init})
		}
	}
	block := cp.block(body)
	block.Stmts = append(prologue, block.Stmts...)
	return block
}

// instantiate returns an expression with arguments for its generic parameters. A constant
// takes the position pos, unless that is zero.
func (c *checker) instantiate(x Expr, args []*Type, pos diag.Pos) Expr {
	if len(args) > 0 && !c.isBad(x) {
		x = c.newCopier(args).Expr(x)
	}
	if k, ok := x.(*typed.Const); ok && pos != 0 {
		return c.constant(pos, k.T, k.Bits)
	}
	return x
}

// isOpenEnded reports whether f has a parameter that only a variant gives a type to.
func isOpenEnded(f *typed.Func) bool {
	takesTypeOfArgument := func(p *typed.Var) bool { return p.Type.IsUnsized() || p.Type.Kind == typed.Function }
	return slices.ContainsFunc(f.Params, takesTypeOfArgument)
}

// refineCall picks the function for what is known about the operands of a call: the length
// of an array, or the type inside an interface value.
//
//	float sum(float all[]);
//	float three[3]; sum(three); // calls the variant sum(float[3])
func (c *checker) refineCall(x *typed.Call) Expr {
	if x.Func.Open != nil {
		return c.devirtualize(x)
	}
	f := x.Func
	if !symbolOf(f).hasBody() || typed.AnyGeneric(f.Args) {
		return x
	}
	var types []*Type
	for i, arg := range x.Args {
		if w, ok := arg.(*typed.Wrap); ok && f.Params[i].Dir == typed.In && !w.X.Type().IsDynamic() {
			arg = w.X
		}
		if arg.Type() == f.Params[i].Type || arg.Type().Generic {
			continue
		}
		if types == nil {
			for _, p := range f.Params {
				types = append(types, p.Type)
			}
		}
		x.Args[i], types[i] = arg, arg.Type()
	}
	if types != nil {
		x.Func = c.variant(f, types, x.At)
	}
	return x
}

// variant returns a copy of f whose parameters have more exact types.
func (c *checker) variant(f *typed.Func, types []*Type, site diag.Pos) *typed.Func {
	in := f.Symbol.(*instance)
	key := instanceKey{in.sym, c.List(f.Args), c.List(types)}
	if known := c.instances.funcs[key]; known != nil {
		return known
	}
	if in.general != nil {
		f = in.general
	}
	own := *f
	own.Symbol = &instance{sym: in.sym, args: in.args, site: c.blame(site), depth: c.depth() + 1, general: f}
	own.This, own.Params = c.substVar(f.This, substitution{}), slices.Clone(f.Params)
	for i, p := range own.Params {
		own.Params[i] = c.substVar(p, substitution{})
		own.Params[i].Type = types[i]
	}
	c.instances.funcs[key] = &own
	return &own
}
