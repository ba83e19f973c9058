package check

import "github.com/slir-lang/slir/frontend/internal/syntax"

// A dialect holds the rules in which the source languages differ.
type dialect struct {
	name string // as [__lang] spells it

	// untypedLiteralsUntil is the last version in which a number without a suffix takes the
	// type of the other operand.
	untypedLiteralsUntil int
	// placeResults: an assignment, a prefix ++ and a prefix -- give their operand, as in C++.
	placeResults bool
	// argumentLookup: a call also finds functions in the namespaces of its arguments' types.
	argumentLookup bool
	// wideHalf: half is float, unless 16-bit types are enabled.
	wideHalf bool
	// truncates: a vector or matrix converts implicitly to a smaller one, with a warning.
	truncates bool
	// flattens: initializer lists and casts see only the scalars of their operands, and must
	// fill the whole target. Otherwise a list is a call of a constructor.
	flattens bool
	// constructors: a struct may declare __init, and has a synthesized one if it does not.
	constructors bool
	// mutableThis: a method may change its object unless it is const, and works on a copy
	// of an object that cannot be changed.
	mutableThis bool
	// unscopedEnums: the cases of a plain enum are visible beside it.
	unscopedEnums bool
	// logicalEnums: shifting an enum gives an enum.
	logicalEnums bool
	// shiftsOut: a constant that is shifted by its width or more loses all its bits.
	shiftsOut bool
	// separateTags: a struct and a variable or function may share a name.
	separateTags bool
	// looseOutArguments: an out argument may differ from its parameter in any way that converts.
	looseOutArguments bool
	// constIsUniform: a global const that is not static is a uniform, whose initializer is ignored.
	constIsUniform bool
	// visibility: public, internal and private are enforced.
	visibility bool
	// strictDeclarations: a modifier or attribute that is out of place is an error, and not ignored.
	strictDeclarations bool
	// boundedIndices: a constant index outside an array or vector is an error, and not a warning.
	boundedIndices bool
	// constantInitializers: a global static const may not read uniforms or variables.
	constantInitializers bool
	// strictNumbers: a stored value converts only from an integer, or to a shorter vector; bools
	// are no numbers; scalars have no swizzles.
	strictNumbers bool
	// exactCalls: an argument of the user's own function has its parameter's type, and a const
	// object has only its const methods.
	exactCalls bool
	// lendsResources: a uniform resource may be an inout argument. The callee gets a copy of the handle.
	lendsResources bool
	// voidLets: a local let may name the result of a call that has none.
	voidLets bool
	// algebraic: * of matrices and % of floats are as in GLSL.
	algebraic bool
	// shortCircuitSince is the first version in which &&, || and ?: skip an operand.
	shortCircuitSince int
	// leakyForUntil is the last version in which a for loop's variable outlives the loop.
	leakyForUntil int
}

var dialects = [...]dialect{
	syntax.Slang: {
		name:     "slang",
		voidLets: true,

		constructors:         true,
		logicalEnums:         true,
		shiftsOut:            true,
		visibility:           true,
		strictDeclarations:   true,
		boundedIndices:       true,
		constantInitializers: true,
	},
	syntax.HLSL: {
		name: "hlsl",

		lendsResources:       true,
		untypedLiteralsUntil: 2021,
		placeResults:         true,
		argumentLookup:       true,
		wideHalf:             true,
		truncates:            true,
		flattens:             true,
		mutableThis:          true,
		unscopedEnums:        true,
		separateTags:         true,
		looseOutArguments:    true,
		constIsUniform:       true,
		shortCircuitSince:    2021,
		leakyForUntil:        2018,
	},
	// BWSL names only its own part of the prelude, and that part is built on Slang's.
	syntax.BWSL: {
		name:     "slang",
		voidLets: true,

		mutableThis:    true,
		separateTags:   true,
		boundedIndices: true,
		strictNumbers:  true,
		exactCalls:     true,
		algebraic:      true,
	},
}

func (c *checker) dialect() *dialect { return c.scope.file.dialect }

// version returns the year of the current file's language, or 0 for the default.
func (c *checker) version() int { return c.scope.file.syntax.Version }

func (c *checker) forLeaks() bool {
	return c.scope.file.syntax.LeakyFor || c.version() != 0 && c.version() <= c.dialect().leakyForUntil
}

func (c *checker) shortCircuits() bool {
	return !c.opts.NoShortCircuit && (c.version() == 0 || c.version() >= c.dialect().shortCircuitSince)
}

func (c *checker) hasUntypedLiterals() bool {
	return max(c.version(), 1) <= c.dialect().untypedLiteralsUntil
}

// strictSince is the version of Slang in which a missing return, and hiding a generic parameter, are errors.
const strictSince = 2027

func (c *checker) isStrict() bool {
	return c.dialect().strictDeclarations && c.version() >= strictSince
}
