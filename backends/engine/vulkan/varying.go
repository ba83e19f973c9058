package vulkan

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// A varying is a parameter of an entry point.
type varying struct {
	*ir.Varying // valid until the entry point gets another
	param       *ir.Value
	one         *ir.Type // for one vertex or primitive
}

// varyingsOf returns the inputs, or the outputs, of an entry point. A payload is neither.
func varyingsOf(f *ir.Func, outputs bool) (list []varying) {
	for i, param := range f.Params {
		v := varying{&f.Entry.Varyings[i], param, param.Type}
		if param.IsOutput() != outputs || !outputs && param.Type.Kind == ir.Pointer {
			continue
		} else if outputs {
			v.one = v.one.Elem
		}
		if f.Entry.IsArrayed(*v.Varying) {
			v.one = v.one.Elem
		}
		list = append(list, v)
	}
	return list
}

func outputFor(f *ir.Func, b ir.Builtin) *ir.Value {
	for _, v := range varyingsOf(f, true) {
		if v.Builtin == b {
			return v.param
		}
	}
	return nil
}

func declare(f *ir.Func, name string, t *ir.Type, v ir.Varying) *ir.Value {
	f.Entry.Varyings = append(f.Entry.Varyings, v)
	return f.AddParam(name, t)
}

// atStart puts instructions before all others of a function.
func atStart(f *ir.Func, build func(b *ir.Builder)) {
	b, head := &ir.Builder{Module: f.Module, Func: f, Pos: f.Pos}, ir.Region{}
	b.Fill(&head, func() { build(b) })
	f.Body = slices.Concat(head, f.Body)
}

// replaceParam puts a value that is computed at the start of an entry point in place of a parameter.
func replaceParam(f *ir.Func, param *ir.Value, compute func(b *ir.Builder) *ir.Value) {
	atStart(f, func(b *ir.Builder) { param.ReplaceWith(compute(b)) })
	i := slices.Index(f.Params, param)
	f.Params, f.Entry.Varyings = slices.Delete(f.Params, i, i+1), slices.Delete(f.Entry.Varyings, i, i+1)
	f.Resolve()
}

// newWords declares a buffer that the engine itself binds.
func newWords(m *ir.Module, name string, writable bool) *ir.Global {
	words := layout.Apply(&m.Types, m.Array(m.Number(ir.U32), ir.Unsized), ir.Std430, ir.ColumnMajor)
	return m.NewGlobal(name, ir.Handle, m.Buffer(ir.Structured, words, writable))
}

func wordOf(b *ir.Builder, words *ir.Global, i int) *ir.Value {
	return b.ElemAddr(b.BufferAddr(b.Load(words.Addr)), b.Uint(i))
}

// adjust changes each number of a built-in output on its way to the device. The next stage, if there is one,
// gets it as it was written, as an ordinary varying.
func adjust(f, next *ir.Func, builtin ir.Builtin, change func(*ir.Builder, *ir.Value) *ir.Value) {
	written := outputFor(f, builtin)
	if written == nil {
		return
	}
	described := f.Entry.Varyings[slices.Index(f.Params, written)]
	passPlainly(f, next, func(v varying) bool { return v.Builtin == builtin })
	adjusted := declare(f, written.Name, written.Type, described)

	var changed, inAdjusted func(b *ir.Builder, x *ir.Value) *ir.Value
	changed = func(b *ir.Builder, x *ir.Value) *ir.Value {
		if x.Type.Kind == ir.Number {
			return change(b, x)
		}
		return b.Assemble(x.Type, func(i int) *ir.Value { return changed(b, b.Extract(x, i)) })
	}
	inAdjusted = func(b *ir.Builder, addr *ir.Value) *ir.Value {
		if addr == written {
			return adjusted
		}
		return b.ElemAddr(inAdjusted(b, addr.Args[0]), addr.Args[1])
	}
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		b.Keep(v)
		if v.Op == ir.OpStore && v.Args[0].Root() == written {
			b.Store(inAdjusted(b, v.Args[0]), changed(b, v.Args[1]))
		}
	})
}

// localize makes a variable of an output, and returns its address.
func localize(f *ir.Func, output *ir.Value) (local *ir.Value) {
	replaceParam(f, output, func(b *ir.Builder) *ir.Value {
		local = b.Var(output.Name, output.Type.Elem)
		return local
	})
	f.Walk(func(v *ir.Value) {
		if v.IsOutput() && v.Root() == local {
			v.Type = f.Module.Pointer(ir.Local, v.Type.Elem)
		}
	})
	return local
}
