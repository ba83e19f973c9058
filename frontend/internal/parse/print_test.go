package parse

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// sketch prints a tree as (Node parts...), leaving out positions and whatever is zero.
func sketch(v reflect.Value) string {
	switch x := v.Interface().(type) {
	case *syntax.Ident:
		return x.Name
	case *syntax.Literal:
		spellings := [...]string{
			syntax.IntLit:    fmt.Sprint(x.Int),
			syntax.FloatLit:  fmt.Sprintf("%#.3g", x.Float),
			syntax.BoolLit:   fmt.Sprint(x.Int != 0),
			syntax.StringLit: fmt.Sprintf("%q", x.Text),
		}
		return spellings[x.Kind] + x.Suffix
	case *syntax.ExprStmt:
		return sketch(reflect.ValueOf(x.X))
	case *syntax.DeclStmt:
		return sketch(reflect.ValueOf(x.Decls))
	case *syntax.DeclaredType:
		return "declared"
	case diag.Pos:
		return ""
	}
	var parts []string
	switch v.Kind() {
	case reflect.Interface:
		return sketch(v.Elem())
	case reflect.Pointer:
		return "(" + strings.TrimSpace(strings.TrimSuffix(v.Elem().Type().Name(), "Decl")+" "+sketch(v.Elem())) + ")"
	case reflect.Slice:
		for i := range v.Len() {
			parts = append(parts, sketch(v.Index(i)))
		}
	case reflect.Struct:
		for field, part := range v.Fields() {
			if part.Kind() == reflect.Bool && part.Bool() {
				parts = append(parts, strings.ToLower(field.Name))
			} else if !part.IsZero() {
				parts = append(parts, sketch(part))
			}
		}
	default:
		return fmt.Sprint(v.Interface())
	}
	return strings.Join(strings.Fields(strings.Join(parts, " ")), " ")
}
