package random

import "fmt"

// uniformStatements writes code that a whole workgroup runs together. What diverges inside it
// cannot jump out, so the invocations meet again after each statement.
func (g *generator) uniformStatements(n int) {
	for range n {
		g.statements(2)
		switch choice := g.IntN(8); {
		case choice < 2:
			g.exchange()
		case choice == 2:
			g.waveOperation()
		case choice == 3 && g.nesting < 2:
			g.uniformLoop()
		case choice == 4 && g.nesting < 2:
			g.line("if (%s %% 2u == 0u)", g.uniformNumber())
			g.braces(func() {
				g.nesting++
				g.uniformStatements(1)
				g.exchange()
			})
		}
	}
}

func (g *generator) uniformNumber() string {
	return pick(g, "settings.key", "group.x", fmt.Sprintf("input[group.x + %d]", g.IntN(inputWords-groups)))
}

func (g *generator) uniformLoop() {
	i := g.name("round")
	g.line("for (uint %s = 0; %[1]s <= %s %% 3u; %[1]s++)", i, g.uniformNumber())
	g.braces(func() {
		g.nesting, g.repeats = g.nesting+1, g.repeats*3
		g.scope = append(g.scope, variable{i, uintType, false})
		g.exchange()
		if g.chance(2) {
			g.line("if (((%s + %s) & 1u) == 0u) %s;", i, g.uniformNumber(), pick(g, "break", "continue"))
		}
		g.uniformStatements(1)
	})
}

// exchange passes a number between invocations, through groupshared memory.
func (g *generator) exchange() {
	g.line("tile[lane] = %s;", g.expr(uintType, 1))
	g.line("GroupMemoryBarrierWithGroupSync();")
	g.line("%s += tile[(lane + %s) %% %du];", g.target(uintType), g.expr(uintType, 1), g.groupSize)
	g.line("GroupMemoryBarrierWithGroupSync();")
}

// waveOperation stands in one if at most, where every implementation agrees on the active lanes.
func (g *generator) waveOperation() {
	name := pick(g, "WaveActiveSum", "WaveActiveMax", "WaveActiveBitOr", "WavePrefixSum", "WaveReadLaneFirst")
	g.line("if (%s) mix(%s(%s));", pick(g, "true", g.expr(boolType, 1)), name, g.expr(uintType, 1))
}
