package random

import (
	"fmt"
	"strings"
)

// A variable is anything in scope that a path can start from.
type variable struct {
	text     string
	typ      *typ
	writable bool
}

// place returns a path to something of type want, or "" if it finds none.
func (g *generator) place(want *typ, writable bool, depth int) string {
	for range 12 {
		if len(g.scope) == 0 {
			break
		}
		v := g.scope[max(g.IntN(len(g.scope)), g.IntN(len(g.scope)))] // the newer, the likelier
		for v.typ != want && v.typ.kind != number {
			v = g.step(v, depth)
		}
		if v.typ == want && (v.writable || !writable) {
			return v.text
		}
	}
	for _, v := range g.scope {
		if v.typ == want && v.writable {
			return v.text
		}
	}
	return ""
}

// step goes from v to a field, an element, a swizzle, a property or a subscript.
func (g *generator) step(v variable, depth int) variable {
	suffix, t := "", v.typ.elem
	switch n := v.typ.len; {
	case v.typ.accessors && g.chance(4):
		suffix, t = ".p", uint2Type
	case v.typ.accessors && g.chance(4):
		suffix, t = "["+g.index(4, depth)+"]", uintType
	case v.typ.fields != nil:
		f := pick(g, v.typ.fields...)
		suffix, t = "."+f.name, f.typ
	case v.typ.kind != vector || g.chance(5):
		suffix = "[" + g.index(n, depth) + "]"
	case t == uintType && n > 2 && g.chance(3):
		order := g.Perm(n)
		suffix, t = "."+string("xyzw"[order[0]])+string("xyzw"[order[1]]), uint2Type
	default:
		suffix = "." + string("xyzw"[g.IntN(n)])
	}
	return variable{v.text + suffix, t, v.writable}
}

func (g *generator) index(n, depth int) string {
	if depth <= 0 || g.chance(2) {
		return fmt.Sprint(g.IntN(n))
	}
	return fmt.Sprintf("%s %% %du", g.expr(uintType, depth-1), n)
}

func (g *generator) literal(t *typ) string {
	switch {
	case t == boolType:
		return pick(g, "true", "false")
	case t.kind == vector:
		return g.assemble(t, g.literal)
	}
	text := fmt.Sprintf("%du",
		pick(g, 0, 1, 2, g.Uint32N(10), g.Uint32N(10), 1<<g.IntN(32), 1<<g.IntN(32)-1, g.Uint32()))
	if t == uintType {
		return text
	}
	return t.name + "(" + text + ")"
}

func (g *generator) assemble(t *typ, part func(*typ) string) string {
	parts := make([]string, t.len)
	for i := range parts {
		parts[i] = part(t.elem)
	}
	return t.name + "(" + strings.Join(parts, ", ") + ")"
}

// expr returns a number or vector with no effects, fit to be any operand.
func (g *generator) expr(t *typ, depth int) string {
	switch {
	case t == boolType && (depth > 0 || !g.chance(3)):
		return g.condition(depth)
	case depth <= 0 || g.chance(5):
		if text := g.place(t, false, depth); text != "" && !g.chance(6) {
			return text
		}
		return g.literal(t)
	}
	operand := func(t *typ) string { return g.expr(t, depth-1) }
	switch g.IntN(12) {
	case 0:
		return fmt.Sprintf("(%s ? %s : %s)", operand(boolType), operand(t), operand(t))
	case 1:
		return fmt.Sprintf("(%s %s (%s & %s(15)))", operand(t), pick(g, "<<", ">>"), operand(t), t.name)
	case 2:
		return fmt.Sprintf("(%s %s ((%s & %s(15)) + %[4]s(1)))", operand(t), pick(g, "/", "%"), operand(t), t.name)
	case 3:
		return fmt.Sprintf("%s(%s, %s)", pick(g, "min", "max"), operand(t), operand(t))
	case 4:
		return fmt.Sprintf("(%s%s)", pick(g, "-", "~"), operand(t))
	case 5, 6, 7:
		return g.derived(t, depth-1)
	}
	return fmt.Sprintf("(%s %s %s)", operand(t), pick(g, "+", "+", "-", "*", "&", "|", "^"), operand(t))
}

// derived returns a t that is computed from other types.
func (g *generator) derived(t *typ, depth int) string {
	operand := func(t *typ) string { return g.expr(t, depth) }
	switch {
	case t.kind == vector && g.chance(3):
		return fmt.Sprintf("select(%s < %s, %s, %s)", operand(t), operand(t), operand(t), operand(t))
	case t.kind == vector:
		return pick(g, g.assemble(t, operand), t.name+"("+operand(t.elem)+")")
	case t != uintType:
		return t.name + "(" + operand(pick(g, uintType, uintType, intType)) + ")"
	}
	switch g.IntN(8) {
	case 0:
		return fmt.Sprintf("%s(%s)", pick(g, "countbits", "reversebits", "firstbitlow", "firstbithigh"), operand(t))
	case 1:
		return fmt.Sprintf("dot(%s, %s)", operand(uint3Type), operand(uint3Type))
	case 2:
		return "uint(int(" + g.float(2, depth) + "))"
	case 3, 4:
		if g.record != nil { // the buffers have been declared
			return g.load(depth)
		}
	}
	from := pick(g, intType, boolType, pick(g, append(g.types, intType)...))
	if from.kind != number {
		from = intType
	}
	return "uint(" + operand(from) + ")"
}

func (g *generator) load(depth int) string {
	if receiver := g.place(g.record, false, depth); receiver != "" && g.chance(2) {
		return fmt.Sprintf("%s.get(%s)", receiver, g.expr(uintType, depth))
	}
	if g.budget == nil {
		return g.literal(uintType)
	}
	return pick(g, fmt.Sprintf("input[%s]", g.index(inputWords, depth+1)),
		fmt.Sprintf("raw.Load(thread * 16 + %s * 4)", g.index(4, depth)))
}

// float returns a whole number that is below 2^20 at level 2, and so exact at every step.
func (g *generator) float(level, depth int) string {
	if level == 0 {
		return fmt.Sprintf("float(%s & 31)", g.expr(intType, depth-1))
	}
	x, y := g.float(level-1, depth), g.float(level-1, depth)
	return fmt.Sprintf(pick(g, "(%s + %s)", "(%s - %s)", "(%s * %s)",
		"max(%s, %s)", "abs(%s - %s)", "floor((%s + %s) * 0.5)"), x, y)
}

func (g *generator) condition(depth int) string {
	operand := func(t *typ) string { return g.expr(t, depth-1) }
	switch choice := g.IntN(10); {
	case depth > 0 && choice < 3:
		return fmt.Sprintf("(%s %s %s)", operand(boolType), pick(g, "&&", "||", "&&", "||", "!="), operand(boolType))
	case depth > 0 && choice == 3:
		return "!" + operand(boolType)
	case depth > 0 && choice == 4:
		return fmt.Sprintf("%s(%s > %s)", pick(g, "any", "all"), operand(uint2Type), operand(uint2Type))
	case choice < 8:
		return fmt.Sprintf("((%s & %du) %s 0u)", operand(uintType), 1+g.IntN(4), pick(g, "==", "!="))
	}
	t := pick(g, uintType, intType)
	return fmt.Sprintf("(%s %s %s)", operand(t), pick(g, "<", "<=", ">", ">=", "==", "!="), operand(t))
}
