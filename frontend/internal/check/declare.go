package check

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

// declarations holds the modules of a compilation, and the names that they declare outside functions.
type declarations struct {
	files    map[*syntax.File]*file
	prelude  *file
	builtins map[string]*symbol // the answers of the library so far
	global   *symbol            // the namespace that all modules share

	declared  []*symbol               // at namespace scope, in order
	bySyntax  map[syntax.Decl]*symbol // those, once a syntax.Resolved needs them
	outOfLine []*symbol               // definitions such as S::f, until they join their types
	inline    map[inlineKey]*symbol   // structs and enums, for "struct { ... } x;" to find its type

	// overloadsOperators is set if the user declares an operator outside a type. Most do not, and
	// then an operation on numbers needs no lookup.
	overloadsOperators bool
	hasCrowds          bool // likewise
}

func newDeclarations() declarations {
	prelude := &file{dialect: &dialects[syntax.Slang], builtin: true, syntax: &syntax.File{}}
	prelude.scope = &scope{file: prelude, names: &table{}}
	return declarations{
		files:    map[*syntax.File]*file{},
		prelude:  prelude,
		builtins: map[string]*symbol{},
		global:   &symbol{kind: symNamespace, names: &table{}},
		inline:   map[inlineKey]*symbol{},
	}
}

func (d *declarations) addFile(syn *syntax.File) *file {
	f := d.files[syn]
	if f == nil {
		f = &file{
			syntax: syn, lang: syn.Lang, dialect: &dialects[syn.Lang],
			spaces: map[*symbol]*scope{}, sees: map[*file]bool{},
		}
		f.scope = &scope{file: f, names: d.global.names}
		d.files[syn] = f
	}
	return f
}

// declareFile enters the names of a file, after those of its imports. It resolves nothing.
func (c *checker) declareFile(f *file) {
	if f.declared {
		return
	}
	f.declared = true
	c.recordFileScope(f)
	if !f.root {
		c.prog.Files = append(c.prog.Files, f.syntax)
	}
	for _, d := range f.syntax.Decls {
		if d, ok := d.(*syntax.ImportDecl); ok {
			c.declareImport(f, d)
		}
	}
	c.useGLSL(f)
	for _, d := range f.syntax.Decls {
		if d.Head().Mods.Has(syntax.GlobalParam) {
			d = c.bindGlobalParam(d)
		}
		if sym := c.declare(d, f.scope); sym != nil {
			c.applyEntryLayout(sym)
		}
	}
	for _, sym := range f.forward {
		namesakes := slices.Collect(sym.scope.find(sym.name).all())
		if !slices.ContainsFunc(namesakes, func(s *symbol) bool { return !isSpecialization(s) }) {
			sym.scope.add(sym)
		}
	}
}

func (c *checker) declareImport(f *file, d *syntax.ImportDecl) {
	if d.File == nil {
		return
	}
	imported := c.decls.addFile(d.File)
	c.declareFile(imported)
	for _, seen := range append([]*file{imported}, imported.exports...) {
		f.sees[seen] = true
		if d.Mods.Has(syntax.Exported) && !slices.Contains(f.exports, seen) {
			f.exports = append(f.exports, seen)
		}
	}
}

// declare enters a declaration into a scope. It returns its symbol, if it has one of its own.
func (c *checker) declare(d syntax.Decl, s *scope) *symbol {
	switch d := d.(type) {
	case *syntax.ImportDecl:
		c.declareImport(s.file, d)
		return nil
	case *syntax.UsingDecl:
		s.usings = append(s.usings, &using{syntax: d})
		c.enlist(&symbol{kind: symAssert, syntax: d, scope: s, header: s})
		return nil
	case *syntax.NamespaceDecl:
		c.declareNamespace(d, s)
		return nil
	case *syntax.BufferDecl:
		if !s.isNamespace() {
			c.report.Errorf(d.At, "a buffer block can stand only at file scope or in a namespace")
		}
		return c.declareBuffer(d, s)
	case *syntax.AggregateDecl:
		if d.Forward && d.Target == nil && !d.Mods.Has(syntax.Extern|syntax.Export) {
			if d.Generics != nil && d.Generics.Template && s.isNamespace() {
				s.file.forward = append(s.file.forward, c.newSymbol(d, s))
			}
			return nil
		}
	}
	sym := c.newSymbol(d, s)
	if f, ok := d.(*syntax.FuncDecl); ok && f.Owner != nil {
		c.decls.outOfLine = append(c.decls.outOfLine, sym)
		return sym
	}
	c.enlist(sym)
	isFreeFunction := sym.kind == symFunc && s.isNamespace()
	if isFreeFunction && !s.file.builtin && strings.HasPrefix(sym.name, "operator") {
		c.decls.overloadsOperators = true
	}
	if sym.name != "" {
		c.insert(sym, s)
	}
	if sym.kind == symStruct || sym.kind == symEnum {
		if s.names == nil {
			s.names = &table{}
		}
		c.decls.inline[inlineKey{d, s.names}] = sym
	}
	switch d := d.(type) {
	case *syntax.AggregateDecl:
		if d.Kind == syntax.Extension && !s.file.builtin {
			c.extensions.add(sym)
		} else if d.Anonymous {
			c.declareAnonymous(sym, d, s)
		}
	case *syntax.EnumDecl:
		c.declareCases(sym, d, s)
	}
	return sym
}

// enlist notes a symbol for validation, which a type does for its members and a body for its locals.
func (c *checker) enlist(sym *symbol) {
	switch s := sym.scope; {
	case s.members:
		s.owner.aggregate.members = append(s.owner.aggregate.members, sym)
	case s.isNamespace() && !s.file.builtin:
		c.decls.declared = append(c.decls.declared, sym)
	}
}

// newSymbol makes the symbol of a declaration, without entering it anywhere.
func (c *checker) newSymbol(d syntax.Decl, s *scope) *symbol {
	sym := c.plainSymbol(d, s)
	if g := d.Head().Generics; g != nil {
		c.declareGenerics(sym, g)
	}
	return sym
}

// plainSymbol is newSymbol without regard to generic parameters.
func (c *checker) plainSymbol(d syntax.Decl, s *scope) *symbol {
	h := d.Head()
	sym := &symbol{name: h.Name, syntax: d, attrs: recognize(h.Attrs, s.file), scope: s, header: s}
	head := typed.DeclHead{
		Name: h.Name, Pos: h.At, Lang: s.file.lang, Prelude: s.file.builtin,
		Syntax: d, Mods: h.Mods, Attrs: sym.attrs, Outer: s.outerHead(), Symbol: sym,
	}
	switch d := d.(type) {
	case *syntax.VarDecl:
		sym.kind, sym.variable = symVar, &variable{}
		sym.variable.DeclHead = head
		sym.head = &sym.variable.DeclHead
	case *syntax.EnumCase:
		sym.kind, sym.variable = symCase, &variable{}
	case *syntax.FuncDecl:
		sym.kind = symFunc
		if d.Kind == syntax.Conversion {
			sym.name = conversionName
		}
		newSignature(sym, head)
	case *syntax.PropertyDecl:
		sym.kind = symProperty
		newSignature(sym, head)
	case *syntax.AggregateDecl:
		sym.kind = [...]symbolKind{symStruct, symStruct, symStruct, symInterface, symExtension}[d.Kind]
		if sym.kind == symStruct && d.Target != nil {
			sym.kind = symAlias
		}
		newAggregate(sym, head, d.Members, d.Bases)
		c.conformances.hasConstraintDecls = c.conformances.hasConstraintDecls || d.HasConstraints
		sym.aggregate.decl.Union = d.Kind == syntax.Union
		c.structs.hasUnions = c.structs.hasUnions || d.Kind == syntax.Union
	case *syntax.EnumDecl:
		sym.kind = symEnum
		newAggregate(sym, head, d.Members, d.Bases)
	case *syntax.AssocTypeDecl:
		sym.kind = symAssoc
		newAggregate(sym, head, nil, d.Bases)
	case *syntax.BufferDecl:
		sym.kind = symStruct
		newAggregate(sym, head, slices.DeleteFunc(slices.Clone(d.Members), livesOutsideBuffer), nil)
	case *syntax.AliasDecl:
		sym.kind = symAlias
	case *syntax.AssertDecl:
		sym.kind, sym.name = symAssert, ""
	}
	return sym
}

// insert enters sym into a scope, unless its name is taken there.
func (c *checker) insert(sym *symbol, s *scope) {
	c.pollCancel()
	c.recordDefinition(sym.pos(), sym)
	others := s.find(sym.name)
	if sym.kind == symFunc && others != nil && s.crowd(sym.name) != nil {
		others, c.decls.hasCrowds = nil, c.decls.hasCrowds || !s.file.builtin
	}
	for other := range others.all() {
		if other.scope.file == s.file && !s.file.builtin && !mayShareName(sym, other, s.file.dialect) {
			c.report.Errorf(sym.pos(), "%s is already declared in this scope", sym.name).
				Notef(other.pos(), "the earlier declaration")
			return
		}
	}
	c.checkShadowing(sym, s)
	s.add(sym)
}

func mayShareName(a, b *symbol, d *dialect) bool {
	switch {
	case a.kind == symBad || b.kind == symBad, a.isOverloadable() && b.isOverloadable():
		return true
	case a.has(syntax.Extern) != b.has(syntax.Extern) && a.kind != symFunc && b.kind != symFunc:
		return true
	case isSpecialization(a) || isSpecialization(b):
		return true
	case !d.separateTags:
		return a.kind.isType() && b.kind.isType() && len(a.own()) != len(b.own())
	}
	// C++ lets a typedef repeat a name, as in "typedef struct S {...} S".
	return a.kind.isType() != b.kind.isType() || a.kind == symAlias && b.kind.isType()
}

func (c *checker) declareNamespace(d *syntax.NamespaceDecl, s *scope) {
	if !s.isNamespace() {
		c.report.Errorf(d.At, "a namespace can be declared only at file scope or in another namespace")
		return
	}
	inner := s
	if d.Name != "" {
		space := c.openNamespace(d, s)
		inner = s.file.spaces[space]
		if inner == nil {
			inner = s.child(space)
			inner.names = space.names
			if s.file.spaces == nil {
				s.file.spaces = map[*symbol]*scope{}
			}
			s.file.spaces[space] = inner
		}
		c.recordDefinition(d.At, space) // each time that it is opened
		c.recordDeclScope(NamespaceScope, d, inner)
	}
	for _, m := range d.Members {
		c.declare(m, inner)
	}
}

func (c *checker) openNamespace(d *syntax.NamespaceDecl, s *scope) *symbol {
	for other := range s.find(d.Name).all() {
		if other.kind == symNamespace {
			return other
		}
	}
	space := &symbol{kind: symNamespace, name: d.Name, syntax: d, scope: s, header: s, names: &table{}}
	space.head = &typed.DeclHead{Name: d.Name, Pos: d.At, Syntax: d, Outer: s.outerHead()}
	c.insert(space, s)
	return space
}

// livesOutsideBuffer reports whether a declaration in a cbuffer block is not part of the buffer.
func livesOutsideBuffer(d syntax.Decl) bool {
	if a, ok := d.(*syntax.AggregateDecl); ok {
		return !a.Anonymous
	}
	v, ok := d.(*syntax.VarDecl)
	return !ok || v.Mods.Has(syntax.Static|syntax.GroupShared)
}

// declareBuffer makes a cbuffer block into a struct and a variable, neither of which can be named.
func (c *checker) declareBuffer(d *syntax.BufferDecl, s *scope) *symbol {
	for _, m := range d.Members {
		if livesOutsideBuffer(m) {
			c.declare(m, s)
		}
	}
	content := c.plainSymbol(d, s)
	c.enlist(content)
	holder := c.declareHolder(content, s)
	holder.head.Name = d.Name
	return holder
}

func (c *checker) declareAnonymous(sym *symbol, d *syntax.AggregateDecl, s *scope) {
	sym.holder = c.declareHolder(sym, s)
	if s.isNamespace() && !d.Mods.Has(syntax.Static|syntax.GroupShared) {
		c.report.Errorf(d.At, "an anonymous %s outside functions and types must be static", kindWord(sym))
		sym.holder.variable.Mods |= syntax.Static
	}
}

// declareHolder declares the nameless variable that has the type content, and lifts its
// members into the scope.
func (c *checker) declareHolder(content *symbol, s *scope) *symbol {
	holder := &symbol{kind: symVar, syntax: content.syntax, scope: s, header: s, holder: content, variable: &variable{}}
	holder.variable.DeclHead = *content.head
	holder.head = &holder.variable.DeclHead
	holder.attrs, holder.head.Symbol = content.attrs, holder
	c.enlist(holder)
	c.lift(content.aggregate.decls, holder, s)
	return holder
}

func (c *checker) lift(members []syntax.Decl, holder *symbol, s *scope) {
	for _, m := range members {
		switch m := m.(type) {
		case *syntax.VarDecl:
			c.insert(&symbol{kind: symLifted, name: m.Name, syntax: m, scope: s, header: s, holder: holder}, s)
		case *syntax.AggregateDecl:
			if m.Anonymous {
				c.lift(m.Members, holder, s)
			}
		}
	}
}

// attachDefinitions makes each definition such as S::f a member of its type or namespace.
func (c *checker) attachDefinitions() {
	for _, stray := range c.decls.outOfLine {
		d := stray.syntax.(*syntax.FuncDecl)
		saved := c.enter(stray.header)
		switch owner := c.expr(d.Owner).(type) {
		case *spaceName:
			if inner := stray.scope.file.spaces[owner.sym]; inner != nil {
				c.attach(d, inner)
			}
		case *typeName:
			if sym, _ := c.definitionOf(owner.named); sym != nil && sym.kind == symStruct {
				c.attach(d, c.inner(sym))
			} else if !attachToTemplate(d, owner.named) {
				c.unsupported(d.At, "defining a member of %s outside it", owner.named)
			}
		case *bad:
		default:
			c.errorf(d.Owner.Pos(), "expected a struct or a namespace before ::")
		}
		c.leave(saved)
	}
}

func (c *checker) attach(d *syntax.FuncDecl, s *scope) {
	if s.find(d.Name) == nil {
		c.errorf(d.At, "%s does not declare %s", s.owner.name, d.Name)
		return
	}
	if specializesMember(d) {
		plain := *d
		plain.Generics, d = nil, &plain
	}
	sym := c.newSymbol(d, s)
	c.recordDefinition(d.At, sym)
	c.enlist(sym)
	s.add(sym)
}

// kindWord names the kind of a declaration in a message.
func kindWord(sym *symbol) string {
	switch {
	case sym.kind == symStruct && sym.aggregate.decl.Union:
		return "union"
	case sym.name == subscriptName:
		return "subscript"
	case sym.name == constructorName:
		return "constructor"
	}
	return sym.kind.String()
}
