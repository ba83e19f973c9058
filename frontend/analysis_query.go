package frontend

import (
	"cmp"
	"maps"
	"slices"

	"github.com/slir-lang/slir/frontend/internal/check"
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// A Range is a stretch of one file. End lies just past it.
type Range struct {
	File       string
	Start, End diag.Point
}

// Contains reports whether the character at p is in r.
func (r Range) Contains(p diag.Position) bool {
	at := diag.Point{Line: p.Line, Col: p.Col}
	return p.File == r.File && comparePoints(r.Start, at) <= 0 && comparePoints(at, r.End) < 0
}

func comparePoints(a, b diag.Point) int { return cmp.Or(a.Line-b.Line, a.Col-b.Col) }

// An ObjectKind says what sort of thing an Object is.
type ObjectKind string

// The kinds of object.
const (
	NamespaceObject = ObjectKind(check.NamespaceObject)
	TypeObject      = ObjectKind(check.TypeObject) // also an alias, an interface or an associated type
	GenericObject   = ObjectKind(check.GenericObject)
	VariableObject  = ObjectKind(check.VariableObject)
	ParameterObject = ObjectKind(check.ParameterObject)
	FieldObject     = ObjectKind(check.FieldObject)
	CaseObject      = ObjectKind(check.CaseObject)
	FunctionObject  = ObjectKind(check.FunctionObject)
	PropertyObject  = ObjectKind(check.PropertyObject)
)

// An Object is something that a declaration names. Each overload of a function is one, and shares
// it with its prototypes.
type Object struct {
	Name string
	Kind ObjectKind
	// Type is the type that it has or names, as in "float3" or "float(int i, out bool hit)".
	// It is "" if there is none, or an error has hidden it.
	Type string
	// Declared is the place of its name. It is zero if the object is built in.
	Declared diag.Position

	pos diag.Pos // which tells apart the built-in ones too
}

// A Name is one occurrence of a name in the source. Built-in types such as float3, swizzles,
// operators and the names in the body of a macro are not among them.
type Name struct {
	Range
	Object  Object
	Defines bool // it is the name in a declaration, and not a use
}

// An Expr is an expression, or a type as it is written.
type Expr struct {
	Range
	Type   string // that it has before any conversion, or that it names
	IsType bool
}

// A ScopeKind says what brings a Scope about.
type ScopeKind string

// The kinds of scope.
const (
	FileScope      = ScopeKind(check.FileScope)
	NamespaceScope = ScopeKind(check.NamespaceScope)
	TypeScope      = ScopeKind(check.TypeScope)
	FunctionScope  = ScopeKind(check.FunctionScope) // its generic parameters, parameters and outermost locals
	BlockScope     = ScopeKind(check.BlockScope)
)

// A Scope is a stretch of source with names of its own. That of a declaration runs from its name
// to its closing brace.
type Scope struct {
	Range
	Kind   ScopeKind
	Parent *Scope // the next one around it in the same file, or nil

	span    diag.Span
	checked *check.Scope
	of      *Analysis
}

// Objects returns what is declared in s, in the order of the source. A local is of use only after
// its place. A file or namespace also has what its includes and imports declare there.
func (s *Scope) Objects() []Object {
	var objects []Object
	for _, o := range s.checked.Objects() {
		objects = append(objects, s.of.object(o))
	}
	slices.SortStableFunc(objects, func(a, b Object) int { return cmp.Compare(a.pos, b.pos) })
	return objects
}

// Names returns every recorded name, file by file, in the order of the source.
func (a *Analysis) Names() []Name { return slices.Clone(a.names()) }

// NameAt returns the name that has a character at p.
func (a *Analysis) NameAt(p diag.Position) (Name, bool) {
	return lastAround(a.names(), p)
}

// Mentions returns the definitions and uses of an object of this analysis, in the order of Names.
func (a *Analysis) Mentions(o Object) []Name {
	return slices.DeleteFunc(a.Names(), func(n Name) bool { return n.Object.pos != o.pos || n.Object.Name != o.Name })
}

// ExprAt returns the innermost expression around p that has a type. The name of a function has
// none, so there it is the call.
func (a *Analysis) ExprAt(p diag.Position) (Expr, bool) {
	return lastAround(a.exprs(), p)
}

// ScopeAt returns the innermost scope around p, or nil.
func (a *Analysis) ScopeAt(p diag.Position) *Scope {
	s, _ := lastAround(a.scopes(), p)
	return s
}

// lastAround returns the last item that holds p. In a list with the outer ones first, that is the innermost.
func lastAround[T interface{ Contains(diag.Position) bool }](items []T, p diag.Position) (found T, ok bool) {
	for _, item := range slices.Backward(items) {
		if item.Contains(p) {
			return item, true
		}
	}
	return found, false
}

// An index holds what the checker recorded, with lines and columns, and with outer things before
// inner ones. Each list is made when it is first needed.
type index struct {
	names  []Name
	exprs  []Expr
	scopes []*Scope
}

func outerFirst(a, b diag.Span) int {
	return cmp.Or(cmp.Compare(a.First, b.First), cmp.Compare(b.Last, a.Last))
}

// rangeOf returns what a diagnostic about span would underline.
func (a *Analysis) rangeOf(span diag.Span) Range {
	d := a.diags.Files.Notef(span.First, "").Underline(span)
	return Range{d.File, d.Start, d.End}
}

func (a *Analysis) object(o check.Object) Object {
	object := Object{Name: o.Name(), Kind: ObjectKind(o.Kind()), Type: o.Type(), pos: o.Pos()}
	if !o.IsBuiltin() {
		object.Declared = a.diags.Files.Position(object.pos)
	}
	return object
}

func (a *Analysis) names() []Name {
	if a.index.names != nil {
		return a.index.names
	}
	for _, pos := range slices.Sorted(maps.Keys(a.info.Names)) {
		mention := a.info.Names[pos]
		name := Name{a.rangeOf(diag.Span{First: pos, Last: pos}), a.object(mention.Object), mention.Defines}
		a.index.names = append(a.index.names, name)
	}
	return a.index.names
}

func (a *Analysis) exprs() []Expr {
	if a.index.exprs != nil {
		return a.index.exprs
	}
	// The body of a macro puts several expressions at one place. The one that was finished last
	// stands for the whole.
	bySpan := map[diag.Span]check.TypeOfExpr{}
	for e, t := range a.info.Types {
		span := syntax.Span(e)
		if other, taken := bySpan[span]; !taken || other.Order < t.Order {
			bySpan[span] = t
		}
	}
	for _, span := range slices.SortedFunc(maps.Keys(bySpan), outerFirst) {
		t := bySpan[span]
		a.index.exprs = append(a.index.exprs, Expr{a.rangeOf(span), t.Type.String(), t.IsType})
	}
	return a.index.exprs
}

func (a *Analysis) scopes() []*Scope {
	if a.index.scopes != nil {
		return a.index.scopes
	}
	var parent *Scope
	for _, span := range slices.SortedFunc(maps.Keys(a.info.Scopes), outerFirst) {
		for parent != nil && parent.span.Last < span.Last {
			parent = parent.Parent
		}
		checked := a.info.Scopes[span]
		parent = &Scope{
			Range: a.rangeOf(span), Kind: ScopeKind(checked.Kind), Parent: parent,
			span: span, checked: checked, of: a,
		}
		a.index.scopes = append(a.index.scopes, parent)
	}
	return a.index.scopes
}
