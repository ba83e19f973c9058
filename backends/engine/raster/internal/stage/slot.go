package stage

import (
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes"
)

// A slot is a number or a vector that passes between stages: a varying, or a row or an element of one.
type slot struct {
	ir.Varying // with the slot's own Location, and the Semantic without its index
	number     int
	element    int // its place among the slots of its varying

	name     string // of the parameter
	pos      diag.Pos
	param    int
	path     []int // the parts that lead to it from the varying of one vertex
	typ      *ir.Type
	isOutput bool

	read   uint8  // a bit for each component that something reads
	needed uint8  // those of them that more than a debugger reads
	words  [4]int // of an output: where its record has each of those
	reader ir.Stage
	source *slot // of an input; nil if no stage gives it
}

func (s *slot) String() string {
	switch {
	case s.Semantic == "":
		return s.name
	case s.Builtin != ir.NoBuiltin:
		return s.Semantic
	}
	return s.Semantic + strconv.Itoa(s.number)
}

// isExtra reports whether the slot is of a patch or a primitive, and not of a vertex.
func (s *slot) isExtra() bool { return s.Rate == ir.PerPatch || s.Rate == ir.PerPrimitive }

func (s *slot) components() uint8 { return 1<<s.typ.Lanes() - 1 }

func (s *slot) reads(component int) bool { return s.read&(1<<component) != 0 }

func (s *slot) locations() int { return (s.typ.Lanes()*wordsIn(s.typ.Scalar) + 3) / 4 }

func wordsIn(s ir.Scalar) int { return max(s.Size()/4, 1) }

// typeOfOne returns the type that parameter i has for one vertex, primitive or patch.
func (s *Shader) typeOfOne(param *ir.Value, v ir.Varying) *ir.Type {
	t := param.Type
	if param.IsOutput() {
		t = t.Elem
	}
	if s.IsArrayed(v) {
		return t.Elem
	}
	return t
}

func (s *Shader) findSlots() {
	s.slots = make([][]*slot, len(s.Varyings))
	for i, v := range s.Varyings {
		if v.Builtin == ir.MeshPayload {
			continue
		}
		param := s.main.Params[i]
		next := slot{Varying: v, name: param.Name, pos: param.Pos, param: i, isOutput: param.IsOutput()}
		next.Semantic = strings.TrimRight(v.Semantic, "0123456789")
		next.number, _ = strconv.Atoi(v.Semantic[len(next.Semantic):])

		var add func(t *ir.Type, path []int)
		add = func(t *ir.Type, path []int) {
			if !t.IsNumeric() {
				for part := range t.NumParts() {
					add(t.Part(part), append(slices.Clip(path), part))
				}
				return
			}
			next.typ, next.path = t, path
			s.slots[i] = append(s.slots[i], new(next))
			next.number, next.Location = next.number+next.locations(), next.Location+next.locations()
			next.element++
		}
		add(s.typeOfOne(param, v), nil)
	}
}

func (s *Shader) inputs() []*slot {
	return slices.DeleteFunc(slices.Concat(s.slots...), func(at *slot) bool { return at.isOutput })
}

// outputs leaves out the streams that no rasterizer takes.
func (s *Shader) outputs() []*slot {
	return slices.DeleteFunc(slices.Concat(s.slots...), func(at *slot) bool { return !at.isOutput || at.Stream != 0 })
}

// findReads marks the components of the inputs that bear on anything. Stages often share one struct, of
// which the first need not write what the second ignores. Only optimized code shows what that is.
func (s *Shader) findReads() error {
	m := s.module().Clone()
	if err := passes.Run(m, nil, append([]string{"strip-debug"}, passes.Optimization(2)...)...); err != nil {
		return err
	}
	type part struct{ param, firstLeaf int }
	main, parts := m.Entries()[0], map[*ir.Value]part{}
	for i, p := range main.Params {
		if p.Type.Kind != ir.Pointer {
			parts[p] = part{param: i}
		}
	}
	main.Walk(func(v *ir.Value) {
		for _, arg := range v.Args {
			switch p, isInput := parts[arg]; {
			case !isInput:
			case v.Op == ir.OpExtract:
				parts[v] = part{p.param, p.firstLeaf + v.Index()*v.Type.Leaves()}
			case v.Op == ir.OpSwizzle:
				for i := range v.Swizzle().Len() {
					s.markRead(p.param, p.firstLeaf+v.Swizzle().At(i))
				}
			default:
				for i := range arg.Type.Leaves() {
					s.markRead(p.param, p.firstLeaf+i)
				}
			}
		}
	})
	for _, in := range s.inputs() {
		in.needed = in.read
		if s.module().Debug != nil && in.Builtin != ir.FullyCovered { // a debugger shows all that can be had
			in.read = in.components()
		}
	}
	return nil
}

// markRead marks one of the numbers of a parameter, of whichever vertex.
func (s *Shader) markRead(param, leaf int) {
	slots := s.slots[param]
	lanes := slots[0].typ.Lanes()
	slots[leaf/lanes%len(slots)].read |= 1 << (leaf % lanes)
}
