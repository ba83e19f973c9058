package random

import (
	"fmt"
	"strings"
)

type kind uint8

const (
	number kind = iota
	vector
	matrix
	array
	structure
	union
)

type typ struct {
	kind   kind
	name   string // of all but arrays
	elem   *typ
	len    int
	fields []field

	accessors bool // a struct has the property p, a subscript, and the methods get and put
}

type field struct {
	name string
	typ  *typ
}

// No variable is a float: one would soon hold more digits than every target computes alike.
var (
	voidType  = &typ{name: "void"}
	boolType  = &typ{name: "bool"}
	uintType  = &typ{name: "uint"}
	intType   = &typ{name: "int"}
	wideType  = &typ{name: "uint64_t"}
	shortType = &typ{name: "uint16_t"}

	uint2Type  = &typ{kind: vector, name: "uint2", elem: uintType, len: 2}
	uint3Type  = &typ{kind: vector, name: "uint3", elem: uintType, len: 3}
	uint4Type  = &typ{kind: vector, name: "uint4", elem: uintType, len: 4}
	int3Type   = &typ{kind: vector, name: "int3", elem: intType, len: 3}
	matrixType = &typ{kind: matrix, name: "uint2x3", elem: uint3Type, len: 2}
)

func arrayOf(elem *typ, n int) *typ { return &typ{kind: array, elem: elem, len: n} }

func (t *typ) declaration(name string) string {
	if t.kind == array {
		return t.elem.declaration(fmt.Sprintf("%s[%d]", name, t.len))
	}
	return t.name + " " + name
}

// maxWords bounds the size of t in any layout.
func (t *typ) maxWords() int {
	switch t.kind {
	case number, vector:
		return 4
	case matrix:
		return 16
	case array:
		return t.len * t.elem.maxWords()
	}
	n := 0
	for _, f := range t.fields {
		n += f.typ.maxWords()
	}
	return n
}

func (g *generator) declareTypes() {
	plain := []*typ{
		uintType, uintType, intType, uint2Type, uint3Type, uint4Type, int3Type, arrayOf(uintType, 3),
		arrayOf(uint2Type, 2),
	}
	if g.chance(3) {
		plain = append(plain, matrixType)
	}
	g.settings = g.declareStruct(plain, false)
	if g.chance(2) {
		plain = append(plain, g.declareUnion())
	}
	g.record = g.declareStruct(plain, true)
	g.types = append(plain, uintType, uintType, intType, boolType, g.record, g.record)
	if g.chance(3) {
		g.types = append(g.types, wideType, shortType)
	}
	if g.chance(2) {
		outer := g.declareStruct(g.types, true)
		g.types = append(g.types, outer, pick(g, outer, arrayOf(g.record, 2)))
	}
}

// declareUnion declares one whose first member covers it, so that an initializer defines all of it.
func (g *generator) declareUnion() *typ {
	pair := &typ{kind: structure, name: g.name("Pair"), fields: []field{{"a", intType}, {"b", uint2Type}}}
	g.line("struct %s { int a; uint2 b; }", pair.name)
	t := &typ{kind: union, name: g.name("Union"), fields: []field{{"all", uint4Type}}}
	for range 1 + g.IntN(2) {
		member := pick(g, pair, intType, int3Type, arrayOf(uintType, 4), arrayOf(wideType, 2), arrayOf(shortType, 6))
		t.fields = append(t.fields, field{g.name("m"), member})
	}
	g.line("union %s", t.name)
	g.braces(func() { g.declareFields(t) })
	return t
}

func (g *generator) declareFields(t *typ) {
	for _, f := range t.fields {
		g.line("%s;", f.typ.declaration(f.name))
	}
}

func (g *generator) declareStruct(choices []*typ, accessors bool) *typ {
	t := &typ{kind: structure, name: g.name("Struct"), fields: []field{{"key", uintType}}}
	for range 1 + g.IntN(3) {
		t.fields = append(t.fields, field{g.name("f"), pick(g, choices...)})
	}
	g.line("struct %s", t.name)
	g.braces(func() {
		g.declareFields(t)
		if accessors {
			g.declareAccessors(t)
		}
	})
	t.accessors = accessors
	return t
}

func (g *generator) declareAccessors(t *typ) {
	with := func(extra ...variable) {
		g.scope = extra
		for _, f := range t.fields {
			g.scope = append(g.scope, variable{f.name, f.typ, true})
		}
	}
	assignment := func(from string) string {
		return fmt.Sprintf("%s %s %s;", g.place(uintType, true, 1), pick(g, "=", "+=", "^="), from)
	}
	with()
	g.line("property p : uint2 { get { return %s; } set { %s %s } }",
		g.expr(uint2Type, 2), assignment("newValue.x"), assignment("newValue.y"))
	with(variable{"i", uintType, false})
	g.line("__subscript(uint i) -> uint { get { return %s; } set { %s } }",
		g.expr(uintType, 2), assignment("newValue + i"))
	g.line("uint get(uint i) { if (%s) return %s; return %s; }",
		g.expr(boolType, 1), g.expr(uintType, 1), g.expr(uintType, 2))
	g.line("[mutating] void put(uint i) { %s if (%s) return; %s }",
		assignment("i"), g.expr(boolType, 1), assignment(g.expr(uintType, 1)))
	g.scope = nil
}

// initializer returns a value of t, or a list in braces, made of what leaf gives.
func (g *generator) initializer(t *typ, leaf func(*typ) string) string {
	var parts []string
	switch t.kind {
	case number, vector:
		return leaf(t)
	case matrix:
		return fmt.Sprintf("%s(%s, %s)", t.name, leaf(t.elem), leaf(t.elem))
	case array:
		for range t.len {
			parts = append(parts, g.initializer(t.elem, leaf))
		}
	case union:
		parts = []string{leaf(t.fields[0].typ)}
	case structure:
		for _, f := range t.fields {
			parts = append(parts, g.initializer(f.typ, leaf))
		}
	}
	return "{ " + strings.Join(parts, ", ") + " }"
}
