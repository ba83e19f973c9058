package spirv

import (
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/spv"
)

// A word is the unit of a module, and an id is the word that names a result. No id is 0.
type (
	word = uint32
	id   = word
)

const (
	magic       = 0x07230203
	headerWords = 5
	newestMinor = 6
	maxID       = 1<<22 - 1 // the limit of the specification
)

// An instruction has at least the operands that the grammar demands of it.
type instruction struct {
	op          spv.Op
	typ, result id     // 0 if it has none
	args        []word // all that follows those
	offset      int32  // in words
	pos         diag.Pos
}

// IsModule reports whether data starts as SPIR-V does, in either order of bytes.
func IsModule(data []byte) bool { return byteOrder(data) != nil }

func byteOrder(data []byte) binary.ByteOrder {
	for _, order := range [...]binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if len(data) >= 4 && order.Uint32(data) == magic {
			return order
		}
	}
	return nil
}

// decode cuts a module into instructions.
func (r *reader) decode(data []byte) {
	words := r.wordsOf(data)
	major, minor := words[1]>>16, words[1]>>8&0xff
	if major != 1 || minor > newestMinor {
		r.unsupported("version %d.%d", major, minor)
	}
	r.dialect.Minor = int(minor)
	for offset := headerWords; offset < len(words); {
		n := int(words[offset] >> 16)
		r.code = append(r.code, instruction{op: spv.Op(words[offset]), offset: int32(offset)})
		r.at = &r.code[len(r.code)-1]
		r.need(n > 0, "an instruction has no words")
		r.need(offset+n <= len(words), "the file ends within an instruction")
		r.decodeOperands(r.at, words[offset+1:offset+n])
		if r.at.result != 0 {
			r.need(r.at.result < min(words[3], maxID), "an id exceeds the bound of the module")
			r.index(r.at.result)
		}
		if r.at.op == spv.OpCapability {
			r.allowCapability(r.at.args[0]) // which explains an unknown instruction better than its number
		}
		offset += n
	}
}

func (r *reader) wordsOf(data []byte) []word {
	order := byteOrder(data)
	switch {
	case len(data) > MaxSize:
		r.fail("the file has more than the limit of %d bytes", MaxSize)
	case order == nil && strings.Contains(string(data[:min(len(data), 4096)]), "OpCapability"):
		r.fail("this is SPIR-V as text; assemble it with spirv-as")
	case order == nil:
		r.invalid("the file does not start with the magic number")
	}
	r.need(len(data) >= 4*headerWords, "the file ends within the header")
	r.need(len(data)%4 == 0, "the file ends within a word")
	words := make([]word, len(data)/4)
	for i := range words {
		words[i] = order.Uint32(data[4*i:])
	}
	return words
}

func (r *reader) decodeOperands(in *instruction, words []word) {
	term := in.op.Term()
	if term == nil {
		r.unsupported("the instruction %s", opName(in.op))
	}
	kinds := term.Operands
	if in.op == spv.OpSwitch {
		kinds = kinds[:2] // the width of its labels follows from a type
	}
	in.args = words
	r.eachOperand(kinds, words, func(kind spv.Kind, operand []word) {
		switch kind {
		case spv.KindIdResultType:
			in.typ, in.args = operand[0], in.args[1:]
		case spv.KindIdResult:
			in.result, in.args = operand[0], in.args[1:]
		}
	})
	r.need(in.result != 0 || !term.Has(spv.KindIdResult), "a result has the id 0")
}

// eachOperand visits the operands that the grammar finds in some words, and returns the words that are left.
func (r *reader) eachOperand(kinds []spv.Kind, words []word, visit func(spv.Kind, []word)) []word {
	for _, kind := range kinds {
		r.need(len(words) > 0 || kind != kind.Bare(), "an operand is missing")
		for first := true; len(words) > 0 && (first || kind&spv.Repeated != 0); first = false {
			words = r.oneOperand(kind.Bare(), words, visit)
		}
	}
	return words
}

func (r *reader) oneOperand(kind spv.Kind, words []word, visit func(spv.Kind, []word)) []word {
	rest := words[1:]
	switch category := kind.Category(); {
	case category == spv.Composite:
		return r.eachOperand(kind.Parts(), words, visit)
	case kind == spv.KindLiteralString:
		_, rest = r.cutString(words)
	case category == spv.ValueEnum || category == spv.BitEnum && words[0] != 0:
		terms := kind.Decode(words[0])
		if terms == nil && kind != spv.KindSourceLanguage {
			r.unsupported("the %s %d", kind, words[0])
		}
		visit(kind, words[:1])
		for _, term := range terms {
			rest = r.eachOperand(term.Operands, rest, visit)
		}
		return rest
	}
	visit(kind, words[:len(words)-len(rest)])
	return rest
}

func (r *reader) cutString(words []word) (text string, rest []word) {
	var bytes []byte
	for i, w := range words {
		for shift := 0; shift < 32; shift += 8 {
			if byte(w>>shift) == 0 {
				return string(bytes), words[i+1:]
			}
			bytes = append(bytes, byte(w>>shift))
		}
	}
	r.invalid("a string has no end")
	return "", nil
}

func (r *reader) text(words []word) string {
	text, _ := r.cutString(words)
	return text
}

// index notes that the last instruction so far defines an id.
func (r *reader) index(result id) {
	if missing := int(result) + 1 - len(r.defs); missing > 0 {
		r.defs = append(r.defs, make([]int32, missing)...)
	}
	r.need(r.defs[result] == 0, "an id is defined twice")
	r.defs[result] = int32(len(r.code))
}

// def returns the instruction that defines an id.
func (r *reader) def(x id) *instruction {
	if int64(x) >= int64(len(r.defs)) || r.defs[x] == 0 {
		r.invalid("nothing defines %%%d", x)
	}
	return &r.code[r.defs[x]-1]
}

// arg returns an operand that the grammar does not promise.
func (r *reader) arg(words []word, i int) word {
	r.need(i < len(words), "an operand is missing")
	return words[i]
}

func opName(op spv.Op) string {
	if term := op.Term(); term != nil {
		return term.Name
	}
	return fmt.Sprintf("with the opcode %d", op)
}

// nameOf returns the name of an enumerant that decoding has found in the grammar.
func nameOf(kind spv.Kind, number word) string { return kind.Terms().Numbered(number).Name }
