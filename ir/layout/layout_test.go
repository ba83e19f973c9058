package layout_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// A generator makes random structs and unions, and declares each in C too.
type generator struct {
	*rand.Rand
	ir.Types
	made []*ir.Type
	c    strings.Builder
}

var cScalars = [...]string{
	ir.Bool: "uint32_t", ir.I8: "int8_t", ir.I16: "int16_t", ir.I32: "int32_t", ir.I64: "int64_t",
	ir.U8: "uint8_t", ir.U16: "uint16_t", ir.U32: "uint32_t",
	ir.U64: "uint64_t", ir.F16: "uint16_t", ir.F32: "float", ir.F64: "double",
}

// member returns a type, and the C that goes before and after a member's name.
func (g *generator) member(depth int) (t *ir.Type, before, after string) {
	s := ir.Bool + ir.Scalar(g.IntN(int(ir.F64-ir.Bool)+1))
	switch n, kind := 1+g.IntN(4), g.IntN(6); {
	case kind == 0:
		return g.Vector(s, n), cScalars[s], fmt.Sprintf("[%d]", n)
	case kind == 1:
		cols := 1 + g.IntN(4)
		return g.Matrix(s, n, cols), cScalars[s], fmt.Sprintf("[%d]", n*cols)
	case kind == 2 && depth < 2:
		t, before, after = g.member(depth + 1)
		return g.Array(t, n), before, fmt.Sprintf("[%d]%s", n, after)
	case kind == 3 && len(g.made) > 0:
		t = g.made[g.IntN(len(g.made))]
		if layout.Apply(&g.Types, t, ir.Std140, ir.ColumnMajor).Size() < 4096 {
			return t, t.Name, ""
		}
	}
	return g.Number(s), cScalars[s], ""
}

func generate(seed uint64, n int) *generator {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0))}
	for i := range n {
		keyword, declare := "struct", g.Struct
		if g.IntN(3) == 0 {
			keyword, declare = "union", g.Union
		}
		fmt.Fprintf(&g.c, "typedef %s {", keyword)
		fields := make([]ir.Field, 1+g.IntN(6))
		for k := range fields {
			t, before, after := g.member(0)
			fields[k] = ir.Field{Name: fmt.Sprint("m", k), Type: t, Major: ir.Major(g.IntN(2))}
			fmt.Fprintf(&g.c, " %s m%d%s;", before, k, after)
		}
		g.made = append(g.made, declare(fmt.Sprint("T", i), fields))
		fmt.Fprintf(&g.c, " } T%d;\n", i)
	}
	return g
}

func TestCStyleIsTheCCompilers(t *testing.T) {
	cc, err := exec.LookPath("cc")
	if err != nil && os.Getenv("CI") == "true" {
		t.Fatal(err)
	} else if err != nil {
		t.Skip("there is no C compiler; tests/run.sh installs one")
	}
	g := generate(1, 2000)
	for _, plain := range g.made {
		laid := layout.Apply(&g.Types, plain, ir.CStyle, ir.ColumnMajor)
		fmt.Fprintf(&g.c, "_Static_assert(sizeof(%s) == %d && _Alignof(%[1]s) == %[3]d, \"%[1]s\");\n",
			plain.Name, laid.Size(), laid.Layout.Align)
		for _, f := range laid.Fields {
			fmt.Fprintf(&g.c,
				"_Static_assert(offsetof(%s, %s) == %d && sizeof(((%[1]s *)0)->%[2]s) == %[4]d, \"%[1]s.%[2]s\");\n",
				plain.Name, f.Name, f.Offset, f.Type.Size())
		}
	}
	cmd := exec.Command(cc, "-std=c11", "-fsyntax-only", "-x", "c", "-")
	cmd.Stdin = strings.NewReader("#include <stddef.h>\n#include <stdint.h>\n" + g.c.String())
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v\n%.2000s", err, out)
	}
}

func TestFieldsNeverOverlap(t *testing.T) {
	g := generate(2, 500)
	for rule := ir.Natural; rule <= ir.RelaxedStd430; rule++ {
		for _, plain := range g.made {
			laid, end := layout.Apply(&g.Types, plain, rule, ir.ColumnMajor), 0
			for _, f := range laid.Fields {
				if laid.Kind == ir.Struct && f.Offset < end || f.Offset+f.Type.Size() > laid.Size() {
					t.Errorf("%v: %s.%s at %d overlaps its neighbour, or the end", rule, plain.Name, f.Name, f.Offset)
				}
				if rule == ir.D3DConstant && layout.Straddles(f.Offset, f.Type.Size()) && f.Type.Kind != ir.Union {
					t.Errorf("%s.%s straddles a register", plain.Name, f.Name)
				}
				end = f.Offset + f.Type.Size()
			}
		}
	}
}

func TestRules(t *testing.T) {
	var ts ir.Types
	f := func(n int) ir.Field { return ir.Field{Type: ts.Vector(ir.F32, n)} }
	mixed := ts.Struct("Mixed", []ir.Field{
		f(1), f(3), f(1), f(2), f(2), {Type: ts.Array(ts.Number(ir.F32), 2)},
		f(1), {Type: ts.Matrix(ir.F32, 3, 2)}, {Type: ts.Number(ir.U16)},
	})
	for rule, want := range map[ir.Rule][]int{ // the offsets, and then the size
		ir.Natural:       {0, 4, 16, 20, 28, 36, 44, 48, 72, 74},
		ir.CStyle:        {0, 4, 16, 20, 28, 36, 44, 48, 72, 76},
		ir.ScalarBlock:   {0, 4, 16, 20, 28, 36, 44, 48, 72, 76},
		ir.D3DConstant:   {0, 4, 16, 20, 32, 48, 68, 80, 108, 110},
		ir.Std430:        {0, 16, 28, 32, 40, 48, 56, 64, 96, 112},
		ir.Std140:        {0, 16, 28, 32, 40, 48, 80, 96, 128, 144},
		ir.RelaxedStd430: {0, 4, 16, 20, 32, 40, 48, 64, 96, 112},
		ir.RelaxedStd140: {0, 4, 16, 20, 32, 48, 80, 96, 128, 144},
	} {
		laid := layout.Apply(&ts, mixed, rule, ir.ColumnMajor)
		var got []int
		for _, f := range laid.Fields {
			got = append(got, f.Offset)
		}
		got = append(got, laid.Size())
		if !slices.Equal(got, want) {
			t.Errorf("%v: got %v, want %v", rule, got, want)
		}
	}
}
