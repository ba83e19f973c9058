package datafile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/qmuntal/gltf"
	"github.com/qmuntal/gltf/modeler"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A flattener turns the tree of a glTF scene into meshes that all lie in the world's space.
type flattener struct {
	*gltf.Document
	parts               []*Mesh
	seen                map[int]bool // nodes
	vertices, triangles int
}

func readGLTF(data []byte, read func(uri string) ([]byte, error)) (*Mesh, error) {
	if !bytes.HasPrefix(data, []byte("glTF")) {
		data = []byte(diag.Decode(data))
	}
	f := &flattener{Document: &gltf.Document{}, seen: map[int]bool{}}
	err := gltf.NewDecoder(bytes.NewReader(data)).Decode(f.Document)
	for _, extension := range f.ExtensionsRequired {
		isForLooks := strings.Contains(extension, "material") || strings.Contains(extension, "texture")
		if !isForLooks && extension != "KHR_mesh_quantization" && extension != "KHR_lights_punctual" {
			return nil, unsupported("the extension %s", extension)
		}
	}
	for _, buffer := range f.Buffers {
		if err == nil && buffer.Data == nil {
			buffer.Data, err = read(buffer.URI)
		}
	}
	if err == nil {
		err = f.addScene()
	}
	if err != nil {
		return nil, err
	}
	return merge(f.parts), nil
}

// addScene adds the scene that the file names, or its first. A file with none gives each of its meshes as it is.
func (f *flattener) addScene() (err error) {
	if len(f.Scenes) == 0 {
		for i := 0; i < len(f.Meshes) && err == nil; i++ {
			err = f.addMesh(f.Meshes[i], nil, identity())
		}
		return err
	}
	scene := f.Scenes[0]
	if f.Scene != nil {
		scene = f.Scenes[*f.Scene]
	}
	return f.addNodes(scene.Nodes, identity())
}

func (f *flattener) addNodes(nodes []int, parent placement) error {
	for _, i := range nodes {
		if f.seen[i] {
			return fmt.Errorf("node %d is in the scene twice", i)
		}
		f.seen[i] = true
		node := f.Nodes[i]
		place := parent.of(placementOf(node))
		if node.Mesh != nil {
			own := place
			if node.Skin != nil { // its joints place it, and it stays in the pose that they were bound in
				own = identity()
			}
			if err := f.addMesh(f.Meshes[*node.Mesh], node.Weights, own); err != nil {
				return err
			}
		}
		if err := f.addNodes(node.Children, place); err != nil {
			return err
		}
	}
	return nil
}

func (f *flattener) addMesh(mesh *gltf.Mesh, weights []float64, place placement) error {
	if weights == nil {
		weights = mesh.Weights
	}
	if slices.ContainsFunc(weights, func(w float64) bool { return w != 0 }) {
		return unsupported("morph targets whose weights are not zero")
	}
	for _, primitive := range mesh.Primitives {
		part, err := f.primitive(primitive)
		if err != nil {
			return err
		}
		place.move(part)
		f.parts = append(f.parts, part)
	}
	return nil
}

func (f *flattener) primitive(p *gltf.Primitive) (*Mesh, error) {
	if _, ok := p.Attributes[position]; !ok {
		return nil, errors.New("a primitive has no POSITION")
	}
	n := f.Accessors[p.Attributes[position]].Count
	f.vertices += n
	if err := errors.Join(checkSize(n), checkSize(f.vertices)); err != nil {
		return nil, err
	}
	semantics := strings.NewReplacer("JOINTS_", "BLENDINDICES", "WEIGHTS_", "BLENDWEIGHT", "_", "")
	m := &Mesh{Attributes: map[string]Attribute{}}
	for _, name := range slices.Sorted(maps.Keys(p.Attributes)) {
		accessor := f.Accessors[p.Attributes[name]]
		if accessor.Count != n {
			return nil, fmt.Errorf("a primitive has %d positions, but %d of %s", n, accessor.Count, name)
		}
		a, err := f.attribute(accessor)
		if err != nil {
			return nil, err
		}
		m.Attributes[semantics.Replace(name)] = a
	}
	if m.Attributes[position].Width != len(vector{}) {
		return nil, errors.New("a primitive's POSITION is no VEC3")
	}
	var err error
	m.Indices, err = f.corners(p, n)
	return m, err
}

func (f *flattener) attribute(accessor *gltf.Accessor) (Attribute, error) {
	list, err := modeler.ReadAccessor(f.Document, accessor, nil)
	if err != nil {
		return Attribute{}, err
	}
	data, err := binary.Append(nil, binary.LittleEndian, list)
	// A component is stored as a channel of a texel is.
	component := ir.Format{Encoding: ir.UnsignedChannel, Widths: [4]int{8 * accessor.ComponentType.ByteSize()}}
	switch isSigned := accessor.ComponentType == gltf.ComponentByte || accessor.ComponentType == gltf.ComponentShort; {
	case accessor.ComponentType == gltf.ComponentFloat:
		component.Encoding = ir.FloatChannel
	case isSigned && accessor.Normalized:
		component.Encoding = ir.SnormChannel
	case isSigned:
		component.Encoding = ir.SignedChannel
	case accessor.Normalized:
		component.Encoding = ir.UnormChannel
	}
	a := Attribute{Width: accessor.Type.Components(), Numbers: make([]float64, 0, len(data)/component.Size())}
	for number := range slices.Chunk(data, component.Size()) {
		a.Numbers = append(a.Numbers, component.Decode(number)[0])
	}
	return a, err
}

// corners returns three indices for each triangle of a primitive with so many vertices.
func (f *flattener) corners(p *gltf.Primitive, vertices int) (corners []uint32, err error) {
	var order []uint32
	n := vertices
	if p.Indices != nil {
		n = f.Accessors[*p.Indices].Count
	}
	f.triangles += n / 3
	if err := errors.Join(checkSize(n/3), checkSize(f.triangles)); err != nil {
		return nil, err
	}
	if p.Indices != nil {
		order, err = modeler.ReadIndices(f.Document, f.Accessors[*p.Indices], nil)
	}
	for i := len(order); i < n && err == nil; i++ {
		order = append(order, uint32(i))
	}
	if err != nil || n == 0 {
		return nil, err
	} else if greatest := slices.Max(order); int(greatest) >= vertices {
		return nil, fmt.Errorf("a primitive has the index %d, but only %d vertices", greatest, vertices)
	}
	switch p.Mode {
	case gltf.PrimitiveTriangles:
		return order[:n-n%3], nil
	case gltf.PrimitiveTriangleStrip:
		for i := range n - 2 {
			corners = append(corners, order[i], order[i+1+i%2], order[i+2-i%2])
		}
	case gltf.PrimitiveTriangleFan:
		for i := range n - 2 {
			corners = append(corners, order[i+1], order[i+2], order[0])
		}
	default:
		return nil, unsupported("a primitive of points or lines")
	}
	return corners, nil
}

// merge makes one mesh. A part that lacks a colour is white, and one that lacks texture coordinates has zeros.
// Any other attribute is kept only if all parts have it.
func merge(parts []*Mesh) *Mesh {
	all := &Mesh{Attributes: map[string]Attribute{}}
	vertices := 0
	for _, part := range parts {
		for name, a := range part.Attributes {
			all.Attributes[name] = Attribute{Width: max(a.Width, all.Attributes[name].Width)}
		}
		for _, index := range part.Indices {
			all.Indices = append(all.Indices, uint32(vertices)+index)
		}
		vertices += part.Attributes[position].Len()
	}
	for name, a := range all.Attributes {
		isColor := strings.HasPrefix(name, "COLOR")
		lacks := func(part *Mesh) bool { return part.Attributes[name].Width == 0 }
		if !isColor && !strings.HasPrefix(name, "TEXCOORD") && slices.ContainsFunc(parts, lacks) {
			delete(all.Attributes, name)
			continue
		}
		a.Numbers = slices.Repeat([]float64{float64(ir.FromBool(isColor))}, vertices*a.Width)
		first := 0
		for _, part := range parts {
			own := part.Attributes[name]
			for i := range own.Len() {
				copy(a.at(first+i), own.at(i))
			}
			first += part.Attributes[position].Len()
		}
		all.Attributes[name] = a
	}
	return all
}

// A placement says where the axes of a node's space lie, and its origin.
type placement struct {
	axes   [3]vector
	origin vector
}

func identity() placement { return placement{axes: [3]vector{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}} }

func placementOf(node *gltf.Node) placement {
	if m := node.Matrix; m != gltf.DefaultMatrix {
		return placement{[3]vector{vector(m[0:]), vector(m[4:]), vector(m[8:])}, vector(m[12:])}
	}
	p, around, cosine := identity(), vector(node.Rotation[:]), node.Rotation[3]
	for i, axis := range p.axes {
		side := around.cross(axis)
		turned := axis.plus(side, 2*cosine).plus(around.cross(side), 2)
		p.axes[i] = vector{}.plus(turned, node.Scale[i])
	}
	p.origin = node.Translation
	return p
}

func (p placement) direction(v vector) vector {
	return vector{}.plus(p.axes[0], v[0]).plus(p.axes[1], v[1]).plus(p.axes[2], v[2])
}

func (p placement) point(v vector) vector { return p.origin.plus(p.direction(v), 1) }

// of returns the placement in the world of a child.
func (p placement) of(child placement) placement {
	for i, axis := range child.axes {
		child.axes[i] = p.direction(axis)
	}
	child.origin = p.point(child.origin)
	return child
}

// move takes a mesh into the world. A mirror would turn its triangles inside out, so it turns them back.
func (p placement) move(m *Mesh) {
	if p == identity() {
		return
	}
	x, y, z := p.axes[0], p.axes[1], p.axes[2]
	across := placement{axes: [3]vector{y.cross(z), z.cross(x), x.cross(y)}} // what keeps normals upright
	sign := math.Copysign(1, x.dot(across.axes[0]))
	unit := func(v vector, sign float64) vector {
		return vector{}.plus(v, sign/max(math.Sqrt(v.dot(v)), math.SmallestNonzeroFloat32))
	}
	for name, change := range map[string]func(vector) vector{
		position:  p.point,
		"NORMAL":  func(v vector) vector { return unit(across.direction(v), sign) },
		"TANGENT": func(v vector) vector { return unit(p.direction(v), 1) },
	} {
		a := m.Attributes[name]
		for i := range a.Len() {
			*(*vector)(a.at(i)) = change(vector(a.at(i)))
			if a.Width == 4 { // the side that the bitangent is on
				a.at(i)[3] *= sign
			}
		}
	}
	for i := 0; sign < 0 && i < len(m.Indices); i += 3 {
		m.Indices[i+1], m.Indices[i+2] = m.Indices[i+2], m.Indices[i+1]
	}
}
