package spirv

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/ir/spv"
)

// inlineState is what the assemblies of a module share.
type inlineState struct {
	terms    []*spv.Term          // that they use
	distinct map[string]*variable // their variables, and the declarations that are not interned
	sets     map[string]id
}

func (s *inlineState) remember(key string, v *variable) {
	if s.distinct == nil {
		s.distinct = map[string]*variable{}
	}
	s.distinct[key] = v
}

// importNamed returns a set of extended instructions.
func (e *emitter) importNamed(name string) id {
	if strings.HasPrefix(name, "NonSemantic.") {
		e.extend("SPV_KHR_non_semantic_info", withDemote)
	} else if strings.HasPrefix(name, "SPV_") {
		e.extend(name, never)
	}
	switch name {
	case "GLSL.std.450":
		return e.glslSet()
	case "NonSemantic.DebugPrintf":
		return e.importSet(&e.printf, name)
	}
	if e.sets == nil {
		e.sets = map[string]id{}
	}
	set := e.sets[name]
	e.sets[name] = e.importSet(&set, name)
	return set
}

// allowTerms declares what the grammar demands for the assemblies, where their source has not.
// Of several ways to allow a term the source may choose one anywhere, so this comes last.
func (e *emitter) allowTerms() {
	capabilities := spv.KindCapability.Terms()
	isDeclared := func(c word) bool { return slices.Contains(e.capabilities, c) }
	for _, t := range e.terms {
		isCapability := capabilities.Named(t.Name) == t
		if !isCapability && !slices.ContainsFunc(t.Capabilities, isDeclared) {
			if i := slices.IndexFunc(t.Capabilities, isForShaders); i >= 0 {
				e.require(t.Capabilities[i])
				e.extendFor(capabilities.Numbered(t.Capabilities[i]))
			}
		}
		// The extensions of a term are those of all its capabilities, of which one has been chosen.
		if isCapability || len(t.Capabilities) < 2 {
			e.extendFor(t)
		}
	}
}

func isForShaders(capability word) bool {
	implied := spv.KindCapability.Terms().Numbered(capability).Capabilities
	return capability != spv.CapabilityKernel && !slices.Contains(implied, spv.CapabilityKernel)
}

// extendFor declares an extension that brings a term, unless the module has one. It prefers Khronos's own.
func (e *emitter) extendFor(t *spv.Term) {
	isDeclared := func(name string) bool { return slices.Contains(e.extensions, name) }
	if len(t.Extensions) == 0 || slices.ContainsFunc(t.Extensions, isDeclared) {
		return
	}
	i := slices.IndexFunc(t.Extensions, func(name string) bool { return strings.HasPrefix(name, "SPV_KHR_") })
	e.extend(t.Extensions[max(i, 0)], version(t.Since))
}

// find returns where an instruction stands whose operands start with head, or -1.
func (s *section) find(op spv.Op, head []word) int {
	for at := 0; at < len(s.words) && !s.tooLong; at += int(s.words[at] >> 16) {
		operands := s.words[at+1 : at+int(s.words[at]>>16)]
		if spv.Op(s.words[at]) == op && slices.Equal(operands[:min(len(head), len(operands))], head) {
			return at
		}
	}
	return -1
}

func (s *section) has(op spv.Op, head ...word) bool { return s.find(op, head) >= 0 }

func (s *section) remove(op spv.Op, head []word) {
	if at := s.find(op, head); at >= 0 {
		s.words = slices.Delete(s.words, at, at+int(s.words[at]>>16))
	}
}

// replace appends an instruction in place of one whose first n operands are the same.
func (s *section) replace(op spv.Op, operands []word, n int) {
	s.remove(op, operands[:n])
	s.add(op, operands...)
}
