package differential

import (
	"encoding/binary"
	"fmt"
	"math"
	"path/filepath"
	"testing"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
	"github.com/slir-lang/slir/ir/text"
)

const invocations = 8

// An opProgram applies each op with a plain signature to numbers and vectors of one scalar.
type opProgram struct {
	*ir.Builder
	lane, input, output *ir.Value
	slots               []slot // one for each word that an invocation writes
}

type slot struct {
	label   string
	isFloat bool
}

func newOpProgram(s ir.Scalar, without ir.OpFlags) *opProgram {
	m, p := ir.NewModule(nil), &opProgram{}
	words := layout.Apply(&m.Types, m.Array(m.Number(ir.U32), ir.Unsized), ir.CStyle, ir.ColumnMajor)
	input := m.NewGlobal("input", ir.Handle, m.Buffer(ir.Structured, words, false))
	output := m.NewGlobal("output", ir.Handle, m.Buffer(ir.Structured, words, true))
	output.Binding.Index = 1
	f := m.NewFunc("main", m.Void())
	f.Entry = &ir.Entry{
		Name: "main", Stage: ir.Compute, GroupSize: [3]int{invocations, 1, 1},
		Varyings: []ir.Varying{{Builtin: ir.LocalIndex}},
	}
	p.lane = f.AddParam("lane", m.Number(ir.U32))
	f.Build(func(b *ir.Builder) {
		p.Builder, p.input, p.output = b, b.BufferAddr(b.Load(input.Addr)), b.BufferAddr(b.Load(output.Addr))
		for op := range ir.NumOps {
			if sig := op.Info().Sig; isPlain(op) && sig.Elem.Has(s) && !op.Is(without) {
				p.apply(op, b.Number(s))
				p.apply(op, b.Vector(s, 3))
			}
		}
		b.Return()
	})
	return p
}

// isPlain reports whether the op table says all that a compute shader needs to know to use op.
func isPlain(op ir.Op) bool { return op.Info().Sig.Elem != 0 && op != ir.OpDdx && op != ir.OpDdy }

// isFor reports whether op, which takes some types of t's scalar, takes t.
func isFor(op ir.Op, t *ir.Type) bool {
	switch op {
	case ir.OpDot, ir.OpCross, ir.OpAny, ir.OpAll:
		return t.Kind == ir.Vector
	case ir.OpWaveAny, ir.OpWaveAll, ir.OpWaveBallot:
		return t.Kind == ir.Number
	}
	return true
}

func (p *opProgram) apply(op ir.Op, t *ir.Type) {
	if !isFor(op, t) {
		return
	}
	args := make([]*ir.Value, op.Info().Sig.Args)
	for i := range args {
		args[i] = p.operand(t, i)
	}
	resultType := p.ResultType(op, t)
	if op == ir.OpWaveBallot {
		resultType = p.Vector(ir.U32, 4)
	}
	for imm := range max(len(op.Info().Imm.Words()), 1) {
		combine := ir.Combine(imm)
		if op == ir.OpWavePrefix && combine > ir.CombineMul || op == ir.OpWaveReduce && !combine.Op().Info().
			Sig.Elem.Has(t.Scalar) {
			continue
		}
		result := p.EmitImm(op, resultType, uint64(imm), args...)
		for i := range resultType.Lanes() {
			p.record(fmt.Sprintf("%s[%d] of %s", op, imm, t), p.Extract(result, i))
		}
	}
}

// operand returns values for which every op is defined. Floats lie between 0 and 1, and rise
// from one operand to the next; only the first integer can be large or negative.
func (p *opProgram) operand(t *ir.Type, nth int) *ir.Value {
	number := func(i int) *ir.Value {
		x := p.Load(p.ElemAddr(p.input, p.Op(ir.OpAdd, p.lane, p.Uint(3*nth+i))))
		small := p.Op(ir.OpAdd, p.Op(ir.OpRem, x, p.Uint(6)), p.Uint(1))
		switch {
		case t.Scalar == ir.Bool:
			return p.Op(ir.OpGt, small, p.Uint(3))
		case t.Scalar.IsFloat():
			steps := p.Convert(p.Op(ir.OpAdd, small, p.Uint(9*nth)), t.Scalar)
			return p.Op(ir.OpMul, steps, p.ConstFloat(steps.Type, 1.0/32))
		case nth == 0:
			return p.Convert(p.Op(ir.OpMul, p.Convert(x, ir.U64), p.ConstInt(p.Number(ir.U64), 0x1234567890abd)),
				t.Scalar)
		}
		return p.Convert(p.Op(ir.OpAdd, small, p.Uint(6*(nth-1))), t.Scalar)
	}
	if t.Kind == ir.Number {
		return number(0)
	}
	return p.Assemble(t, number)
}

func (p *opProgram) record(label string, x *ir.Value) {
	s := x.Type.Scalar
	words := []*ir.Value{p.Convert(x, ir.U32)}
	if s.IsFloat() {
		words[0] = p.Bitcast(p.Convert(x, ir.F32), p.Number(ir.U32))
	} else if s.Size() == 8 {
		words = append(words, p.Convert(p.Op(ir.OpShr, x, p.ConstInt(x.Type, 32)), ir.U32))
	}
	for _, word := range words {
		p.Store(p.ElemAddr(p.output, p.Op(ir.OpAdd, p.lane, p.Uint(len(p.slots)*invocations))), word)
		p.slots = append(p.slots, slot{label, s.IsFloat()})
	}
}

func (p *opProgram) job() job {
	var input []byte
	for i := range uint32(2 * invocations) {
		input = binary.LittleEndian.AppendUint32(input, (i+1)*0x9e3779b1)
	}
	return job{
		source: slir.Source{Name: "ops.slir", Text: text.Print(p.Module, text.Options{})}, groups: 1,
		buffers: map[string][]byte{"input": input, "output": make([]byte, 4*invocations*len(p.slots))},
	}
}

func (p *opProgram) compare(t *testing.T, got, want *engine.Resource, tolerance float64) {
	reported := map[string]bool{}
	for i := range invocations * len(p.slots) {
		s := p.slots[i/invocations]
		g, w := binary.LittleEndian.Uint32(got.Data[4*i:]), binary.LittleEndian.Uint32(want.Data[4*i:])
		x, y := float64(math.Float32frombits(g)), float64(math.Float32frombits(w))
		if g != w && !(s.isFloat && math.Abs(x-y) <= tolerance*max(1, math.Abs(y))) && !reported[s.label] {
			reported[s.label] = true
			t.Errorf("%s in lane %d is %#x (%g), but %#x (%g) in the interpreter", s.label, i%invocations, g, x, w, y)
		}
	}
}

// TestArithmeticOps walks the op table, and runs each op on every type that it takes.
func TestArithmeticOps(t *testing.T) {
	for s := ir.Bool; s <= ir.F64; s++ {
		t.Run(s.String(), func(t *testing.T) {
			t.Parallel()
			validate(t, newOpProgram(s, 0).job(), slir.O0, slir.O2)
			for _, r := range routes {
				t.Run(r.name, func(t *testing.T) { checkOps(t, r, s) })
			}
		})
	}
}

func checkOps(t *testing.T, r route, s ir.Scalar) {
	without, tolerance := ir.OpFlags(0), 1e-3
	if s == ir.F16 {
		tolerance = 2e-2
	}
	if r.name == "vulkan" && (s == ir.F16 || s == ir.F64) {
		without = ir.Convergent // Debian's lavapipe aborts the process when it shuffles these
	}
	p := newOpProgram(s, without)
	j := p.job()
	p.compare(t, r.results(t, j)["output"], unoptimized.results(t, j)["output"], tolerance)
}

// TestOtherOps demands that each op without a plain signature is in a shader that every target takes.
func TestOtherOps(t *testing.T) {
	seen := map[ir.Op]bool{}
	for _, name := range []string{"compute.slang", "fragment.slang", "rays.slang", "primitives.slang"} {
		t.Run(name, func(t *testing.T) {
			source := slir.Source{Name: filepath.Join("testdata", name)}
			for _, level := range []slir.Level{slir.O0, slir.O2} {
				shader, err := slir.Load(&slir.Options{Level: level}, source)
				if err != nil {
					t.Fatal(err)
				}
				for _, f := range shader.Module.Funcs {
					f.Walk(func(v *ir.Value) { seen[v.Op] = true })
				}
				if _, err := slir.Check(nil,
					slir.Source{
						Name: "back.hlsl", Text: job{source: source}.compile(t, slir.HLSL, level),
					}); err != nil {
					t.Errorf("slir does not read its HLSL back: %v", err)
				}
				if shader.Module.Entries()[0].Entry.Stage == ir.Compute {
					job{source: source}.compile(t, slir.LLVM, level)
				}
			}
			validate(t, job{source: source}, slir.O0, slir.O2)
		})
	}
	for op := range ir.NumOps {
		isOfPasses := op.Class() == ir.ClassGang || op.Class() == ir.ClassDebug
		isForEveryTarget := !op.Is(ir.Detached) && op.Class() != ir.ClassTarget && !isOfPasses
		if !seen[op] && !isPlain(op) && isForEveryTarget {
			t.Errorf("no shader in testdata has the op %s", op)
		}
	}
}
