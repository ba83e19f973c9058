package main

import (
	"encoding/binary"
	"math"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// The size of every frame.
const frameWidth, frameHeight = 1920, 1080

type vector [3]float32

func (a vector) plus(b vector) vector   { return vector{a[0] + b[0], a[1] + b[1], a[2] + b[2]} }
func (a vector) minus(b vector) vector  { return a.plus(b.times(-1)) }
func (a vector) times(x float32) vector { return vector{a[0] * x, a[1] * x, a[2] * x} }
func (a vector) dot(b vector) float32   { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }
func (a vector) unit() vector           { return a.times(1 / float32(math.Sqrt(float64(a.dot(a))))) }

func (a vector) cross(b vector) vector {
	return vector{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// A surface is the shape of a mesh, over u and v from 0 to 1, and the place from which it is seen.
type surface struct {
	name string
	at   func(u, v float64) vector
	eye  vector // it looks at the origin, with y up
}

var surfaces = []surface{
	// Half of its triangles face away, it hides some of the others, and it leaves much of the frame empty.
	{"torus", func(u, v float64) vector {
		around, across := 2*math.Pi*u, 2*math.Pi*v
		tube := 0.42 + 0.04*math.Sin(9*around)*math.Sin(5*across)
		radius := 1 + tube*math.Cos(across)
		x, y, z := radius*math.Cos(around), tube*math.Sin(across), radius*math.Sin(around)
		return vector{float32(x), float32(y), float32(z)}
	}, vector{0, 1.5, -2.1}},
	// It just fills the frame, and nearly all of its triangles show.
	{"hills", func(u, v float64) vector {
		height := 0.04 * math.Sin(31*u) * math.Cos(19*v)
		return vector{float32(4.2*u - 2.1), float32(height), float32(2.5*v - 1.2)}
	}, vector{0, 2, -0.3}},
}

// A mesh has triangles whose fronts run clockwise.
type mesh struct {
	positions, normals []vector
	uvs                [][2]float32
	indices            []uint32
}

// mesh cuts the surface into a grid of about so many triangles, and exactly 100,000 if that is asked for.
func (s surface) mesh(triangles int) (m mesh) {
	rows := int(math.Round(200 * math.Sqrt(float64(triangles)/100_000)))
	columns := triangles / 2 / rows
	for row := range rows + 1 {
		for column := range columns + 1 {
			const step, repeats = 1e-3, 2
			u, v := float64(column)/float64(columns), float64(row)/float64(rows)
			at := s.at(u, v)
			m.positions = append(m.positions, at)
			m.normals = append(m.normals, s.at(u, v+step).minus(at).cross(s.at(u+step, v).minus(at)).unit())
			m.uvs = append(m.uvs, [2]float32{float32(2 * repeats * u), float32(repeats * v)})
			if here := uint32(len(m.positions) - 1); row < rows && column < columns {
				next := here + uint32(columns+1)
				m.indices = append(m.indices, here, next, here+1, here+1, next, next+1)
			}
		}
	}
	return m
}

// lens is the cotangent of half of the angle from the top of the frame to its bottom.
const lens = 2

// axes returns the directions to the right, up and ahead, as the eye has them.
func (s surface) axes() (right, up, ahead vector) {
	ahead = s.eye.times(-1).unit()
	right = vector{0, 1, 0}.cross(ahead).unit()
	return right, ahead.cross(right), ahead
}

// camera returns the bytes of the cbuffer Camera.
func (s surface) camera() []byte {
	const near, far = 0.1, 10.0
	right, up, ahead := s.axes()
	row := func(axis vector, offset float32) [4]float32 {
		return [4]float32{axis[0], axis[1], axis[2], offset - axis.dot(s.eye)}
	}
	toLight := vector{0.5, 0.8, -0.3}.unit()
	return bytesOf([][4]float32{
		row(right.times(lens*frameHeight/float32(frameWidth)), 0), row(up.times(lens), 0),
		row(ahead.times(far/(far-near)), -near*far/(far-near)), row(ahead, 0),
		{s.eye[0], s.eye[1], s.eye[2]}, {toLight[0], toLight[1], toLight[2]},
	})
}

func bytesOf[T any](items []T) []byte { return must(binary.Append(nil, binary.LittleEndian, items)) }

// texture returns a pattern of 1024 x 1024 texels in rgba8, with all its levels.
func texture() *engine.Resource {
	r := &engine.Resource{Format: ir.FormatNamed("rgba8"), Extent: engine.Extent{Width: 1024, Height: 1024, Levels: 11}}
	for level := range r.Extent.Levels {
		side := r.Extent.Level(level).Width
		for i := range side * side {
			u, v := (float64(i%side)+0.5)/float64(side), (float64(i/side)+0.5)/float64(side)
			wave := func(x float64) byte { return byte(150 + 100*math.Sin(2*math.Pi*x)) }
			r.Data = append(r.Data, wave(8*u), wave(8*v), wave(3*u+5*v), 255)
		}
	}
	return r
}
