package llvm

import (
	"slices"

	"github.com/llir/llvm/ir/enum"
	"github.com/llir/llvm/ir/types"
	"github.com/slir-lang/slir/ir"

	ll "github.com/llir/llvm/ir"
)

// Loads from one buffer mostly pass or fail their tests together, as the taps of a filter do, or the
// fields of a struct. So they go in batches, with one branch for each. That is less code for LLVM too.

// Bounds of a batch: the vectors that it fills, and the instructions that are searched for it.
const batchVectors, batchReach = 16, 200

// batchOf returns the load that r starts with, and the later ones that can go with it.
func (e *emitter) batchOf(r ir.Region) []*ir.Value {
	batch, from := []*ir.Value{r[0]}, bufferOf(r[0].Args[0])
	if from == nil || e.lanes.IsUniform(r[0]) {
		return batch
	}
	room := batchVectors/e.chunks - r[0].Type.Leaves()
	late := map[*ir.Value]bool{r[0]: true} // what cannot be had before the batch
	for _, v := range r[1:min(len(r), batchReach)] {
		if v.Op.Is(ir.Writes | ir.Convergent | ir.Construct | ir.Terminator) {
			break
		}
		late[v] = slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return late[arg] })
		if e.emitted[v.ID] || v.Op.IsPure() || e.lanes.IsUniform(v) && v.Op == ir.OpLoad {
			continue
		}
		if v.Op == ir.OpLoad && !late[v] && bufferOf(v.Args[0]) == from && e.isMasked(v) == e.isMasked(r[0]) {
			room -= v.Type.Leaves()
			if room < 0 && !isSameElement(v, batch[len(batch)-1]) {
				break
			}
			batch = append(batch, v)
		}
		late[v] = true
	}
	return batch
}

// isMasked reports whether the idle lanes of a load may get anything. Otherwise its shape speaks for them too.
func (e *emitter) isMasked(load *ir.Value) bool { return e.lanes.Shape(load).Run == 1 }

// isSameElement reports whether two loads reach fields of one element.
func isSameElement(x, y *ir.Value) bool {
	element := func(addr *ir.Value) *ir.Value {
		for addr.Op == ir.OpFieldAddr {
			addr = addr.Args[0]
		}
		return addr
	}
	return element(x.Args[0]) == element(y.Args[0])
}

// loadBatch emits the load that r starts with, and its batch.
func (e *emitter) loadBatch(r ir.Region) {
	batch := e.batchOf(r)
	var places []place
	for _, v := range batch {
		e.hasten(v.Args[0], r[1:min(len(r), batchReach)])
		places = append(places, e.placeOf(v.Args[0]))
	}
	leaves := e.read(e.isMasked(r[0]), places...)
	for _, v := range batch {
		n := v.Type.Leaves()
		e.define(v, leaves[:n:n]...)
		e.emitted[v.ID], leaves = true, leaves[n:]
	}
}

// hasten emits v and its operands ahead of their turn, as far as they are still to come in r.
func (e *emitter) hasten(v *ir.Value, r ir.Region) {
	at := slices.Index(r, v)
	if at < 0 || e.emitted[v.ID] {
		return
	}
	for _, arg := range v.Args {
		e.hasten(arg, r[:at])
	}
	e.emitFirst(r[at : at+1])
}

// pin keeps what has been computed from loaded vectors where it is. LLVM would sink it past each branch up to
// its use, and so keep all the taps of a filter until the last has come, on the stack.
func (e *emitter) pin() {
	for _, v := range e.loose {
		for _, x := range e.number(v) {
			if e.usesLeft[v.ID] > 0 && length(x) != 0 {
				asm := ll.NewInlineAsm(types.NewPointer(types.NewFunc(types.Void, x.Type())), "", e.target.anyVector)
				asm.SideEffect = true
				e.block.NewCall(asm, x).FuncAttrs = []ll.FuncAttribute{enum.FuncAttrInaccessibleMemOnly}
			}
		}
	}
	e.loose = e.loose[:0]
}

// isLoose reports whether pin is to look at v.
func (e *emitter) isLoose(v *ir.Value) bool {
	fitsRegister := v.Type.Scalar.Size() == 4 && v.Type.Scalar != ir.Bool && e.chunk <= e.target.lanes
	return e.target.anyVector != "" && e.traits[v.ID].gathered && fitsRegister && e.chunk >= shortestRun
}
