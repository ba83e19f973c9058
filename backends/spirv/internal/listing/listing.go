// Package listing prints the modules of package spirv as assembly text.
package listing

//go:generate go run ./gen -grammar /usr/include/spirv/unified1 -o grammar.txt

import (
	_ "embed"
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"
	"sync"

	"github.com/x448/float16"

	"github.com/slir-lang/slir/backends/internal/spv"
)

// grammarText has a line for each opcode and enumerant: its kind, its number, its name and the
// kinds of the operands that follow it. A kind that starts with a bar is a set of bits.
//
//go:embed grammar.txt
var grammarText string

type key struct {
	kind   string
	number uint32
}

var (
	readGrammar sync.Once
	grammar     map[key][]string
)

func loadGrammar() {
	grammar = map[key][]string{}
	for line := range strings.Lines(grammarText) {
		words := strings.Fields(line)
		if number, err := strconv.ParseUint(words[1], 10, 32); err == nil {
			grammar[key{words[0], uint32(number)}] = words[2:]
		}
	}
}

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
	readGrammar.Do(loadGrammar)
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
		row := grammar[key{"Op", uint32(in.op)}]
		p.rest, p.result, p.text = in.words, "", row[0]
		p.operands(row[1:])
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
		p.name(in.words[0], strings.ToLower(grammar[key{"Op", uint32(in.op)}][0][len("OpType"):]))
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

func (p *printer) operands(kinds []string) {
	for _, kind := range kinds {
		kind, repeats := strings.CutSuffix(kind, "*")
		for first := true; len(p.rest) > 0 && (first || repeats); first = false {
			p.operand(kind)
		}
	}
}

func (p *printer) operand(kind string) {
	switch kind {
	case "IdResult":
		p.result = p.id(p.next()) + " = "
	case "IdResultType":
		p.typ = p.next()
		p.text += " " + p.id(p.typ)
	case "IdRef", "IdScope", "IdMemorySemantics", "PairIdRefIdRef":
		p.last = p.next()
		p.text += " " + p.id(p.last)
	case "PairLiteralIntegerIdRef":
		p.operands([]string{"LiteralInteger", "IdRef"})
	case "LiteralString":
		var text string
		text, p.rest = cutString(p.rest)
		p.text += ` "` + strings.NewReplacer(`"`, `\"`, `\`, `\\`).Replace(text) + `"`
	case "LiteralContextDependentNumber":
		p.text += " " + p.number()
	case "LiteralExtInstInteger":
		p.enumerant(p.sets[p.last], p.next())
	default:
		p.enumerant(kind, p.next())
	}
}

// enumerant prints a word by its name, or its bits by theirs, and then the operands that they bring.
func (p *printer) enumerant(kind string, word uint32) {
	var names, more []string
	add := func(row []string) {
		if row != nil {
			names, more = append(names, row[0]), append(more, row[1:]...)
		}
	}
	add(grammar[key{kind, word}])
	if word == 0 {
		add(grammar[key{"|" + kind, 0}])
	}
	for bits := word; bits != 0; bits &= bits - 1 {
		add(grammar[key{"|" + kind, bits & -bits}])
	}
	if names == nil {
		names = []string{strconv.FormatUint(uint64(word), 10)}
	}
	p.text += " " + strings.Join(names, "|")
	p.operands(more)
}

func (p *printer) number() string {
	t, bits := p.numbers[p.typ], uint64(p.next())
	width := int(t.words[1])
	if width == 64 {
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
