package universe

import (
	"testing"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

func TestEachTypeIsMadeOnce(t *testing.T) {
	u := New()
	five := []*Type{u.Int, u.Uint, u.Float, u.Bool, u.Int}
	for _, pair := range [][2]*Type{
		{u.Vector(u.Float, 3), u.Shaped(u.Vector(u.Int, 3), u.Float)},
		{u.Vector(u.Float, 3), u.Indexed(u.Matrix(u.Float, 2, 3))},
		{u.Pack(five...), u.Pack(u.Pack(five[:2]...), u.Pack(five[2:]...))},
		{u.Array(u.Invalid, 2), u.Invalid},
	} {
		if pair[0] != pair[1] {
			t.Errorf("%s and %s are two types", pair[0], pair[1])
		}
	}
	for _, pair := range [][2]*Type{
		{u.Pack(five...), u.Pack(u.Int, u.Uint, u.Float, u.Bool, u.Uint)},
		{u.Pack(five...), u.List(five)},
		{u.Vector(u.Float, 2), u.Vector(u.Reduced(typed.Half), 2)},
	} {
		if pair[0] == pair[1] {
			t.Errorf("two types are both %s", pair[0])
		}
	}
}

func TestATypeCannotGrowWithoutEnd(t *testing.T) {
	u := New()
	grown := u.Int
	for range MaxTypeSize {
		grown = u.Array(grown, 1)
	}
	if grown != u.Invalid || !u.TakeOversized() {
		t.Errorf("a type has reached the size %d unnoticed", grown.Size)
	}
	if u.TakeOversized() {
		t.Error("it is reported twice")
	}
}

func TestCommonScalar(t *testing.T) {
	u := New()
	for _, c := range []struct{ x, y, want *Type }{
		{u.Int, u.Float, u.Float},
		{u.Int, u.Uint, u.Uint},
		{u.Bool, u.Int, u.Int},
		{u.Scalars[ir.I64], u.Uint, u.Scalars[ir.I64]},
		{u.Reduced(typed.Half), u.Float, u.Float},
		{u.Reduced(typed.MinUint), u.Int, u.Int},
	} {
		if CommonScalar(c.x, c.y) != c.want || CommonScalar(c.y, c.x) != c.want {
			t.Errorf("%s and %s do not give %s", c.x, c.y, c.want)
		}
	}
}
