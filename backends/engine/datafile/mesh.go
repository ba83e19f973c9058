package datafile

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A Mesh is vertices, and the triangles between them.
type Mesh struct {
	// Attributes go by semantic. Those of a file are POSITION, NORMAL, TANGENT, TEXCOORD0, COLOR0 and so on.
	Attributes map[string]Attribute
	Indices    []uint32 // three for each triangle; nil for the vertices in order
}

// An Attribute gives an input of the vertex stage some numbers for each vertex, or instance. Those that the
// input has no room for are dropped, and missing ones are those of (0, 0, 0, 1).
type Attribute struct {
	Numbers     []float64
	Width       int // the numbers for one vertex
	PerInstance bool
}

// Len returns how many vertices, or instances, have a value.
func (a Attribute) Len() int { return len(a.Numbers) / max(a.Width, 1) }

func (a Attribute) at(i int) []float64 { return a.Numbers[i*a.Width:][:a.Width] }

const (
	position = "POSITION"
	// maxVertices bounds the vertices of a file's mesh, and its triangles.
	maxVertices = 1 << 24
)

// IsMesh reports whether the extension of a file is that of a mesh.
func IsMesh(name string) bool {
	return slices.Contains([]string{".gltf", ".glb", ".obj"}, strings.ToLower(filepath.Ext(name)))
}

// ReadMesh returns all the triangles of a glTF or an OBJ file as one mesh. Read also gives the files that it names.
func ReadMesh(name string, read func(name string) ([]byte, error)) (m *Mesh, err error) {
	if !IsMesh(name) {
		return nil, unsupported("the format of %s; a mesh is a .gltf, a .glb or an .obj", name)
	}
	data, err := read(name)
	if err != nil {
		return nil, err
	}
	defer func() {
		// Decoders index their lists by what the file says.
		switch r := recover().(type) {
		case nil:
		case runtime.Error:
			m, err = nil, fmt.Errorf("%s is damaged: it refers to something that it does not have", name)
		default:
			panic(r)
		}
	}()
	if strings.EqualFold(filepath.Ext(name), ".obj") {
		m, err = readOBJ(diag.Decode(data))
	} else {
		readBeside := func(uri string) ([]byte, error) { return read(filepath.Join(filepath.Dir(name), uri)) }
		m, err = readGLTF(data, readBeside)
	}
	if err == nil && len(m.Indices) == 0 {
		err = errors.New("it has no triangles")
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return m, nil
}

// checkSize comes before so many vertices, or triangles, are made.
func checkSize(n int) error {
	const bytesPerVertex = 256
	if n < 0 || n > maxVertices {
		return fmt.Errorf("a mesh has at most %d vertices, and as many triangles", maxVertices)
	}
	return engine.CheckRoom("the mesh", int64(n)*bytesPerVertex)
}

// Points returns the positions of a file's mesh.
func (m *Mesh) Points() [][3]float32 {
	positions := m.Attributes[position]
	points := make([][3]float32, positions.Len())
	for i := range points {
		p := positions.at(i)
		points[i] = [3]float32{float32(p[0]), float32(p[1]), float32(p[2])}
	}
	return points
}

// Part returns an attribute as an array, or for "indices" those.
func (m *Mesh) Part(name string) (*Array, error) {
	array := &Array{Columns: []Column{{Scalar: ir.F64}}}
	if name == "indices" {
		array.Shape, array.Columns[0].Scalar = []int{len(m.Indices)}, ir.U32
		for _, index := range m.Indices {
			array.Numbers = append(array.Numbers, ir.Bits(index))
		}
		return array, nil
	}
	a, ok := m.Attributes[name]
	if !ok {
		return nil, fmt.Errorf("name a part of the mesh after a #: indices, %s",
			strings.Join(slices.Sorted(maps.Keys(m.Attributes)), ", "))
	}
	array.Shape = []int{a.Len(), a.Width}
	for _, x := range a.Numbers {
		array.Numbers = append(array.Numbers, ir.F64.FromFloat(x))
	}
	return array, nil
}

type vector [3]float64

func (a vector) minus(b vector) vector { return vector{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }
func (a vector) dot(b vector) float64  { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func (a vector) cross(b vector) vector {
	return vector{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// plus returns a + b*weight.
func (a vector) plus(b vector, weight float64) vector {
	return vector{a[0] + b[0]*weight, a[1] + b[1]*weight, a[2] + b[2]*weight}
}
