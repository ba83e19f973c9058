// Package reduce shrinks a module while it keeps some property, such as crashing a compiler.
//
// Run works on copies. It drops unused functions and globals, and then tries each edit, such as putting
// zero in the place of an instruction, on ever shorter runs of instructions. A copy is kept if it is
// valid, smaller, and passes the Test. This repeats until a whole round gains nothing.
//
// A Command is the usual Test: another program, which must go on failing.
package reduce

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/text"
	"github.com/slir-lang/slir/passes"
)

// A Test reports whether IR text still has the property. Its error ends the search.
type Test func(candidate []byte) (bool, error)

type reducer struct {
	test  Test
	best  *ir.Module
	text  []byte
	size  int
	tried map[string]bool
	err   error
}

// Run returns the text of the smallest module that it finds, and the test's error if that ended
// the search. The module m has the property, and stays as it is. Only valid modules are tested.
func Run(m *ir.Module, test Test) ([]byte, error) {
	r := &reducer{test: test, best: m, text: text.Print(m, text.Options{}), size: size(m), tried: map[string]bool{}}
	for before := r.size + 1; r.size < before && r.err == nil; {
		before = r.size
		r.shrinkModule()
		for _, e := range edits {
			r.apply(e)
		}
	}
	return r.text, r.err
}

// size falls with each useful edit, so the search ends.
func size(m *ir.Module) int {
	n := len(m.Globals)
	for _, f := range m.Funcs {
		n += 1 + len(f.Params)
		f.Walk(func(v *ir.Value) { n += 1 + len(v.Args) })
	}
	return n
}

// try changes a copy of the best module, and keeps it if it is smaller and has the property.
func (r *reducer) try(change func(*ir.Module)) bool {
	if r.err != nil {
		return false
	}
	m := r.best.Clone()
	change(m)
	if size(m) >= r.size || ir.Verify(m) != nil {
		return false
	}
	candidate := text.Print(m, text.Options{})
	if r.tried[string(candidate)] {
		return false
	}
	r.tried[string(candidate)] = true
	kept, err := r.test(candidate)
	r.err = err
	if kept && err == nil {
		r.best, r.text, r.size = m, candidate, size(m)
	}
	return kept
}

func (r *reducer) shrinkModule() {
	r.try(func(m *ir.Module) { dropUnused(m, func(int) bool { return true }) })
	for i := len(r.best.Funcs) + len(r.best.Globals) - 1; i >= 0; i-- {
		r.try(func(m *ir.Module) { dropUnused(m, func(k int) bool { return k == i }) })
	}
	// These shrink what no edit can. The fault may lie in one of them, so any may fail.
	for _, name := range []string{"dead-params", "inline", "split", "promote"} {
		if m := r.best.Clone(); passes.Run(m, nil, name, "verify") == nil {
			r.try(func(m *ir.Module) { passes.Run(m, nil, name) })
		}
	}
}

// apply tries an edit on runs of instructions, from the last to the first: long runs, then short ones.
func (r *reducer) apply(e edit) {
	for run := len(instructions(r.best)); run > 0 && r.err == nil; run /= 2 {
		for end := len(instructions(r.best)); end > 0; end -= run {
			r.try(func(m *ir.Module) {
				all, chosen := instructions(m), map[*ir.Value]bool{}
				for i := max(end-run, 0); i < min(end, len(all)); i++ {
					chosen[all[i]] = true
				}
				for _, f := range m.Funcs {
					e.rewrite(f, chosen)
				}
			})
		}
	}
}

func instructions(m *ir.Module) (all []*ir.Value) {
	for _, f := range m.Funcs {
		f.Walk(func(v *ir.Value) { all = append(all, v) })
	}
	return all
}
