package random

import "math/rand/v2"

// GenerateSharing returns a program whose waves wait for each other, and whose buffers have two
// names each. Its result does not depend on the order in which they get through.
func GenerateSharing(seed uint64) Program {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 2))}
	g.groupSize = pick(g, 1, 2, 8, 12, 16, 40)
	count := 1 + g.IntN(6)
	g.line("globallycoherent RWStructuredBuffer<uint> state;")
	g.line("RWStructuredBuffer<uint> sums, sumsAgain, queue, queueAgain, own, output;")
	g.line("StructuredBuffer<uint> ownAgain;")
	g.line("groupshared uint turn, total;")
	g.line("[numthreads(%d, 1, 1)]", g.groupSize)
	g.line("void main(uint id : SV_DispatchThreadID, uint group : SV_GroupID, uint index : SV_GroupIndex)")
	g.braces(func() {
		g.line("uint seen = 0, old = 0;")
		for _, i := range g.Perm(len(exchanges))[:1+g.IntN(3)] {
			g.braces(func() { exchanges[i](g) })
		}
		g.line("output[id] = seen;")
	})
	invocations := count * g.groupSize
	return Program{
		Source: g.text.String(), Groups: count,
		Buffers: map[string][]byte{
			"state":  make([]byte, 4*(2+count)),
			"sums":   make([]byte, 4*count),
			"queue":  make([]byte, 8*invocations),
			"own":    g.words(8 * invocations),
			"output": make([]byte, 4*invocations),
		},
		Aliases: map[string]string{"sumsAgain": "sums", "queueAgain": "queue", "ownAgain": "own"},
	}
}

var exchanges = [...]func(*generator){
	// One lane of each wave takes a lock.
	func(g *generator) {
		g.line("if (index %% 8 == 0)")
		g.braces(func() {
			g.line("%s", pick(g,
				"do { InterlockedCompareExchange(state[0], 0, 1, old); } while (old != 0);",
				"for (;;) { InterlockedExchange(state[0], 1, old); if (old == 0) break; }",
				"bool mine = false; while (!mine) { InterlockedOr(state[0], 1, old); if (old == 0) mine = true; }"))
			g.line("DeviceMemoryBarrier();")
			g.line("state[1] += id + %d;", g.IntN(9))
			g.line("DeviceMemoryBarrier();")
			g.line("InterlockedExchange(state[0], 0, old);")
		})
	},
	// Each workgroup waits for the one before it.
	func(g *generator) {
		g.line("if (index == 0)")
		g.braces(func() {
			g.line("old = 0;")
			g.line("while (group > 0 && old == 0) %s;",
				pick(g, "old = state[group + 1]", "InterlockedAdd(state[group + 1], 0, old)"))
			g.line("state[group + 2] = old * %d + 1;", 2+g.IntN(3))
			g.line("seen += old;")
		})
	},
	// The waves of a workgroup go from the last to the first, and then meet.
	func(g *generator) {
		g.line("if (index == 0) { turn = %d; total = 1; }", (g.groupSize-1)/8)
		g.line("GroupMemoryBarrierWithGroupSync();")
		g.line("if (index %% 8 == 0)")
		g.braces(func() {
			g.line("do { InterlockedAdd(turn, 0, old); } while (old != index / 8);")
			g.line("total = total * 3 + index;")
			g.line("GroupMemoryBarrier();")
			g.line("InterlockedAdd(turn, -1);")
		})
		g.line("GroupMemoryBarrierWithGroupSync();")
		g.line("seen += total;")
	},
	// What atomics leave under one name is read under another.
	func(g *generator) {
		g.line("%s(sums[group], index + %d);",
			pick(g, "InterlockedAdd", "InterlockedMax", "InterlockedOr"), 1+g.IntN(9))
		g.line("AllMemoryBarrierWithGroupSync();")
		g.line("seen += sumsAgain[group];")
	},
	// Two names count on one counter.
	func(g *generator) {
		g.line("queue[queue.IncrementCounter()] = 1;")
		g.line("queueAgain[queueAgain.IncrementCounter()] = 1;")
	},
	// Each lane reads along a row, just behind its own writes under another name.
	func(g *generator) {
		g.line("for (uint i = 0; i < %d + id %% 2; i++) own[id * 8 + i + 1] += ownAgain[id * 8 + i] * %d;",
			2+g.IntN(5), 1+g.IntN(5))
	},
}
