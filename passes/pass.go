// Package passes checks, optimizes and legalizes the IR.
//
// A pass is a named function over a module. Run runs passes by name; Diagnostics and
// Optimization name those of a normal compilation. Register adds a pass of your own.
package passes

import (
	"fmt"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/layout"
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
	// Observe, if set, is called in place of each pass, and calls run to run it. It must not
	// change the module itself. An error that it returns stops the pipeline.
	Observe func(p *Pass, m *ir.Module, run func()) error
	// Images is what an engine knows of the images and samplers that will be bound, by the name of their global.
	// The pass lower-images makes code for just those. If it is nil, the code is for a host in C.
	Images map[string]layout.Bound

	running string
	scratch *optimize.Optimizer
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
		c.Remark(Remark{c.running, pos, fmt.Sprintf(format, args...)})
	}
}

// remarks returns Remarkf, or nil if nobody listens.
func (c *Context) remarks() func(diag.Pos, string, ...any) {
	if c.Remark == nil {
		return nil
	}
	return c.Remarkf
}

// optimizer returns the Optimizer, ready for m as it is now.
func (c *Context) optimizer(m *ir.Module) *optimize.Optimizer {
	if c.scratch == nil {
		c.scratch = &optimize.Optimizer{Remarkf: c.remarks()}
	}
	c.scratch.Start(m)
	return c.scratch
}

// Fail makes Run return err after the running pass. It is for failures that are no mistake
// in the input; those go to Diags.
func (c *Context) Fail(err error) {
	if c.failure == nil {
		c.failure = err
	}
}

// A Fault is the error of a pass that panicked, or that left invalid IR.
type Fault struct {
	Pass    string
	Message string
	Stack   string
	Err     error // the cause, if that is an error
}

func (f *Fault) Unwrap() error { return f.Err }

func (f *Fault) Error() string { return "internal fault in pass " + f.Pass + ": " + f.Message }
