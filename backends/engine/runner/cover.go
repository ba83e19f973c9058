package runner

import (
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/slir-lang/slir/backends/engine/cost"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
	"github.com/slir-lang/slir/ir/diag"
)

// A Coverage counts how often invocations reach each function, line and branch, over any
// number of files and tests. The zero value is empty and ready. It is safe for concurrent use.
type Coverage struct {
	mu    sync.Mutex
	files map[string]*coveredFile // by keyOf their names
}

type coveredFile struct {
	name, text string
	lines      map[int]*uint64
	branches   map[branch]*uint64
	functions  map[function]*uint64
	costs      map[int]cost.Cost // by line; nil unless AddCost has some
	isWhole    bool              // a file of tests has compiled it, used or not
}

// A branch is one way out of a decision. The instances of a generic function share theirs.
type branch struct{ line, column, way int }

type function struct {
	line int
	name string
}

// counters are the words of a buffer in which one module counts.
type counters struct {
	buffer *ir.Global
	n      int
	probes []probe
}

// A probe adds to one total of a Coverage: the greatest of some counters.
type probe struct {
	total    *uint64
	counters []int // several stretches of code may share a line
}

func (c *Coverage) add(probes []probe, logged []byte) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, p := range probes {
		most := 0
		for _, counter := range p.counters {
			most = max(most, count(logged, counter))
		}
		*p.total += uint64(most)
	}
}

// instrument adds a counter to each stretch of straight code in the user's functions. If only is the key of
// a file, it leaves the others out.
func (c *Coverage) instrument(m *ir.Module, only string) *counters {
	c.mu.Lock()
	defer c.mu.Unlock()
	all, found := &counters{buffer: addBuffer(m, "test.counters", true)}, map[*diag.File]*coveredFile{}
	for _, source := range m.Files.Files() {
		if isOnDisk := !strings.HasPrefix(source.Name, "<"); isOnDisk && (only == "" || only == keyOf(source.Name)) {
			found[source] = c.file(source.Name, source.Text)
		}
	}
	for _, f := range m.Funcs {
		if f.Flags&ir.Library == 0 && f.Entry == nil {
			p := &prober{counters: all, sources: m.Files, found: found}
			p.lines, p.starts = map[*uint64][]int{}, map[*ir.Value]int{}
			p.function(f)
		}
	}
	return all
}

// A prober instruments one function.
type prober struct {
	*counters
	sources *diag.FileSet
	found   map[*diag.File]*coveredFile
	lines   map[*uint64][]int // the counters of the code on each line
	starts  map[*ir.Value]int // the counter of the stretch that starts at an instruction
}

func (p *prober) function(f *ir.Func) {
	file, at := p.locate(f.Pos)
	if file == nil {
		return
	}
	entered := p.region(f.Body, 0)
	p.probes = append(p.probes, probe{total(file.functions, function{at.Line, f.SourceName()}), []int{entered}})
	// A function that only returns a constant has no other line.
	p.mark(f.Pos, entered)
	for line, counters := range p.lines {
		p.probes = append(p.probes, probe{line, counters})
	}
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		if counter, ok := p.starts[v]; ok {
			increase(b, p.buffer, b.Uint(counter), 1)
		}
		b.Keep(v)
	})
}

// region numbers the stretches of a region, and returns the counter of its first. What has the
// position of the enclosing construct is how lowering spells that, as with fall-through.
func (p *prober) region(r ir.Region, enclosing diag.Pos) (first int) {
	counter := 0
	for i, v := range r {
		if i == 0 || r[i-1].Op.Is(ir.Construct) {
			counter, p.n = p.n, p.n+1
			p.starts[v] = counter
		}
		isCode := !v.Op.Is(ir.Terminator) && v.Op.Class() != ir.ClassDebug
		if isCode || v.Op.Is(ir.Terminator) && analysis.IsWrittenJump(p.sources, v) {
			p.mark(v.Pos, counter)
		}
		for way, inner := range v.Regions() {
			within := enclosing
			if v.Op == ir.OpSwitch {
				within = v.Pos
			}
			taken := p.region(inner, within)
			if file, at := p.locate(v.Pos); file != nil && len(v.Regions()) > 1 && v.Pos != enclosing {
				p.probes = append(p.probes, probe{total(file.branches, branch{at.Line, at.Col, way}), []int{taken}})
			}
		}
	}
	return p.starts[r[0]]
}

func (p *prober) mark(pos diag.Pos, counter int) {
	if file, at := p.locate(pos); file != nil {
		if line := total(file.lines, at.Line); !slices.Contains(p.lines[line], counter) {
			p.lines[line] = append(p.lines[line], counter)
		}
	}
}

// locate returns nil for a position in no file of the user's, or after a #line that renames one.
func (p *prober) locate(pos diag.Pos) (*coveredFile, diag.Position) {
	source, at := p.sources.File(pos), p.sources.Position(pos)
	if source == nil || source.Name != at.File {
		return nil, at
	}
	return p.found[source], at
}

// file returns the totals of a file, which start empty.
func (c *Coverage) file(name, text string) *coveredFile {
	key := keyOf(name)
	if c.files == nil {
		c.files = map[string]*coveredFile{}
	}
	if c.files[key] == nil {
		c.files[key] = &coveredFile{
			name: filepath.ToSlash(filepath.Clean(name)), text: text,
			lines: map[int]*uint64{}, branches: map[branch]*uint64{}, functions: map[function]*uint64{},
		}
	}
	return c.files[key]
}

// keyOf is the same for a file that is reached by a relative path, and through an absolute -I.
func keyOf(name string) string {
	if key, err := filepath.Abs(name); err == nil {
		return key
	}
	return name
}

func total[K comparable](totals map[K]*uint64, key K) *uint64 {
	if totals[key] == nil {
		totals[key] = new(uint64)
	}
	return totals[key]
}
