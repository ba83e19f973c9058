package interp

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"sync"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// smallDispatch is the number of invocations up to which the sanitizer uses one thread, so
// that even the two sides of a race are the same in every run.
const smallDispatch = 1 << 16

// A site is an instruction, with the calls that led to it.
type site struct {
	caller siteID
	v      *ir.Value
	// unchecked is what is not to be reported here, on the word of the instruction or of a caller.
	unchecked ir.Hazards
}

type siteID uint32

const (
	siteBits    = 17
	unknownSite = 0 // the caller of the entry point, and any site past the limit
)

// An invocation is the number of a workgroup, and an index in it.
type invocation struct {
	group int64
	index int
}

func (a invocation) compare(b invocation) int {
	return cmp.Or(cmp.Compare(a.group, b.group), cmp.Compare(a.index, b.index))
}

func (g *gang) invocation(l lane) invocation {
	return invocation{g.firstGroup + int64(int(l)/g.stride), g.base + int(l)%g.stride}
}

func (l *launch) describe(who invocation) string {
	if l.roles.Name != nil {
		return l.roles.Name(who.group, who.index)
	}
	local, group := l.localID(who.index), engine.Coordinates[uint32](who.group, l.groups)
	return fmt.Sprintf("invocation (%d, %d, %d) of workgroup (%d, %d, %d)",
		local[0], local[1], local[2], group[0], group[1], group[2])
}

// localID returns an invocation's place in its workgroup, as the shader sees it.
func (l *launch) localID(index int) [3]uint32 {
	if l.squareQuads {
		width, quad := l.entry.GroupSize[0], index/4
		x, row := quad%(width/2)*2+index%2, quad/(width/2)*2+index/2%2
		index = row*width + x
	}
	return engine.Coordinates[uint32](int64(index), l.entry.GroupSize)
}

// A finding is a fault, as the lowest invocation met it.
type finding struct {
	fault   ir.Hazards
	site    siteID
	other   siteID // of a race
	by      invocation
	message string
	notes   []note
}

// A note is at a position, at a site, or at neither.
type note struct {
	pos   diag.Pos
	site  siteID
	stack bool // show the calls that led to the site
	text  string
}

// findings collects what the gangs of a dispatch find.
type findings struct {
	checks   Checks
	calendar *calendar
	messages messages // between workgroups; nil if they pass none

	mu    sync.Mutex
	found map[findingKey]*finding
	sites []site
	ids   map[site]siteID
}

type findingKey struct {
	fault ir.Hazards
	site  siteID
}

func newFindings(p *program, checks Checks, groups int64) *findings {
	fs := &findings{
		checks: checks, calendar: newCalendar(groups),
		found: map[findingKey]*finding{}, sites: []site{unknownSite: {}}, ids: map[site]siteID{},
	}
	if p.passesMessages() {
		fs.messages = messages{}
	}
	return fs
}

func (fs *findings) intern(at site) siteID {
	fs.mu.Lock()
	defer fs.mu.Unlock()
	id, ok := fs.ids[at]
	if !ok && len(fs.sites) < 1<<siteBits {
		id = siteID(len(fs.sites))
		fs.ids[at] = id
		at.unchecked = at.v.Unchecked | fs.sites[at.caller].unchecked
		fs.sites = append(fs.sites, at)
	}
	return id
}

func (fs *findings) site(id siteID) site {
	fs.mu.Lock()
	defer fs.mu.Unlock()
	return fs.sites[id]
}

// report records a fault of a lane, unless a lower invocation has met it. Only then does it call explain.
func (s *sanitizer) report(fault ir.Hazards, at siteID, l lane, explain func(*finding)) {
	key, by := findingKey{fault, at}, s.invocation(l)
	if fault == ir.NotANumber && s.findings.checks.NaN {
		key.site = unknownSite // only the first is of interest
	}
	fs := s.findings
	record := func(f *finding) (isNew bool) {
		fs.mu.Lock()
		defer fs.mu.Unlock()
		isUnchecked := fs.sites[at].unchecked&fault != 0
		if old := fs.found[key]; isUnchecked || old != nil && old.by.compare(by) <= 0 {
			return false
		}
		if f != nil {
			fs.found[key] = f
		}
		return true
	}
	if !s.helps(l) && record(nil) {
		f := &finding{fault: fault, site: at, by: by}
		explain(f)
		if record(f) && s.listener != nil && !fs.checks.Silent {
			s.tell(f, l)
		}
	}
}

// A step is one line of a call stack.
type step struct {
	pos      diag.Pos
	function string
}

// trace returns the call stack of a site, innermost first, without the built-in library's functions.
func (l *launch) trace(id siteID) []step {
	var steps []step
	for id != unknownSite {
		at, f := l.findings.sites[id], l.main.source
		id = at.caller
		if id != unknownSite {
			f = l.findings.sites[id].v.Callee
		}
		// The call by which an entry point reaches the user's function has the position of that.
		if f.Flags&ir.Library == 0 && at.v.Pos != 0 && at.v.Pos != f.Pos {
			steps = append(steps, step{at.v.Pos, f.SourceName()})
		}
	}
	if len(steps) == 0 {
		return []step{{l.main.source.Pos, l.main.source.Name}}
	}
	return steps
}

// diagnose turns the findings into errors, one for each fault of a line or a pair of lines.
func (l *launch) diagnose() error {
	type place struct {
		fault ir.Hazards
		lines [2]diag.Position
	}
	line := func(id siteID) diag.Position {
		at := l.module.Files.Position(l.trace(id)[0].pos)
		at.Col = 0
		return at
	}
	list, seen := diag.List{Files: l.module.Files}, map[place]bool{}
	l.checkSharedSize(&list)
	for _, f := range slices.SortedFunc(maps.Values(l.findings.found), func(a, b *finding) int {
		return cmp.Or(a.by.compare(b.by), cmp.Compare(a.site, b.site), cmp.Compare(a.fault, b.fault))
	}) {
		this, that := line(f.site), line(cmp.Or(f.other, f.site))
		if seen[place{f.fault, [2]diag.Position{this, that}}] || seen[place{f.fault, [2]diag.Position{that, this}}] {
			continue
		}
		seen[place{f.fault, [2]diag.Position{this, that}}] = true
		steps := l.trace(f.site)
		d := list.Errorf(steps[0].pos, "%s", f.message)
		d.Code = f.fault.String()
		d.Notef(0, "in %s, by %s", steps[0].function, l.describe(f.by))
		noteCallers(d, steps)
		for _, n := range f.notes {
			if n.site == unknownSite {
				d.Notef(n.pos, "%s", n.text)
				continue
			}
			steps := l.trace(n.site)
			d.Notef(steps[0].pos, "%s", n.text)
			if n.stack {
				noteCallers(d, steps)
			}
		}
	}
	return list.Err()
}

func noteCallers(d *diag.Diagnostic, steps []step) {
	for _, caller := range steps[1:] {
		d.Notef(caller.pos, "called from %s", caller.function)
	}
}

// verb names what an access does.
func verb(v *ir.Value) string {
	switch {
	case v == nil:
		return "access"
	case v.Op == ir.OpLoad:
		return "read"
	case v.Op == ir.OpStore:
		return "write"
	}
	return "atomic operation"
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

func formatNumber(t ir.Scalar, x ir.Bits) string {
	switch {
	case t.IsFloat():
		return strconv.FormatFloat(t.Float(x), 'g', -1, max(t.Width(), 32))
	case t.IsSigned():
		return strconv.FormatInt(t.Int(x), 10)
	}
	return strconv.FormatUint(uint64(x), 10)
}

// describeAddress names what an address reaches, as the source would, with [] for each index.
func describeAddress(v *ir.Value) string {
	switch v.Op {
	case ir.OpGlobal:
		return v.Global.Name
	case ir.OpBufferAddr, ir.OpLoad:
		return describeAddress(v.Args[0])
	case ir.OpFieldAddr:
		return describeAddress(v.Args[0]) + "." + v.Args[0].Type.Elem.Fields[v.Index()].Name
	case ir.OpElemAddr:
		return describeAddress(v.Args[0]) + "[]"
	}
	if v.Type.Kind == ir.Vector {
		return cmp.Or(v.Name, "the vector")
	}
	return cmp.Or(v.Name, "the array")
}

// describePart returns the fields and indices that lead to a word of a value, as in ".dir.z".
func describePart(t *ir.Type, word int) string {
	if word == someWord || t.NumParts() == 0 {
		return ""
	}
	sizes, i := sizes{}, 0
	for ; i < t.NumParts()-1 && word >= sizes.words(t.Part(i)); i++ {
		word -= sizes.words(t.Part(i))
	}
	switch t.Kind {
	case ir.Vector:
		return "." + "xyzw"[i:i+1]
	case ir.Struct:
		return "." + t.Fields[i].Name + describePart(t.Part(i), word)
	}
	return "[" + strconv.Itoa(i) + "]" + describePart(t.Elem, word)
}
