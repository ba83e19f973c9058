package spirv

import (
	"cmp"
	"iter"
	"slices"

	"github.com/slir-lang/slir/ir/spv"
)

// A block is a basic block of a function.
type block struct {
	label      id
	phis       []*instruction
	code       []instruction // between the label and the merge or the terminator
	merge, end *instruction
	// incoming holds the operands of the phis, by the label of the predecessor.
	incoming map[id][]id

	next      []*block // in the order of the terminator's operands
	after     *block   // the merge block that it names
	continued *block   // the continue target likewise

	order   int    // in reverse postorder, from 1; 0 if nothing reaches it
	entries int    // the blocks that jump forwards to it
	parent  *block // its dominator or, if a merge instruction names it, that header
	isNamed bool   // by a merge instruction
	// joins lists in order the blocks under this one that several others jump to, though no merge instruction
	// names them. A case that another falls into is one.
	joins  []*block
	isDone bool
}

func isTerminator(op spv.Op) bool {
	return spv.OpBranch <= op && op <= spv.OpUnreachable ||
		isAmong(op, spv.OpTerminateInvocation, spv.OpIgnoreIntersectionKHR,
			spv.OpTerminateRayKHR, spv.OpEmitMeshTasksEXT)
}

// blocksOf cuts the code of a function into blocks, finds how they hang together, and returns the first.
func (r *reader) blocksOf(code []instruction) *block {
	blocks, byLabel := r.cutBlocks(code), map[id]*block{}
	r.need(len(blocks) > 0, "a function has no body")
	for _, b := range blocks {
		byLabel[b.label] = b
	}
	find := func(label id) *block {
		r.need(byLabel[label] != nil, "a jump names no block of its function")
		return byLabel[label]
	}
	for _, b := range blocks {
		r.at = b.end
		for _, label := range r.successors(b.end) {
			b.next = append(b.next, find(label))
		}
		if b.merge != nil {
			b.after = find(b.merge.args[0])
		}
		if b.isLoop() {
			b.continued = find(b.merge.args[1])
		}
	}
	findJoins(reversePostorder(blocks[0]))
	return blocks[0]
}

func (b *block) isLoop() bool { return b.merge != nil && b.merge.op == spv.OpLoopMerge }

func (r *reader) cutBlocks(code []instruction) (blocks []*block) {
	var b *block
	start := 0
	for i := range code {
		in := &code[i]
		r.at = in
		switch {
		case in.op == spv.OpLabel:
			r.need(b == nil, "a block has no terminator")
			b, start = &block{label: in.result}, i+1
		case b == nil:
			r.need(isAmong(in.op, spv.OpLine, spv.OpNoLine, spv.OpExtInst), "an instruction stands outside any block")
		case in.op == spv.OpPhi:
			r.addPhi(b, in)
		case in.op == spv.OpSelectionMerge || in.op == spv.OpLoopMerge:
			b.merge = in
		case isTerminator(in.op):
			b.code, b.end = code[start:i], in
			blocks, b = append(blocks, b), nil
		}
	}
	r.need(b == nil, "a block has no terminator")
	return blocks
}

func (r *reader) addPhi(b *block, phi *instruction) {
	if b.incoming == nil {
		b.incoming = map[id][]id{}
	}
	for pair := range slices.Chunk(phi.args, 2) {
		if len(b.incoming[pair[1]]) == len(b.phis) { // some compilers repeat a predecessor
			b.incoming[pair[1]] = append(b.incoming[pair[1]], pair[0])
		}
	}
	b.phis = append(b.phis, phi)
}

// successors returns the labels that a terminator names. Of a switch, the default is the first.
func (r *reader) successors(end *instruction) []id {
	switch end.op {
	case spv.OpBranch:
		return end.args[:1]
	case spv.OpBranchConditional:
		return end.args[1:3]
	case spv.OpSwitch:
		labels := []id{end.args[1]}
		for pair := range r.cases(end) {
			labels = append(labels, pair[len(pair)-1])
		}
		return labels
	}
	return nil
}

// cases yields the words of each case of a switch: a number, and then a label.
func (r *reader) cases(end *instruction) iter.Seq[[]word] {
	selector := r.typeOf(end.args[0])
	n := wordsIn(selector.scalar) + 1
	r.need(selector.op == spv.OpTypeInt && len(end.args[2:])%n == 0, "the labels of a switch do not fit its selector")
	return slices.Chunk(end.args[2:], n)
}

// reversePostorder lists and numbers the blocks that can be reached, so that only a loop jumps backwards.
func reversePostorder(first *block) (blocks []*block) {
	type visit struct {
		*block
		rest []*block
	}
	const seen = -1
	first.order = seen
	for path := []visit{{first, first.next}}; len(path) > 0; {
		top := &path[len(path)-1]
		if len(top.rest) == 0 {
			blocks, path = append(blocks, top.block), path[:len(path)-1]
			continue
		}
		next := top.rest[len(top.rest)-1]
		top.rest = top.rest[:len(top.rest)-1]
		if next.order == 0 {
			next.order, path = seen, append(path, visit{next, next.next})
		}
	}
	slices.Reverse(blocks)
	for i, b := range blocks {
		b.order = i + 1
	}
	return blocks
}

// findJoins gives each block its parent and its joins. All that jumps forwards to a block comes before it in the
// list, so one pass is enough.
func findJoins(blocks []*block) {
	counted := make([]*block, len(blocks)+1) // by order: the last block that has been counted as an entry
	for _, b := range blocks {
		if b.entries > 1 && !b.isNamed {
			b.parent.joins = append(b.parent.joins, b)
		}
		for _, named := range [...]*block{b.after, b.continued} {
			if named != nil && named.order > b.order && !named.isNamed {
				named.parent, named.isNamed = b, true
			}
		}
		for _, next := range b.next {
			if next.order <= b.order || counted[next.order] == b {
				continue
			}
			counted[next.order] = b
			next.entries++
			if !next.isNamed {
				next.parent = commonParent(cmp.Or(next.parent, b), b)
			}
		}
	}
}

func commonParent(a, b *block) *block {
	for a != b {
		if a.order > b.order {
			a = a.parent
		} else {
			b = b.parent
		}
	}
	return a
}
