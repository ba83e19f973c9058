package sizes

import (
	"testing"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// declared gives each struct the types of its fields.
type declared map[*typed.Type][]*typed.Type

func (d declared) WithFields(t *typed.Type, use func([]*typed.Var)) {
	var fields []*typed.Var
	for _, fieldType := range d[t] {
		fields = append(fields, &typed.Var{Type: fieldType})
	}
	use(fields)
}

func TestMeasure(t *testing.T) {
	boolean := &typed.Type{Kind: typed.Scalar, Scalar: ir.Bool}
	flags := &typed.Type{Kind: typed.Struct, Decl: &typed.TypeDecl{}}
	endless := &typed.Type{Kind: typed.Struct, Decl: &typed.TypeDecl{}}
	m := Measurer{Structs: declared{flags: {boolean, boolean}, endless: {endless}}}
	for scheme, want := range map[Scheme][2]int{Slang(): {2, 1}, HLSL(): {8, 4}} {
		if size, align, _ := m.Measure(flags, scheme); [2]int{size, align} != want {
			t.Errorf("two bools in %v: size %d and alignment %d, want %v", scheme, size, align, want)
		}
	}
	if m.HasSize(endless) {
		t.Error("a struct that holds itself has a size")
	}
	if m.HasSize(&typed.Type{Kind: typed.Array, Args: []*typed.Type{boolean}}) {
		t.Error("an array without a length has a size")
	}
}
