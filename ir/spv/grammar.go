package spv

import (
	"cmp"
	"slices"
)

// Op is an opcode.
type Op uint16

// Term returns the grammar of the instruction, or nil if there is none.
func (op Op) Term() *Term { return Instructions().Numbered(uint32(op)) }

// A Term is an instruction, an enumerant, or an instruction of an extended set.
type Term struct {
	Number   uint32
	Name     string
	Operands []Kind // that follow it
	// A module that uses it declares one of the Capabilities. Of a capability, they are those that it implies.
	Capabilities []uint32
	// Before SPIR-V 1.Since, the module declares one of the Extensions too.
	Extensions []string
	Since      uint8
}

// Never is the Since of what no version of SPIR-V has taken in.
const Never = 255

// Has reports whether one of the operands is of this kind.
func (t *Term) Has(kind Kind) bool { return slices.Contains(t.Operands, kind) }

// A Table lists terms by rising number. A term's other names follow it, each as a term of its own.
type Table []Term

// Numbered returns the term with a number, or nil.
func (table Table) Numbered(n uint32) *Term {
	i, found := slices.BinarySearchFunc(table, n, func(t Term, n uint32) int { return cmp.Compare(t.Number, n) })
	if !found {
		return nil
	}
	return &table[i]
}

// Named returns the term with a name, or nil.
func (table Table) Named(name string) *Term {
	for i := range table {
		if table[i].Name == name {
			return &table[i]
		}
	}
	return nil
}

// Instructions returns the opcodes.
func Instructions() Table { return instructions }

// ExtendedSet returns the instructions of a set that a module imports by this name, or nil if it is unknown.
// Their operands are all ids.
func ExtendedSet(name string) Table {
	for _, set := range extendedSets {
		if set.name == name {
			return set.terms
		}
	}
	return nil
}

type extendedSet struct {
	name  string
	terms Table
}

// A Kind is what may stand as an operand. In Term.Operands it may have a quantifier added.
type Kind uint16

// The quantifiers.
const (
	Optional Kind = 1 << 14 // once, or not at all
	Repeated Kind = 1 << 15 // any number of times
)

// A Category is a family of kinds.
type Category uint8

// The categories.
const (
	ID        Category = iota
	Literal            // a number or a string
	ValueEnum          // one of the kind's terms
	BitEnum            // any set of them, whose operands follow from the lowest bit up
	Composite          // the kind's parts, in a row
)

type kindInfo struct {
	name     string
	category Category
	terms    Table
	parts    []Kind
}

// Bare returns the kind without its quantifier.
func (k Kind) Bare() Kind { return k &^ (Optional | Repeated) }

func (k Kind) String() string { return kinds[k.Bare()].name }

// Category returns the family of the kind.
func (k Kind) Category() Category { return kinds[k.Bare()].category }

// Terms returns the enumerants of the kind.
func (k Kind) Terms() Table { return kinds[k.Bare()].terms }

// Parts returns the kinds that a composite one is made of.
func (k Kind) Parts() []Kind { return kinds[k.Bare()].parts }

// Decode returns the enumerants that a word of this kind stands for, or nil if one is unknown.
func (k Kind) Decode(word uint32) (terms []*Term) {
	if k.Category() == ValueEnum || word == 0 {
		terms = append(terms, k.Terms().Numbered(word))
	} else {
		for bits := word; bits != 0; bits &= bits - 1 {
			terms = append(terms, k.Terms().Numbered(bits&-bits))
		}
	}
	if slices.Contains(terms, nil) {
		return nil
	}
	return terms
}
