package launch

import (
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/datafile"
	"github.com/slir-lang/slir/ir"
)

// An Attribute has numbers for each vertex, or instance.
type Attribute = datafile.Attribute

// Attributes go by semantic, in any case of letters, or else by the name of the input.
type Attributes map[string]Attribute

// A semantic is "texcoord" and 1, for TEXCOORD1.
type semantic struct {
	name  string
	index int
}

func parseSemantic(text string) semantic {
	name := strings.TrimRight(text, "0123456789")
	index, _ := strconv.Atoi(text[len(name):])
	return semantic{strings.ToLower(name), index}
}

// SameSemantic reports whether two spellings mean one semantic, as COLOR and Color0 do.
func SameSemantic(a, b string) bool { return parseSemantic(a) == parseSemantic(b) }

func (all Attributes) withSemantic(s semantic) (Attribute, bool) {
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if s.name != "" && parseSemantic(name) == s {
			return all[name], true
		}
	}
	return Attribute{}, false
}

// inputs returns the bytes of each input of a vertex stage, by its location.
func (all Attributes) inputs(vertex *ir.Func) (map[int]engine.Attribute, error) {
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if a := all[name]; a.Width < 1 || len(a.Numbers)%a.Width != 0 {
			return nil, fmt.Errorf("%s has %d numbers, but a width of %d", name, len(a.Numbers), a.Width)
		}
	}
	inputs := map[int]engine.Attribute{}
	for i, v := range vertex.Entry.Varyings {
		param := vertex.Params[i]
		if v.Builtin != ir.NoBuiltin || param.Type.Kind == ir.Pointer {
			continue
		}
		name := strings.TrimSuffix(param.Name+" : "+v.Semantic, " : ")
		parts := all.partsOf(param, parseSemantic(v.Semantic))
		if parts == nil {
			return nil, fmt.Errorf("no attribute is given for %s %s, which %s takes%s",
				bind.TypeName(param.Type), name, vertex.Entry.Name, all.given())
		}
		input, err := interleave(parts, param.Type)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		inputs[v.Location] = input
	}
	return inputs, nil
}

func (all Attributes) given() string {
	if len(all) == 0 {
		return ""
	}
	return " (there are: " + strings.Join(slices.Sorted(maps.Keys(all)), ", ") + ")"
}

// rowOf returns the vector of which an input has one, or as a matrix or an array several.
func rowOf(t *ir.Type) (row *ir.Type, rows int) {
	for rows = 1; t.Kind == ir.Array || t.Kind == ir.Matrix; t = t.Part(0) {
		rows *= t.NumParts()
	}
	return t, rows
}

// partsOf returns the attribute for an input, or one for each of its rows, whose semantics count up.
func (all Attributes) partsOf(input *ir.Value, s semantic) []Attribute {
	first, found := all.withSemantic(s)
	if !found {
		name := strings.TrimPrefix(input.Name, "attribute_") // as BWSL names attributes.position
		if named, found := all.withSemantic(parseSemantic(name)); found {
			return []Attribute{named}
		}
		return nil
	}
	parts := []Attribute{first}
	for _, rows := rowOf(input.Type); len(parts) < rows; {
		next, found := all.withSemantic(semantic{s.name, s.index + len(parts)})
		if !found {
			return parts[:1]
		}
		parts = append(parts, next)
	}
	return parts
}

// interleave returns values of type t, of whose numbers each part gives an equal share.
func interleave(parts []Attribute, t *ir.Type) (engine.Attribute, error) {
	row, rows := rowOf(t)
	first, share := parts[0], rows*row.Lanes()/len(parts)
	if len(parts) < rows && first.Width != share {
		return engine.Attribute{}, fmt.Errorf("give %d numbers for each %s, or an attribute for each of its %d rows",
			share, bind.TypeName(t), rows)
	}
	if slices.ContainsFunc(parts, func(a Attribute) bool {
		return a.Len() != first.Len() || a.PerInstance != first.PerInstance
	}) {
		return engine.Attribute{}, errors.New("the attributes for its rows differ in length or rate")
	}
	s, size := row.Scalar, first.Len()*rows*row.Lanes()*row.Scalar.Size()
	if err := engine.CheckRoom("the attribute", int64(size)); err != nil {
		return engine.Attribute{}, err
	}
	data := make([]byte, 0, size+8)
	for vertex := range first.Len() {
		for _, part := range parts {
			for i := range share {
				x := float64(i / 3)
				if i < part.Width {
					x = part.Numbers[vertex*part.Width+i]
				}
				bits, fits := ir.Convert(ir.F64, s, ir.F64.FromFloat(x))
				if isWhole := fits && x == math.Trunc(x); s.IsInteger() && !isWhole {
					return engine.Attribute{}, fmt.Errorf("%v is no value of type %s", x, bind.TypeName(row))
				}
				data = binary.LittleEndian.AppendUint64(data, uint64(bits))[:len(data)+s.Size()]
			}
		}
	}
	return engine.Attribute{Data: data, PerInstance: first.PerInstance}, nil
}

// Vertices returns how many vertices the attributes have, or 0 if there is none for vertices.
func (all Attributes) Vertices() (int, error) {
	n, first := 0, ""
	for _, name := range slices.Sorted(maps.Keys(all)) {
		switch a := all[name]; {
		case a.PerInstance:
		case first == "":
			n, first = a.Len(), name
		case a.Len() != n:
			return 0, fmt.Errorf("%s has %d vertices, but %s has %d", first, n, name, a.Len())
		}
	}
	return n, nil
}
