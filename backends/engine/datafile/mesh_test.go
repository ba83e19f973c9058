package datafile_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/qmuntal/gltf"
	"github.com/qmuntal/gltf/modeler"

	"github.com/slir-lang/slir/backends/engine/datafile"
)

func readMesh(name string, files map[string]string) (*datafile.Mesh, error) {
	return datafile.ReadMesh(name, func(name string) ([]byte, error) {
		if text, ok := files[filepath.ToSlash(name)]; ok {
			return []byte(text), nil
		}
		return nil, fs.ErrNotExist
	})
}

func wantNumbers(t *testing.T, m *datafile.Mesh, name string, want ...float64) {
	t.Helper()
	if got := m.Attributes[name].Numbers; !slices.EqualFunc(got, want, func(x, y float64) bool {
		return math.Abs(x-y) < 1e-6
	}) {
		t.Errorf("%s is %v, want %v", name, got, want)
	}
}

func TestOBJAsPeopleSaveIt(t *testing.T) {
	m, err := readMesh("a.OBJ", map[string]string{"a.OBJ": "\ufeff# a triangle\r\nmtllib a b.mtl\r\no\r\n" +
		"v 0 0 0 1 0.5 0\r\nv\t1 0 0 # right\r\nv 0 1 0\r\nvt 0.25\r\nvt 1 1 0.5\r\nvn 0 0 1\r\ns 1\r\nl 1 2\r\n" +
		"f 1/1/1 -2/2/-1 \\\r\n 3/1/1"})
	if err != nil {
		t.Fatal(err)
	}
	wantNumbers(t, m, "POSITION", 0, 0, 0, 1, 0, 0, 0, 1, 0)
	wantNumbers(t, m, "TEXCOORD0", 0.25, 1, 1, 0, 0.25, 1)
	wantNumbers(t, m, "NORMAL", 0, 0, 1, 0, 0, 1, 0, 0, 1)
}

func TestAConcaveFaceKeepsItsShape(t *testing.T) {
	const points = "v 3 3 0\nv 2 3 0\nv 2 1 0\nv 1 1 0\nv 1 3 0\nv 0 3 0\nv 0 0 0\nv 3 0 0\n" // a U of area 7
	m, err := readMesh("u.obj", map[string]string{"u.obj": points + "f 1 2 3 4 5 6 7 8\n"})
	if err != nil {
		t.Fatal(err)
	}
	area, p := 0.0, m.Points()
	for i := range slices.Chunk(m.Indices, 3) {
		a, b, c := p[i[0]], p[i[1]], p[i[2]]
		area += math.Abs(float64((b[0]-a[0])*(c[1]-a[1])-(b[1]-a[1])*(c[0]-a[0]))) / 2
	}
	if area != 7 {
		t.Errorf("the triangles %v cover %v", m.Indices, area)
	}
}

func TestGLTFPlacesItsNodes(t *testing.T) {
	doc := gltf.NewDocument()
	shape := gltf.PrimitiveAttributes{
		"POSITION": modeler.WritePosition(doc, [][3]float32{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}),
		"NORMAL":   modeler.WriteNormal(doc, [][3]float32{{0, 0, 1}, {1, 0, 0}, {0.6, 0.8, 0}}),
	}
	painted := gltf.PrimitiveAttributes{
		"POSITION": shape["POSITION"], "NORMAL": shape["NORMAL"],
		"COLOR_0": modeler.WriteColor(doc, [][3]uint8{{255, 0, 0}, {0, 51, 0}, {0, 0, 0}}),
	}
	const half = math.Sqrt2 / 2
	indices := modeler.WriteIndices(doc, []uint16{2, 0, 1})
	doc.Meshes = []*gltf.Mesh{
		{Primitives: []*gltf.Primitive{{Attributes: shape}}},
		{Primitives: []*gltf.Primitive{{Attributes: painted, Indices: &indices}}},
	}
	doc.Nodes = []*gltf.Node{
		{Children: []int{1}, Translation: [3]float64{0, 0, 5}, Rotation: [4]float64{0, 0, half, half}},
		{Mesh: new(0), Scale: [3]float64{-0.75, 1, 1}},
		{Mesh: new(1), Matrix: [16]float64{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 7, 0, 0, 1}},
		{Mesh: new(1)}, // in no scene
	}
	doc.Scenes[0].Nodes = []int{0, 2}
	var file bytes.Buffer
	if err := gltf.NewEncoder(&file).Encode(doc); err != nil {
		t.Fatal(err)
	}
	m, err := readMesh("a.glb", map[string]string{"a.glb": file.String()})
	if err != nil {
		t.Fatal(err)
	}
	wantNumbers(t, m, "POSITION", 0, 0, 5, 0, -0.75, 5, -1, 0, 5, 7, 0, 0, 8, 0, 0, 7, 1, 0)
	wantNumbers(t, m, "NORMAL", 0, 0, 1, 0, -1, 0, -half, -half, 0, 0, 0, 1, 1, 0, 0, 0.6, 0.8, 0)
	wantNumbers(t, m, "COLOR0", 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0.2, 0, 0, 0, 0)
	if want := []uint32{0, 2, 1, 5, 3, 4}; !slices.Equal(m.Indices, want) {
		t.Errorf("the indices are %v, want %v", m.Indices, want)
	}
}

const strip = `{"asset": {"version": "2.0"}, "buffers": [{"uri": "my%20points.bin", "byteLength": 48}],
	"bufferViews": [{"buffer": 0, "byteLength": 48}], "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
	"accessors": [{"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3"}],
	"meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "mode": 5}]}]}`

func readStrip(old, with string) (*datafile.Mesh, error) {
	points, _ := binary.Append(nil, binary.LittleEndian, []float32{0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0})
	return readMesh("in/a.gltf",
		map[string]string{"in/a.gltf": strings.Replace(strip, old, with, 1), "in/my points.bin": string(points)})
}

func TestGLTFReadsTheFileBesideIt(t *testing.T) {
	m, err := readStrip("{", "\ufeff{")
	if err != nil {
		t.Fatal(err)
	} else if want := []uint32{0, 1, 2, 1, 3, 2}; !slices.Equal(m.Indices, want) {
		t.Errorf("the indices are %v, want %v", m.Indices, want)
	}
}

func TestWrongMeshesAreNamed(t *testing.T) {
	for _, c := range []struct{ old, with, want string }{
		{`"mode": 5`, `"mode": 1`, "not supported: a primitive of points or lines"},
		{`"count": 4`, `"count": 4000000000`, "a mesh has at most 16777216 vertices"},
		{`"count": 4`, `"count": 5`, "in/a.gltf"},
		{`{"mesh": 0}`, `{"mesh": 3}`, "is damaged"},
		{`{"mesh": 0}`, `{"children": [0]}`, "node 0 is in the scene twice"},
		{`"asset"`, `"extensionsRequired": ["KHR_draco_mesh_compression"], "asset"`, "not supported: the extension"},
		{"my%20points", "lost", "does not exist"},
	} {
		if _, err := readStrip(c.old, c.with); !strings.Contains(filepath.ToSlash(fmt.Sprint(err)), c.want) {
			t.Errorf("with %s: got %v, want %q", c.with, err, c.want)
		}
	}
	const points = "# three\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\n"
	for text, want := range map[string]string{
		points + "f 1 2 3\nf 1 2 4":         "line 7 has a wrong number or index",
		points + "v 1,5 0 0\nf 1 2 3":       "line 6 has a wrong number or index",
		points + "f 1 2 -9":                 "is damaged",
		points + "f 1 2":                    "fewer than three corners",
		points + "f 1 2 3\nf 1/1 2/1 3/1\n": "not supported: faces of which only some",
		points:                              "it has no triangles",
	} {
		if _, err := readMesh("a.obj", map[string]string{"a.obj": text}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
