package interp

import (
	"math/bits"

	"github.com/slir-lang/slir/backends/engine"
)

// A lane is an invocation's place in its gang. Lists of lanes are in rising order.
type lane = uint16

const (
	maxLanes = engine.MaxGroupSize
	// laneMask changes no lane. It proves to the compiler that a lane indexes a row.
	laneMask   = maxLanes - 1
	blockLanes = 16
	maxBlocks  = maxLanes / blockLanes
)

// A block is 16 neighbouring lanes: a cache line of each register.
type block struct {
	first lane
	on    uint16 // a bit for each lane that is active
}

// A team is the lanes of a gang that take one path.
type team struct {
	blocks []block // in rising order; each has an active lane
	count  int     // of lanes
	list   []lane  // empty until someone asks
}

func (t *team) clear() { t.blocks, t.count, t.list = t.blocks[:0], 0, t.list[:0] }

// add takes in some lanes, maybe none, of a block above the others.
func (t *team) add(first lane, on uint16) {
	if on != 0 {
		t.blocks, t.count = append(t.blocks, block{first, on}), t.count+bits.OnesCount16(on)
	}
}

// become makes it the team of these lanes.
func (t *team) become(lanes []lane) {
	t.clear()
	for _, l := range lanes {
		first := l &^ (blockLanes - 1)
		if t.count == 0 || t.blocks[len(t.blocks)-1].first != first {
			t.blocks = append(t.blocks, block{first: first})
		}
		t.blocks[len(t.blocks)-1].on |= 1 << (l - first)
		t.count++
	}
}

func (t *team) first() lane { return t.blocks[0].first + lane(lowest(t.blocks[0].on)) }

// lanes lists them, for what goes lane by lane.
func (t *team) lanes() []lane {
	if len(t.list) != t.count {
		t.makeList()
	}
	return t.list
}

func (t *team) makeList() {
	list := t.list[:0]
	for _, b := range t.blocks {
		for rest := b.on; rest != 0; rest &= rest - 1 {
			list = append(list, b.first+lane(lowest(rest)))
		}
	}
	t.list = list
}
