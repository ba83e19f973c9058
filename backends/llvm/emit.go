// Package llvm writes compute shaders as LLVM IR that runs on the CPU.
//
// A gang of invocations runs in lockstep, one to a SIMD lane, under a mask. A gang is a few
// chunks wide, each a register's worth of lanes, so that their instructions overlap. What is the
// same in all lanes stays scalar. docs/cpu.md describes the output's C interface.
//
// Take this kernel:
//
//	void main(uint i : SV_DispatchThreadID) {
//	    if (i < count)
//	        results[i] = scale * values[order[i]];
//	}
//
// Legalization first leaves only numbers: no vectors, images or large values. Then width.go
// chooses how many lanes a gang has, and the analysis of lanes finds that count and scale are the
// same in all of them, and that i rises by one from lane to lane.
//
// The if differs between lanes, so control.go turns it into a mask, and skips its body when no
// lane is left. Each load and store is an access (access.go), which transfer.go moves by the
// cheapest route that is right: order[i] and results[i] are strided, and move as whole vectors;
// values[order[i]] needs a gather. Where a cheap route rests on a guess, the code tests the guess
// and falls back. Every route checks the bounds.
//
// Around that, groups.go loops over the gangs of a workgroup, and barrier.go cuts the kernel where
// a barrier makes them wait for each other. abi.go writes the function that the host calls.
package llvm

import (
	"errors"
	"fmt"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes"
)

// Options control the output.
type Options struct {
	// Features lists what the processor has, as LLVM spells it: "+avx2,+fma,+f16c". The output
	// must be compiled with them. Without any, it compiles for every processor.
	Features string
	// WaveSize is the lanes in a wave, unless the shader chooses: a power of two from 4 to 128.
	// The default is 8.
	WaveSize int
	// Constants holds the values of specialization constants, by name.
	Constants map[string]ir.Bits
	// Disjoint promises that no resource shares memory with a writable one, which allows faster code.
	Disjoint bool
	// SharedCounters makes the counter of a slir_resource an index into a table of counters, whose
	// address follows the slir_dispatch. Two names of one buffer can then count together.
	SharedCounters bool
}

const defaultWaveSize = 8

// Emit returns the text of an LLVM module with a slir_kernel for each entry point of m. It
// legalizes m in place; ctx may be nil. What a CPU cannot run gives diag.Diagnostics.
func Emit(m *ir.Module, ctx *passes.Context, opts Options) ([]byte, error) {
	if len(m.Entries()) == 0 {
		return nil, errors.New("there is no entry point to compile for the CPU")
	}
	if n := opts.WaveSize; n != 0 && !ir.IsWaveSize(int64(n)) {
		return nil, fmt.Errorf("the wave size is %d; it must be a power of two from 4 to 128", n)
	}
	if ctx == nil {
		ctx = &passes.Context{}
	}
	if err := legalize(m, ctx, opts); err != nil {
		return nil, err
	}
	out := newModule(targetOf(opts.Features), ctx.Diags)
	for _, f := range m.Entries() {
		out.newKernel(f, opts).emit()
	}
	if err := ctx.Diags.Err(); err != nil {
		return nil, err
	}
	return out.print(), nil
}

func legalize(m *ir.Module, ctx *passes.Context, opts Options) error {
	if err := passes.Run(m, ctx); err != nil { // gives ctx its list of diagnostics
		return err
	}
	for _, f := range m.Entries() {
		if f.Entry.Stage != ir.Compute {
			ctx.Diags.Unsupportedf(f.Pos, "the %s entry point %s as LLVM IR", f.Entry.Stage, f.Entry.Name)
		}
	}
	for _, f := range m.Funcs {
		f.Flags &^= ir.Exported
	}
	if err := m.Specialize(opts.Constants); err != nil {
		return err
	}
	foldConstants(m)
	for _, g := range m.Globals {
		if g.Space() == ir.Handle && !opts.Disjoint {
			g.Flags |= ir.Aliased
		}
	}
	names := append(passes.ForCPU(), "legalize-resources", "lower-images", "inline-barriers")
	if ctx.Level > 0 {
		names = append(names, "inline-more")
		names = append(names, passes.Optimization(ctx.Level)...)
		names = append(names, "unroll-more", "hoist", "number", "dead-code")
	}
	if err := passes.Run(m, ctx, append(names, "dead-globals")...); err != nil {
		return err
	}
	initializePrivates(m)
	names = []string{"expand", "spill-large", "scalarize"}
	if ctx.Level > 0 {
		// Components repeat work that vectors did not. Folding may join some into vectors again.
		names = append(names, "number", "hoist", "scalarize")
	}
	return passes.Run(m, ctx, append(names, "expand-transcendentals", "expand-math", "dead-code")...)
}

// foldConstants replaces each specialization constant by its default.
func foldConstants(m *ir.Module) {
	for _, f := range m.Funcs {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			if v.Op == ir.OpLoad && v.Args[0].Op == ir.OpGlobal && v.Args[0].Type.Space == ir.Special {
				v.ReplaceWith(initialValue(m, v.Args[0].Global))
			} else {
				b.Keep(v)
			}
		})
	}
}

func initialValue(m *ir.Module, g *ir.Global) *ir.Value {
	if g.Init == nil {
		return m.Zero(g.Type())
	}
	return g.Init
}

// initializePrivates makes each invocation begin by setting its own globals.
func initializePrivates(m *ir.Module) {
	for _, f := range m.Entries() {
		f.Prepend(func(b *ir.Builder) {
			for _, g := range m.Globals {
				if g.Space() == ir.Private && g.Flags&ir.ReadOnly == 0 && g.Type().IsPlainData() {
					b.Store(g.Addr, initialValue(m, g))
				}
			}
		})
	}
}
