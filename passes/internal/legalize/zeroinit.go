package legalize

import "github.com/slir-lang/slir/ir"

// ZeroInit clears each local variable where it is declared, so one declared in a loop starts
// from zero in every round.
//
// It runs before the check for uninitialized use, so code that relies on the zeros is not
// reported. Promotion later removes the stores that nothing reads.
func ZeroInit(f *ir.Func) {
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		b.Keep(v)
		if v.Op == ir.OpVar {
			storeZero(b, v)
		}
	})
}

// storeZero clears the data at addr. Handles have no zero value, so an aggregate that holds
// one is cleared around it.
func storeZero(b *ir.Builder, addr *ir.Value) {
	switch t := addr.Type.Elem; {
	case t.IsPlainData():
		b.Store(addr, b.Zero(t))
	case t.Kind == ir.Struct:
		for i := range t.Fields {
			storeZero(b, b.FieldAddr(addr, i))
		}
	case t.Kind == ir.Array && !t.Elem.IsHandle():
		b.Count(b.Int(t.Len), func(i *ir.Value) { storeZero(b, b.ElemAddr(addr, i)) })
	}
}
