// Package twins compiles only once the permutations that differ in macros which their source never looks at.
//
// In a cross product most do: a shader that reads SHADOW_FILTER only under #if SHADOWS has, without shadows, the
// same code for every filter. Two compilations go the same way until they look at a macro whose values differ.
// So if all that one has looked at are the same in another, that is all which the other would look at.
package twins

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/ir"
)

// A Memory holds the latest results. The zero value is ready, and safe for concurrent use.
type Memory struct {
	mu      sync.Mutex
	results []*result // the oldest first
	size    int       // of their code
}

// Bounds of a Memory.
const mostResults, mostBytes = 1024, 16 << 20

type result struct {
	family string   // all that bears on it but the values of macros
	seen   []string // by their place among the macros: each that it has looked at, and else ""
	looks  []string // see Options.OnLook
	*slir.Output
}

// Compile is slir.Compile for sources in files, which do not change. The result must not be changed either.
func (m *Memory) Compile(opts *slir.Options, sources []slir.Source) (*slir.Output, error) {
	family := familyOf(*opts, sources)
	r := m.find(family, opts.Defines)
	if r == nil {
		r = &result{family: family, seen: make([]string, len(opts.Defines))}
		if err := r.compile(*opts, sources); err != nil {
			return nil, err
		}
		m.add(r)
	}
	for _, path := range r.looks {
		opts.OnLook(path)
	}
	return r.Output, nil
}

func (r *result) compile(opts slir.Options, sources []slir.Source) (err error) {
	opts.OnLook = func(path string) { r.looks = append(r.looks, path) }
	opts.OnMacro = func(name string) {
		for i, d := range opts.Defines {
			if nameOf(d) == name {
				r.seen[i] = d
			}
		}
	}
	r.Output, err = slir.Compile(&opts, sources...)
	return err
}

func nameOf(define string) string {
	name, _, _ := strings.Cut(define, "=")
	return name
}

// isPlain reports whether a definition gives a name a value that cannot be at fault itself.
func isPlain(define string) bool {
	const wordy = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"
	name, value, _ := strings.Cut(define, "=")
	return strings.Trim(name, wordy) == "" && strings.Trim(value, wordy+".-") == ""
}

func familyOf(opts slir.Options, sources []slir.Source) string {
	names := make([]string, len(opts.Defines))
	for i, d := range opts.Defines {
		names[i] = d
		if isPlain(d) {
			names[i] = nameOf(d)
		}
	}
	bindings := []*ir.Binding{opts.GlobalsBinding, opts.ResourceHeap, opts.SamplerHeap, opts.CounterHeap}
	described, _ := json.Marshal(bindings) // they are numbers; fmt would print their addresses
	opts.GlobalsBinding, opts.ResourceHeap, opts.SamplerHeap, opts.CounterHeap = nil, nil, nil, nil
	opts.Defines, opts.OnRead, opts.OnLook, opts.Cache = names, nil, nil, nil
	return fmt.Sprintf("%#v %s %#v", opts, described, sources)
}

func (m *Memory) find(family string, defines []string) *result {
	m.mu.Lock()
	defer m.mu.Unlock()
	agrees := func(seen, d string) bool { return seen == "" || seen == d }
	for _, r := range slices.Backward(m.results) {
		if slices.EqualFunc(r.seen, defines, agrees) && r.family == family {
			return r
		}
	}
	return nil
}

func (m *Memory) add(r *result) {
	if !slices.Contains(r.seen, "") {
		return // it can have no twin
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.results, m.size = append(m.results, r), m.size+len(r.Code)
	for len(m.results) > mostResults || m.size > mostBytes {
		m.size -= len(m.results[0].Code)
		m.results = slices.Delete(m.results, 0, 1)
	}
}
