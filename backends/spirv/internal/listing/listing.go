// Package listing prints the modules of package spirv as assembly text.
package listing

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/x448/float16"

	"github.com/slir-lang/slir/ir/spv"
)

type instruction struct {
	op    spv.Op
	words []uint32
}

type printer struct {
	names   map[uint32]string
	taken   map[string]bool
	numbers map[uint32]instruction // the declaration of each numeric type
	sets    map[uint32]string      // of extended instructions

	// The instruction being printed.
	rest         []uint32
	typ, last    uint32
	result, text string
}

// Text returns the assembly of a well-formed module, which spirv-as reads.
func Text(code []byte) string {
	const header = 5
	words := make([]uint32, len(code)/4)
	binary.Decode(code, binary.LittleEndian, words)
	p := printer{
		names: map[uint32]string{}, taken: map[string]bool{}, numbers: map[uint32]instruction{},
		sets: map[uint32]string{},
	}
	var all []instruction
	for rest := words[header:]; len(rest) > 0; rest = rest[rest[0]>>16:] {
		in := instruction{spv.Op(rest[0]), rest[1 : rest[0]>>16]}
		all = append(all, in)
		p.learn(in)
	}
	var out strings.Builder
	fmt.Fprintf(&out, "; SPIR-V %d.%d\n", words[1]>>16, words[1]>>8&0xff)
	for _, in := range all {
		term := in.op.Term()
		p.rest, p.result, p.text = in.words, "", term.Name
		p.operands(term.Operands)
		fmt.Fprintf(&out, "%14s%s\n", p.result, p.text)
	}
	return out.String()
}

func (p *printer) learn(in instruction) {
	switch in.op {
	case spv.OpTypeInt, spv.OpTypeFloat:
		p.numbers[in.words[0]] = in
		letter := 'f'
		if in.op == spv.OpTypeInt {
			letter = rune("ui"[in.words[2]])
		}
		p.name(in.words[0], fmt.Sprintf("%c%d", letter, in.words[1]))
	case spv.OpTypeVector:
		p.name(in.words[0], fmt.Sprintf("%sx%d", p.id(in.words[1])[1:], in.words[2]))
	case spv.OpTypeVoid, spv.OpTypeBool:
		p.name(in.words[0], strings.ToLower(in.op.Term().Name[len("OpType"):]))
	case spv.OpExtInstImport:
		p.sets[in.words[0]], _ = cutString(in.words[1:])
	case spv.OpName:
		name, _ := cutString(in.words[1:])
		p.name(in.words[0], name)
	}
}

func (p *printer) name(id uint32, name string) {
	name = strings.Map(func(r rune) rune {
		if 'a' <= r|0x20 && r|0x20 <= 'z' || '0' <= r && r <= '9' {
			return r
		}
		return '_'
	}, name)
	for name == "" || name[0] <= '9' || p.taken[name] {
		name = strings.TrimLeft(name, "0123456789") + "_" + strconv.Itoa(int(id))
	}
	p.names[id], p.taken[name] = name, true
}

func (p *printer) id(id uint32) string {
	if name, ok := p.names[id]; ok {
		return "%" + name
	}
	return "%" + strconv.Itoa(int(id))
}

func cutString(words []uint32) (text string, rest []uint32) {
	bytes, _ := binary.Append(nil, binary.LittleEndian, words)
	text, _, _ = strings.Cut(string(bytes), "\x00")
	return text, words[len(text)/4+1:]
}

func (p *printer) next() uint32 {
	word := p.rest[0]
	p.rest = p.rest[1:]
	return word
}

func (p *printer) operands(kinds []spv.Kind) {
	for _, kind := range kinds {
		for first := true; len(p.rest) > 0 && (first || kind&spv.Repeated != 0); first = false {
			p.operand(kind.Bare())
		}
	}
}

func (p *printer) operand(kind spv.Kind) {
	switch category := kind.Category(); {
	case kind == spv.KindIdResult:
		p.result = p.id(p.next()) + " = "
	case kind == spv.KindIdResultType:
		p.typ = p.next()
		p.text += " " + p.id(p.typ)
	case category == spv.ID:
		p.last = p.next()
		p.text += " " + p.id(p.last)
	case category == spv.Composite:
		p.operands(kind.Parts())
	case category == spv.Literal:
		p.literal(kind)
	default:
		word := p.next()
		p.terms(word, kind.Decode(word))
	}
}

func (p *printer) literal(kind spv.Kind) {
	switch kind {
	case spv.KindLiteralString:
		var text string
		text, p.rest = cutString(p.rest)
		p.text += ` "` + strings.NewReplacer(`"`, `\"`, `\`, `\\`).Replace(text) + `"`
	case spv.KindLiteralContextDependentNumber:
		p.text += " " + p.number()
	case spv.KindLiteralSpecConstantOpInteger:
		term := spv.Op(p.next()).Term()
		p.text += " " + strings.TrimPrefix(term.Name, "Op")
		p.operands(term.Operands[2:])
	case spv.KindLiteralExtInstInteger:
		word := p.next()
		if term := spv.ExtendedSet(p.sets[p.last]).Numbered(word); term != nil {
			p.text += " " + term.Name
		} else {
			p.terms(word, nil)
		}
	default:
		p.terms(p.next(), nil)
	}
}

// terms prints a word by the names of its enumerants, and then the operands that they bring.
func (p *printer) terms(word uint32, terms []*spv.Term) {
	var names []string
	for _, t := range terms {
		names = append(names, t.Name)
	}
	p.text += " " + cmp.Or(strings.Join(names, "|"), strconv.FormatUint(uint64(word), 10))
	for _, t := range terms {
		p.operands(t.Operands)
	}
}

func (p *printer) number() string {
	t, bits := p.numbers[p.typ], uint64(p.next())
	if t.words == nil { // inline SPIR-V has given a constant a type that is no number
		return strconv.FormatUint(bits, 10)
	}
	width := int(t.words[1])
	if width == 64 && len(p.rest) > 0 {
		bits |= uint64(p.next()) << 32
	}
	if t.op == spv.OpTypeInt && t.words[2] != 0 {
		return strconv.FormatInt(int64(bits)<<(64-width)>>(64-width), 10)
	} else if t.op == spv.OpTypeInt {
		return strconv.FormatUint(bits, 10)
	}
	f, limit := math.Float64frombits(bits), 1024
	if width == 32 {
		f, limit = float64(math.Float32frombits(uint32(bits))), 128
	} else if width == 16 {
		f, limit = float64(float16.Frombits(uint16(bits)).Float32()), 16
	}
	sign := map[bool]string{true: "-"}[bits>>(width-1)&1 != 0]
	switch { // the assembler spells these as numbers just past the largest
	case math.IsInf(f, 0):
		return fmt.Sprintf("%s0x1p+%d", sign, limit)
	case math.IsNaN(f):
		return fmt.Sprintf("%s0x1.8p+%d", sign, limit)
	case width == 16:
		return strconv.FormatFloat(f, 'g', -1, 64) // exactly, since the assembler does not round to nearest
	}
	return strconv.FormatFloat(f, 'g', -1, width)
}
