package engine

import (
	"math"
	"slices"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine/internal/bvh"
)

// A hierarchy is a scene as the CPU engines search it: a tree of triangles and boxes for each mesh, and one of
// the instances. passes/internal/legalize/traversal.hlsl reads these structs. Element 0 of each list is none.
type hierarchy struct {
	nodes      []bvh.Node
	primitives []primitive
	instances  []placement
	root       uint32
}

type primitive struct {
	a        [3]float32
	index    uint32 // in its geometry; of an instance, among the placements
	b        [3]float32
	geometry uint32 // of an instance, its mask
	c        [3]float32
	traits   uint32
}

// The traits of a primitive.
const (
	isNonOpaque = 1 << iota
	isProcedural
	isInstance
	endsLeaf
)

type placement struct {
	toObject, toWorld                [4][3]float32 // by columns
	root, flags, index, id, hitGroup uint32
}

// trianglesInLeaf is the most that share a leaf. Any other primitive has its own.
const trianglesInLeaf = 4

// newHierarchy builds a scene. It leaves out what is not finite, and the instances that are flat.
func newHierarchy(s *Scene) (*hierarchy, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	const bytesForEach = 2*unsafe.Sizeof(bvh.Node{}) + unsafe.Sizeof(primitive{}) + 2*unsafe.Sizeof(bvh.Item{})
	if err := CheckRoom("the scene", int64(bytesForEach)*int64(s.numPrimitives()+2*len(s.Instances))); err != nil {
		return nil, err
	}
	trees, nodes, primitives := make([]*bvh.Tree, len(s.Meshes)), 2*len(s.Instances), 1+len(s.Instances)
	for _, in := range s.Instances {
		if trees[in.Mesh] == nil {
			tree := newMeshTree(s.Meshes[in.Mesh])
			trees[in.Mesh], nodes, primitives = tree, nodes+tree.NumNodes(), primitives+len(tree.Items)
		}
	}
	h := &hierarchy{nodes: make([]bvh.Node, 0, nodes), primitives: make([]primitive, 1, primitives)}
	roots := make([]uint32, len(trees))
	for i, tree := range trees {
		roots[i] = h.add(tree, func(item *bvh.Item) primitive { return primitiveOf(s.Meshes[i], item) })
	}
	h.place(s.Instances, roots)
	return h, nil
}

func newMeshTree(mesh []Geometry) *bvh.Tree {
	var items []bvh.Item
	leafSize := trianglesInLeaf
	for part := range mesh {
		g := &mesh[part]
		items = slices.Grow(items, g.numTriangles()+len(g.Boxes))
		for i := range g.numTriangles() {
			corners := g.triangle(i)
			if box, ok := boxAround(corners[:]); ok {
				items = append(items, bvh.Item{Box: padded(box, 0), Part: uint32(part), Index: uint32(i)})
			}
		}
		for i, corners := range g.Boxes {
			box, ok := boxAround(corners[:])
			if isInOrder := box.Low == corners[0]; ok && isInOrder {
				items, leafSize = append(items, bvh.Item{Box: box, Part: uint32(part), Index: uint32(i)}), 1
			}
		}
	}
	return bvh.New(items, leafSize)
}

func primitiveOf(mesh []Geometry, item *bvh.Item) primitive {
	g, p := &mesh[item.Part], primitive{index: item.Index, geometry: item.Part}
	if g.NonOpaque {
		p.traits |= isNonOpaque
	}
	if len(g.Boxes) > 0 {
		p.traits |= isProcedural
		return p
	}
	corners := g.triangle(int(item.Index))
	p.a, p.b, p.c = corners[0], corners[1], corners[2]
	return p
}

// add appends a tree, which may be nil, and returns its root.
func (h *hierarchy) add(tree *bvh.Tree, describe func(*bvh.Item) primitive) (root uint32) {
	if tree == nil || len(tree.Items) == 0 {
		return 0
	}
	h.nodes, root = tree.Append(h.nodes, uint32(len(h.primitives)))
	for i := range tree.Items {
		p := describe(&tree.Items[i])
		if tree.EndsLeaf(i) {
			p.traits |= endsLeaf
		}
		h.primitives = append(h.primitives, p)
	}
	return root
}

// place adds the tree of the instances, given the root of each mesh.
func (h *hierarchy) place(instances []Instance, roots []uint32) {
	var items []bvh.Item
	h.instances = make([]placement, 1, 1+len(instances))
	for i, in := range instances {
		toWorld := in.Transform.orIdentity()
		toObject, isInvertible := toWorld.inverse()
		if roots[in.Mesh] == 0 || !isInvertible {
			continue
		}
		box := toWorld.applyToBox(bvh.Box{Low: h.nodes[roots[in.Mesh]].Low, High: h.nodes[roots[in.Mesh]].High})
		items = append(items, bvh.Item{Box: box, Part: uint32(in.Mask), Index: uint32(len(h.instances))})
		h.instances = append(h.instances, placement{
			toObject: toObject.columns(), toWorld: toWorld.columns(),
			root: roots[in.Mesh], flags: uint32(in.Flags), index: uint32(i), id: in.ID, hitGroup: in.HitGroup,
		})
	}
	h.root = h.add(bvh.New(items, 1), func(item *bvh.Item) primitive {
		return primitive{index: item.Index, geometry: item.Part, traits: isInstance}
	})
}

// boxAround returns the box of some points, if they are all finite.
func boxAround(points [][3]float32) (box bvh.Box, isFinite bool) {
	box = bvh.Box{Low: points[0], High: points[0]}
	for _, p := range points[1:] {
		box = box.Join(bvh.Box{Low: p, High: p})
	}
	least, most := min(box.Low[0], box.Low[1], box.Low[2]), max(box.High[0], box.High[1], box.High[2])
	return box, -math.MaxFloat32 <= least && most <= math.MaxFloat32
}

// padded widens a box by more than rounding can move what is inside: by a part of its longest side, or of
// reach if that is longer, and by at least one step of its floats.
func padded(box bvh.Box, reach float32) bvh.Box {
	const part, step = 0x1p-19, 0x1p-23
	for i := range 3 {
		reach = max(reach, box.High[i]-box.Low[i])
	}
	for i := range 3 {
		pad := max(min(reach, math.MaxFloat32)*part, -box.Low[i]*step, box.High[i]*step)
		box.Low[i], box.High[i] = max(box.Low[i]-pad, -math.MaxFloat32), min(box.High[i]+pad, math.MaxFloat32)
	}
	return box
}

// join appends a copy of another hierarchy, and returns the root of that.
func (h *hierarchy) join(other *hierarchy) (root uint32) {
	nodes, primitives, instances := uint32(len(h.nodes)), uint32(len(h.primitives)), uint32(len(h.instances))
	moved := func(node uint32) uint32 { return node + nodes*min(node, 1) }
	for _, n := range other.nodes {
		if n.Axis == bvh.Leaf {
			n.First += primitives
		} else {
			n.First += nodes
		}
		for octant, next := range n.After {
			n.After[octant] = moved(next)
		}
		h.nodes = append(h.nodes, n)
	}
	for _, p := range other.primitives {
		if p.traits&isInstance != 0 {
			p.index += instances
		}
		h.primitives = append(h.primitives, p)
	}
	for _, in := range other.instances {
		in.root = moved(in.root)
		h.instances = append(h.instances, in)
	}
	return moved(other.root)
}
