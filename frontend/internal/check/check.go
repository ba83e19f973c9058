package check

import (
	"fmt"
	"iter"

	"github.com/slir-lang/slir/frontend/internal/sizes"
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/frontend/internal/universe"
	"github.com/slir-lang/slir/ir/diag"
)

// A Library gives the built-in declarations.
type Library interface {
	// Lookup returns the top-level declarations with this name, or the members of a namespace
	// that go by "vk::name". It is asked once for each.
	Lookup(name string) []syntax.Decl
	// Extensions returns the extensions that declare a member with this name ("__init",
	// "__subscript", "operator()" too), or a conformance to an interface with this name.
	// The members that they add to a [__builtin] struct go by "Struct.member".
	// It returns the same tree each time that it names an extension.
	Extensions(name string) []*syntax.AggregateDecl
	// Names lists the names that Lookup knows, for suggestions.
	Names() iter.Seq[string]
}

// Options are the flags that bear on checking.
type Options struct {
	Library Library
	// OnlyReached holds back what is not supported in a function until its body is asked for,
	// so that a header's unused helpers, and other entry points, stop nothing.
	OnlyReached bool
	// Skims checks a postponed body once something calls it. Otherwise only a constant's call has that effect.
	Skims bool
	// Native16 makes HLSL's half and min-precision types 16 bits wide.
	Native16 bool
	// LegacyInit is set under -uninitialized=warning: see typed.Declare.LegacyInit.
	LegacyInit bool
	// UnscopedEnums puts the cases of Slang's enums in the scope around them.
	UnscopedEnums bool
	// NoShortCircuit makes &&, || and ?: evaluate every operand.
	NoShortCircuit bool
	// MSVCBitFields packs bit fields from the top of their storage, and by the size of their type.
	MSVCBitFields bool
	// Conformances holds the values of -conformance, each "Type:Interface" or "Type:Interface=tag".
	Conformances []string
	// Entries names the entry points that the host asks for, and Specialize holds the arguments of
	// the global generic parameters: see specialize.go.
	Entries, Specialize []string

	// Info is filled in as the checker goes, also when lowering asks for the body of a template.
	Info Info
	// Done, unless nil, makes Check give up as soon as it is closed.
	Done <-chan struct{}
}

// The two names that nearly every signature here has.
type (
	// Type is typed.Type.
	Type = typed.Type
	// Expr is typed.Expr.
	Expr = typed.Expr
)

// Bounds on what an input can ask for.
const (
	maxNesting       = 4000    // expressions, and declarations that wait for each other
	maxInstanceDepth = 256     // instances that ask for further instances
	maxInstances     = 200_000 // in all
	maxStructDepth   = 256     // structs in structs, or derived from one another
	maxFields        = 1 << 16 // of a struct, with those of the structs in it
	maxElements      = 1 << 20 // that a list or cast spells out one by one
)

// Check checks the files, and the modules that they import. The program is fit to be
// lowered only if no error has been reported. It is nil if Options.Done has cut the work short.
func Check(files []*syntax.File, diags *diag.List, opts Options) *typed.Program {
	if opts.Done != nil {
		defer absorbCancel()
	}
	c := newChecker(diags, opts)
	for _, f := range files {
		c.prog.Files = append(c.prog.Files, f)
		c.decls.addFile(f).root = true
	}
	for _, f := range files {
		c.declareFile(c.decls.files[f])
	}
	if len(files) > 0 {
		c.decls.prelude.lang = files[0].Lang
	}
	c.attachDefinitions()
	for i := 0; i < len(c.decls.declared) && !diags.Full(); i++ {
		c.validate(c.decls.declared[i])
	}
	c.catchUp()
	if len(files) > 0 && !diags.HasErrors() {
		c.registerConformances(c.decls.files[files[0]])
		c.specializeEntries(c.decls.files[files[0]])
	}
	c.opts.Done = nil // nothing would absorb the panic while lowering asks its questions
	return c.prog
}

// A checker checks one compilation. It lives on after Check, to answer what lowering asks.
type checker struct {
	context
	universe.Universe
	opts   Options
	report *diag.List // where errors go, unless the context is speculative
	prog   *typed.Program

	decls        declarations
	extensions   extensionIndex
	instances    instanceTable
	conformances conformanceTable
	structs      structTable
	derivatives  derivativeTable
	sizes        sizes.Measurer
	// reassigned holds the variables of interface types that may come to hold another type.
	reassigned map[*typed.Var]bool

	underWay  underWay
	postponed postponed
}

// underWay is what the checker is in the middle of. Unlike a context, it stays in force while
// another declaration is resolved on demand.
type underWay struct {
	nesting   int         // see descend
	expanding []expanding // the expand expressions around this one, outermost first
	nonempty  []*Type     // the packs that a __packBranch around here has tested
	// converting is set while a constructor is tried as a conversion, of which there is one at most.
	converting bool
}

// postponed holds what can be checked only after all the declarations have been.
type postponed struct {
	containers []container
	overrides  []*symbol // the methods that are marked override
	bodies     []*symbol // see noteCall
}

// A context is the place in the program from which the checker looks at it.
type context struct {
	scope *scope
	fn    *function // nil outside bodies
	diags *diag.List
	// origin is the instance whose body is being made, if any.
	origin *instance
	// checking is the function whose body is being checked, if any.
	checking *instance
	focus    focus
}

func newChecker(diags *diag.List, opts Options) *checker {
	c := &checker{
		Universe:     universe.New(),
		opts:         opts,
		report:       diags,
		decls:        newDeclarations(),
		instances:    newInstanceTable(),
		conformances: newConformanceTable(),
		structs:      newStructTable(),
		reassigned:   map[*typed.Var]bool{},
	}
	c.context = context{scope: c.decls.prelude.scope, diags: diags}
	c.prog = &typed.Program{Checker: c}
	c.sizes.Structs = c
	return c
}

// enter moves to the scope of a declaration, to resolve it on demand. The caller gives the
// result to leave.
func (c *checker) enter(s *scope) context {
	saved := c.context
	c.context = context{scope: s, diags: c.report, origin: saved.origin}
	if s.tentative {
		c.diags = saved.diags
	}
	return saved
}

func (c *checker) leave(saved context) { c.context = saved }

func (c *checker) inPrelude() bool { return c.scope.file.builtin }

// isAsWritten reports whether the code at hand is the user's, and not an instance of it. What only
// an instance makes odd, such as a shift by N where N is 32, deserves no complaint.
func (c *checker) isAsWritten() bool { return c.origin == nil && !c.inPrelude() }

// attempt runs try without reporting, and returns the first error that it met, or nil.
func (c *checker) attempt(try func()) *diag.Diagnostic {
	saved, muted := c.diags, &diag.List{}
	c.diags = muted
	try()
	c.diags = saved
	for _, d := range muted.All() {
		if d.Severity == diag.Error {
			return d
		}
	}
	return nil
}

// descend counts a level of recursion on the input. If it succeeds, the caller ends with ascend.
func (c *checker) descend(pos diag.Pos) bool {
	c.pollCancel()
	if c.underWay.nesting >= maxNesting {
		if !c.report.HasErrors() {
			c.report.Errorf(pos, "expressions and the declarations that they need nest more than %d deep", maxNesting)
		}
		return false
	}
	c.underWay.nesting++
	return true
}

func (c *checker) ascend() { c.underWay.nesting-- }

// blame returns the place to report an error at: the user's call, if pos is in the prelude.
func (c *checker) blame(pos diag.Pos) diag.Pos {
	if c.inPrelude() && c.origin != nil && c.origin.site != 0 {
		return c.origin.site
	}
	return pos
}

func (c *checker) errorf(pos diag.Pos, format string, args ...any) *diag.Diagnostic {
	at := c.blame(pos)
	d := c.diags.Errorf(at, format, args...)
	c.underline(d, at)
	if c.origin != nil && c.origin.site != 0 && c.origin.site != at {
		d.Notef(c.origin.site, "in the instance of %s that is needed here", c.origin.sym.name)
	}
	return d
}

func (c *checker) warnf(pos diag.Pos, code, format string, args ...any) {
	if !c.inPrelude() {
		c.underline(c.diags.Warnf(pos, code, format, args...), pos)
	}
}

// fail reports an error, and returns the operand that absorbs those which would follow from it.
func (c *checker) fail(pos diag.Pos, format string, args ...any) Expr {
	c.errorf(pos, format, args...)
	return c.bad(pos)
}

func (c *checker) failType(pos diag.Pos, format string, args ...any) *Type {
	c.errorf(pos, format, args...)
	return c.Invalid
}

func (c *checker) unsupported(pos diag.Pos, format string, args ...any) Expr {
	if c.opts.OnlyReached && !c.isSpeculative() && c.checking != nil {
		use := unsupportedUse{c.blame(pos), fmt.Sprintf(format, args...)}
		c.checking.unsupported = append(c.checking.unsupported, use)
	} else {
		c.diags.Unsupportedf(c.blame(pos), format, args...)
	}
	return c.bad(pos)
}
