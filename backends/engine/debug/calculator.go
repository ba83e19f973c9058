package debug

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// calculatorSource takes the fields of the operands, and a formula.
const calculatorSource = `struct SlirOperands { int none; %s}
StructuredBuffer<SlirOperands> slirCases;
[numthreads(1, 1, 1)] void slirCalculate(uint3 slirCase : SV_GroupID) {
    let slirOperands = slirCases[slirCase.x];
    let slirResult = (
%s
    );
}`

// A calculator is a shader that computes a formula, in one workgroup for each case of its operands. It observes
// itself to get the results, which may be of any type.
type calculator struct {
	program engine.Program
	cases   *ir.Type // of the buffer
	debug   *ir.Debug
	results []Value
}

// calculators holds them by their source, since the condition of a breakpoint is computed again and again.
type calculators map[string]*calculator

// calculate computes a formula n times. Each operand has a value for each time.
func (all calculators) calculate(formula string, operands [][]Value, n int) ([]Value, error) {
	fields := ""
	for i, values := range operands {
		fields += fmt.Sprintf("%s _%d; ", bind.TypeName(values[0].shape), i)
	}
	source := fmt.Sprintf(calculatorSource, fields, formula)
	if all[source] == nil {
		c, err := newCalculator(source)
		if found, ok := errors.AsType[diag.Diagnostics](err); ok {
			return nil, errors.New(found[0].Message) // its place is in no text of the user's
		} else if err != nil {
			return nil, err
		}
		all[source] = c
	}
	return all[source].run(operands, n)
}

func newCalculator(source string) (*calculator, error) {
	opts := &slir.Options{Level: slir.O0, DisabledWarnings: []string{"all"}}
	opts.DebugLocals = true
	shader, err := slir.Load(opts, slir.Source{Name: "watch.slang", Text: []byte(source)})
	if err != nil {
		return nil, err
	}
	c := &calculator{cases: shader.Module.Globals[0].Handle().Elem}
	observed := interp.Engine{Sanitize: &interp.Checks{Silent: true}, Observer: c}
	c.program, err = observed.Load(shader.Module, engine.Options{})
	return c, err
}

func (c *calculator) run(operands [][]Value, n int) ([]Value, error) {
	cases := bind.Value{Type: c.cases, Data: make([]byte, n*c.cases.Stride())}
	states := make([]interp.State, n)
	for i := range n {
		numbers := cases.Part(i).Numbers()[1:]
		for _, values := range operands {
			values[i].eachNumber(func(x Value) bool {
				numbers[0].SetBits(x.bits)
				numbers, states[i] = numbers[1:], max(states[i], x.state)
				return true
			})
		}
	}
	const patience = 2 * time.Second
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	c.results = nil
	bound := map[string]*engine.Resource{"slirCases": {Data: cases.Data}}
	if err := c.program.Run(ctx, &engine.Dispatch{Groups: [3]int{n, 1, 1}, Resources: bound}); err != nil {
		return nil, err
	} else if len(c.results) != n {
		return nil, errors.New("the expression has no value to show")
	}
	for i := range n {
		c.results[i] = c.results[i].kept(states[i])
	}
	return c.results, nil
}

func (c *calculator) Mark(entry *ir.Func) interp.Listener {
	c.debug = entry.Module.Debug
	return c
}

func (c *calculator) Reach(g interp.Gang, op *ir.Value) {
	for _, l := range g.Active() {
		if c.debug.Locals[op.Imm].Name == "slirResult" {
			c.results = append(c.results, fromDatum(g.Operand(op, l)).kept(interp.Defined))
		}
	}
}

func (*calculator) Start(*engine.Dispatch)                 {}
func (*calculator) Fault(interp.Gang, interp.Lane, string) {}
func (*calculator) End()                                   {}
