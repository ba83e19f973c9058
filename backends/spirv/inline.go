package spirv

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// An assembly is inline SPIR-V that is being written. Each of its instructions goes into the
// section where SPIR-V wants it, and a declaration that the module has already is shared.
type assembly struct {
	*emitter
	source string
	code   []spv.Instruction
	values []*ir.Value
	given  []*ir.Type
	named  map[string]id
	isType bool
}

// inline writes the op spirv.
func (e *emitter) inline(v *ir.Value) id {
	a := assembly{emitter: e, source: e.m.Text(v), values: v.Args}
	for _, arg := range v.Args {
		a.given = append(a.given, arg.Type)
	}
	return a.write()
}

func (e *emitter) opaqueType(d *ir.Definition) id {
	for _, t := range d.Types {
		// The definition may be a pointer to t, which then needs the offsets that its source gives.
		e.decorateFields(e.typeOf(t), t.Fields)
	}
	if d.Assembly == "" {
		return e.typeOf(d.Types[0])
	}
	a := assembly{emitter: e, source: d.Assembly, given: d.Types, isType: true}
	return a.write()
}

// decorateFields gives the members of a struct the decorations that their source asks for.
func (e *emitter) decorateFields(structure id, fields []ir.Field) {
	for i, f := range fields {
		code, _ := spv.Assemble(f.Decorations, 1)
		for _, in := range code {
			a := assembly{emitter: e}
			a.decorate(in.Op, append([]word{structure, word(i)}, a.encode(in.Operands[2:])...))
			e.terms = append(e.terms, in.Terms...)
		}
	}
}

// write returns the result of the assembly, or 0.
func (a *assembly) write() id {
	code, err := spv.Assemble(a.source, len(a.given))
	if err != nil {
		a.diags.Errorf(a.pos, "%v", err)
		return a.newID()
	}
	a.code, a.named = code, map[string]id{}
	// Declarations come first, since one that is shared brings its own id.
	for _, in := range code {
		a.terms = append(a.terms, in.Terms...)
		if isDeclaration(in.Op) {
			a.named[in.Result()] = a.declare(in)
		}
	}
	for _, in := range code {
		if !isDeclaration(in.Op) {
			a.place(in)
		}
	}
	return a.named[spv.Result]
}

func isDeclaration(op spv.Op) bool {
	term := op.Term()
	for _, prefix := range [...]string{"OpType", "OpConstant", "OpSpecConstant"} {
		if strings.HasPrefix(term.Name, prefix) {
			return term.Has(spv.KindIdResult)
		}
	}
	return op == spv.OpVariable || op == spv.OpUndef || op == spv.OpExtInstImport || op == spv.OpString
}

// encode returns the words of some operands.
func (a *assembly) encode(operands []spv.Operand) (words []word) {
	for _, o := range operands {
		switch {
		case o.Kind.Category() == spv.ID:
			words = append(words, a.idOf(o))
		case o.Form == spv.FormString:
			var s section
			s.addText(0, nil, o.Text)
			words = append(words, s.words[1:]...)
		default:
			words = append(words, word(o.Number))
		}
	}
	return words
}

func (a *assembly) idOf(o spv.Operand) id {
	switch o.Form {
	case spv.FormNumber:
		return a.uint(int(o.Number))
	case spv.FormString:
		return a.newText(o.Text)
	case spv.FormValue:
		return a.operand(a.values[o.Number])
	case spv.FormType:
		return a.typeOf(a.given[o.Number])
	case spv.FormVoid:
		return a.typeOf(a.m.Void())
	case spv.FormEntry:
		if a.fn.Entry == nil {
			return a.unsupported("naming the entry point in %s, which is too large to inline there", a.fn.Name)
		}
		return a.fn.id
	}
	if a.named[o.Text] == 0 {
		a.named[o.Text] = a.newID()
	}
	return a.named[o.Text]
}

func (a *assembly) operand(v *ir.Value) id {
	root := v.Root()
	isRaw := root.Op == ir.OpRawAddr || root.Op == ir.OpGlobal && root.Global.Handle().Resource.Buffer == ir.Raw
	if isRaw {
		return a.unsupported("a byte-address buffer in inline SPIR-V")
	}
	return a.value(v)
}

// place writes an instruction that declares nothing.
func (a *assembly) place(in spv.Instruction) {
	words := a.encode(in.Operands)
	switch in.Op {
	case spv.OpCapability:
		a.require(words[0])
	case spv.OpExtension:
		a.extend(in.Operands[0].Text, never)
	case spv.OpExecutionMode, spv.OpExecutionModeId:
		a.modes.replace(in.Op, words, len(words))
	case spv.OpName, spv.OpMemberName:
		a.names.replace(in.Op, words, len(words))
	case spv.OpDecorate, spv.OpDecorateId, spv.OpDecorateString, spv.OpMemberDecorate, spv.OpMemberDecorateString:
		if target := in.Operands[0]; target.Form == spv.FormValue {
			words[0] = a.decorated(a.values[target.Number])
		}
		a.decorate(in.Op, words)
	case spv.OpTypeForwardPointer, spv.OpMemoryModel, spv.OpEntryPoint, spv.OpSource, spv.OpSourceContinued,
		spv.OpSourceExtension, spv.OpModuleProcessed, spv.OpFunction, spv.OpFunctionParameter, spv.OpFunctionEnd,
		spv.OpDecorationGroup, spv.OpGroupDecorate, spv.OpGroupMemberDecorate:
		a.unsupported("%s in inline SPIR-V", in.Op.Term().Name)
	default:
		a.execute(in, words)
	}
}

// execute appends an instruction to the function, and keeps track of which block is open.
func (a *assembly) execute(in spv.Instruction, words []word) {
	switch {
	case in.Op == spv.OpLabel:
		a.open(words[0])
	case a.label == 0 || a.isType:
		a.diags.Errorf(a.pos, "%s stands outside any block", in.Op.Term().Name)
	case slices.Contains(terminators, in.Op):
		a.terminate(in.Op, words...)
	default:
		a.do(in.Op, words...)
	}
	isChosenPerLane := func(o spv.Operand) bool { return o.Form == spv.FormValue && isNonUniform(a.values[o.Number]) }
	if in.Op == spv.OpSampledImage || in.Op == spv.OpImage {
		a.markIf(slices.ContainsFunc(in.Operands, isChosenPerLane), words[1])
	}
}

var terminators = []spv.Op{
	spv.OpBranch, spv.OpBranchConditional, spv.OpSwitch, spv.OpKill, spv.OpReturn, spv.OpReturnValue,
	spv.OpUnreachable, spv.OpTerminateInvocation, spv.OpIgnoreIntersectionKHR, spv.OpTerminateRayKHR,
	spv.OpEmitMeshTasksEXT,
}

// decorated returns what a decoration of v belongs on. For an input, that is its variable.
func (a *assembly) decorated(v *ir.Value) id {
	for _, variable := range a.fn.variables {
		if variable.param == v {
			return variable.id
		}
	}
	return a.operand(v)
}

// decorate adds a decoration, which replaces any of its kind that the target has.
func (a *assembly) decorate(op spv.Op, words []word) {
	kindAt := 1
	if op == spv.OpMemberDecorate || op == spv.OpMemberDecorateString {
		kindAt = 2
	}
	if op == spv.OpDecorate && words[kindAt] == spv.DecorationBuiltIn {
		a.decorations.remove(op, []word{words[0], spv.DecorationLocation})
	}
	a.decorations.replace(op, words, kindAt+1)
}

// declare returns the id of a type, a constant, a variable, a string or a set of instructions.
func (a *assembly) declare(in spv.Instruction) id {
	switch in.Op {
	case spv.OpString:
		return a.newText(in.Operands[1].Text)
	case spv.OpExtInstImport:
		return a.importNamed(in.Operands[1].Text)
	case spv.OpVariable:
		return a.variable(in)
	}
	isResult := func(o spv.Operand) bool { return o.Kind == spv.KindIdResult }
	words, isType := a.encode(slices.DeleteFunc(slices.Clone(in.Operands), isResult)), isResult(in.Operands[0])
	if s := scalarDeclared(in.Op, words); s != ir.NoScalar {
		return a.vectorType(s, 1)
	}
	isDistinct := a.named[in.Result()] != 0 || a.decoration(in.Result(), nil) != nil
	if !isDistinct && len(words) <= len(declaration{}.operands) {
		return a.intern(in.Op, isType, words...)
	}
	key := fmt.Sprint(a.source, in.Result(), words)
	if a.distinct[key] == nil {
		a.remember(key, &variable{id: a.idOf(spv.Operand{Form: spv.FormName, Text: in.Result()})})
		a.declarations.add(in.Op, a.encode(in.Operands)...)
	}
	return a.distinct[key].id
}

// scalarDeclared returns the IR's scalar that an instruction declares, if there is one.
func scalarDeclared(op spv.Op, words []word) ir.Scalar {
	for s := ir.I8; s <= ir.F64; s++ {
		isFloat := op == spv.OpTypeFloat && s.IsFloat() && len(words) == 1
		isInteger := op == spv.OpTypeInt && s.IsInteger() && s.IsSigned() == (words[1] != 0)
		if (isFloat || isInteger) && int(words[0]) == s.Width() {
			return s
		}
	}
	return ir.NoScalar
}

// decoration returns the operands of an instruction that decorates a name and that matches, or nil.
func (a *assembly) decoration(name string, matches func(kind word) bool) []spv.Operand {
	for _, in := range a.code {
		decorates := strings.Contains(in.Op.Term().Name, "Decorate") && in.Operands[0].Text == name
		if decorates && (matches == nil || in.Op == spv.OpDecorate && matches(word(in.Operands[1].Number))) {
			return in.Operands
		}
	}
	return nil
}

// variable declares an OpVariable. One outside functions is shared by the copies of its assembly
// in an entry point or, if its name starts with @, by all the assemblies there.
func (a *assembly) variable(in spv.Instruction) id {
	words, name := a.encode(in.Operands), in.Result()
	pointer, class := words[0], words[2]
	if class == spv.StorageClassFunction {
		a.locals.add(spv.OpVariable, words...)
		return words[1]
	}
	key := fmt.Sprint(a.fn.id, name, pointer)
	if name[0] != '@' {
		key += a.source
	}
	v := a.distinct[key]
	builtin := a.decoration(name, func(kind word) bool { return kind == spv.DecorationBuiltIn })
	if v == nil && builtin != nil {
		v = a.builtinVariable(word(builtin[2].Number), class, pointer)
	}
	if v == nil {
		v = &variable{id: words[1], class: class, needsFlat: class == spv.StorageClassInput && a.holdsIntegers(in)}
		a.declarations.add(spv.OpVariable, words...)
		if builtin != nil && class == spv.StorageClassInput {
			a.builtins[word(builtin[2].Number)] = v
		}
	}
	a.remember(key, v)
	return a.use(v)
}

// holdsIntegers reports whether a variable points to one of the given types, and that has integers.
func (a *assembly) holdsIntegers(variable spv.Instruction) bool {
	return slices.ContainsFunc(a.code, func(in spv.Instruction) bool {
		if in.Op != spv.OpTypePointer || in.Result() != variable.Operands[0].Text {
			return false
		}
		pointee := in.Operands[2]
		return pointee.Form == spv.FormType && scalarOf(a.given[pointee.Number]).IsInteger()
	})
}

// builtinVariable returns the variable that the entry point has for a built-in, or nil. It may have only one.
func (a *assembly) builtinVariable(builtin, class word, pointer id) *variable {
	for _, v := range append(slices.Clip(a.fn.variables), a.builtins[builtin]) {
		if v == nil || v.class != class || !a.decorations.has(spv.OpDecorate, v.id, spv.DecorationBuiltIn, builtin) {
			continue
		}
		if !a.declarations.has(spv.OpVariable, pointer, v.id) {
			a.diags.Errorf(a.pos, "the entry point also has the built-in %s with another type",
				spv.KindBuiltIn.Terms().Numbered(builtin).Name)
		}
		return v
	}
	return nil
}
