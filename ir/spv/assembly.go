package spv

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// An Instruction is one of an assembly.
type Instruction struct {
	Op       Op
	Operands []Operand // in the order of the binary, the result included
	// Terms holds the opcode and each enumerant, which say what the module must declare.
	Terms []*Term
}

// Result returns the id that the instruction defines, or "".
func (in *Instruction) Result() string {
	for _, o := range in.Operands {
		if o.Kind == KindIdResult {
			return o.Text
		}
	}
	return ""
}

// An Operand is one of an Instruction.
type Operand struct {
	Form   Form
	Kind   Kind // what the grammar wants in its place
	Number uint64
	Text   string
}

// A Form says how an operand is written.
type Form uint8

// The forms. A number or a string where an id belongs stands for a constant or an OpString.
const (
	FormNumber Form = iota // 7, or Device, or Acquire|UniformMemory
	FormString             // "text"
	FormName               // %local, or @shared between the assemblies of an entry point, or result
	FormValue              // $N is operand N of what holds the assembly
	FormType               // $$N is the type of that operand
	FormVoid               // void is that type
	FormEntry              // entry is the entry point that runs it
)

// Result is the name of the id that an assembly gives.
const Result = "result"

// An AssemblyError says what is wrong with an assembly.
type AssemblyError struct {
	Instruction int // counted from 0
	Message     string
}

func (e *AssemblyError) Error() string { return e.Message }

// Assemble reads instructions with semicolons between them, and checks them against the grammar.
// What holds them has n operands.
//
//	OpCapability ShaderClockKHR; result = OpReadClockKHR $$0 Device
//
// An opcode or an enumerant is a name or a number. A result stands before "=", or in its place
// among the operands.
func Assemble(text string, n int) ([]Instruction, *AssemblyError) {
	lines, ok := split(text)
	if !ok {
		return nil, &AssemblyError{len(lines), "a string is not closed"}
	}
	a := assembler{inputs: n, defined: map[string]bool{}, sets: map[string]string{}}
	code := make([]Instruction, len(lines))
	for i, words := range lines {
		code[i] = a.instruction(words)
		if a.problem != "" {
			return nil, &AssemblyError{i, a.problem}
		}
	}
	for i, in := range code {
		for _, o := range in.Operands {
			if o.Form == FormName && !a.defined[o.Text] {
				return nil, &AssemblyError{i, "no instruction defines " + o.Text}
			}
		}
	}
	return code, nil
}

// split returns the words of each instruction.
func split(text string) (lines [][]string, ok bool) {
	var words []string
	for text += ";"; text != ""; {
		n := strings.IndexAny(text, " ;")
		switch text[0] {
		case ';':
			if words != nil {
				lines, words = append(lines, words), nil
			}
			fallthrough
		case ' ':
			text = text[1:]
			continue
		case '"':
			quoted, err := strconv.QuotedPrefix(text)
			if err != nil {
				return lines, false
			}
			n = len(quoted)
		}
		words, text = append(words, text[:n]), text[n:]
	}
	return lines, true
}

type assembler struct {
	inputs  int
	defined map[string]bool
	sets    map[string]string // the name of each imported set, by its id
	problem string            // the first

	// Of the instruction being read.
	Instruction
	words  []string
	result string // that stands before "="
}

func (a *assembler) fail(format string, args ...any) {
	if a.problem == "" {
		a.problem = fmt.Sprintf(format, args...)
	}
	a.words = nil
}

func (a *assembler) next() string {
	word := a.words[0]
	a.words = a.words[1:]
	return word
}

func (a *assembler) instruction(words []string) Instruction {
	a.Instruction, a.words, a.result = Instruction{}, words, ""
	if len(words) > 2 && words[1] == "=" {
		a.result, a.words = words[0], words[2:]
	}
	term := a.term(instructions, "instruction", a.next())
	if term == nil {
		return a.Instruction
	}
	a.Op = Op(term.Number)
	if a.result != "" && !term.Has(KindIdResult) {
		a.fail("%s has no result", term.Name)
	}
	a.operands(term.Operands)
	if len(a.words) > 0 {
		a.fail("%s has too many operands, from %s on", term.Name, a.words[0])
	}
	if a.Op == OpExtInstImport && a.problem == "" {
		a.sets[a.Result()] = a.Operands[1].Text
	}
	return a.Instruction
}

// term returns the one that a word names or numbers, and notes its use.
func (a *assembler) term(table Table, what, word string) *Term {
	t := table.Named(word)
	if n, err := strconv.ParseUint(word, 0, 32); err == nil && t == nil {
		t = table.Numbered(uint32(n))
	}
	if t == nil {
		a.fail("SPIR-V has no %s %s", what, word)
		return nil
	}
	a.Terms = append(a.Terms, t)
	return t
}

func (a *assembler) operands(kinds []Kind) {
	for _, kind := range kinds {
		switch {
		case kind == KindIdResult && a.result != "":
			a.id(kind, a.result)
		case len(a.words) == 0 && kind == kind.Bare():
			a.fail("%s lacks an operand of the kind %s", a.Terms[0].Name, kind)
		case len(a.words) > 0:
			a.operand(kind.Bare())
		}
		for kind&Repeated != 0 && len(a.words) > 0 {
			a.operand(kind.Bare())
		}
	}
}

func (a *assembler) add(o Operand) { a.Operands = append(a.Operands, o) }

func (a *assembler) operand(kind Kind) {
	switch kind.Category() {
	case Composite:
		a.operands(kind.Parts())
	case ID:
		a.id(kind, a.next())
	case Literal:
		a.literal(kind, a.next())
	default:
		a.enumerant(kind, a.next())
	}
}

// idOperand reads a word that is written as an id.
func idOperand(word string) (o Operand, ok bool) {
	digits := strings.TrimLeft(word, "$")
	n, err := strconv.ParseUint(digits, 10, 16)
	switch dollars := len(word) - len(digits); {
	case word == Result || word[0] == '%' || word[0] == '@':
		return Operand{Form: FormName, Text: word}, true
	case word == "void":
		return Operand{Form: FormVoid}, true
	case word == "entry":
		return Operand{Form: FormEntry}, true
	case dollars == 1:
		return Operand{Form: FormValue, Number: n}, err == nil
	default:
		return Operand{Form: FormType, Number: n}, err == nil && dollars == 2
	}
}

func (a *assembler) id(kind Kind, word string) {
	o, isID := idOperand(word)
	isType := o.Form == FormName || o.Form == FormType || o.Form == FormVoid
	switch name := a.Terms[0].Name; {
	case kind == KindIdResult && o.Form != FormName:
		a.fail("%s has a result, which needs a name", name)
	case kind == KindIdResult && a.defined[word]:
		a.fail("%s is defined twice", word)
	case kind == KindIdResult:
		a.defined[word] = true
	case kind == KindIdResultType && !(isID && isType):
		a.fail("%s needs the type of its result", name)
	case !isID:
		o = a.constant(kind, word)
	case (o.Form == FormValue || o.Form == FormType) && o.Number >= uint64(a.inputs):
		a.fail("there is no operand %s", word)
	}
	o.Kind = kind
	a.add(o)
}

// constant reads a string or an enumerant that stands where an id belongs.
func (a *assembler) constant(kind Kind, word string) Operand {
	if text, err := strconv.Unquote(word); err == nil {
		return Operand{Form: FormString, Text: text}
	}
	switch kind {
	case KindIdScope:
		return Operand{Number: uint64(a.mask(KindScope, word))}
	case KindIdMemorySemantics:
		return Operand{Number: uint64(a.mask(KindMemorySemantics, word))}
	}
	for k := range Kind(len(kinds)) {
		if t := k.enumerant(word); t != nil {
			return Operand{Number: uint64(t.Number)}
		}
	}
	a.fail("%s needs an id where it has %s", a.Terms[0].Name, word)
	return Operand{}
}

func (a *assembler) literal(kind Kind, word string) {
	switch kind {
	case KindLiteralString:
		text, err := strconv.Unquote(word)
		if err != nil || strings.Contains(text, "\x00") {
			a.fail("%s needs a string where it has %s", a.Terms[0].Name, describe(word))
		}
		a.add(Operand{Form: FormString, Kind: kind, Text: text})
	case KindLiteralSpecConstantOpInteger:
		if t := a.term(instructions, "instruction", word); t != nil && t.Has(KindIdResultType) {
			a.add(Operand{Kind: kind, Number: uint64(t.Number)})
			a.operands(t.Operands[2:])
		} else {
			a.fail("%s computes no value, so it cannot define a constant", word)
		}
	case KindLiteralExtInstInteger:
		a.extended(word)
	default:
		a.number(kind, word)
		if kind == KindLiteralContextDependentNumber && len(a.words) > 0 {
			a.number(kind, a.next()) // the high word of 64 bits
		}
	}
}

// describe names a word in a message. The number of an operand means nothing to who wrote the source.
func describe(word string) string {
	if _, isID := idOperand(word); isID {
		return "an id"
	}
	return word
}

func (a *assembler) number(kind Kind, word string) {
	n, err := strconv.ParseInt(word, 0, 64)
	if err != nil || n < math.MinInt32 || n > math.MaxUint32 {
		a.fail("%s needs a literal of 32 bits where it has %s", a.Terms[0].Name, describe(word))
	}
	a.add(Operand{Kind: kind, Number: uint64(uint32(n))})
}

// extended reads an instruction of the set that the last operand names, with its operands.
func (a *assembler) extended(word string) {
	name := a.sets[a.Operands[len(a.Operands)-1].Text]
	if set := ExtendedSet(name); set != nil {
		if t := a.term(set, "instruction of "+name, word); t != nil {
			a.add(Operand{Kind: KindLiteralExtInstInteger, Number: uint64(t.Number)})
			a.operands(t.Operands)
		}
		if len(a.words) > 0 {
			a.fail("the instruction %s of %s has too many operands", word, name)
		}
		return
	}
	a.number(KindLiteralExtInstInteger, word)
	for len(a.words) > 0 {
		if _, isID := idOperand(a.words[0]); isID {
			a.operand(KindIdRef)
		} else {
			a.operand(KindLiteralInteger)
		}
	}
}

func (a *assembler) enumerant(kind Kind, word string) {
	n := a.mask(kind, word)
	a.add(Operand{Kind: kind, Number: uint64(n)})
	for _, t := range kind.Decode(n) {
		a.operands(t.Operands)
	}
}

// enumerant returns the one with a name, which may start with that of the kind, or nil.
func (k Kind) enumerant(name string) *Term {
	return cmp.Or(k.Terms().Named(name), k.Terms().Named(strings.TrimPrefix(name, k.String())))
}

// mask returns the word that names or numbers with bars between them make, and notes their use.
func (a *assembler) mask(kind Kind, word string) (n uint32) {
	if _, isID := idOperand(word); isID {
		a.fail("%s needs a literal %s where it has an id", a.Terms[0].Name, kind)
	}
	for part := range strings.SplitSeq(word, "|") {
		bits, err := strconv.ParseUint(part, 0, 32)
		if t := kind.enumerant(part); t != nil {
			bits = uint64(t.Number)
		} else if err != nil {
			a.fail("SPIR-V has no %s %s", kind, part)
		}
		n |= uint32(bits)
	}
	terms := kind.Decode(n)
	if terms == nil {
		a.fail("SPIR-V has no %s %s", kind, word)
	}
	a.Terms = append(a.Terms, terms...)
	return n
}
