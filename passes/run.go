package passes

import (
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes/internal/optimize"
)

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
	steps := make([]*step, len(names))
	for i, name := range names {
		steps[i] = lookup(name)
		if steps[i] == nil {
			return unknown(name)
		}
	}
	defer func(outer *optimize.Optimizer) { ctx.scratch = outer }(ctx.scratch)
	ctx.scratch = nil
	for first, end := 0, 0; first < len(steps) && !ctx.Diags.HasErrors(); first = end {
		if missing := missingBefore(names[first], m, names[:first]); missing != nil {
			ctx.Diags.Errorf(0, "on this module, %s must run before %s", strings.Join(missing, " and "), names[first])
			break
		}
		// Passes that each change one function can run in series on one function at a time.
		joinsSeries := func(i int) bool {
			return steps[first].module == nil && steps[i].module == nil && isInOrder(names[i], names[:i])
		}
		end = first + 1
		for end < len(steps) && joinsSeries(end) {
			end++
		}
		if err := ctx.runSeries(m, steps[first:end]); err != nil {
			return err
		}
	}
	return ctx.Diags.Err()
}

// runSeries runs one pass over the module, or several over functions. Unless somebody watches,
// those take a function at a time, while it is in the cache.
func (c *Context) runSeries(m *ir.Module, series []*step) error {
	if c.Observe == nil {
		return c.guard(m, series[0], func() error {
			c.apply(m, series, true)
			return nil
		})
	}
	for i, s := range series {
		err := c.guard(m, s, func() error {
			return c.Observe(s.pass(), m, func() { c.apply(m, series[i:i+1], i == 0) })
		})
		if err != nil || c.Diags.HasErrors() {
			return err
		}
	}
	return nil
}

// apply runs a part of a series.
func (c *Context) apply(m *ir.Module, steps []*step, isFirst bool) {
	if pass := steps[0].module; pass != nil {
		pass(m, c)
		return
	}
	if isFirst || c.scratch == nil {
		c.optimizer(m)
	}
	for _, f := range m.Funcs {
		if isFirst {
			c.scratch.Summarize(f)
		}
		for _, s := range steps {
			c.running = s.name
			if s.optimize != nil {
				s.optimize(c.scratch, f)
			} else {
				s.rewrite(f)
			}
		}
	}
}

// Passes may make this many values at a time, and this many for each that the module has. That
// stops whatever a short input makes explode, such as the copy of a huge type part by part.
const maxGrowth, growthPerValue = 1 << 20, 8

// guard does work that starts with the pass s, and turns a panic or an explosion into an error.
func (c *Context) guard(m *ir.Module, s *step, work func() error) (err error) {
	outer := c.running
	c.running = s.name
	defer func() {
		if r := recover(); r != nil {
			err = &Fault{Pass: c.running, Message: fmt.Sprint(r), Stack: string(debug.Stack())}
		}
		c.running, c.failure = outer, nil
	}()
	limit := maxGrowth
	for _, f := range m.Funcs {
		limit += growthPerValue * f.NumIDs()
	}
	if grown := m.Within(limit, func() { err = work() }); grown != nil {
		c.Diags.Errorf(grown.Pos, "%s is too large: the pass %s would add more than %d instructions",
			grown.SourceName(), c.running, limit)
	}
	if c.failure != nil {
		return c.failure
	}
	return err
}
