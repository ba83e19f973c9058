package stage

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// A kernel is an entry point while it gets its new body, which has the old one inside.
type kernel struct {
	coder
	shader *Shader
	params []*ir.Value // that the stage had
	args   []*ir.Value // what stands for each
	body   ir.Region
	loaded map[part]*ir.Value // so far, and still in scope
}

// A part is up to four rows of a record, which are loaded together.
type part struct {
	buffer string
	record *ir.Value
	first  int
}

// becomeKernel makes the stage a compute entry point, with the body that code writes. The stage's outputs
// are variables in a space from then on, whose addresses are among the kernel's args.
func (s *Shader) becomeKernel(size [3]int, space ir.Space, code func(k *kernel)) *kernel {
	f, m := s.main, s.module()
	k := &kernel{shader: s, params: f.Params, args: make([]*ir.Value, len(f.Params)), body: f.Body}
	k.loaded, f.Params, f.Body = map[part]*ir.Value{}, nil, nil
	f.Entry = &ir.Entry{Name: s.Name, Stage: ir.Compute, GroupSize: size, WaveSize: s.WaveSize, WaveRange: s.WaveRange}
	for _, quads := range []ir.ModeKind{ir.LinearQuads, ir.SquareQuads} {
		if s.HasMode(quads) {
			f.Entry.AddMode(ir.Mode{Kind: quads})
		}
	}
	f.Build(func(b *ir.Builder) {
		k.coder = newCoder(b)
		for i, p := range k.params {
			if p.IsOutput() {
				k.args[i] = k.declareOutput(i, space)
			}
		}
		code(k)
		b.Return()
	})
	for i, p := range k.params {
		p.ReplaceWith(k.args[i])
	}
	f.Resolve()

	move := func(v *ir.Value) {
		if v.IsOutput() {
			v.Type = m.Pointer(space, v.Type.Elem)
		}
	}
	s.walk(move)
	for _, g := range m.Funcs {
		for _, p := range g.Params {
			move(p)
		}
	}
	return k
}

// alone is the size of the workgroup for a stage that has none.
func alone() [3]int { return [3]int{GroupSize, 1, 1} }

func (k *kernel) declareOutput(param int, space ir.Space) *ir.Value {
	p := k.params[param]
	if space != ir.Local {
		addr := k.NewGlobal(prefix+p.Name, space, p.Type.Elem).Addr
		addr.Global.Pos = p.Pos
		return addr
	}
	addr := k.Var(p.Name, p.Type.Elem)
	addr.Pos = p.Pos
	return addr
}

// giveInputs gives a value to each input that has none yet. For one that comes from the stage before, records
// tells where a vertex of the primitive or patch lies, or with -1 the patch itself. Any other is zero unless
// it is among the builtins.
func (k *kernel) giveInputs(builtins map[ir.Builtin]*ir.Value, record func(vertex int) *ir.Value) {
	records := map[int]*ir.Value{}
	for i, p := range k.params {
		slots := k.shader.slots[i]
		one := func(t *ir.Type, vertex int) *ir.Value {
			if records[vertex] == nil {
				records[vertex] = record(vertex)
			}
			return k.compose(t, slots, func(in *slot) *ir.Value {
				return k.Convert(k.fetch(in, records[vertex]), in.typ.Scalar)
			})
		}
		switch v := k.shader.Varyings[i]; {
		case k.args[i] != nil:
		case v.Rate == ir.PerVertex:
			k.args[i] = k.Assemble(p.Type, func(vertex int) *ir.Value { return one(p.Type.Elem, vertex) })
		case v.Rate == ir.PerPatch:
			k.args[i] = one(p.Type, -1)
		case v.Builtin == ir.WaveIndex || v.Builtin == ir.WaveCount:
			k.args[i] = k.Func.Input(v.Builtin)
		default:
			k.args[i] = cmp.Or(builtins[v.Builtin], k.Zero(p.Type))
		}
	}
}

// compose assembles a varying of its slots.
func (c coder) compose(t *ir.Type, slots []*slot, value func(*slot) *ir.Value) *ir.Value {
	if t.IsNumeric() {
		return value(slots[0])
	}
	share := len(slots) / t.NumParts()
	return c.Assemble(t, func(i int) *ir.Value { return c.compose(t.Part(i), slots[i*share:][:share], value) })
}

// fetch reads an input from a record of the stage before, and leaves it as wide as it is there.
func (k *kernel) fetch(in *slot, record *ir.Value) *ir.Value {
	t, out := k.WithScalar(in.typ, widened(in.typ.Scalar)), in.source
	if out == nil {
		return k.Zero(t)
	}
	buffer := Inputs
	if out.isExtra() {
		buffer = ExtraInputs
	}
	return k.Assemble(t, func(i int) *ir.Value {
		if !in.reads(i) || !out.reads(i) {
			return k.Zero(k.Number(t.Scalar))
		}
		words := k.Assemble(k.Vector(ir.U32, wordsIn(t.Scalar)), func(j int) *ir.Value {
			return k.word(buffer, k.shader.before.layoutOf(out).Rows, record, out.words[i]+j)
		})
		return k.Bitcast(words, k.Number(t.Scalar))
	})
}

// word reads one of a record that has so many rows. It loads them as a matrix, which no pass takes apart, so
// that the JIT finds each lane's address just once.
func (k *kernel) word(buffer string, rows int, record *ir.Value, i int) *ir.Value {
	const rowSize = 16
	p := part{buffer, record, i / 4 &^ 3}
	height := min(rows-p.first, 4)
	if k.loaded[p] == nil {
		t := k.Vector(ir.U32, 4)
		if height > 1 {
			t = k.laidOut(k.Matrix(ir.U32, height, 4))
		}
		offset := k.with(ir.OpAdd, k.with(ir.OpMul, record, rows*rowSize), p.first*rowSize)
		k.loaded[p] = k.Load(k.RawAddr(k.Load(k.global(buffer, ir.Handle, k.Buffer(ir.Raw, nil, false))), offset, t))
	}
	if height == 1 {
		return k.Extract(k.loaded[p], i%4)
	}
	return k.Extract(k.Extract(k.loaded[p], i/4%4), i%4)
}

// runShader appends the stage's old body, whose returns now lead to what follows.
func (k *kernel) runShader() {
	block := k.NewConstruct(ir.OpBlock, 1)
	block.Unchecked, block.Ctl.Regions[0] = 0, k.body
	k.body.Walk(func(v *ir.Value) {
		if v.Op == ir.OpReturn {
			v.Op, v.Ctl = ir.OpExit, block.Ctl
		}
	})
}

// output reads what the shader has left in a slot. Element chooses the vertex or primitive if there are several.
func (k *kernel) output(out *slot, element *ir.Value) *ir.Value {
	addr := k.args[out.param]
	if k.shader.IsArrayed(out.Varying) {
		addr = k.ElemAddr(addr, element)
	}
	for _, part := range out.path {
		addr = k.PartAddr(addr, part)
	}
	return k.Load(addr)
}

// passOn writes one record: of a vertex or, if extra, of a patch or primitive.
func (k *kernel) passOn(extra bool, element, record *ir.Value) {
	buffer, l := Outputs, k.shader.Vertex
	if extra {
		buffer, l = ExtraOutputs, k.shader.Extra
	}
	words, owners := slices.Repeat([]*ir.Value{k.Uint(0)}, 4*l.Rows), make([]*slot, l.Rows)
	needed := slices.Clone(words)
	for _, out := range k.shader.outputs() {
		if out.read == 0 || out.isExtra() != extra {
			continue
		}
		k.Pos = out.pos
		x := k.output(out, element)
		for i := range out.typ.Lanes() {
			if at := out.words[i]; out.reads(i) {
				last := at + copy(words[at:], k.words(k.Extract(x, i))) - 1
				owners[at/4], owners[last/4] = out, out
				if out.needed&(1<<i) != 0 {
					copy(needed[at:], words[at:last+1])
				}
			}
		}
	}
	for row, out := range owners {
		addr, all, checked := k.rowAddr(buffer, l.Rows, record, row), words[4*row:][:4], needed[4*row:][:4]
		k.storeOutput(out, addr, k.vector(checked...))
		if !slices.Equal(all, checked) { // what only a debugger reads need not be written
			k.Store(addr, k.vector(all...)).Unchecked = ir.AllHazards
		}
	}
	k.Pos = k.Func.Pos
}

// storeOutput is a store that tells the sanitizer what it means.
func (k *kernel) storeOutput(out *slot, addr, x *ir.Value) {
	store := k.Store(addr, x)
	store.Name, store.Pos, store.Unchecked = "is the output "+out.String(), out.pos, 0
	if out.reader != ir.NoStage {
		store.Name += fmt.Sprintf(", which the %s stage reads", out.reader)
	}
}

// rewrite replaces instructions in all functions. Replace reports whether it has dealt with one.
func (s *Shader) rewrite(replace func(c coder, v *ir.Value) bool) {
	for _, f := range slices.Clone(s.module().Funcs) {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			if !replace(coder{b}, v) {
				b.Keep(v)
			}
		})
	}
}

// endAfter makes the shader end, from any depth of calls, once it has run an op. It comes before becomeKernel.
func (s *Shader) endAfter(op ir.Op) {
	mayEnd := map[*ir.Func]bool{}
	for _, f := range analysis.NewCallGraph([]*ir.Func{s.main}).BottomUp {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			b.Keep(v)
			if v.Op != op && !mayEnd[v.Callee] {
				return
			}
			mayEnd[f] = true
			ended := coder{b}.global(prefix+"ended", ir.Private, b.Number(ir.Bool))
			if v.Op == op {
				b.Store(ended, b.Bool(true))
			}
			b.Pos = 0 // this is no branch of the source
			b.If(b.Load(ended), func() {
				if f.Result.Kind == ir.Void {
					b.Return()
				} else {
					b.Return(b.Undef(f.Result))
				}
			}, nil)
		})
	}
}
