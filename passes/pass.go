// Package passes checks, optimizes and legalizes the IR.
//
// A pass is a named function over a module. Run runs passes by name; Diagnostics and
// Optimization name those of a normal compilation. Register adds a pass of your own.
package passes

import (
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes/internal/optimize"
)

// A Pass reads or changes a valid module, and leaves it valid.
type Pass struct {
	Name string
	Doc  string // one line
	Run  func(*ir.Module, *Context)
}

// Options are the settings that passes read.
type Options struct {
	Level                  int  // of optimization: 0, 1 or 2
	ZeroInitialize         bool // local variables start as zero
	UninitializedAsWarning bool // reading what no path wrote is a warning, not an error
}

// A Context is what passes share. The zero Context is ready for use.
type Context struct {
	Options
	// Diags receives mistakes in the input. If it is nil, Run makes one.
	Diags *diag.List
	// Remark, if set, hears the decisions that passes take.
	Remark func(Remark)
	// Observe, if set, is called in place of each pass, and calls run to run it. An error
	// that it returns stops the pipeline.
	Observe func(p *Pass, m *ir.Module, run func()) error

	running *Pass
	failure error
}

// A Remark explains a decision, such as why a call was or was not inlined.
type Remark struct {
	Pass    string
	Pos     diag.Pos
	Message string
}

// Remarkf passes a remark of the running pass to c.Remark, if that is set.
func (c *Context) Remarkf(pos diag.Pos, format string, args ...any) {
	if c.Remark != nil {
		c.Remark(Remark{c.running.Name, pos, fmt.Sprintf(format, args...)})
	}
}

// remarks returns Remarkf, or nil if nobody listens.
func (c *Context) remarks() optimize.Remarkf {
	if c.Remark == nil {
		return nil
	}
	return c.Remarkf
}

// Fail makes Run return err after the running pass. It is for failures that are no mistake
// in the input; those go to Diags.
func (c *Context) Fail(err error) {
	if c.failure == nil {
		c.failure = err
	}
}

// A Fault is the error of a pass that panicked.
type Fault struct {
	Pass    string
	Message string
	Stack   string
}

func (f *Fault) Error() string { return "internal fault in pass " + f.Pass + ": " + f.Message }

// Run runs the named passes in order; ctx may be nil. It stops once ctx.Diags holds an
// error, and then returns the diag.Diagnostics. If a pass panics, it returns a *Fault, and
// the module is unusable. If a name is unknown, it runs nothing. It is an error for a pass
// of legalization to come before one that it depends on.
func Run(m *ir.Module, ctx *Context, names ...string) error {
	if ctx == nil {
		ctx = &Context{}
	}
	if ctx.Diags == nil {
		ctx.Diags = &diag.List{Files: m.Files}
	}
	for _, name := range names {
		if Lookup(name) == nil {
			return unknown(name)
		}
	}
	for i, name := range names {
		if missing := missingBefore(name, m, names[:i]); missing != nil && !ctx.Diags.HasErrors() {
			ctx.Diags.Errorf(0, "on this module, %s must run before %s", strings.Join(missing, " and "), name)
		}
		if ctx.Diags.HasErrors() {
			break
		}
		if err := ctx.run(Lookup(name), m); err != nil {
			return err
		}
	}
	return ctx.Diags.Err()
}

// One pass may make this many values, and this many for each that the module has. That stops
// whatever a short input makes explode, such as the copy of a huge type part by part.
const maxGrowth, growthPerValue = 1 << 20, 8

func (c *Context) run(p *Pass, m *ir.Module) (err error) {
	outer := c.running
	c.running = p
	defer func() {
		if r := recover(); r != nil {
			err = &Fault{Pass: p.Name, Message: fmt.Sprint(r), Stack: string(debug.Stack())}
		}
		c.running, c.failure = outer, nil
	}()
	limit := maxGrowth
	for _, f := range m.Funcs {
		limit += growthPerValue * f.NumIDs()
	}
	grown := m.Within(limit, func() {
		if c.Observe == nil {
			p.Run(m, c)
		} else {
			err = c.Observe(p, m, func() { p.Run(m, c) })
		}
	})
	if grown != nil {
		c.Diags.Errorf(grown.Pos, "%s is too large: the pass %s would add more than %d instructions", grown.SourceName(), p.Name, limit)
	}
	if c.failure != nil {
		return c.failure
	}
	return err
}
