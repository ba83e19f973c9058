package spirv

import (
	"encoding/binary"

	"github.com/slir-lang/slir/ir/spv"
)

// A word is the unit of a module, and an id is the word that names a result. No id is 0.
type (
	word = uint32
	id   = word
)

// maxWords is the length of the longest instruction.
const maxWords = 1<<16 - 1

// A section is a run of instructions.
type section struct {
	words   []word
	tooLong bool // an instruction did not fit in maxWords
}

// add appends a whole instruction.
func (s *section) add(op spv.Op, operands ...word) { s.join(op, nil, operands) }

// join appends an instruction whose operands come in two lists.
func (s *section) join(op spv.Op, head, tail []word) {
	n := 1 + len(head) + len(tail)
	s.tooLong = s.tooLong || n > maxWords
	s.words = append(append(append(s.words, word(n)<<16|word(op)), head...), tail...)
}

// addText appends an instruction with a string between two lists of operands.
func (s *section) addText(op spv.Op, head []word, text string, tail ...word) {
	start := len(s.words)
	s.words = append(append(s.words, 0), head...)
	for i := 0; i <= len(text); i += 4 {
		var chunk [4]byte
		copy(chunk[:], text[i:])
		s.words = append(s.words, binary.LittleEndian.Uint32(chunk[:]))
	}
	s.words = append(s.words, tail...)
	n := len(s.words) - start
	s.tooLong = s.tooLong || n > maxWords
	s.words[start] = word(n)<<16 | word(op)
}

// include appends the instructions of another section, and empties that.
func (s *section) include(other *section) {
	s.words, s.tooLong = append(s.words, other.words...), s.tooLong || other.tooLong
	other.words = other.words[:0]
}
