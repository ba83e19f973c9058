package spirv

import (
	"encoding/binary"
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/spv"
)

// A version is the minor number of a version of SPIR-V 1.
type version word

// The versions that changed what the back end writes.
const (
	withSubgroups  version = 3 // and the storage class StorageBuffer
	withInterfaces version = 4 // an entry point lists all its globals; select takes any type
	withIndexing   version = 5
	withDemote     version = 6
	withSizeIDs    version = 6 // constants can size the workgroup of one entry point
	never          version = 255
)

// An emitter writes one module. It declares each type, constant and global on first use, so
// that the module holds nothing unused.
type emitter struct {
	m       *ir.Module
	opts    Options
	version version
	diags   *diag.List

	lastID       id
	capabilities []word
	extensions   []string
	// The sections, in the order that SPIR-V demands.
	imports, entries, modes, sources, names, decorations, declarations, code section

	glsl, printf id // the imported sets of instructions
	interned     map[declaration]id
	types        map[*ir.Type]id
	blocks       map[*ir.Type]id // by the handle of the buffer
	signatures   []signature
	constants    map[*ir.Value]id
	variables    map[view]*variable
	builtins     map[word]*variable
	functions    map[*ir.Func]*function
	queue        []*function // in order of first mention
	files        map[string]id

	rays         rays
	meshPayloads map[*ir.Value]bool // see analysis.MeshPayloads

	inlineState
	debug *debugInfo // nil unless the module has ir.Debug

	body // of the function being written
}

func newEmitter(m *ir.Module, diags *diag.List, opts Options, version version) *emitter {
	return &emitter{
		m: m, diags: diags, opts: opts, version: version, capabilities: []word{spv.CapabilityShader},
		interned: map[declaration]id{}, types: map[*ir.Type]id{},
		blocks: map[*ir.Type]id{}, constants: map[*ir.Value]id{},
		variables: map[view]*variable{}, builtins: map[word]*variable{},
		functions: map[*ir.Func]*function{}, files: map[string]id{},
	}
}

func (e *emitter) writeModule() {
	entries := e.m.Entries()
	e.meshPayloads = analysis.MeshPayloads(e.m)
	e.allowMemoryModel()
	if e.m.Debug != nil {
		e.startDebugInfo(entries[0])
	}
	for _, f := range entries {
		e.function(f)
	}
	for i := 0; i < len(e.queue); i++ { // writing a function adds its callees
		e.writeFunction(e.queue[i])
	}
	for _, f := range entries {
		e.declareEntry(e.function(f))
	}
	if e.opts.KeepResources {
		e.declareUnused()
	}
	e.allowScenes()
	if e.debug != nil {
		e.describeGlobals()
	}
	if e.opts.Reflect {
		e.linkCounters()
	}
	e.allowTerms()
}

func (e *emitter) newID() id {
	e.lastID++
	return e.lastID
}

// require declares a capability.
func (e *emitter) require(capability word) {
	if !slices.Contains(e.capabilities, capability) {
		e.capabilities = append(e.capabilities, capability)
	}
}

// extend declares an extension, unless the target's version of SPIR-V has taken it in.
func (e *emitter) extend(name string, core version) {
	if e.version < core && !slices.Contains(e.extensions, name) {
		e.extensions = append(e.extensions, name)
	}
}

// A feature is a capability, with the extension that brings it, if there is one.
type feature struct {
	capability word
	extension  string
	core       version
}

func (e *emitter) enable(f feature) {
	if f.capability != 0 {
		e.require(f.capability)
	}
	if f.extension != "" {
		e.extend(f.extension, f.core)
	}
}

func (e *emitter) importSet(set *id, name string) id {
	if *set == 0 {
		*set = e.newID()
		e.imports.addText(spv.OpExtInstImport, []word{*set}, name)
	}
	return *set
}

func (e *emitter) name(target id, name string) {
	if name != "" {
		e.names.addText(spv.OpName, []word{target}, name)
	}
}

func (e *emitter) decorate(target id, decoration word, operands ...word) {
	e.decorations.join(spv.OpDecorate, []word{target, decoration}, operands)
}

func (e *emitter) decorateMember(target id, member int, decoration word, operands ...word) {
	e.decorations.join(spv.OpMemberDecorate, []word{target, word(member), decoration}, operands)
}

func (e *emitter) newText(s string) id {
	result := e.newID()
	e.sources.addText(spv.OpString, []word{result}, s)
	return result
}

// assemble returns the module's bytes.
func (e *emitter) assemble() []byte {
	const magic, unregisteredGenerator = 0x07230203, 0
	head := section{words: []word{magic, 1<<16 | word(e.version)<<8, unregisteredGenerator, e.lastID + 1, 0}}
	for _, c := range e.capabilities {
		head.add(spv.OpCapability, c)
	}
	for _, name := range e.extensions {
		head.addText(spv.OpExtension, nil, name)
	}
	head.include(&e.imports)
	head.add(spv.OpMemoryModel, e.addressingModel(), e.memoryModel())

	sections := [...]*section{
		&head, &e.entries, &e.modes, &e.sources, &e.names, &e.decorations, &e.declarations, &e.code,
	}
	size := 0
	for _, s := range sections {
		size += 4 * len(s.words)
		if s.tooLong {
			e.diags.Errorf(e.queue[0].Pos,
				"a constant, a list or a name is too long for SPIR-V, where an instruction has at most %d words",
				maxWords)
		}
	}
	out := make([]byte, 0, size)
	for _, s := range sections {
		for _, w := range s.words {
			out = binary.LittleEndian.AppendUint32(out, w)
		}
	}
	return out
}
