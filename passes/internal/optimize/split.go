package optimize

import (
	"strconv"

	"github.com/slir-lang/slir/ir"
)

const (
	maxSplitLen    = 64      // the longest array that becomes separate variables
	maxSplitCopies = 1 << 14 // the accesses that those to a longer struct as a whole may become
)

// Split replaces each struct or array variable by a variable for each of its parts, as deep
// as constant paths alone reach them.
func (o *Optimizer) Split(f *ir.Func) { o.SplitWhere(f, nil) }

// SplitWhere is Split for the types that a target cannot keep in variables.
func (o *Optimizer) SplitWhere(f *ir.Func, only func(*ir.Type) bool) {
	s := &o.splitter
	s.pieces.empty()
	s.only, s.needed = only, false
	f.Walk(s.survey)
	if s.needed {
		f.Rewrite(s.rewrite)
	}
}

type splitter struct {
	only   func(*ir.Type) bool
	pieces table[*piece] // by address
	needed bool
}

// A piece is a variable, or a part of one at a constant path.
type piece struct {
	parts []piece   // nil until something addresses one
	uses  int       // the loads and stores of all of it
	whole bool      // something needs its address
	split bool      // its parts have variables of their own
	addr  *ir.Value // its new variable, if it has one
}

func (s *splitter) survey(v *ir.Value) {
	if v.Op == ir.OpVar && isAggregate(v.Type.Elem) && (s.only == nil || s.only(v.Type.Elem)) {
		*s.pieces.at(v) = &piece{}
	}
	if v.Op == ir.OpLoad || v.Op == ir.OpStore {
		if p := s.pieces.get(v.Args[0]); p != nil {
			p.uses++
		}
		return
	}
	for _, arg := range v.Args {
		if p := s.pieces.get(arg); p != nil && !s.descend(p, v) {
			p.whole = true
		}
	}
}

// descend records v as the address of a part of p, if it is one that can be split off.
func (s *splitter) descend(p *piece, v *ir.Value) bool {
	if !IsPartAddr(v) {
		return false
	}
	t := v.Args[0].Type.Elem
	i, constant := partIndex(v)
	if !constant || !isAggregate(t) || t.Len > maxSplitLen {
		return false
	}
	if p.parts == nil {
		p.parts, s.needed = make([]piece, t.NumParts()), true
	}
	*s.pieces.at(v) = &p.parts[i]
	return true
}

func (s *splitter) rewrite(b *ir.Builder, v *ir.Value) {
	var from *piece
	if len(v.Args) > 0 {
		from = s.pieces.get(v.Args[0])
	}
	switch p := s.pieces.get(v); {
	case v.Op == ir.OpVar && p != nil && p.divisible():
		p.declare(b, v.Name, v.Type.Elem, v.Flags)
	case from == nil || !from.split:
		b.Keep(v)
	case v.Op == ir.OpLoad:
		v.ReplaceWith(from.load(b, v.Type))
	case v.Op == ir.OpStore:
		from.store(b, v.Args[1], v.Flags)
	case !p.split:
		v.ReplaceWith(p.addr)
	}
}

func (p *piece) divisible() bool {
	return p.parts != nil && !p.whole && (len(p.parts) <= maxSplitLen || p.uses <= max(maxSplitCopies/len(p.parts), 2))
}

func (p *piece) declare(b *ir.Builder, name string, t *ir.Type, flags ir.Flags) {
	p.split = p.divisible()
	if !p.split {
		p.addr = b.Var(name, t)
		p.addr.Flags = flags
		return
	}
	for i := range p.parts {
		p.parts[i].declare(b, partName(name, t, i), t.Part(i), flags)
	}
}

func (p *piece) load(b *ir.Builder, t *ir.Type) *ir.Value {
	if !p.split {
		return b.Load(p.addr)
	}
	return b.Assemble(t, func(i int) *ir.Value { return p.parts[i].load(b, t.Part(i)) })
}

func (p *piece) store(b *ir.Builder, x *ir.Value, flags ir.Flags) {
	if !p.split {
		b.Store(p.addr, x).Flags = flags
		return
	}
	for i := range p.parts {
		p.parts[i].store(b, PartOf(b, x, i), flags)
	}
}

// partName names part i of a struct or an array that has this name.
func partName(name string, t *ir.Type, i int) string {
	switch {
	case t.Kind == ir.Struct && (name == "" || name == "this"):
		return t.Fields[i].Name
	case name == "":
		return ""
	case t.Kind == ir.Struct:
		return name + "_" + t.Fields[i].Name
	}
	return name + "_" + strconv.Itoa(i)
}
