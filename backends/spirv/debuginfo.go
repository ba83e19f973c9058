package spirv

import (
	"path/filepath"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/spv"
)

// debugInfo is what has been written of NonSemantic.Shader.DebugInfo.100, for a module that has ir.Debug.
// Like types, each description is declared when the code first needs it.
type debugInfo struct {
	set, unit, expression id
	home                  id // the source of the unit

	texts   map[string]id
	sources map[debugSource]id
	types   map[*ir.Type]id
	scopes  []id // by scope of the source
	calls   []id // by the copy of a function's scope
	locals  []id
}

// A debugSource is a file as positions name it. It has no text if a #line has renumbered it.
type debugSource struct {
	name string
	text *diag.File
}

// The numbers of the set's own enumerations.
const (
	debugPublic, debugLocal, debugDefinition = 3, 4, 8
	debugStructure                           = 1

	debugBoolean, debugFloat, debugSigned, debugUnsigned = 2, 3, 4, 6
)

// startDebugInfo declares the one unit of compilation, which is the file of the first entry point.
func (e *emitter) startDebugInfo(first *ir.Func) {
	const version, dwarfVersion = 1, 4
	d := e.m.Debug
	e.debug = &debugInfo{
		texts: map[string]id{}, sources: map[debugSource]id{}, types: map[*ir.Type]id{},
		scopes: make([]id, len(d.Scopes)), calls: make([]id, len(d.Scopes)), locals: make([]id, len(d.Locals)),
	}
	e.extend("SPV_KHR_non_semantic_info", withDemote)
	e.importSet(&e.debug.set, "NonSemantic.Shader.DebugInfo.100")
	language := spv.SourceLanguageHLSL
	if strings.EqualFold(filepath.Ext(e.m.Files.Position(first.Pos).File), ".slang") {
		language = spv.SourceLanguageSlang
	}
	e.debug.home, _, _ = e.place(first.Pos)
	e.debug.unit = e.describe(spv.NonSemanticDebugCompilationUnit,
		e.uint(version), e.uint(dwarfVersion), e.debug.home, e.uint(language))
	e.debug.expression = e.describe(spv.NonSemanticDebugExpression)
}

// describe declares an instruction of the set.
func (e *emitter) describe(op word, operands ...id) id {
	void, result := e.typeOf(e.m.Void()), e.newID()
	e.declarations.join(spv.OpExtInst, []word{void, result, e.debug.set, op}, operands)
	return result
}

// note appends an instruction of the set to the code.
func (e *emitter) note(op word, operands ...id) {
	e.text.join(spv.OpExtInst, []word{e.typeOf(e.m.Void()), e.newID(), e.debug.set, op}, operands)
}

func (e *emitter) debugText(s string) id {
	if e.debug.texts[s] == 0 {
		e.debug.texts[s] = e.newText(s)
	}
	return e.debug.texts[s]
}

// place returns the source, the line and the column of a position.
func (e *emitter) place(pos diag.Pos) (source, line, column id) {
	at := e.m.Files.Position(pos)
	key := debugSource{name: at.File}
	if file := e.m.Files.File(pos); file != nil && !e.opts.OmitSource && !file.IsRenumbered(pos) {
		key.text = file
	}
	if e.debug.sources[key] == 0 {
		e.debug.sources[key] = e.describeSource(key)
	}
	return e.debug.sources[key], e.uint(at.Line), e.uint(at.Col)
}

func (e *emitter) describeSource(s debugSource) id {
	if s.text == nil || s.text.Text == "" {
		return e.describe(spv.NonSemanticDebugSource, e.debugText(s.name))
	}
	chunks := sourceChunks(s.text.Text)
	source := e.describe(spv.NonSemanticDebugSource, e.debugText(s.name), e.newText(chunks[0]))
	for _, chunk := range chunks[1:] {
		e.describe(spv.NonSemanticDebugSourceContinued, e.newText(chunk))
	}
	return source
}

// debugScope returns the function or block of the source that s is, or is a copy of.
func (e *emitter) debugScope(s ir.ScopeID) id {
	s = e.m.Debug.Source(s)
	if e.debug.scopes[s] != 0 {
		return e.debug.scopes[s]
	}
	scope := e.m.Debug.Scopes[s]
	source, line, column := e.place(scope.Pos)
	if scope.Function == "" {
		parent := e.debugScope(scope.Parent)
		e.debug.scopes[s] = e.describe(spv.NonSemanticDebugLexicalBlock, source, line, column, parent)
		return e.debug.scopes[s]
	}
	signature := []id{e.uint(debugPublic)}
	for _, t := range scope.Signature {
		signature = append(signature, e.debugType(t))
	}
	name, t := e.debugText(scope.Function), e.describe(spv.NonSemanticDebugTypeFunction, signature...)
	e.debug.scopes[s] = e.describe(spv.NonSemanticDebugFunction,
		name, t, source, line, column, e.debug.unit, name, e.uint(debugPublic), line)
	return e.debug.scopes[s]
}

// inScope appends the operands that name a scope: the source's, and the call that was inlined to make it, if any.
func (e *emitter) inScope(s ir.ScopeID, operands ...id) []id {
	d := e.m.Debug
	operands = append(operands, e.debugScope(s))
	frame := d.Frame(s)
	call := d.Scopes[frame]
	if call.Parent == 0 {
		return operands
	}
	if e.debug.calls[frame] == 0 {
		_, line, _ := e.place(call.Pos)
		e.debug.calls[frame] = e.describe(spv.NonSemanticDebugInlinedAt, e.inScope(call.Parent, line)...)
	}
	return append(operands, e.debug.calls[frame])
}

// defineFunction ties the function being written to the scope that all its code is in.
func (e *emitter) defineFunction() {
	d := e.m.Debug
	var outermost ir.ScopeID
	e.fn.Walk(func(v *ir.Value) {
		if outermost == 0 {
			outermost = v.Scope
		}
	})
	for d.Scopes[outermost].Parent != 0 {
		outermost = d.Scopes[outermost].Parent
	}
	if d.Scopes[outermost].Function == "" {
		return // it is the library's
	}
	e.scope = outermost
	e.markScope()
	e.note(spv.NonSemanticDebugFunctionDefinition, e.debugScope(outermost), e.fn.id)
	if e.fn.Entry != nil {
		e.describe(spv.NonSemanticDebugEntryPoint,
			e.debugScope(outermost), e.debug.unit, e.debugText("slir"), e.debugText(""))
	}
}

// markScope says which scope the next instructions are in. Like a line, that ends with its block.
func (e *emitter) markScope() {
	if e.scope != e.markedScope {
		e.markedScope, e.line = e.scope, diag.Position{}
		e.note(spv.NonSemanticDebugScope, e.inScope(e.scope)...)
	}
}

func (e *emitter) markDebugLine() {
	e.markScope()
	at := e.m.Files.Position(e.pos)
	isNew := at.File != e.line.File || at.Line != e.line.Line
	if e.scope != 0 && at.IsValid() && isNew {
		e.line = at
		source, line, column := e.place(e.pos)
		e.note(spv.NonSemanticDebugLine, source, line, line, column, column)
	}
}

// describeLocal writes a debug_declare or a debug_value.
func (e *emitter) describeLocal(v *ir.Value) {
	x, op, t := v.Args[0], word(spv.NonSemanticDebugValue), v.Args[0].Type
	if v.Op == ir.OpDebugDeclare {
		op, t = spv.NonSemanticDebugDeclare, t.Elem
		if x.Op != ir.OpVar && x.Op != ir.OpParam {
			return // an inlined parameter that is a part of the caller's variable; only a whole one can be declared
		}
	}
	if e.debug.locals[v.Imm] == 0 {
		local := e.m.Debug.Locals[v.Imm]
		source, line, column := e.place(local.Pos)
		name, scope := e.debugText(local.Name), e.debugScope(local.Scope)
		operands := []id{name, e.debugType(t), source, line, column, scope, e.uint(debugLocal)}
		if local.Param != 0 {
			operands = append(operands, e.uint(local.Param))
		}
		e.debug.locals[v.Imm] = e.describe(spv.NonSemanticDebugLocalVariable, operands...)
	}
	e.note(op, e.debug.locals[v.Imm], e.value(x), e.debug.expression)
}

// describeGlobals describes the static and groupshared variables. A debugger knows resources by their bindings.
func (e *emitter) describeGlobals() {
	for _, g := range e.m.Globals {
		v := e.variables[view{global: g}]
		if v == nil || g.Space() == ir.Handle || g.Pos == 0 || !ir.IsDescribable(g.Type()) {
			continue
		}
		name, t := e.debugText(g.Name), e.debugType(g.Type())
		source, line, column := e.place(g.Pos)
		e.describe(spv.NonSemanticDebugGlobalVariable,
			name, t, source, line, column, e.debug.unit, name, v.id, e.uint(debugDefinition))
	}
}
