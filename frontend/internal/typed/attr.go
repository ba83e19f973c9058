package typed

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// An AttrKind is what an attribute means, however it is spelled. The checker's table of
// attributes gives each kind its spellings and arguments.
type AttrKind uint8

// The kinds of attribute.
const (
	AttrUnknown AttrKind = iota // or declared by the user
	AttrIdle                    // known, but it cannot change a result

	// Of entry points.

	AttrShader
	AttrNumThreads
	AttrWaveSize
	AttrMode // see Attr.Mode
	AttrMaxVertexCount
	AttrPatchConstantFunc
	AttrDomain
	AttrOutputTopology
	AttrPartitioning
	AttrControlPoints
	AttrMaxTessFactor
	AttrInstances

	// Of shader tests.

	AttrTestBind
	AttrTestGroups
	AttrTestCases
	AttrTestRange

	// Of functions.

	AttrMutating
	AttrNonmutating
	AttrRef
	AttrConstRef
	AttrForceInline
	AttrNoInline
	AttrNoDiscard
	AttrOverloadRank
	AttrImplicit
	AttrIntrinsicOp
	AttrTargetIntrinsic

	// Of automatic differentiation.
	AttrDifferentiable
	AttrForwardDifferentiable
	AttrMaybeDifferentiable
	AttrTrivial // its derivative is zero
	AttrNoDiffThis
	AttrForwardDerivative
	AttrBackwardDerivative
	AttrSubstitute
	AttrForwardDerivativeOf
	AttrBackwardDerivativeOf
	AttrSubstituteOf
	AttrDerivativeMember
	AttrPreferCheckpoint
	AttrPreferRecompute
	AttrMaxIters

	// Of types, and of any declaration.

	AttrDeprecated
	AttrOpen
	AttrSealed
	AttrFlags
	AttrUnscopedEnum
	AttrAnyValueSize
	AttrNonCopyable
	AttrUsage
	AttrRequire

	// Of what the host sees.

	AttrBinding
	AttrCounterBinding
	AttrPushConstant
	AttrSpecialization // with the id as its argument, if it has one
	AttrShaderRecord
	AttrCombined
	AttrAttachment
	AttrImageFormat
	AttrOffset
	AttrLocation
	AttrBlendIndex
	AttrSystemValue

	// Of DXC's inline SPIR-V. IsInlineSPIRV and IsDecoration rely on their order.
	AttrInstruction
	AttrLiteral
	AttrReference
	AttrTypeDef
	AttrCapability
	AttrExtension
	AttrExecutionMode
	AttrDecorate
	AttrDecorateID
	AttrDecorateString
	AttrBuiltinInput
	AttrBuiltinOutput
	AttrStorageClass

	// Of statements.

	AttrNoSanitize // also of a function, or a local variable
	AttrUnroll
	AttrForceUnroll
	AttrKeepLoop
	AttrFlatten
	AttrBranch

	// Of the prelude. Package check says what they mean.

	AttrOp
	AttrIntrinsic
	AttrAbsent
	AttrUnsupported
	AttrBuiltin
	AttrLang
	AttrExplicit

	NumAttrKinds
)

// An Attr is an attribute whose arguments fit its kind, unless an error has been reported.
type Attr struct {
	Kind   AttrKind
	Mode   ir.ModeKind // of an AttrMode
	Syntax *syntax.Attribute
	// Words holds the arguments that are string literals.
	Words []string
	// Args holds those that are numbers, each a *Const if the checker can evaluate it.
	Args []Expr
	// Checked is set once the checker has filled Args.
	Checked bool
}

// Pos returns where the attribute is written.
func (a *Attr) Pos() diag.Pos { return a.Syntax.At }

// Name returns the attribute as it is spelled there.
func (a *Attr) Name() string { return a.Syntax.Name }

// Text returns the first of the words, or "". The attribute may be nil.
func (a *Attr) Text() string {
	if a == nil || len(a.Words) == 0 {
		return ""
	}
	return a.Words[0]
}

// Attrs holds the attributes of a declaration or statement. Copies of a declaration share them.
type Attrs []Attr

// Find returns the first attribute of a kind, or nil.
func (attrs Attrs) Find(kind AttrKind) *Attr {
	for i := range attrs {
		if attrs[i].Kind == kind {
			return &attrs[i]
		}
	}
	return nil
}

// Silenced returns the hazards that each [NoSanitize] names.
func (attrs Attrs) Silenced() (hazards ir.Hazards) {
	for i := range attrs {
		if attrs[i].Kind == AttrNoSanitize {
			hazards |= ir.HazardNamed(attrs[i].Text())
		}
	}
	return hazards
}

// Has reports whether there is an attribute of a kind.
func (attrs Attrs) Has(kind AttrKind) bool { return attrs.Find(kind) != nil }
