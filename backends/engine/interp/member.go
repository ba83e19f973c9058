package interp

import (
	"fmt"

	"github.com/slir-lang/slir/ir"
)

// A memberUse is a read or a write of a union's member.
//
// Lowering leaves only the words of a union. So that the sanitizer still knows of its members,
// each use first gets a call that passes the union's address to an empty function.
type memberUse struct {
	union  *ir.Type // a pointer
	member int
	writes bool
}

func (u memberUse) name() string { return u.union.Elem.Fields[u.member].Name }

// markMembers adds those calls, and returns what each function stands for. Unions in buffers get
// none, as the host does not say which member it wrote.
func markMembers(m *ir.Module) map[*ir.Func]memberUse {
	uses, markers := map[*ir.Func]memberUse{}, map[memberUse]*ir.Func{}
	mark := func(b *ir.Builder, field *ir.Value, writes bool) {
		use := memberUse{field.Args[0].Type, field.Index(), writes}
		if markers[use] == nil {
			f := m.NewFunc("member", m.Void())
			f.AddParam("union", use.union)
			markers[use], uses[f] = f, use
		}
		b.Call(markers[use], field.Args[0])
	}
	for _, f := range m.Funcs {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			for i, arg := range v.Args {
				if field := memberOf(arg); field != nil && readsThrough(v, i) {
					mark(b, field, false)
				}
			}
			b.Keep(v)
			for _, arg := range v.Args {
				if field := memberOf(arg); field != nil && v.Op.Is(ir.Writes) && v.Op != ir.OpAtomicLoad {
					mark(b, field, true)
				}
			}
		})
	}
	for f := range uses {
		f.Build(func(b *ir.Builder) { b.Return() })
	}
	return uses
}

// memberOf returns the address of the member of the outermost union that addr lies in, or nil.
func memberOf(addr *ir.Value) (member *ir.Value) {
	for ; addr.Op == ir.OpFieldAddr || addr.Op == ir.OpElemAddr; addr = addr.Args[0] {
		if t := addr.Args[0].Type; t.Elem.Kind == ir.Union && !t.Space.IsBuffer() {
			member = addr
		}
	}
	return member
}

// readsThrough reports whether v reads what its operand i points to.
func readsThrough(v *ir.Value, i int) bool {
	if v.Op == ir.OpCall {
		return v.Callee.Params[i].Flags&ir.Out == 0
	}
	return v.Op.Is(ir.Reads) && v.Op != ir.OpAtomicExchange
}

func (c *compiler) markMember(v *ir.Value, use memberUse) {
	// An address with two registers that is not shared is that of a constant.
	if addr := c.value(v.Args[0]); addr.isVariable() || use.union.Space == ir.Workgroup {
		c.emit(markMember, nil, addr.regs, &operands{
			offset: addr.offset, count: c.words(v.Args[0].Type.Elem), use: use,
		})
	}
}

// markMember notes in a union's taints which member is written, or checks that which is read.
func (s *sanitizer) markMember(in *instr) {
	written := s.taintOf(cause{origin: s.here(in), member: in.use})
	for _, l := range s.active.lanes() {
		base := s.regs[in.src[0]].at(l)
		for i := 0; i < in.count && base < outside; i++ {
			var taint *uint32
			if len(in.src) == 1 {
				taint = &s.shadow.vars[int(base)+in.offset+i].edit(s.width)[l]
			} else {
				taint = &s.sharedTaints[(int(base)+in.offset)/4+i]
			}
			if last := s.causes[*taint>>wordBits]; in.use.writes && s.harmless(*taint) {
				*taint = written
			} else if last.member.writes && last.member.member != in.use.member {
				s.reportMember(in, l, last)
				return
			}
		}
	}
}

func (s *sanitizer) reportMember(in *instr, l lane, last cause) {
	s.report(ir.InactiveMember, s.here(in), l, func(f *finding) {
		f.message = fmt.Sprintf("read of the inactive member %s of the union %s", in.use.name(), in.use.union.Elem.Name)
		f.notes = []note{{site: last.origin, text: last.member.name() + " was written last, here"}}
	})
}
