package optimize

import "github.com/slir-lang/slir/ir"

// Narrow replaces the load of a struct or an array that is only taken apart by loads of the
// parts that are used.
func (o *Optimizer) Narrow(f *ir.Func) {
	n := &o.narrower
	n.uses.empty()
	f.Walk(n.survey)
	if len(n.uses.cells) > 0 {
		f.Rewrite(n.rewrite)
	}
}

type narrower struct{ uses table[*aggregateUses] }

// aggregateUses are the uses of a loaded aggregate, or of an aggregate part of one.
type aggregateUses struct {
	extracts []*ir.Value
	whole    bool
}

func (n *narrower) survey(v *ir.Value) {
	loaded := v.Op == ir.OpLoad
	for _, arg := range v.Args {
		if uses := n.uses.get(arg); uses != nil && v.Op == ir.OpExtract {
			uses.extracts, loaded = append(uses.extracts, v), true
		} else if uses != nil {
			uses.whole = true
		}
	}
	if loaded && isAggregate(v.Type) {
		*n.uses.at(v) = &aggregateUses{}
	}
}

func (n *narrower) rewrite(b *ir.Builder, v *ir.Value) {
	if uses := n.uses.get(v); v.Op == ir.OpLoad && uses != nil && !uses.whole {
		n.load(b, v, v.Args[0])
	} else {
		b.Keep(v)
	}
}

// load replaces v, which is the contents of addr, by as little as its uses need.
func (n *narrower) load(b *ir.Builder, v, addr *ir.Value) {
	uses := n.uses.get(v)
	if uses == nil || uses.whole {
		v.ReplaceWith(b.Load(addr))
		return
	}
	for _, e := range uses.extracts {
		n.load(b, e, b.PartAddr(addr, e.Index()))
	}
	v.ReplaceWith(b.Undef(v.Type)) // so that the rewrite drops it
}
