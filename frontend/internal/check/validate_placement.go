package check

import (
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
)

// isWellPlaced reports a declaration that cannot stand where it does.
func (c *checker) isWellPlaced(sym *symbol) bool {
	parent, problem := sym.parent(), ""
	in := func(kind symbolKind) bool { return parent != nil && parent.kind == kind }
	declaresType := sym.kind == symStruct || sym.kind == symEnum || sym.kind == symInterface
	isStaticConst := sym.has(syntax.Static) && sym.has(syntax.Const|syntax.Let)
	definesConstructor := sym.name == constructorName && sym.hasBody()
	switch {
	case sym.kind == symExtension && !sym.scope.isNamespace():
		problem = "an extension can stand only at file scope or in a namespace"
	case sym.kind == symAssoc && !in(symInterface):
		problem = "an associated type can stand only in an interface"
	case sym.kind != symFunc && isOperatorName(sym.name):
		problem = "only a function can be named " + sym.name
	case sym.kind == symStruct && sym.has(syntax.Export) && isForward(sym.syntax):
		problem = "an exported struct needs a body, or a type to stand for"
	case in(symInterface) && declaresType:
		problem = "an interface cannot declare a type; it can ask for one with associatedtype"
	case in(symInterface) && sym.kind == symVar && !isStaticConst:
		problem = "an interface cannot have fields; it can ask for a property or a static const"
	case in(symInterface) && sym.kind == symVar && c.varOf(sym).Type.Scalar.IsFloat():
		problem = "a constant that an interface asks for is an integer, a bool or an " +
			"enum; for a float, ask for a function"
	case in(symInterface) && definesConstructor:
		problem = "a constructor that an interface asks for cannot have a body"
	case in(symExtension) && sym.kind == symVar && !sym.has(syntax.Static):
		problem = "an extension cannot add fields"
	case in(symExtension) && definesConstructor && len(paramsOf(sym.syntax)) == 0:
		problem = "an extension cannot add a constructor without parameters; declare it in the type"
	case sym.scope.isLocal() && (sym.kind == symInterface || sym.kind == symProperty):
		problem = "a function cannot have its own " + kindWord(sym)
	case parent == nil && (sym.name == constructorName || sym.name == subscriptName):
		problem = "a " + kindWord(sym) + " must be a member of a type"
	case sym.name == constructorName && !c.dialect().constructors:
		problem = "HLSL has no constructors; use an initializer list or a static function"
	case sym.kind == symFunc && sym.scope.isLocal():
		problem = "a function cannot be declared inside another; use a lambda, or move it out"
	}
	if problem != "" {
		c.errorf(sym.pos(), "%s", problem)
	}
	return problem == ""
}

func isOperatorName(name string) bool {
	rest, ok := strings.CutPrefix(name, "operator")
	return ok && strings.ContainsAny(rest, "+-*/%&|^~!<>=([?,")
}
