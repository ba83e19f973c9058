package cli

import (
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/slir-lang/slir/frontend/driver/flags"
)

// A guard knows each file that a command has read or written, so that no output replaces one.
type guard struct {
	mu      sync.Mutex
	inputs  []input
	named   map[string]bool // the names among inputs
	outputs map[string]bool // by absolute path
}

type input struct {
	name    string
	info    fs.FileInfo // nil until an output asks, and if it is missing
	isAsked bool
}

func (g *guard) noteInput(name string) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.named == nil {
		g.named = map[string]bool{}
	}
	if !g.named[name] {
		g.named[name], g.inputs = true, append(g.inputs, input{name: name})
	}
}

// noteKept notes the files of a job that is up to date, as if it had run.
func (g *guard) noteKept(inputs, outputs []string) error {
	for _, name := range inputs {
		g.noteInput(name)
	}
	for _, path := range outputs {
		if err := g.claim(path, path, nil); err != nil {
			return err
		}
	}
	return nil
}

func (g *guard) inputNames() (names []string) {
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, in := range g.inputs {
		names = append(names, in.name)
	}
	return names
}

// noteStream notes the file, if any, that a shell has opened as a stream.
func (g *guard) noteStream(name string, f *os.File) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if info, err := f.Stat(); err == nil {
		g.inputs = append(g.inputs, input{name, info, true})
	}
}

// claim reserves a path, which leads to target, for one output. Old is the file that is there now, or nil.
func (g *guard) claim(path, target string, old fs.FileInfo) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	for i := 0; old != nil && i < len(g.inputs); i++ {
		in := &g.inputs[i]
		if !in.isAsked {
			in.info, _ = os.Stat(in.name)
			in.isAsked = true
		}
		if os.SameFile(old, in.info) {
			return flags.Usagef("the output %s would overwrite the input %s", path, in.name)
		}
	}
	key, _ := filepath.Abs(target)
	if g.outputs[key] {
		return flags.Usagef("two outputs would be written to %s", path)
	}
	if g.outputs == nil {
		g.outputs = map[string]bool{}
	}
	g.outputs[key] = true
	return nil
}
