package check

import (
	"cmp"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// Info receives what the checker finds out, for tools. A map that is nil is not filled.
//
// Source that is checked more than once, as a template is, keeps what the first time found.
// The prelude is left out, and so is whatever the checker only tries.
type Info struct {
	// Names holds each name that declares or refers to something, by its position.
	Names map[diag.Pos]Mention
	// Types holds the type that each expression has before any conversion, or that it names.
	Types map[syntax.Expr]TypeOfExpr
	// Scopes holds each scope by the text that it covers.
	Scopes map[diag.Span]*Scope
}

// A Mention is one occurrence of a name.
type Mention struct {
	Object  Object
	Defines bool
}

// A TypeOfExpr is the type of a value or, with IsType, the type that an expression names.
type TypeOfExpr struct {
	Type   *Type
	IsType bool
	Order  int // in which the expressions were finished, so an operand's is lower
}

// A ScopeKind says what brings a scope about.
type ScopeKind string

// The kinds of scope.
const (
	FileScope      ScopeKind = "file"
	NamespaceScope ScopeKind = "namespace"
	TypeScope      ScopeKind = "type"
	FunctionScope  ScopeKind = "function"
	BlockScope     ScopeKind = "block"
)

// A Scope is a stretch of source with names of its own.
type Scope struct {
	Kind ScopeKind
	// The checker may use several scopes for one: a function has one for its generic parameters,
	// one for its parameters, and one for its body. They run from inner up to, but not into, outer.
	inner, outer *scope
}

// Objects returns what is declared in s. Of a file or namespace, that includes what its imports declare there.
func (s *Scope) Objects() (objects []Object) {
	for each := s.inner; each != s.outer; each = each.parent {
		if each.names == nil {
			continue
		}
		for _, first := range each.names.list {
			for sym := range first.all() {
				isPrototype := sym.signature != nil && sym.signature.definition != nil
				if sym.kind != symBad && !isPrototype && each.file.canSee(sym) {
					objects = append(objects, Object{sym})
				}
			}
		}
	}
	return objects
}

// isSpeculative reports whether the checker is only trying something: see attempt.
func (c *checker) isSpeculative() bool { return c.diags != c.report }

// isRecording reports whether what is found here holds for the user's source.
func (c *checker) isRecording() bool { return !c.isSpeculative() && !c.inPrelude() }

// recordDefinition notes the name of a declaration. A declaration holds whoever asks for it, so it
// is noted even if the asker is only trying.
func (c *checker) recordDefinition(pos diag.Pos, sym *symbol) {
	if c.opts.Info.Names != nil && !sym.isBuiltin() {
		c.recordMention(pos, sym, true)
	}
}

func (c *checker) recordUse(pos diag.Pos, sym *symbol) {
	if c.opts.Info.Names != nil && c.isRecording() {
		c.recordMention(pos, sym, false)
	}
}

func (c *checker) recordMention(pos diag.Pos, sym *symbol, defines bool) {
	_, known := c.opts.Info.Names[pos]
	// A lifted name is recorded as the field that it leads to.
	if known || sym.kind == symLifted || sym.kind == symBad {
		return
	}
	if c.isWrittenAt(pos, Object{sym}.Name()) {
		c.opts.Info.Names[pos] = Mention{Object{sym}, defines}
	}
}

// isWrittenAt reports whether the source has a name at pos. It does not where the checker or a
// translation has made the name up, or where it comes from the body of a macro.
func (c *checker) isWrittenAt(pos diag.Pos, name string) bool {
	f := c.report.Files.File(pos)
	if f == nil || name == "" {
		return false
	}
	rest, ok := strings.CutPrefix(f.Text[f.Offset(pos):], name)
	return ok && (rest == "" || !continuesName(rest[0]))
}

func continuesName(b byte) bool {
	isLetter := 'a' <= b && b <= 'z' || 'A' <= b && b <= 'Z'
	isDigit := '0' <= b && b <= '9'
	return isLetter || isDigit || b == '_'
}

// recordParameter notes a parameter, which otherwise gets a symbol only if its function has a body.
func (c *checker) recordParameter(v *typed.Var) {
	if c.opts.Info.Names != nil {
		c.recordDefinition(v.Pos, parameterSymbol(v, c.scope))
	}
}

func (c *checker) recordType(e syntax.Expr, x Expr) {
	if c.opts.Info.Types != nil {
		c.recordTypeOnce(e, x)
	}
}

func (c *checker) recordTypeOnce(e syntax.Expr, x Expr) {
	if _, known := c.opts.Info.Types[e]; known || !c.isRecording() {
		return
	}
	t := TypeOfExpr{Type: x.Type(), Order: len(c.opts.Info.Types)}
	if name, ok := x.(*typeName); ok {
		t.Type, t.IsType = name.named, true
	}
	if t.Type != c.Invalid {
		c.opts.Info.Types[e] = t
	}
}

func (c *checker) recordScope(kind ScopeKind, span diag.Span, inner, outer *scope) {
	hasExtent := span.First != 0 && span.First <= span.Last
	if hasExtent && !inner.file.builtin && c.opts.Info.Scopes[span] == nil {
		c.opts.Info.Scopes[span] = &Scope{kind, inner, outer}
	}
}

// recordFileScope gives the scope of a module to each text that declares something in it.
func (c *checker) recordFileScope(f *file) {
	if c.opts.Info.Scopes == nil {
		return
	}
	for _, d := range f.syntax.Decls {
		if text := c.report.Files.File(d.Pos()); text != nil {
			c.recordScope(FileScope, diag.Span{First: text.Pos(0), Last: text.Pos(len(text.Text))}, f.scope, nil)
		}
	}
}

// recordDeclScope notes the inside of a namespace, type or function, from its name to its last brace.
func (c *checker) recordDeclScope(kind ScopeKind, d syntax.Decl, inner *scope) {
	if c.opts.Info.Scopes == nil {
		return
	}
	outer := inner
	for outer.owner == inner.owner {
		outer = outer.parent
	}
	c.recordScope(kind, diag.Span{First: d.Pos(), Last: endOfDecl(d)}, inner, outer)
}

// recordBlockScope notes the scopes that a statement has opened inside outer.
func (c *checker) recordBlockScope(s syntax.Stmt, outer *scope) {
	if c.opts.Info.Scopes != nil && c.isRecording() {
		c.recordScope(BlockScope, diag.Span{First: s.Pos(), Last: endOfStmt(s)}, c.scope, outer)
	}
}

// recordHandlerScope notes the scope of the error that a catch names, which leaves out the body.
func (c *checker) recordHandlerScope(s *syntax.Catch, outer *scope) {
	if c.opts.Info.Scopes != nil && c.isRecording() {
		c.recordScope(BlockScope, diag.Span{First: s.Err.At, Last: endOfStmt(s.Handler)}, c.scope, outer)
	}
}

// endOfDecl returns the closing brace of a declaration, or 0.
func endOfDecl(d syntax.Decl) diag.Pos {
	switch d := d.(type) {
	case *syntax.AggregateDecl:
		return d.End
	case *syntax.EnumDecl:
		return d.End
	case *syntax.NamespaceDecl:
		return d.End
	case *syntax.FuncDecl:
		return endOfStmt(d.Body)
	}
	return 0
}

// endOfStmt returns the last token of a statement, but for a semicolon.
func endOfStmt(s syntax.Stmt) diag.Pos {
	end := s.Pos()
	switch s := s.(type) {
	case *syntax.Block:
		end = s.End
		if end <= s.At && len(s.Stmts) > 0 { // it has no braces, as in (float x) => x + 1
			end = endOfStmt(last(s.Stmts))
		}
	case *syntax.Switch:
		end = s.Body.End
	case *syntax.ExprStmt:
		end = syntax.Span(s.X).Last
	case *syntax.Return:
		end = max(end, syntax.Span(s.X).Last)
	case *syntax.Throw:
		end = syntax.Span(s.X).Last
	case *syntax.DeclStmt:
		for _, d := range s.Decls {
			end = max(end, d.Pos())
			if v, ok := d.(*syntax.VarDecl); ok {
				end = max(end, syntax.Span(v.Init).Last)
			}
		}
	case *syntax.If:
		end = endOfStmt(cmp.Or(s.Else, s.Then))
	case *syntax.Loop:
		end = max(endOfStmt(s.Body), syntax.Span(s.Cond).Last)
	case *syntax.Labeled:
		end = endOfStmt(s.Body)
	case *syntax.Unsanitized:
		end = endOfStmt(s.Body)
	case *syntax.Defer:
		end = endOfStmt(s.Body)
	case *syntax.Catch:
		end = endOfStmt(s.Handler)
	}
	return end
}
