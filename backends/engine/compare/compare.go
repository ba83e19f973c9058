// Package compare runs two compute shaders on the same inputs, and finds the first result that differs.
//
// The two get the same bytes, as they would from one host. Their resources are paired by name, or else by binding
// (pair.go), and what the user has not bound is made from a seed (generate.go). Once a number differs, each shader
// runs again under the sanitizer, which tells who wrote it.
package compare

import (
	"context"
	"fmt"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A Shader is one side of a comparison.
type Shader struct {
	Name   string // for messages
	Module *ir.Module
	Entry  string // may be empty if the module has just one
}

// Options say what the inputs are, and what counts as the same.
type Options struct {
	// Binds holds what the user binds: each is given the set of the first shader that has its path.
	Binds []Bind
	Seed  int
	// Launch says how each run goes. Its Entry, Threads and Output are not used.
	Launch launch.Options
	// Tolerance lets floats differ by this share of their size, or of 1 if that is more.
	Tolerance float64
}

// A Bind gives a resource, or a part of one, its value.
type Bind struct {
	Path string
	Put  func(*bind.Set) error
}

// A Report is the outcome of a comparison.
type Report struct {
	Numbers  int // that were compared
	Changed  int // of those, the ones that a shader has changed
	Near     int // the floats that differ within the tolerance
	Differ   int
	First    *Difference // nil if the shaders agree
	Warnings []string
}

// A Difference is a result on which the shaders disagree.
type Difference struct {
	Path  string // as in "particles[3].position.x"
	Sides [2]Outcome
}

// An Outcome is what one shader made of a result.
type Outcome struct {
	Value string
	// Who is the invocation that wrote it last, and At its line. Who is empty if none did, or if that is not known.
	Who       string
	At        diag.Position
	IsWritten bool
	// Fault is the first undefined behaviour of the run, which may be the cause, or nil.
	Fault *diag.Diagnostic
}

type comparison struct {
	Options
	Report
	shaders [2]Shader
	pairs   []*pair
	inputs  [2]*bind.Set // which no run changes
}

// Run compares two shaders. It leaves their modules as they are.
func Run(ctx context.Context, shaders [2]Shader, opts Options) (*Report, error) {
	c := &comparison{Options: opts, shaders: shaders}
	c.Launch.Threads = 1 // so that the order of atomics cannot vary
	if err := c.pairResources(); err != nil {
		return nil, err
	}
	if err := c.bindInputs(); err != nil {
		return nil, err
	}
	var results [2]*bind.Set
	var printed [2]strings.Builder
	for i := range shaders {
		how := c.Launch
		results[i], how.Output = c.inputs[i].Clone(), &printed[i]
		if err := c.run(ctx, i, results[i], how); err != nil {
			return nil, err
		}
	}
	if at := c.judge(results); at != nil {
		for i := range shaders {
			c.explain(ctx, i, at, &c.First.Sides[i])
		}
	}
	c.judgeText(printed[0].String(), printed[1].String())
	return &c.Report, nil
}

func (c *comparison) run(ctx context.Context, side int, set *bind.Set, how launch.Options) error {
	how.Entry = c.shaders[side].Entry
	err := launch.Run(ctx, c.shaders[side].Module, set, how)
	if _, isDiagnosed := err.(diag.Diagnostics); err == nil || isDiagnosed || launch.HasResults(err) {
		return err
	}
	return fmt.Errorf("%s: %w", c.shaders[side].Name, err)
}

// A spot is a byte of a result.
type spot struct {
	*pair
	member, offset int
}

func (s *spot) in(set *bind.Set, side int) *engine.Resource {
	return set.Resources[s.names[side]].Members()[s.member]
}

// explain runs a shader again, to see who wrote a spot. If the sanitizer cannot run it, that stays unknown.
func (c *comparison) explain(ctx context.Context, side int, at *spot, o *Outcome) {
	if at.globals[side] == nil {
		o.IsWritten = false
		return
	}
	set, how := c.inputs[side].Clone(), c.Launch
	probe := &interp.Probe{Data: at.in(set, side).Data, Offset: at.offset}
	how.Engine, how.Warn = interp.Engine{Sanitize: &interp.Checks{Probe: probe}}, nil
	err := c.run(ctx, side, set, how)
	if findings, isFaulty := err.(launch.Findings); isFaulty {
		o.Fault = findings.Diagnostics[0]
	}
	o.Who, o.At, o.IsWritten = probe.Who, probe.At, probe.Who != "" || !launch.HasResults(err)
}

func (c *comparison) warn(format string, args ...any) {
	c.Warnings = append(c.Warnings, fmt.Sprintf(format, args...))
}
