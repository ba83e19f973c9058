package bwsl

import (
	"maps"
	"slices"
	"strconv"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// The limits of a translation.
const (
	maxDepth = 100_000 // of constants and aliases that are defined through one another
	maxNodes = 4 << 20 // statements and expressions, after unrolling and copying
)

// A Finder gives the files that may hold modules.
type Finder interface {
	// Module returns the file named after a module, for an import at this position.
	Module(name string, at diag.Pos) (*diag.File, error)
	// Neighbors returns every BWSL file in the folders that such an import searches.
	Neighbors(at diag.Pos) []*diag.File
}

// A Selection names a pass, and one of its stages or, with "", all.
type Selection struct{ Pass, Stage string }

// Config is what a translation needs besides its file.
type Config struct {
	Finder   Finder
	Variants map[string]string
	// Entries selects the stages that become entry points. A selection without a pass applies
	// to each, and so does none at all.
	Entries []Selection
	Tests   bool // the expectations and printf exist
	Diags   *diag.List
}

type translator struct {
	Config
	file    *syntax.File
	parsed  map[*diag.File]parsedFile
	modules map[*unit]*module
	order   []*module       // each after those that it imports
	loading []*module       // those whose imports are being loaded, the innermost last
	taken   map[string]bool // the names at the top level of file

	staged, needsIO map[string]bool       // as in traits, by name and through calls
	methods         map[string][]*routine // of every type, by name
	alsoFields      map[string]bool       // the methods whose struct has a field of the same name
	neutral         *stage                // the caller that stands for every stage
	stages          []*stage
	pending         []func()        // bodies to translate
	pointers        map[string]*typ // the pointer types, by name
	consulted       map[string]bool // the keys of Variants that name a variant

	syntaxErrors int
	partial      bool            // as in syntax.File
	lostMethods  map[string]bool // the names of those with syntax errors

	depth  int // of the types and values being worked out; see maxDepth
	nodes  int // see maxNodes
	serial int // the number in the last fresh name
}

// File translates a file with the modules that it imports. It returns nil after an error that
// would make checking pointless.
func File(file *diag.File, cfg Config) *syntax.File {
	t := &translator{
		Config: cfg, file: &syntax.File{Name: file.Name, Lang: syntax.BWSL},
		parsed: map[*diag.File]parsedFile{}, modules: map[*unit]*module{}, taken: map[string]bool{},
		methods: map[string][]*routine{}, pointers: map[string]*typ{}, consulted: map[string]bool{},
		alsoFields: map[string]bool{}, lostMethods: map[string]bool{},
	}
	errors := t.Diags.ErrorCount()
	t.link(file)
	linked := t.Diags.ErrorCount() == errors+t.syntaxErrors
	if !linked || t.partial {
		return nil
	}
	t.spreadTraits()
	t.neutral = &stage{namespace: t.namespace(nil, "stage")}
	for _, m := range t.order {
		t.declareModule(m)
	}
	for _, m := range t.order {
		t.defineModule(m)
	}
	for i := 0; i < len(t.pending); i++ {
		t.pending[i]()
	}
	t.entryPoints()
	for _, name := range slices.Sorted(maps.Keys(t.Variants)) {
		if !t.consulted[name] {
			t.errorf(0, "unknown variant %q%s", name, diag.Suggest(name, maps.Keys(t.consulted)))
		}
	}
	if t.nodes > maxNodes {
		return nil
	}
	return t.file
}

// errorf reports an error, and returns an expression to stand for its subject.
func (t *translator) errorf(at diag.Pos, format string, args ...any) syntax.Expr {
	t.Diags.Errorf(at, format, args...)
	return &syntax.BadExpr{ExprAt: syntax.ExprAt{At: at}}
}

// repeated reports the second declaration of a name.
func (t *translator) repeated(what string, second name, first diag.Pos) {
	t.Diags.Errorf(second.Pos, "the %s %s is declared twice", what, second).Notef(first, "the first is here")
}

// A nameSet finds the names that repeat in a list.
type nameSet map[string]diag.Pos

// unique adds n to the set, and reports whether it is new.
func (t *translator) unique(set nameSet, what string, n name) bool {
	first, seen := set[n.Text]
	if seen {
		t.repeated(what, n, first)
	} else {
		set[n.Text] = n.Pos
	}
	return !seen
}

// spend counts one node against maxNodes, and reports whether the translation goes on.
func (t *translator) spend(at diag.Pos) bool {
	t.nodes++
	if t.nodes == maxNodes+1 {
		t.errorf(at, "the program has more than %d operations once it is unrolled", maxNodes)
	}
	return t.nodes <= maxNodes
}

// fresh returns a name that no source can spell.
func (t *translator) fresh(hint string) string {
	t.serial++
	return hint + "." + strconv.Itoa(t.serial)
}

// topLevel returns a name that is free at the top level, and takes it.
func (t *translator) topLevel(hint string) string {
	name := hint
	for n := 2; t.taken[name]; n++ {
		name = hint + "_" + strconv.Itoa(n)
	}
	t.taken[name] = true
	return name
}

// namespace adds a namespace to parent, or to the file if that is nil. Every use of its members
// is resolved, so its name only serves to keep them apart.
func (t *translator) namespace(parent *syntax.NamespaceDecl, name string) *syntax.NamespaceDecl {
	n := &syntax.NamespaceDecl{DeclHead: syntax.DeclHead{Name: name}}
	if parent == nil {
		n.Name = t.topLevel(name + "'")
		t.file.Decls = append(t.file.Decls, n)
	} else {
		add(parent, n)
	}
	return n
}

// spreadTraits passes each function's traits on to its callers.
func (t *translator) spreadTraits() {
	callers := map[string][]string{}
	t.staged, t.needsIO = map[string]bool{}, map[string]bool{}
	for _, file := range t.parsed {
		for _, f := range file.functions {
			for _, callee := range f.calls {
				callers[callee] = append(callers[callee], f.name.Text)
			}
			if f.staged {
				t.staged[f.name.Text] = true
			}
			if f.needsIO {
				t.needsIO[f.name.Text] = true
			}
		}
	}
	for _, set := range []map[string]bool{t.staged, t.needsIO} {
		for work := slices.Collect(maps.Keys(set)); len(work) > 0; work = work[1:] {
			for _, caller := range callers[work[0]] {
				if !set[caller] {
					set[caller], work = true, append(work, caller)
				}
			}
		}
	}
}
