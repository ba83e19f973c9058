package bwsl

import (
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

const maxArrayLen = 256 << 10

type typeKind uint8

const (
	invalidType typeKind = iota // its error has been reported
	voidType
	numericType // a scalar or a vector
	matrixType
	handleType // a texture, sampler or image
	arrayType
	pointerType
	recordType
	plainEnum
	taggedEnum // has payloads
	aliasType  // stands for elem
	constraintType
	genericType // what a constraint is bound to
)

// A typ is a type as it is declared. Two are the same if their names are.
type typ struct {
	kind typeKind
	name string
	at   diag.Pos

	shape  shape       // of a numeric type, of a matrix's columns, or under a plain enum
	elem   *typ        // of an array, a pointer or an alias
	length int         // of an array
	decl   syntax.Decl // of a record, enum or pointer

	fields  []typedField           // of a record
	byName  map[string]*enumMember // of an enum
	options []*typ                 // of a constraint

	resolve func() // fills in what depends on other declarations, on first use
}

type typedField struct {
	name name
	typ  *typ
}

// ready resolves ty, and returns the type that it stands for.
func (ty *typ) ready() *typ {
	if resolve := ty.resolve; resolve != nil {
		ty.resolve = nil
		resolve()
	}
	return ty
}

func (ty *typ) field(name string) *typ {
	if i := slices.IndexFunc(ty.ready().fields, func(f typedField) bool { return f.name.Text == name }); i >= 0 {
		return ty.fields[i].typ
	}
	return nil
}

// scalarNames spells the scalars that BWSL has.
var scalarNames = [...]string{ir.Bool: "bool", ir.I32: "int", ir.U32: "uint", ir.F32: "float"}

// A shape is a scalar, with one lane, or a vector.
type shape struct {
	scalar ir.Scalar
	lanes  int
}

func (s shape) String() string {
	if s.lanes == 1 {
		return scalarNames[s.scalar]
	}
	return scalarNames[s.scalar] + strconv.Itoa(s.lanes)
}

func numeric(s shape) *typ { return &typ{kind: numericType, name: s.String(), shape: s} }

// splitSize parts float3 into float and 3. Without a size from 2 to 4 it returns 1.
func splitSize(name string) (stem string, size int) {
	if n := len(name) - 1; n > 0 && '2' <= name[n] && name[n] <= '4' {
		return name[:n], int(name[n] - '0')
	}
	return name, 1
}

// builtinType returns the type with this name, or nil.
func builtinType(name string) *typ {
	stem, size := splitSize(name)
	switch s := slices.Index(scalarNames[:], stem); {
	case s > 0:
		return &typ{kind: numericType, name: name, shape: shape{ir.Scalar(s), size}}
	case stem == "mat" && size > 1:
		return &typ{kind: matrixType, name: name, shape: shape{ir.F32, size}}
	case name == "void":
		return &typ{kind: voidType, name: name}
	}
	switch name {
	case "image2D", "sampler", "texture2D", "texture3D", "textureCube", "texture2DArray":
		return &typ{kind: handleType, name: name}
	}
	return nil
}

// isWideType reports whether name is one of the 64-bit types, which are reserved.
func isWideType(name string) bool {
	switch stem, size := splitSize(name); stem {
	case "dmat", "int64x", "uint64x":
		return size > 1
	case "double":
		return true
	}
	return name == "int64" || name == "uint64"
}

func isBuiltinType(name string) bool { return builtinType(name) != nil || isWideType(name) }

// expr returns the shared tree's spelling of the type. BWSL's matrix is the transpose of HLSL's
// with the same elements in the same order, so that m[i] means the same in both.
func (ty *typ) expr(at diag.Pos) syntax.Expr {
	switch ty.kind {
	case voidType, numericType, genericType:
		return ident(at, ty.name)
	case matrixType:
		return ident(at, "float"+ty.name[3:]+"x"+ty.name[3:])
	case handleType:
		return library(at, ty.name)
	case arrayType:
		return &syntax.ArrayType{ExprAt: syntax.ExprAt{At: at}, Len: intLiteral(at, ty.length), Elem: ty.elem.expr(at)}
	case pointerType, recordType, plainEnum, taggedEnum:
		return resolved(at, ty.decl)
	}
	return &syntax.BadExpr{ExprAt: syntax.ExprAt{At: at}}
}

// innermost returns the type of the elements of an array, however deep, or else ty.
func (ty *typ) innermost() *typ {
	for ty.kind == arrayType {
		ty = ty.elem
	}
	return ty
}

func (e *env) badType(at diag.Pos, format string, args ...any) *typ {
	e.errorf(at, format, args...)
	return &typ{}
}

// findType returns the type that a name, qualified or not, stands for, or nil.
func (e *env) findType(x syntax.Expr) (ty *typ) {
	if e.isLost(x) {
		return &typ{}
	}
	switch x := x.(type) {
	case *syntax.Ident:
		ty = builtinType(x.Name)
		if ty == nil {
			ty = e.scope.typeNamed(x.Name)
		}
	case *syntax.Member:
		if m := e.findModule(x.X); m != nil {
			ty = m.scope.types[x.Name]
			if ty != nil && ty.kind == aliasType && m != e.scope.module {
				return nil // an alias is private to its module
			}
			isConstraint := ty != nil && ty.kind == constraintType
			if bound := e.scope.typeNamed(x.Name); isConstraint && bound != nil && bound.kind == genericType {
				return bound
			}
		}
	}
	if ty != nil && ty.kind == aliasType {
		if ty.ready().elem == nil {
			return e.badType(ty.at, "the alias %s is defined through itself", ty.name)
		}
		return ty.elem
	}
	return ty
}

func (e *env) findModule(x syntax.Expr) *module {
	if id, ok := x.(*syntax.Ident); ok {
		return e.scope.moduleNamed(id.Name)
	}
	return nil
}

// anyType resolves a type, which may be void or a constraint.
func (e *env) anyType(x syntax.Expr) *typ {
	e.depth++
	if e.depth > maxDepth {
		return e.badType(x.Pos(), "types are defined through one another more than %d deep", maxDepth)
	}
	defer func() { e.depth-- }()
	switch x := x.(type) {
	case *syntax.ArrayType:
		return e.arrayOf(e.dataType(x.Elem), x.Len, x.At)
	case *syntax.PointerType:
		return e.pointerTo(e.dataType(x.Elem))
	case *syntax.Instance:
		return e.badType(x.At, "buffer and cbuffer are types of resources only")
	}
	if ty := e.findType(x); ty != nil {
		return ty
	}
	e.unknownType(x)
	return &typ{}
}

// dataType resolves the type of something that holds a value.
func (e *env) dataType(x syntax.Expr) *typ {
	switch ty := e.anyType(x); ty.kind {
	case voidType:
		return e.badType(x.Pos(), "void can only be a function's result")
	case constraintType:
		return e.badType(x.Pos(), "the constraint %s is a type only in a function that has a parameter of it", ty.name)
	default:
		return ty
	}
}

// storedType resolves a type for something that outlives a function. What says what that is.
func (e *env) storedType(x syntax.Expr, what string) *typ {
	ty := e.dataType(x)
	if ty.innermost().kind == pointerType {
		return e.badType(x.Pos(), "%s cannot be a pointer: pointers stay inside one function", what)
	}
	return ty
}

func (e *env) unknownType(x syntax.Expr) syntax.Expr {
	if m, ok := x.(*syntax.Member); ok {
		return e.unknownMember(m, "type")
	}
	name := x.(*syntax.Ident).Name
	if n := len(name); n == len("float4x4") && strings.HasPrefix(name, "float") && name[n-2] == 'x' {
		return e.errorf(x.Pos(), "unknown type %q: BWSL's matrices are mat2, mat3 and mat4", name)
	}
	if isWideType(name) {
		e.Diags.Unsupportedf(x.Pos(), "the 64-bit type %s in BWSL", name)
		return &syntax.BadExpr{}
	}
	for _, m := range e.order {
		if e.scope.module.imports[m.name.Text] == m && m.scope.types[name] != nil {
			return e.errorf(x.Pos(), `unknown type %q; did you mean "%s::%[1]s"?`, name, m.name.Text)
		}
	}
	const builtin = "bool int uint float float2 float3 float4 mat2 mat3 mat4 texture2D textureCube sampler"
	hint := suggest(e.scope, name, func(s *scope) map[string]*typ { return s.types }, strings.FieldsSeq(builtin))
	return e.errorf(x.Pos(), "unknown type %q%s", name, hint)
}

func (e *env) arrayOf(elem *typ, size syntax.Expr, at diag.Pos) *typ {
	if size == nil {
		return e.badType(at, "an array needs a size")
	}
	n, ok := e.integer(size, "an array's size")
	if ok && (n < 1 || n > maxArrayLen) {
		return e.badType(size.Pos(), "an array's size is from 1 to %d, not %d", maxArrayLen, n)
	}
	if !ok || elem.kind == invalidType {
		return &typ{}
	}
	stem := elem.innermost().name
	name := stem + "[" + strconv.Itoa(n) + "]" + elem.name[len(stem):] // the outermost size comes first
	return &typ{kind: arrayType, name: name, elem: elem, length: n}
}

// holdsBool reports whether a value of the type has a bool in it. It skips the types in seen.
func (ty *typ) holdsBool(seen map[*typ]bool) bool {
	ty = ty.innermost()
	if ty.kind == numericType {
		return ty.shape.scalar == ir.Bool
	}
	if seen[ty] {
		return false
	}
	seen[ty] = true
	return slices.ContainsFunc(ty.ready().fields, func(f typedField) bool { return f.typ.holdsBool(seen) })
}
