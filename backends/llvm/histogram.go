package llvm

import (
	"slices"

	"github.com/llir/llvm/ir/types"

	"github.com/slir-lang/slir/ir"
)

// A histogram is a buffer that a kernel touches only by one kind of atomic update, whose result it
// ignores, and under no other name:
//
//	InterlockedAdd(bins[level], 1);
//
// No invocation can tell when such an update lands. So if the buffer is small, a thread updates a
// copy of its own, and merges that at the end of its workgroups.
type histogram struct {
	global *ir.Global
	update update
}

// The copies lie before the groupshared memory.
const maxHistograms, histogramSize = 4, 1 << 18

// findHistograms must see the functions after their last pass.
func (k *kernel) findHistograms(funcs []*ir.Func) {
	updates, mixed := map[*ir.Global]update{}, map[*ir.Global]bool{}
	for _, f := range funcs {
		uses := countUses(f)
		f.Walk(func(v *ir.Value) {
			if len(v.Args) == 0 || v.Op == ir.OpFieldAddr || v.Op == ir.OpElemAddr {
				return
			}
			if g := bufferOf(v.Args[0]); g != nil {
				u := update{op: v.Op, combine: v.Combine(), scalar: v.Args[0].Type.Elem.Scalar}
				before, seen := updates[g]
				isBlindUpdate := v.Op == ir.OpAtomic && uses[v.ID] == 0 && isWord(v)
				if !isBlindUpdate || seen && before != u {
					mixed[g] = true
				}
				updates[g] = u
			}
		})
	}
	for _, g := range k.resources {
		u, isUpdated := updates[g]
		hasOneName := g.Flags&ir.Aliased == 0 && g.Type().Kind != ir.Array
		if isUpdated && !mixed[g] && hasOneName && len(k.histograms) < maxHistograms {
			k.histograms = append(k.histograms, histogram{g, u})
		}
	}
}

// bufferOf returns the global that holds the buffer of an address, or nil.
func bufferOf(addr *ir.Value) *ir.Global {
	if root := addr.Root(); root.Op == ir.OpBufferAddr || root.Op == ir.OpRawAddr {
		if handle := root.Args[0]; handle.Op == ir.OpLoad && handle.Args[0].Root().Op == ir.OpGlobal {
			return handle.Args[0].Root().Global
		}
	}
	return nil
}

// updatesHistogram performs an update in the thread's copy of a histogram, and reports whether addr is in one.
func (e *emitter) updatesHistogram(addr *ir.Value, u update, operands []lanes) bool {
	i := slices.IndexFunc(e.histograms, func(t histogram) bool { return t.global == bufferOf(addr) })
	if i < 0 {
		return false
	}
	p := e.placeOf(addr)
	e.either(e.below(p.size[0], e.i32(histogramSize+1)), func() []val {
		own, private := p, u
		own.base, private.private = lanes{e.advance(e.shared, e.i32(-(i+1)*histogramSize))}, true
		return e.updateAt(own, private, operands, false)
	}, func() []val { return e.updateAt(p, u, operands, false) })
	return true
}

// eachHistogramLine calls visit for each cache line of the copies that are in use, with the
// address of its counterpart in the buffer.
func (k *kernel) eachHistogramLine(b *builder, dispatch, shared val, visit func(u update, own, buffer, identity val)) {
	for i, t := range k.histograms {
		record := b.advance(b.load(types.I8Ptr, b.advance(dispatch, b.i32(dispatchResources))),
			b.i32(int(resourceSize*k.slotOf(t.global))))
		data := b.load(types.I8Ptr, b.advance(record, b.i32(resourceData)))
		size := b.load(types.I32, b.advance(record, b.i32(resourceLength)))
		own := b.advance(shared, b.i32(-(i+1)*histogramSize))
		identity := b.reducer(t.update.combine, t.update.scalar).identity
		b.when(b.below(size, b.i32(histogramSize+1)), func() {
			b.count(size, cacheLine, func(at val) {
				visit(t.update, b.advance(own, at), b.advance(data, at), identity)
			})
		})
	}
}

const lineWords = cacheLine / 4

func (k *kernel) clearHistograms(b *builder, dispatch, shared val) {
	k.eachHistogramLine(b, dispatch, shared, func(_ update, own, _, identity val) {
		b.store(own, b.splat(identity, lineWords))
	})
}

// mergeHistograms touches only the words that have changed, which are in bounds.
func (k *kernel) mergeHistograms(b *builder, dispatch, shared val) {
	k.eachHistogramLine(b, dispatch, shared, func(u update, own, buffer, identity val) {
		b.when(b.not(b.all(b.equal(b.load(b.vector(types.I32, lineWords), own), identity))), func() {
			b.count(b.i32(cacheLine), 4, func(at val) {
				x := b.load(types.I32, b.advance(own, at))
				b.when(b.not(b.equal(x, identity)), func() { b.updateOne(u, b.advance(buffer, at), []val{x}) })
			})
		})
	})
}
