package datafile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/udhos/gwob"
)

// plainOBJ is an OBJ file in the part of the format that the library reads. That would skip a face of more than
// four corners, a vertex with a colour, and a line with a tab or a comment.
type plainOBJ struct {
	strings.Builder
	origins []int // for each of its lines, the number of the file's
	corners []int // of each face, which has become a fan of triangles
}

func (p *plainOBJ) add(origin int, words ...string) {
	p.WriteString(strings.Join(words, " ") + "\n")
	p.origins = append(p.origins, origin)
}

func simplifyOBJ(text string) (*plainOBJ, error) {
	p, number, carried := &plainOBJ{}, 0, ""
	for line := range strings.Lines(text) {
		number++
		line, _, _ = strings.Cut(line, "#")
		line, goesOn := strings.CutSuffix(carried+strings.TrimSpace(line), `\`)
		carried = ""
		words := strings.Fields(line)
		switch {
		case goesOn:
			carried = line + " "
		case len(words) == 0:
		case words[0] == "v", words[0] == "vn":
			p.add(number, words[:min(len(words), 4)]...)
		case words[0] == "vt":
			p.add(number, append(words, "0", "0")[:3]...)
		case words[0] == "surf":
			return nil, unsupported("the curved surface on line %d", number)
		case words[0] == "f" && len(words) < 4:
			return nil, fmt.Errorf("the face on line %d has fewer than three corners", number)
		case words[0] == "f":
			p.corners = append(p.corners, len(words)-1)
			for i := 3; i < len(words); i++ {
				p.add(number, "f", words[1], words[i-1], words[i])
			}
		}
	}
	return p, checkSize(len(p.origins) / 4)
}

func readOBJ(text string) (*Mesh, error) {
	plain, err := simplifyOBJ(text)
	if err != nil {
		return nil, err
	}
	// The library logs a wrong line, by its number, and goes on.
	var complaints []string
	log := func(message string) { complaints = append(complaints, message) }
	obj, err := gwob.NewObjFromBuf("", []byte(plain.String()), &gwob.ObjParserOptions{Logger: log})
	if err != nil || len(plain.corners) == 0 {
		return &Mesh{}, err
	} else if complaints != nil {
		numbers := strings.FieldsFunc(complaints[0], func(r rune) bool { return !unicode.IsDigit(r) })
		line, _ := strconv.Atoi(numbers[0])
		return nil, fmt.Errorf("line %d has a wrong number or index", plain.origins[line-1])
	}
	const floatSize = 4
	stride, vertices := obj.StrideSize/floatSize, slices.Max(obj.Indices)+1
	if len(obj.Coord) != vertices*stride {
		return nil, unsupported("faces of which only some have normals, or texture coordinates")
	}
	column := func(offset, width int) Attribute {
		a := Attribute{Width: width}
		for vertex := range slices.Chunk(obj.Coord, stride) {
			for _, x := range vertex[offset/floatSize:][:width] {
				a.Numbers = append(a.Numbers, float64(x))
			}
		}
		return a
	}
	m := &Mesh{Attributes: map[string]Attribute{position: column(obj.StrideOffsetPosition, 3)}}
	if obj.NormCoordFound {
		m.Attributes["NORMAL"] = column(obj.StrideOffsetNormal, 3)
	}
	if obj.TextCoordFound {
		uv := column(obj.StrideOffsetTexture, 2)
		for i := range vertices {
			uv.at(i)[1] = 1 - uv.at(i)[1] // OBJ counts from the bottom of a picture
		}
		m.Attributes["TEXCOORD0"] = uv
	}
	fans := obj.Indices
	for _, n := range plain.corners {
		face := []uint32{uint32(fans[0]), uint32(fans[1])}
		for range n - 2 {
			face, fans = append(face, uint32(fans[2])), fans[3:]
		}
		if err := m.addFace(face); err != nil {
			return nil, err
		}
	}
	return m, nil
}

// maxConcave bounds the corners of a concave face, since cutting one up takes the cube of their number.
const maxConcave = 256

// addFace cuts a polygon into triangles. It takes off one ear after another: a corner that turns the way of the
// whole, and has no other inside.
func (m *Mesh) addFace(face []uint32) error {
	point := func(i int) vector { return vector(m.Attributes[position].at(int(face[i%len(face)]))) }
	var normal vector
	for i := range face {
		normal = normal.plus(point(i).minus(point(0)).cross(point(i+1).minus(point(0))), 1)
	}
	turn := func(a, b, c vector) float64 { return b.minus(a).cross(c.minus(b)).dot(normal) }
	isEar := func(i int) bool {
		a, b, c := point(i), point(i+1), point(i+2)
		for j := i + 3; j < i+len(face); j++ {
			p := point(j)
			isCorner := p == a || p == b || p == c
			if !isCorner && min(turn(a, b, p), turn(b, c, p), turn(c, a, p)) >= 0 {
				return false
			}
		}
		return turn(a, b, c) > 0
	}
	isFan := true
	for i := 2; i < len(face); i++ {
		isFan = isFan && turn(point(0), point(i-1), point(i)) >= 0
	}
	if !isFan && len(face) > maxConcave {
		return unsupported("a concave face of more than %d corners", maxConcave)
	}
	for i := 0; !isFan && i < len(face) && len(face) > 3; i++ {
		if tip := (i + 1) % len(face); isEar(i) {
			m.Indices = append(m.Indices, face[i], face[tip], face[(i+2)%len(face)])
			face, i = slices.Delete(face, tip, tip+1), -1
		}
	}
	for i := 2; i < len(face); i++ {
		m.Indices = append(m.Indices, face[0], face[i-1], face[i])
	}
	return nil
}
