package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// maxLeaves is the most numbers that a value may have and still be taken apart.
const maxLeaves = 64

func isLarge(t *ir.Type) bool { return t.Kind != ir.Pointer && t.Leaves() > maxLeaves }

func isLargeValue(v *ir.Value) bool { return isLarge(v.Type) }

func touchesLarge(v *ir.Value) bool {
	return isLargeValue(v) || slices.ContainsFunc(v.Args, isLargeValue)
}

func usesLargeValues(f *ir.Func) bool {
	return isLarge(f.Result) || slices.ContainsFunc(f.Params, isLargeValue) || hasInstruction(f, touchesLarge)
}

// SpillLarge keeps every large value in memory and copies it by loops, so that the code for an
// array does not grow with its length. Such a value is passed and returned through a pointer.
func SpillLarge(m *ir.Module) {
	tables := map[*ir.Value]*ir.Value{}
	for _, f := range m.Funcs {
		if usesLargeValues(f) {
			(&spiller{tables: tables, homes: map[*ir.Value]*ir.Value{}, moved: map[*ir.Control]*moved{}}).spill(f)
		}
	}
}

type spiller struct {
	*ir.Builder
	tables map[*ir.Value]*ir.Value // the addresses of constants
	homes  map[*ir.Value]*ir.Value // where each large value lies, unchanged while it is in scope
	moved  map[*ir.Control]*moved
	result *ir.Value
	brief  map[*ir.Value]bool // loads that only the next instruction uses, to copy them
}

// moved holds the variables that replace a construct's large results and parameters, in order.
type moved struct{ results, params []*ir.Value }

func (s *spiller) spill(f *ir.Func) {
	s.findBrief(f)
	for i, p := range f.Params {
		if isLargeValue(p) && f.Entry == nil {
			f.Params[i] = f.NewValue(ir.OpParam, f.Module.Pointer(ir.Local, p.Type))
			f.Params[i].Name, s.homes[p] = p.Name, f.Params[i]
		}
	}
	if isLarge(f.Result) {
		s.result, f.Result = f.AddParam("result", f.Module.Pointer(ir.Local, f.Result)), f.Module.Void()
	}
	f.Rewrite(s.visit)
}

func (s *spiller) findBrief(f *ir.Func) {
	s.brief = map[*ir.Value]bool{}
	var last *ir.Value
	f.Walk(func(v *ir.Value) {
		for _, arg := range v.Args {
			// Only in a raw buffer, or behind device addresses, can two arrays of one type overlap in part.
			if arg.Op == ir.OpLoad && isLargeValue(arg) {
				root := arg.Args[0].Root()
				s.brief[arg] = arg == last && v.Op == ir.OpStore && root.Op != ir.OpRawAddr && root.Op != ir.OpDeref
			}
		}
		last = v
	})
}

func (s *spiller) visit(b *ir.Builder, v *ir.Value) {
	s.Builder = b
	switch {
	case v.Op.Is(ir.Construct):
		s.construct(v)
	case !touchesLarge(v):
		s.Append(v)
	case v.Op == ir.OpStore:
		s.assign(v.Args[0], v.Args[1])
	case v.Op == ir.OpCall:
		s.call(v)
	case v.Op == ir.OpReturn:
		s.pass(v, []*ir.Value{s.result})
		s.Append(v)
	case v.Op == ir.OpExit:
		s.pass(v, s.moved[v.Ctl].results)
		s.Append(v)
	case v.Op == ir.OpNext:
		s.next(v)
	case v.Op == ir.OpExtract && isLargeValue(v):
		s.homes[v] = s.PartAddr(s.home(v.Args[0]), v.Index())
	case v.Op == ir.OpExtract:
		v.ReplaceWith(s.Load(s.PartAddr(s.home(v.Args[0]), v.Index())))
	case v.Op == ir.OpLoad && (s.brief[v] || analysis.IsImmutable(v.Args[0])):
		s.homes[v] = v.Args[0]
	default:
		s.homes[v] = s.Var(v.Name, v.Type)
		s.fill(s.homes[v], v)
	}
}

// fill computes a large value into its variable.
func (s *spiller) fill(home, v *ir.Value) {
	switch v.Op {
	case ir.OpLoad:
		s.copy(home, v.Args[0])
	case ir.OpInsert:
		s.assign(home, v.Args[0])
		s.assign(s.PartAddr(home, v.Index()), v.Args[1])
	case ir.OpSelect:
		s.If(v.Args[0], func() { s.assign(home, v.Args[1]) }, func() { s.assign(home, v.Args[2]) })
	case ir.OpConstruct:
		for i, part := range v.Args {
			s.assign(s.PartAddr(home, i), part)
		}
	}
}

func (s *spiller) construct(v *ir.Value) {
	variables := func(values []*ir.Value) (rest, homes []*ir.Value) {
		for _, x := range values {
			if isLargeValue(x) {
				s.homes[x] = s.Var(x.Name, x.Type)
				homes = append(homes, s.homes[x])
			}
		}
		return slices.DeleteFunc(values, isLargeValue), homes
	}
	m := &moved{}
	v.Ctl.Results, m.results = variables(v.Ctl.Results)
	v.Ctl.Params, m.params = variables(v.Ctl.Params)
	s.moved[v.Ctl] = m
	s.pass(v, m.params)
	s.Keep(v)
}

// pass takes the large operands from v, and assigns them to the variables.
func (s *spiller) pass(v *ir.Value, variables []*ir.Value) {
	for _, arg := range v.Args {
		if isLargeValue(arg) {
			s.assign(variables[0], arg)
			variables = variables[1:]
		}
	}
	v.Args = slices.DeleteFunc(v.Args, isLargeValue)
}

// next copies twice, since an operand may lie in another parameter.
func (s *spiller) next(v *ir.Value) {
	params := s.moved[v.Ctl].params
	stages := make([]*ir.Value, len(params))
	for i, p := range params {
		stages[i] = s.Var("", p.Type.Elem)
	}
	s.pass(v, stages)
	for i, p := range params {
		s.copy(p, stages[i])
	}
	s.Append(v)
}

func (s *spiller) call(v *ir.Value) {
	args := slices.Clone(v.Args)
	for i, arg := range args {
		if !isLargeValue(arg) {
			continue
		}
		args[i] = s.homes[arg]
		if args[i] == nil || args[i].Type.Space != ir.Local {
			args[i] = s.Var("", arg.Type)
			s.assign(args[i], arg)
		}
	}
	if !isLargeValue(v) {
		v.Args = args
		s.Append(v)
		return
	}
	s.homes[v] = s.Var(v.Name, v.Type)
	s.Emit(ir.OpCall, s.Void(), append(args, s.homes[v])...).Callee = v.Callee
}

func (s *spiller) home(x *ir.Value) *ir.Value {
	if x.ID != 0 {
		return s.homes[x]
	}
	if s.tables[x] == nil {
		g := s.NewGlobal("table", ir.Private, x.Type)
		g.Flags, g.Init = ir.ReadOnly, x
		if x.Op == ir.OpUndef {
			g.Init = s.Zero(x.Type)
		}
		s.tables[x] = g.Addr
	}
	return s.tables[x]
}

func (s *spiller) assign(to, x *ir.Value) {
	switch {
	case !isLargeValue(x):
		s.Store(to, x)
	case x.Op == ir.OpZero, x.Op == ir.OpUndef:
		s.copy(to, nil)
	default:
		s.copy(to, s.home(x))
	}
}

// copy copies memory or, from nil, clears it.
func (s *spiller) copy(to, from *ir.Value) {
	part := func(of func(addr *ir.Value) *ir.Value) {
		if from == nil {
			s.copy(of(to), nil)
		} else {
			s.copy(of(to), of(from))
		}
	}
	switch t := to.Type.Elem.Plain(); {
	case !isLarge(t) && from == nil:
		s.Store(to, s.Zero(t))
	case !isLarge(t):
		s.Store(to, s.Load(from))
	case t.HasFields():
		for i := range t.Fields {
			part(func(addr *ir.Value) *ir.Value { return s.FieldAddr(addr, i) })
		}
	default:
		s.Count(s.Uint(t.Len), func(i *ir.Value) {
			part(func(addr *ir.Value) *ir.Value { return s.ElemAddr(addr, i) })
		})
	}
}
