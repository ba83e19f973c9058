package random

import (
	"fmt"
	"strings"
)

const (
	maxNesting = 4
	maxTrips   = 4
	maxWork    = 4000 // statements that one invocation runs, roughly
)

// A context says what a statement may do where it stands.
type context struct {
	*budget
	returns     *typ // nil where a return would skip a barrier
	canBreak    bool
	canContinue bool
	nesting     int
	repeats     int // how often the statement runs at most
}

// A budget bounds the size and the running time of one function.
type budget struct{ statements, work int }

type function struct {
	name   string
	result *typ
	params []parameter
	work   int
}

type parameter struct {
	direction string
	typ       *typ
}

func (g *generator) declareFunc() {
	f := &function{
		name: g.name("function"), result: pick(g, uintType, intType, boolType, uint3Type, voidType, g.record),
	}
	var params []variable
	var texts []string
	for range 1 + g.IntN(3) {
		p, name := parameter{pick(g, "", "", "inout ", "inout ", "out "), pick(g, g.types...)}, g.name("arg")
		f.params, params = append(f.params, p), append(params, variable{name, p.typ, true})
		texts = append(texts, p.direction+p.typ.declaration(name))
	}
	g.line("%s%s %s(%s)", pick(g, "", "", "[noinline] ", "[ForceInline] "),
		f.result.name, f.name, strings.Join(texts, ", "))
	g.braces(func() {
		g.context = context{budget: &budget{4 + g.IntN(8), maxWork / 4}, returns: f.result, repeats: 1}
		for i, p := range params {
			if f.params[i].direction == "out " {
				g.line("%s = %s;", p.text, g.value(p.typ))
			}
			g.scope = append(g.scope, p)
		}
		g.statements(4)
		g.leaveFunc()
		f.work = maxWork/4 - g.work
	})
	g.funcs = append(g.funcs, f)
}

// value returns an expression of any type. It may declare a variable first.
func (g *generator) value(t *typ) string {
	if t.kind == number || t.kind == vector {
		return g.expr(t, 1+g.IntN(2))
	}
	if text := g.place(t, false, 1); text != "" {
		return text
	}
	return g.declare(t, g.fresh(t))
}

// fresh returns an initializer that needs no variable of its type.
func (g *generator) fresh(t *typ) string {
	return g.initializer(t, func(t *typ) string { return g.expr(t, g.IntN(2)) })
}

func (g *generator) declare(t *typ, value string) string {
	name := g.name("v")
	g.line("%s = %s;", t.declaration(name), value)
	g.scope = append(g.scope, variable{name, t, true})
	return name
}

func (g *generator) declareLocal() {
	if t := pick(g, g.types...); g.chance(2) {
		g.declare(t, g.fresh(t))
	} else {
		g.declare(t, g.value(t))
	}
}

// target returns something of type t to assign to. It may declare a variable first.
func (g *generator) target(t *typ) string {
	if text := g.place(t, true, 2); text != "" {
		return text
	}
	return g.declare(t, g.fresh(t))
}

// observe makes the output depend on some of v.
func (g *generator) observe(v variable) {
	for v.typ.kind != number {
		v = g.step(v, 0)
	}
	g.line("mix(uint(%s));", v.text)
}

func (g *generator) statements(most int) {
	for range 1 + g.IntN(most) {
		g.statement()
	}
}

func (g *generator) statement() {
	g.budget.statements--
	g.work -= g.repeats
	simple := []func(){g.declareLocal, g.assign, g.assign, g.update, g.update, g.update, g.call, g.call, g.effect}
	nested := []func(){g.branch, g.branch, g.guard, g.guard, g.loop, g.loop, g.loop, g.choice}
	if g.budget.statements > 0 && g.nesting < maxNesting && g.work > 0 && g.chance(2) {
		pick(g, nested...)()
	} else {
		pick(g, simple...)()
	}
}

func (g *generator) assign() {
	t := pick(g, g.types...)
	target, value := g.target(t), g.value(t)
	g.line("%s = %s;", target, value)
}

func (g *generator) update() {
	t := pick(g, uintType, uintType, uintType, intType, uint2Type)
	switch target := g.target(t); g.IntN(6) {
	case 0:
		g.line("%s%s;", target, pick(g, "++", "--"))
	case 1: // what a loop's parameters do to each other needs care on leaving SSA
		other := g.target(t)
		g.line("{ let old = %s; %[1]s = %s; %[2]s = old; }", target, other)
	default:
		g.line("%s %s %s;", target, pick(g, "+=", "-=", "^=", "*=", "|="), g.expr(t, 2))
	}
}

func (g *generator) effect() {
	switch value := g.expr(uintType, 2); g.IntN(6) {
	case 0:
		g.line("%s.put(%s);", g.target(g.record), value)
	case 1:
		g.line("raw.Store(thread * 16 + %s * 4, %s);", g.index(4, 1), value)
	case 2: // each total has one operation, so that the order does not matter
		i := g.IntN(4)
		g.line("Interlocked%s(totals[%d], %s);", [...]string{"Add", "Xor", "Max", "Or"}[i], i, value)
	case 3:
		g.line("output[thread * %d + %d] += %s;", outputs, 2+g.IntN(2), value)
	default:
		g.line("mix(%s);", value)
	}
}

func (g *generator) call() {
	if len(g.funcs) == 0 {
		g.effect()
		return
	}
	f := pick(g, g.funcs...)
	if f.work*g.repeats > g.work {
		g.update()
		return
	}
	g.work -= f.work * g.repeats
	args := make([]string, len(f.params))
	for i, p := range f.params {
		if p.direction == "" {
			args[i] = g.value(p.typ)
		} else {
			args[i] = g.target(p.typ)
		}
	}
	switch text := f.name + "(" + strings.Join(args, ", ") + ")"; {
	case f.result == voidType:
		g.line("%s;", text)
	case f.result == boolType:
		g.line("if (%s %s %s)", g.expr(boolType, 1), pick(g, "&&", "||"), text)
		g.body(nil)
	case g.chance(2):
		g.line("%s = %s;", g.target(f.result), text)
	default:
		g.observe(variable{g.declare(f.result, text), f.result, true})
	}
}

// body writes the block of a construct. Enter, if set, adapts the context to it.
func (g *generator) body(enter func()) {
	g.braces(func() {
		g.nesting++
		if enter != nil {
			enter()
		}
		first := len(g.scope)
		g.statements(3)
		if len(g.scope) > first {
			g.observe(pick(g, g.scope[first:]...))
		}
		if g.chance(6) {
			g.jump()
		}
	})
}

func (g *generator) jump() {
	switch {
	case g.canBreak && g.chance(2):
		g.line("break;")
	case g.canContinue && !g.chance(3):
		g.line("continue;")
	case g.returns != nil:
		g.leaveFunc()
	}
}

func (g *generator) leaveFunc() {
	if g.returns == voidType {
		g.line("return;")
	} else {
		g.line("return %s;", g.value(g.returns))
	}
}

func (g *generator) guard() {
	g.line("if (%s)", g.expr(boolType, 1))
	g.braces(g.jump)
}

func (g *generator) branch() {
	g.line("if (%s)", g.expr(boolType, 2))
	for g.body(nil); g.chance(5); g.body(nil) {
		g.line("else if (%s)", g.expr(boolType, 1))
	}
	if g.chance(2) {
		g.line("else")
		g.body(nil)
	}
}

// choice writes a switch, some of whose cases fall through.
func (g *generator) choice() {
	g.line("switch (%s %% 5u)", g.expr(uintType, 1))
	g.line("{")
	for _, label := range g.Perm(6)[:2+g.IntN(3)] {
		if label == 5 {
			g.line("default:")
		} else {
			g.line("case %d:", label)
		}
		g.body(func() { g.canBreak = true })
		if !g.chance(4) {
			g.line("break;")
		}
	}
	g.line("}")
}

// loop writes one whose counter only its header changes.
func (g *generator) loop() {
	i := g.name("i")
	limit := pick(g, fmt.Sprintf("%du", 1+g.IntN(maxTrips)), fmt.Sprintf("%s %% %du", g.expr(uintType, 1), maxTrips+1))
	enter := func() {
		g.canBreak, g.canContinue, g.repeats = true, true, g.repeats*maxTrips
		g.scope = append(g.scope, variable{i, uintType, false})
	}
	switch g.IntN(7) {
	case 0:
		g.line("uint %s = 0;", i)
		g.line("while (%s++ < %s && %s)", i, limit, g.expr(boolType, 1))
		g.body(enter)
	case 1:
		g.line("uint %s = 0;", i)
		g.line("do")
		g.body(enter)
		g.line("while (++%s < %s);", i, limit)
	case 2:
		g.line("for (uint %s = 0;; %[1]s++)", i)
		g.body(func() {
			enter()
			g.line("if (%s >= %s) break;", i, limit)
		})
	case 3:
		g.line("for (uint %s = 0; %[1]s < %s; %[1]s++, %[3]s += %s)", i, limit, g.target(uintType), g.expr(uintType, 1))
		g.body(enter)
	default:
		g.line("%sfor (uint %s = 0; %[2]s < %s; %[2]s++)", pick(g, "", "", "[unroll] ", "[loop] "), i, limit)
		g.body(enter)
	}
}
