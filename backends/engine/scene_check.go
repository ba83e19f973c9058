package engine

import (
	"errors"
	"fmt"
)

// Limits of a scene. An instance adds no primitives to those of its mesh.
const (
	MaxScenePrimitives = 1 << 23 // triangles and boxes, in all the meshes
	MaxSceneInstances  = 1 << 20
)

// Check reports what no engine can build: a scene past the limits, or an index that leads nowhere.
func (s *Scene) Check() error {
	const idLimit = 1 << 24
	if n := s.numPrimitives(); n > MaxScenePrimitives {
		return fmt.Errorf("the scene has %d triangles and boxes; the limit is %d", n, MaxScenePrimitives)
	}
	if n := len(s.Instances); n > MaxSceneInstances {
		return fmt.Errorf("the scene has %d instances; the limit is %d", n, MaxSceneInstances)
	}
	for i, in := range s.Instances {
		if in.Mesh < 0 || in.Mesh >= len(s.Meshes) {
			return fmt.Errorf("instance %d is of mesh %d, but the scene has %d", i, in.Mesh, len(s.Meshes))
		}
		if n := max(in.ID, in.HitGroup); n >= idLimit {
			return fmt.Errorf("instance %d has an id or a hit group of %d; the limit is %d", i, n, idLimit-1)
		}
	}
	for i, mesh := range s.Meshes {
		for j := range mesh {
			if err := mesh[j].check(); err != nil {
				return fmt.Errorf("geometry %d of mesh %d: %w", j, i, err)
			}
		}
	}
	return nil
}

func (g *Geometry) check() error {
	if len(g.Boxes) > 0 && g.numCorners() > 0 {
		return errors.New("it has both triangles and boxes")
	}
	if g.numCorners()%3 != 0 {
		return fmt.Errorf("%d corners do not make whole triangles", g.numCorners())
	}
	for _, index := range g.Indices {
		if int64(index) >= int64(len(g.Vertices)) {
			return fmt.Errorf("the index %d is out of range: there are %d vertices", index, len(g.Vertices))
		}
	}
	return nil
}

func (s *Scene) numPrimitives() (n int) {
	for _, mesh := range s.Meshes {
		for i := range mesh {
			n += mesh[i].numTriangles() + len(mesh[i].Boxes)
		}
	}
	return n
}

func (g *Geometry) numCorners() int {
	if g.Indices != nil {
		return len(g.Indices)
	}
	return len(g.Vertices)
}

func (g *Geometry) numTriangles() int { return g.numCorners() / 3 }

// triangle returns the corners of a triangle, in the space of the mesh.
func (g *Geometry) triangle(i int) (corners [3][3]float32) {
	for j := range corners {
		vertex := 3*i + j
		if g.Indices != nil {
			vertex = int(g.Indices[vertex])
		}
		corners[j] = g.Transform.apply(g.Vertices[vertex])
	}
	return corners
}
