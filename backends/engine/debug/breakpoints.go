package debug

import (
	"path/filepath"
	"slices"
	"sync"
)

// A Breakpoint stops a session before a line, in an invocation for which its condition holds.
type Breakpoint struct {
	Line      int
	Condition string // an expression; empty for none
}

// Breakpoints holds those of a session, and what it knows of the code. It is safe for concurrent use.
type Breakpoints struct {
	mu        sync.Mutex
	byFile    map[string][]Breakpoint // by realPath
	functions map[Line][]int          // the lines with a mark, by that of their function's name; files by realPath
	names     map[string]string       // the realPath of each file, by its name in the code
	placed    map[Line][]string       // a cache of conditionsAt
}

// realPath is the same for all ways to spell a file.
func realPath(name string) string {
	if target, err := filepath.EvalSymlinks(name); err == nil {
		name = target
	}
	if absolute, err := filepath.Abs(name); err == nil {
		return absolute
	}
	return name
}

// SetBreakpoints replaces those of a file.
func (b *Breakpoints) SetBreakpoints(file string, all []Breakpoint) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.byFile == nil {
		b.byFile = map[string][]Breakpoint{}
	}
	b.byFile[realPath(file)], b.placed = all, nil
}

// Place returns the line at which a breakpoint takes effect: the next with code in its function. That is 0
// if no kernel so far has one.
func (b *Breakpoints) Place(file string, line int) int {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.place(realPath(file), line)
}

func (b *Breakpoints) place(file string, line int) (next int) {
	for name, lines := range b.functions {
		for _, n := range lines {
			isAhead := name.File == file && name.Number <= line && line <= n
			if isAhead && (next == 0 || n < next) {
				next = n
			}
		}
	}
	return next
}

// learn takes the functions of a kernel.
func (b *Breakpoints) learn(functions [][]Line) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.functions == nil {
		b.functions, b.names = map[Line][]int{}, map[string]string{}
	}
	for _, lines := range functions {
		for _, line := range lines[1:] {
			if b.names[line.File] == "" {
				b.names[line.File] = realPath(line.File)
			}
			name := Line{b.names[line.File], lines[0].Number}
			if line.File != lines[0].File { // an #include in the body
				name.Number = line.Number
			}
			if !slices.Contains(b.functions[name], line.Number) {
				b.functions[name] = append(b.functions[name], line.Number)
			}
		}
	}
	b.placed = nil
}

// conditionsAt returns that of each breakpoint which takes effect at a line of the code.
func (b *Breakpoints) conditionsAt(line Line) []string {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.placed == nil {
		b.placed = map[Line][]string{}
		for file, all := range b.byFile {
			for _, breakpoint := range all {
				at := Line{file, b.place(file, breakpoint.Line)}
				b.placed[at] = append(b.placed[at], breakpoint.Condition)
			}
		}
	}
	return b.placed[Line{b.names[line.File], line.Number}]
}
