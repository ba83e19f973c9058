package spirv

import (
	"math"
	"strings"
	"unicode"

	"github.com/slir-lang/slir/ir/spv"
)

// declarations is what a module says outside its functions.
type declarations struct {
	names       map[subject]string
	decorations map[subject][]decoration
	sets        map[id]string // of extended instructions
	entries     []*instruction
	modes       map[id][]*instruction // by function
	globals     []*instruction        // variables and specialization constants
	bodies      map[id][]instruction  // by function: all between OpFunction and OpFunctionEnd
	groupSize   id                    // the constant that is the built-in WorkgroupSize
}

// A subject is what a name or a decoration is for: an id, or a member of a struct.
type subject struct {
	id     id
	member word // counted from 1
}

func whole(x id) subject           { return subject{id: x} }
func memberOf(x id, i int) subject { return subject{x, word(i) + 1} }

type decoration struct {
	kind word
	args []word
}

// declare notes all that stands outside the functions, and gives each instruction its position.
func (r *reader) declare() {
	r.declarations = declarations{
		names: map[subject]string{}, decorations: map[subject][]decoration{}, sets: map[id]string{},
		modes: map[id][]*instruction{}, bodies: map[id][]instruction{},
	}
	start := -1 // of the open function
	for i := range r.code {
		in := &r.code[i]
		r.at = in
		switch {
		case r.noteLine(in):
		case in.op == spv.OpFunction:
			r.need(start < 0, "a function starts within another")
			start = i
		case in.op == spv.OpFunctionEnd:
			r.need(start >= 0, "no function is open")
			r.bodies[r.code[start].result], start = r.code[start+1:i], -1
		case start < 0:
			r.declareOne(in)
		}
	}
	r.at = nil
	r.need(start < 0, "the file ends within a function")
	r.need(len(r.entries) > 0, "the module has no entry point")
}

func (r *reader) declareOne(in *instruction) {
	switch in.op {
	case spv.OpCapability, spv.OpString, spv.OpSourceExtension, spv.OpModuleProcessed, spv.OpNop:
	case spv.OpExtension:
		r.dialect.Extensions = append(r.dialect.Extensions, r.text(in.args))
	case spv.OpExtInstImport:
		r.sets[in.result] = r.text(in.args)
	case spv.OpMemoryModel:
		if !isAmong(in.args[0], spv.AddressingModelLogical, spv.AddressingModelPhysicalStorageBuffer64) {
			r.unsupported("the addressing model %s", nameOf(spv.KindAddressingModel, in.args[0]))
		}
		r.dialect.VulkanMemoryModel = in.args[1] == spv.MemoryModelVulkan
	case spv.OpEntryPoint:
		r.entries = append(r.entries, in)
	case spv.OpExecutionMode, spv.OpExecutionModeId:
		r.modes[in.args[0]] = append(r.modes[in.args[0]], in)
	case spv.OpName:
		r.giveName(whole(in.args[0]), r.text(in.args[1:]))
	case spv.OpMemberName:
		r.giveName(memberOf(in.args[0], int(in.args[1])), r.text(in.args[2:]))
	case spv.OpDecorate, spv.OpDecorateId, spv.OpDecorateString:
		r.decorate(whole(in.args[0]), in.args[1:])
	case spv.OpMemberDecorate, spv.OpMemberDecorateString:
		r.decorate(memberOf(in.args[0], int(in.args[1])), in.args[2:])
	case spv.OpVariable:
		r.globals = append(r.globals, in)
	default:
		if isConstant(in.op) {
			r.declareConstant(in)
		} else {
			r.declareType(in)
		}
	}
}

// giveName names a subject, unless it has a name. What no terminal or file should be sent is left out.
func (r *reader) giveName(s subject, name string) {
	if r.names[s] == "" {
		r.names[s] = printable(name)
	}
}

func printable(text string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsPrint(c) {
			return c
		}
		return '_'
	}, text)
}

func (r *reader) decorate(s subject, words []word) {
	const most = 64 // there are fewer kinds
	d := decoration{words[0], words[1:]}
	r.allowDecoration(d)
	if r.has(s, d.kind) && len(d.args) == 0 {
		return
	}
	r.need(len(r.decorations[s]) < most, "an id has too many decorations")
	r.decorations[s] = append(r.decorations[s], d)
	if d.kind == spv.DecorationBuiltIn && d.args[0] == spv.BuiltInWorkgroupSize {
		r.groupSize = s.id
	}
}

// decoration returns the operands of a decoration, and whether the subject has it.
func (r *reader) decoration(s subject, kind word) (args []word, found bool) {
	for _, d := range r.decorations[s] {
		if d.kind == kind {
			return d.args, true
		}
	}
	return nil, false
}

func (r *reader) has(s subject, kind word) bool {
	_, found := r.decoration(s, kind)
	return found
}

// number returns the operand of a decoration that has one, or else a default.
func (r *reader) number(s subject, kind word, otherwise int) int {
	args, found := r.decoration(s, kind)
	if !found {
		return otherwise
	}
	r.need(args[0] <= math.MaxInt32, "the number of a decoration is too large")
	return int(args[0])
}
