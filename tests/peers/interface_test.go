package peers

import (
	"encoding/binary"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// The numbers of SPIR-V that matter here.
const (
	opName, opInt, opFloat, opVector, opMatrix, opImage, opSampler, opSampledImage = 5, 21, 22, 23, 24, 25, 26, 27
	opArray, opRuntimeArray, opStruct, opPointer, opConstant, opVariable           = 28, 29, 30, 32, 43, 59
	opBool, opDecorate, opMemberDecorate                                           = 20, 71, 72

	bufferBlock, rowMajor, arrayStride, matrixStride = 3, 4, 6, 7
	nonWritable, nonReadable, binding, set, offset   = 24, 25, 33, 34, 35

	uniform, pushConstant = 2, 9

	sampled = 1

	noMember = 1<<32 - 1
)

type instruction struct {
	op       uint32
	operands []uint32 // those after the result
}

type decoration struct{ target, member, kind uint32 }

// A module is as much of a SPIR-V module as a host must know.
type module struct {
	names       map[uint32]string
	definitions map[uint32]instruction
	decorations map[decoration]uint32
	variables   map[uint32]uint32 // the type of each
}

func parse(code []byte) *module {
	const headerWords = 5
	m := &module{map[uint32]string{}, map[uint32]instruction{}, map[decoration]uint32{}, map[uint32]uint32{}}
	words := make([]uint32, len(code)/4)
	binary.Decode(code, binary.LittleEndian, words)
	for words = words[headerWords:]; len(words) > 0; words = words[words[0]>>16:] {
		switch op, x := words[0]&0xFFFF, append(slices.Clone(words[1:words[0]>>16]), 0); {
		case op == opName:
			text, _ := binary.Append(nil, binary.LittleEndian, x[1:])
			m.names[x[0]] = strings.TrimRight(string(text), "\x00")
		case op == opDecorate:
			m.decorations[decoration{x[0], noMember, x[1]}] = x[2]
		case op == opMemberDecorate:
			m.decorations[decoration{x[0], x[1], x[2]}] = x[3]
		case op == opVariable:
			m.variables[x[1]] = x[0]
		case op == opBool: // slangc leaves some in buffers
			m.definitions[x[0]] = instruction{opInt, []uint32{32}}
		case op == opConstant:
			m.definitions[x[1]] = instruction{op, x[2:]}
		case opInt <= op && op <= opPointer:
			m.definitions[x[0]] = instruction{op, x[1 : len(x)-1]}
		}
	}
	return m
}

func (m *module) decoration(id, kind uint32) (uint32, bool) {
	value, ok := m.decorations[decoration{id, noMember, kind}]
	return value, ok
}

// ownName finds the generator's name in a compiler's.
var ownName = regexp.MustCompile(`r\d+|result`)

// describe returns a line for each descriptor, and for the push constants.
func (m *module) describe() (lines []string) {
	for id, pointer := range m.variables {
		class, t := m.definitions[pointer].operands[0], m.definitions[pointer].operands[1]
		index, isBound := m.decoration(id, binding)
		if !isBound && class != pushConstant {
			continue
		}
		setIndex, _ := m.decoration(id, set)
		line := fmt.Sprintf("%s at %d,%d: ", ownName.FindString(m.names[id]), setIndex, index)
		for ; m.definitions[t].op == opArray; t = m.definitions[t].operands[0] {
			line += fmt.Sprintf("[%d]", m.length(t))
		}
		lines = append(lines, line+m.describeResource(id, class, t))
	}
	slices.Sort(lines)
	return slices.Compact(lines)
}

func (m *module) length(array uint32) uint32 {
	return m.definitions[m.definitions[array].operands[1]].operands[0]
}

func (m *module) describeResource(id, class, t uint32) string {
	switch d := m.definitions[t]; d.op {
	case opSampler:
		return "sampler"
	case opSampledImage:
		return "combined " + m.describeResource(id, class, d.operands[0])
	case opImage:
		_, noWrites := m.decoration(id, nonWritable)
		_, noReads := m.decoration(id, nonReadable)
		if dim := d.operands[1]; d.operands[5] == sampled {
			return fmt.Sprint("texture dim=", dim) // Vulkan ignores its format
		}
		return fmt.Sprintf("image dim=%d format=%d nonWritable=%t nonReadable=%t",
			d.operands[1], d.operands[6], noWrites, noReads)
	}
	kind := "storage"
	if _, isStorage := m.decoration(t, bufferBlock); class == pushConstant {
		kind = "push"
	} else if class == uniform && !isStorage {
		kind = "uniform"
	}
	places := m.numbers(t, 0, decoration{})
	if name := m.names[id]; strings.Contains(name, "counter") || strings.HasPrefix(name, "C") {
		// A counter or a tbuffer may be an array of one element.
		places = slices.DeleteFunc(places, func(place string) bool { return strings.HasPrefix(place, "stride") })
	}
	return kind + " " + strings.Join(places, " ")
}

// numbers returns the place of each number of a type that lies at base, in the order of those places.
// Member is the innermost one around it, which holds the layout of a matrix.
func (m *module) numbers(t, base uint32, member decoration) (places []string) {
	of := func(kind uint32) (uint32, bool) {
		value, ok := m.decorations[decoration{member.target, member.member, kind}]
		return value, ok
	}
	repeat := func(elem, n, stride uint32) {
		for i := range n {
			places = append(places, m.numbers(elem, base+i*stride, member)...)
		}
	}
	stride, _ := m.decoration(t, arrayStride)
	switch d := m.definitions[t]; d.op {
	case opInt, opFloat:
		return []string{fmt.Sprintf("%d+%d", base, d.operands[0]/8)}
	case opVector:
		repeat(d.operands[0], d.operands[1], m.definitions[d.operands[0]].operands[0]/8)
	case opMatrix:
		column := m.definitions[d.operands[0]].operands
		count, lanes := d.operands[1], column[1]
		if _, isByRow := of(rowMajor); isByRow {
			count, lanes = lanes, count
		}
		stride, _ = of(matrixStride)
		for i := range count * lanes {
			places = append(places,
				m.numbers(column[0], base+i/lanes*stride+i%lanes*m.definitions[column[0]].operands[0]/8, member)...)
		}
	case opArray:
		repeat(d.operands[0], m.length(t), stride)
	case opRuntimeArray:
		repeat(d.operands[0], 1, stride)
		places = append(places, fmt.Sprint("stride ", stride))
	case opStruct:
		for i, field := range d.operands {
			at := decoration{t, uint32(i), offset}
			places = append(places, m.numbers(field, base+m.decorations[at], at)...)
		}
	}
	return places
}
