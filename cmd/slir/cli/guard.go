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
	outputs map[string]bool // by absolute path
}

type input struct {
	name string
	info fs.FileInfo // nil until an output asks
}

func (g *guard) noteInput(name string) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.inputs = append(g.inputs, input{name: name})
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
		g.inputs = append(g.inputs, input{name, info})
	}
}

// claim reserves a path, which leads to target, for one output. Old is the file that is there now, or nil.
func (g *guard) claim(path, target string, old fs.FileInfo) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	for i := 0; old != nil && i < len(g.inputs); i++ {
		in := &g.inputs[i]
		if in.info == nil {
			in.info, _ = os.Stat(in.name)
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
