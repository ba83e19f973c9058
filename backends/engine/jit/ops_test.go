package jit

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// A formula is an op, or a conversion, on operands of one scalar.
type formula struct {
	op     ir.Op
	result ir.Scalar
}

func formulasOf(s ir.Scalar) (list []formula) {
	m := ir.NewModule(nil)
	for op := range ir.NumOps {
		if op.Is(ir.Elementwise) && op.Info().Sig.Elem.Has(s) {
			list = append(list, formula{op, m.ResultType(op, m.Number(s)).Scalar})
		}
	}
	for to := ir.Bool; to <= ir.F64; to++ {
		if to != s {
			list = append(list, formula{ir.OpConvert, to})
		}
	}
	return list
}

// calculator returns a shader that applies each formula to the three operands that a built-in
// chooses. Every number travels as a u64.
func calculator(s ir.Scalar, formulas []formula, builtin string) string {
	var b strings.Builder
	line := func(format string, args ...any) { fmt.Fprintf(&b, format+"\n", args...) }
	const buffer = "buffer<structured, c<[]u64>, writable>"
	line("slir 1\nglobal handle @in: %s #binding(0, 0)\nglobal handle @out: %[1]s #binding(0, 1)", buffer)
	line(`func @main(%%id: u32x3 #builtin(%s)) #entry(compute, "main") #group_size(32, 1, 1) {`, builtin)
	line("%%i: u32 = extract[0] %%id")
	element := func(name, of string, count, k int) {
		line("%%%s0: %s = load @%s\n%%%[1]s1: ptr<storage, c<[]u64>> = contents %%%[1]s0", name, buffer, of)
		line("%%%s2: u32 = mul %%i, %du\n%%%[1]s3: u32 = add %%%[1]s2, %[3]du", name, count, k)
		line("%%%s4: ptr<storage, u64> = elem %%%[1]s1, %%%[1]s3", name)
	}
	change := func(name, x string, from, to ir.Scalar, op string) string {
		if from == to {
			return x
		}
		line("%%%s: %s = %s %s", name, to, op, x)
		return "%" + name
	}
	carrier := func(s ir.Scalar) ir.Scalar {
		if s == ir.Bool {
			return s
		}
		return s.Unsigned()
	}
	var args []string
	for k, name := range []string{"x", "y", "z"} {
		element(name, "in", 3, k)
		line("%%%s5: u64 = load %%%[1]s4", name)
		args = append(args,
			change(name+"7", change(name+"6", "%"+name+"5", ir.U64, carrier(s), "convert"), carrier(s), s, "bitcast"))
	}
	for k, f := range formulas {
		name := fmt.Sprintf("r%d_", k)
		element(name, "out", len(formulas), k)
		line("%%%s5: %s = %s %s", name, f.result, f.op, strings.Join(args[:f.op.Info().Sig.Args], ", "))
		bits := change(name+"6", "%"+name+"5", f.result, carrier(f.result), "bitcast")
		line("store %%%s4, %s", name, change(name+"7", bits, carrier(f.result), ir.U64, "convert"))
	}
	line("return\n}")
	return b.String()
}

// operands returns all pairs of edge cases, and then random numbers of every size.
func operands(s ir.Scalar, n int) (list [][3]ir.Bits) {
	edges := []ir.Bits{0, 1}
	if s != ir.Bool {
		edges = append(edges, 2, 31, 32, s.Ones(), s.SignBit(), s.SignBit()-1)
	}
	if s.IsFloat() {
		for _, f := range []float64{
			0.5, -0.5, 1, -1, 1.5, 2.5, -3, 88, -100, 255.5, 65504, 0x1p31, -0x1p31, 0x1p32, 0x1p63, math.Inf(1),
			math.Inf(-1),
		} {
			edges = append(edges, s.FromFloat(f))
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	pick := func() ir.Bits {
		if s.IsFloat() {
			return s.FromFloat(math.Ldexp(random.NormFloat64(), random.IntN(14)-7))
		}
		return ir.Bits(random.Uint64()>>random.IntN(64)) & s.Ones()
	}
	for _, x := range edges {
		for _, y := range edges {
			list = append(list, [3]ir.Bits{x, y, edges[random.IntN(len(edges))]})
		}
	}
	for len(list) < n {
		list = append(list, [3]ir.Bits{pick(), pick(), pick()})
	}
	return list[:n]
}

func (f formula) agrees(s ir.Scalar, args [3]ir.Bits, got ir.Bits) (want ir.Bits, ok bool) {
	want, _ = ir.Convert(s, f.result, args[0])
	if f.op != ir.OpConvert {
		want, _ = f.op.Info().Eval(s, args[0], args[1], args[2])
	}
	// Where Eval passes a NaN on, as min does, the engines settle it.
	if f.result.IsFloat() && math.IsNaN(f.result.Float(want)) && f.op != ir.OpNeg && f.op != ir.OpAbs {
		want = f.result.NaN()
	}
	return want, got == want
}

func checkFormulas(t *testing.T, simd loader, s ir.Scalar, formulas []formula, builtin string, inputs [][3]ir.Bits) {
	in, _ := binary.Append(nil, binary.LittleEndian, inputs)
	out := make([]byte, 8*len(inputs)*len(formulas))
	d := &engine.Dispatch{
		Groups: [3]int{len(inputs), 1, 1}, Resources: map[string]*engine.Resource{"in": {Data: in}, "out": {Data: out}},
	}
	if builtin == "global_id" {
		d.Groups[0] = len(inputs)/32 + 1
	}
	if err := simd.load(t, lowered(t, "ops.slir", calculator(s, formulas, builtin))).Run(t.Context(), d); err != nil {
		t.Fatal(err)
	}
	for k, f := range formulas {
		for i, args := range inputs {
			got := ir.Bits(binary.LittleEndian.Uint64(out[8*(i*len(formulas)+k):]))
			if want, ok := f.agrees(s, args, got); !ok {
				t.Errorf("by %s, %s of %s %#x gives %s %#x, want %#x", builtin, f.op, s, args, f.result, got, want)
				break
			}
		}
	}
}

// Each op runs in vectors, on operands that differ between lanes, and in scalars.
func TestOpsAgreeWithTheOpTable(t *testing.T) {
	eachProcessor(t, func(t *testing.T, simd loader) {
		for s := ir.Bool; s <= ir.F64; s++ {
			checkFormulas(t, simd, s, formulasOf(s), "global_id", operands(s, 1500))
			if simd == host || s.IsFloat() {
				checkFormulas(t, simd, s, formulasOf(s), "group_id", operands(s, 1500))
			}
		}
	})
}

func TestFormulasAgreeOverAllFloats(t *testing.T) {
	var formulas []formula
	for op := range ir.NumOps {
		if op.Is(ir.Transcendental) {
			formulas = append(formulas, formula{op, ir.F32})
		}
	}
	var inputs [][3]ir.Bits
	for x := ir.Bits(0); x < 1<<32; x += 99991 {
		inputs = append(inputs, [3]ir.Bits{x, ir.F32.FromFloat(float64(x%1000)/100 - 5)})
	}
	eachProcessor(t, func(t *testing.T, simd loader) { checkFormulas(t, simd, ir.F32, formulas, "global_id", inputs) })
}
