// Package spirv reads a module of SPIR-V for Vulkan into the IR.
//
// It first cuts the words into instructions, by the grammar (decode.go), and notes what the module declares
// (declare.go). Then it translates each entry point, and each function when the first call reaches it.
//
// Three things differ between the two forms.
//
//   - Control flow. SPIR-V has blocks and jumps, and the IR has regions. The merge instructions say where
//     constructs end (flow.go, structure.go). A value that is used outside its region passes through a
//     variable (scope.go).
//   - Addresses. A pointer stays a variable and a list of indices until something is read or written there
//     (pointer.go), since the IR may hold that variable in another shape.
//   - Inputs and outputs. They are globals in SPIR-V, and parameters in the IR (varyings.go).
//
// The first thing that is damaged, or whose meaning the IR cannot keep, ends the reading.
package spirv

import (
	"errors"
	"fmt"
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// MaxSize is the most bytes that a module may have.
const MaxSize = 64 << 20

// These bound what a small module can make of itself.
const (
	maxDepth         = 600 // of constructs and calls together, and of types
	maxFields        = 1 << 16
	baseValues       = 1 << 20
	valuesForOneWord = 8
)

// Options steer the reading.
type Options struct {
	// Wants chooses among the entry points. Nil takes all.
	Wants func(name string, stage ir.Stage) bool
	// ForSPIRV keeps an instruction for which the IR has no op as inline SPIR-V, beside its formula.
	ForSPIRV bool
}

// A Dialect is what a module asks of the device, and so what a rewritten one may ask.
type Dialect struct {
	Minor             int // of SPIR-V 1
	VulkanMemoryModel bool
	Extensions        []string
}

// A reader holds what is known of the module as a whole.
type reader struct {
	name    string
	opts    Options
	diags   *diag.List
	m       *ir.Module
	dialect Dialect

	code  []instruction
	defs  []int32      // by id: one more than the place in code of the instruction that defines it
	at    *instruction // the one being read, for messages
	depth int

	declarations
	lines
	types     map[id]*dataType
	plain     plainTypes
	constants map[id]*ir.Value
	variables map[id]*variable
}

// stop unwinds the reading, once an error has been reported.
type stop struct{}

// Read returns the IR of a module, or nil if it reported an error to diags.
func Read(name string, data []byte, opts Options, diags *diag.List) (m *ir.Module, dialect Dialect) {
	r := &reader{
		name: name, opts: opts, diags: diags, m: ir.NewModule(diags.Files),
		types: map[id]*dataType{}, constants: map[id]*ir.Value{}, variables: map[id]*variable{},
	}
	r.plain = plainTypes{r, &r.m.Types, map[*dataType]*ir.Type{}}
	defer func() {
		if p := recover(); p != nil && p != (stop{}) {
			panic(p)
		}
	}()
	r.decode(data)
	r.declare()
	r.declareGlobals()
	limit := baseValues + valuesForOneWord*len(data)/4
	if r.m.Within(limit, r.readEntries) != nil {
		r.fail("the module grows past the limit of %d instructions", limit)
	}
	r.markComparisons()
	r.verify()
	return r.m, r.dialect
}

// verify leaves the rules of types to the IR, whose own are about the same.
func (r *reader) verify() {
	var breach *ir.VerifyError
	if errors.As(ir.Verify(r.m), &breach) {
		r.at = nil
		r.report(r.diags.Errorf(breach.Pos, "invalid SPIR-V: %v", breach))
	}
}

// need demands something that holds in every valid module.
func (r *reader) need(ok bool, problem string) {
	if !ok {
		r.invalid("%s", problem)
	}
}

func (r *reader) invalid(format string, args ...any) { r.fail("invalid SPIR-V: "+format, args...) }

func (r *reader) fail(format string, args ...any) {
	where := ""
	if r.at != nil {
		where = fmt.Sprintf(" (%s at byte %d)", opName(r.at.op), 4*r.at.offset)
	}
	r.report(r.diags.Errorf(r.pos(), "%s%s", fmt.Sprintf(format, args...), where))
}

func (r *reader) unsupported(format string, args ...any) {
	r.report(r.diags.Unsupportedf(r.pos(), format+" in SPIR-V input", args...))
}

// report ends the reading. An error that has no line names the module.
func (r *reader) report(d *diag.Diagnostic) {
	if d != nil && d.File == "" {
		d.File = r.name
	}
	panic(stop{})
}

func (r *reader) pos() diag.Pos {
	if r.at == nil {
		return 0
	}
	return r.at.pos
}

// nest counts one level of recursion, until the function that it returns is called.
func (r *reader) nest() (leave func()) {
	r.depth++
	if r.depth > maxDepth {
		r.fail("constructs, calls or constants nest deeper than the limit of %d", maxDepth)
	}
	return func() { r.depth-- }
}

// isAmong reports whether x is one of the others.
func isAmong[T comparable](x T, others ...T) bool { return slices.Contains(others, x) }
