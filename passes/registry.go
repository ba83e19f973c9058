package passes

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/slir-lang/slir/ir/diag"
)

// registered holds the passes of other modules.
var registered struct {
	sync.RWMutex
	passes []*Pass
}

// Register makes a pass known by its name. It panics if the name is taken or the pass is
// incomplete, so call it once, from init or main.
func Register(p Pass) {
	registered.Lock()
	defer registered.Unlock()
	if p.Name == "" || p.Run == nil || strings.ContainsAny(p.Name, ", ") {
		panic(fmt.Sprintf("passes: %q needs a Run function and a name without commas or spaces", p.Name))
	}
	if lookupBuiltin(p.Name) != nil || lookupRegistered(p.Name) != nil {
		panic(fmt.Sprintf("passes: the name %q is taken", p.Name))
	}
	registered.passes = append(registered.passes, &p)
}

// Lookup returns the pass with this name, or nil. The caller must not change it.
func Lookup(name string) *Pass {
	if p := lookupBuiltin(name); p != nil {
		return p
	}
	registered.RLock()
	defer registered.RUnlock()
	return lookupRegistered(name)
}

func lookupBuiltin(name string) *Pass {
	for i := range builtin {
		if builtin[i].Name == name {
			return &builtin[i]
		}
	}
	return nil
}

func lookupRegistered(name string) *Pass {
	for _, p := range registered.passes {
		if p.Name == name {
			return p
		}
	}
	return nil
}

// All returns slir's own passes, and then the registered ones.
func All() []Pass {
	registered.RLock()
	defer registered.RUnlock()
	all := slices.Clone(builtin)
	for _, p := range registered.passes {
		all = append(all, *p)
	}
	return all
}

func unknown(name string) error {
	var names []string
	for _, p := range All() {
		names = append(names, p.Name)
	}
	return fmt.Errorf("unknown pass %q%s", name, diag.Suggest(name, slices.Values(names)))
}
