package trace

import (
	"encoding/binary"
	"math/bits"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// A workgroup is a tile of 2 to the power tileBits rays.
const tileBits = 6

// A grid cuts a launch into tiles. They are square if it is high enough, since neighbours meet the same nodes.
type grid struct {
	size       [3]int
	heightBits int // of a tile
}

func newGrid(size [3]int) grid { return grid{size, min(bits.Len(uint(size[1]/2)), tileBits/2)} }

func (g grid) tile() (width, height int) { return 1 << (tileBits - g.heightBits), 1 << g.heightBits }

func (g grid) groups() [3]int {
	width, height := g.tile()
	return [3]int{(g.size[0] + width - 1) / width, (g.size[1] + height - 1) / height, g.size[2]}
}

// bytes returns the grid as the kernel reads it, a u32x4.
func (g grid) bytes() (data []byte) {
	for _, n := range append(g.size[:], g.heightBits) {
		data = binary.LittleEndian.AppendUint32(data, uint32(n))
	}
	return data
}

// rayOf returns the place in the launch of an invocation of a workgroup.
func (g grid) rayOf(group int64, index int) [3]int {
	width, height := g.tile()
	tile := engine.Coordinates[int](group, g.groups())
	return [3]int{tile[0]*width + index%width, tile[1]*height + index/width, tile[2]}
}

// buildRayOf is rayOf in the kernel.
func buildRayOf(b *ir.Builder, grid, tile, index *ir.Value) *ir.Value {
	heightBits := b.Extract(grid, 3)
	widthBits := b.Op(ir.OpSub, b.Uint(tileBits), heightBits)
	row := b.Op(ir.OpShr, index, widthBits)
	column := b.Op(ir.OpSub, index, b.Op(ir.OpShl, row, widthBits))
	x := b.Op(ir.OpAdd, b.Op(ir.OpShl, b.Extract(tile, 0), widthBits), column)
	y := b.Op(ir.OpAdd, b.Op(ir.OpShl, b.Extract(tile, 1), heightBits), row)
	return b.Construct(tile.Type, x, y, b.Extract(tile, 2))
}
