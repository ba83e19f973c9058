package interp

import "sort"

// allocate renames the n registers of a function so that few are in use, which keeps a gang's
// rows in the cache. The code of a structured program runs in the order of its text, but for
// loops, so a register is free between its last mention and the end of the loops around that.
func allocate(fn *function, n int) {
	const unnamed = -1
	dying := lastUses(fn, n)
	names := make([]reg, n)
	for i := range names {
		names[i] = unnamed
	}
	var free []reg
	rename := func(regs []reg) {
		for i, r := range regs {
			if r < 0 {
				continue
			}
			if last := len(free) - 1; names[r] == unnamed && last >= 0 {
				names[r], free = free[last], free[:last]
			} else if names[r] == unnamed {
				names[r] = reg(fn.registerTop)
				fn.registerTop++
			}
			regs[i] = names[r]
		}
	}
	rename(fn.params)
	rename(fn.results)
	for pc := range fn.code {
		rename(fn.code[pc].dst)
		rename(fn.code[pc].src)
		for _, r := range dying[pc] {
			free = append(free, names[r])
		}
	}
}

// lastUses returns, for each instruction, the registers that nothing needs after it.
func lastUses(fn *function, n int) [][]reg {
	type span struct{ first, last int }
	lives, loops := make([]span, n), []span(nil)
	// Places count from 2, after one for the parameters, so that 0 is no mention at all.
	const entry, start = 1, 2
	mention := func(regs []reg, at int) {
		for _, r := range regs {
			if r < 0 {
				continue
			}
			life := &lives[r]
			if life.first == 0 {
				life.first = at
			}
			life.last = max(life.last, at)
			if i := sort.Search(len(loops), func(i int) bool { return loops[i].first >= life.first }); i < len(loops) {
				life.last = max(life.last, loops[i].last)
			}
		}
	}
	mention(fn.params, entry)
	mention(fn.results, entry)
	for pc, in := range fn.code {
		for len(loops) > 0 && loops[len(loops)-1].last < start+pc {
			loops = loops[:len(loops)-1]
		}
		if in.kind == loop {
			loops = append(loops, span{start + pc, start + pc + in.skip})
		}
		mention(in.dst, start+pc)
		mention(in.src, start+pc)
		if in.kind == probe { // an observer may look at it at any later time
			mention(in.src, start+len(fn.code))
		}
	}
	mention(fn.results, start+len(fn.code))
	dying := make([][]reg, len(fn.code)+1)
	for r, life := range lives {
		if life.last >= start {
			dying[life.last-start] = append(dying[life.last-start], reg(r))
		}
	}
	return dying
}
