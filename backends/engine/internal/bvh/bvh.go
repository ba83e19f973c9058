// Package bvh sorts boxes into a bounding-volume hierarchy that a ray can walk without a stack.
//
// A build takes time n log n, whatever the boxes, and its result does not depend on the number of threads.
package bvh

import "sync"

// A Box is finite, and has its least corner in Low.
type Box struct{ Low, High [3]float32 }

// Join returns the box around both.
func (b Box) Join(c Box) Box {
	return Box{
		Low:  [3]float32{min(b.Low[0], c.Low[0]), min(b.Low[1], c.Low[1]), min(b.Low[2], c.Low[2])},
		High: [3]float32{max(b.High[0], c.High[0]), max(b.High[1], c.High[1]), max(b.High[2], c.High[2])},
	}
}

// An Item is something with a box, which its owner knows by two numbers.
type Item struct {
	Box
	Part, Index uint32
}

// A Node fills one line of the cache. Nodes name each other by their indices, and 0 is none.
type Node struct {
	Low   [3]float32
	First uint32 // of two children, or of a leaf's items
	High  [3]float32
	Axis  uint32 // along which the second child lies further, or Leaf
	// After is where a ray goes on once it is done with the node. The index has a bit for each axis along
	// which the ray runs backwards, since it visits the nearer child first.
	After [8]uint32
}

// Leaf is the Axis of a node that has items.
const Leaf = 3

// A Tree is items in the order of their leaves.
type Tree struct {
	Items []Item

	leafSize int
	root     uint32
	forks    []fork // by where in Items they part; 0 stands for a leaf
}

type fork struct {
	children [2]uint32
	axis     uint8
	exists   bool
}

// New reorders the items into leaves of up to leafSize.
func New(items []Item, leafSize int) *Tree {
	t := &Tree{Items: items, leafSize: leafSize, forks: make([]fork, len(items))}
	t.root = t.divide(0, len(items), 0)
	return t
}

// worthAThread is the items from which the two sides of a fork are built at once.
const worthAThread = 1 << 13

// divide builds the tree of some items, and returns its first fork.
func (t *Tree) divide(start, end, depth int) uint32 {
	n, axis := part(t.Items[start:end], t.leafSize, depth)
	if n == 0 {
		return 0
	}
	middle := start + n
	f := &t.forks[middle]
	f.axis, f.exists = uint8(axis), true
	if end-start < worthAThread {
		f.children = [2]uint32{t.divide(start, middle, depth+1), t.divide(middle, end, depth+1)}
		return uint32(middle)
	}
	var other sync.WaitGroup
	other.Go(func() { f.children[0] = t.divide(start, middle, depth+1) })
	f.children[1] = t.divide(middle, end, depth+1)
	other.Wait()
	return uint32(middle)
}

// EndsLeaf reports whether an item is the last of its leaf.
func (t *Tree) EndsLeaf(i int) bool { return i+1 == len(t.Items) || t.forks[i+1].exists }

// NumNodes returns how many nodes Append adds.
func (t *Tree) NumNodes() int {
	n := 0
	for i := range t.Items {
		if t.EndsLeaf(i) {
			n += 2
		}
	}
	return n
}

// Append adds the nodes of a tree that has items, and returns its root. The leaves count the items from
// firstItem. A spare node precedes the root, so that siblings stay in a pair of lines, and node 0 is none.
func (t *Tree) Append(nodes []Node, firstItem uint32) (all []Node, root uint32) {
	w := writer{t, append(nodes, Node{}, Node{}), firstItem}
	root = uint32(len(nodes) + 1)
	w.write(root, t.root, 0, uint32(len(t.Items)))
	return w.nodes, root
}

type writer struct {
	*Tree
	nodes     []Node
	firstItem uint32
}

// write completes a node that has its links, for the items from start to end, and returns its box.
func (w *writer) write(at, middle, start, end uint32) (box Box) {
	first, axis := w.firstItem+start, uint32(Leaf)
	if middle == 0 {
		box = w.Items[start].Box
		for _, item := range w.Items[start+1 : end] {
			box = box.Join(item.Box)
		}
	} else {
		f := w.forks[middle]
		first, axis = uint32(len(w.nodes)), uint32(f.axis)
		child := Node{After: w.nodes[at].After}
		w.nodes = append(w.nodes, child, child)
		for octant := range uint32(len(child.After)) {
			nearer := octant >> axis & 1
			w.nodes[first+nearer].After[octant] = first + 1 - nearer
		}
		box = w.write(first, f.children[0], start, middle).Join(w.write(first+1, f.children[1], middle, end))
	}
	node := &w.nodes[at]
	node.Low, node.High, node.First, node.Axis = box.Low, box.High, first, axis
	return box
}
