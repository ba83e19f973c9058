package passes

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// registered holds the passes of other modules.
var registered struct {
	sync.RWMutex
	steps []step
}

// Register makes a pass known by its name. It panics if the name is taken or the pass is
// incomplete, so call it once, from init or main.
func Register(p Pass) {
	registered.Lock()
	defer registered.Unlock()
	if p.Name == "" || p.Run == nil || strings.ContainsAny(p.Name, ", ") {
		panic(fmt.Sprintf("passes: %q needs a Run function and a name without commas or spaces", p.Name))
	}
	if find(p.Name) != nil {
		panic(fmt.Sprintf("passes: the name %q is taken", p.Name))
	}
	registered.steps = append(registered.steps, step{name: p.Name, doc: p.Doc, module: verified(p)})
}

// verified checks what a pass leaves, since a later pass would take its mistake for the shader's.
func verified(p Pass) func(*ir.Module, *Context) {
	return func(m *ir.Module, c *Context) {
		p.Run(m, c)
		if c.Diags != nil && c.Diags.HasErrors() {
			return
		}
		if err := Verify(m, p.Name); err != nil {
			c.Fail(err)
		}
	}
}

// Verify returns a *Fault that blames a pass, if m is invalid.
func Verify(m *ir.Module, pass string) error {
	if bad, ok := errors.AsType[*ir.VerifyError](ir.Verify(m)); ok {
		return &Fault{Pass: pass, Message: m.Files.Position(bad.Pos).
			String() + ": invalid IR: " + bad.Error(), Err: bad}
	}
	return nil
}

// Lookup returns the pass with this name, or nil.
func Lookup(name string) *Pass {
	if s := lookup(name); s != nil {
		return s.pass()
	}
	return nil
}

// All returns slir's own passes, and then the registered ones.
func All() (all []Pass) {
	registered.RLock()
	defer registered.RUnlock()
	for _, s := range slices.Concat(builtin, registered.steps) {
		all = append(all, *s.pass())
	}
	return all
}

func (s *step) pass() *Pass {
	return &Pass{s.name, s.doc, func(m *ir.Module, c *Context) { c.apply(m, []*step{s}, true) }}
}

func lookup(name string) *step {
	registered.RLock()
	defer registered.RUnlock()
	return find(name)
}

// find is lookup for a caller that holds the lock.
func find(name string) *step {
	for _, steps := range [...][]step{builtin, registered.steps} {
		for i := range steps {
			if steps[i].name == name {
				return &steps[i]
			}
		}
	}
	return nil
}

func unknown(name string) error {
	var names []string
	for _, p := range All() {
		names = append(names, p.Name)
	}
	return fmt.Errorf("unknown pass %q%s", name, diag.Suggest(name, slices.Values(names)))
}
