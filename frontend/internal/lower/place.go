package lower

import "github.com/slir-lang/slir/ir"

// A place is an expression whose bases and indices have been evaluated. It can be read and
// written any number of times.
type place interface {
	load(b *body) *ir.Value
	store(b *body, x *ir.Value)
}

// A divisible place knows a better way to its parts than to load and store the whole.
type divisible interface {
	place
	field(b *body, i int) place
	elem(b *body, i *ir.Value) place
}

// An addressable place can be passed by reference. The address may be nil.
type addressable interface {
	place
	address(b *body) *ir.Value
}

// memory is the place at an address.
type memory struct{ addr *ir.Value }

// value is a place that is never written.
type value struct{ x *ir.Value }

func (p memory) load(b *body) *ir.Value     { return b.Load(p.addr) }
func (p memory) store(b *body, x *ir.Value) { b.Store(p.addr, x) }
func (p value) load(*body) *ir.Value        { return p.x }
func (p value) store(*body, *ir.Value)      {}

// field returns field i of a struct or union.
func (b *body) field(p place, i int) place { return nil }

// elem returns an element of an array, a row of a matrix or a component of a vector.
func (b *body) elem(p place, i *ir.Value) place { return nil }
