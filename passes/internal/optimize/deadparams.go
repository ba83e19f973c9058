package optimize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// maxSpreadFields bounds the parameters that the used fields of one struct become.
const maxSpreadFields = 8

// DeadParams trims the signatures of the functions that only the module calls. It removes a
// result that no call uses and a parameter that is unused or always the same constant. Of a
// struct with unused fields, it passes only the others.
func (o *Optimizer) DeadParams(m *ir.Module) {
	graph := liveGraph(m)
	if len(m.Funcs) == 1 || len(graph.Cycles) > 0 {
		return
	}
	t := trimmer{signatures: make(map[*ir.Func]*signature, len(m.Funcs))}
	all := make([]signature, len(graph.BottomUp))
	for i, f := range graph.BottomUp {
		all[i].fixed, t.signatures[f] = isVisible(f) || graph.Sites(f) == 0, &all[i]
	}
	// Constants and the need for a result pass down the calls, and the need for a parameter up.
	for _, f := range slices.Backward(graph.BottomUp) {
		if t.specialize(f) {
			o.DeadCode(f)
		}
		if len(graph.Calls(f)) > 0 {
			f.Walk(t.surveyCalls)
		}
	}
	for _, f := range graph.BottomUp {
		if slices.ContainsFunc(graph.Calls(f), func(call *ir.Value) bool { return t.signatures[call.Callee].changed }) {
			f.Rewrite(t.rewriteCall)
			o.DeadCode(f)
		}
		if !t.signatures[f].fixed {
			t.trim(f)
		}
	}
}

type trimmer struct {
	signatures map[*ir.Func]*signature
	uses       table[*paramUses]
}

type signature struct {
	fixed, changed bool
	resultUsed     bool
	constants      []*ir.Value // for each parameter, what all calls pass, or nil
	sources        []source    // of the new parameters
}

// A source is an old parameter, or a field of one.
type source struct{ param, field int }

const wholeParam = -1

type paramUses struct {
	whole  bool
	fields []*ir.Value // the extracts
}

func (t *trimmer) surveyCalls(v *ir.Value) {
	for _, arg := range v.Args {
		if arg.Op == ir.OpCall {
			t.signatures[arg.Callee].resultUsed = true
		}
	}
	if v.Op != ir.OpCall {
		return
	}
	s := t.signatures[v.Callee]
	if s.constants == nil {
		s.constants = slices.Clone(v.Args)
	}
	for i, arg := range v.Args {
		if arg != s.constants[i] || !arg.IsConst() {
			s.constants[i] = nil
		}
	}
}

// specialize makes f use its constant parameters, and return nothing if nothing is wanted.
func (t *trimmer) specialize(f *ir.Func) bool {
	s := t.signatures[f]
	dropResult := !s.resultUsed && f.Result.Kind != ir.Void
	if s.fixed || !dropResult && !slices.ContainsFunc(s.constants, func(c *ir.Value) bool { return c != nil }) {
		return false
	}
	for i, c := range s.constants {
		if p := f.Params[i]; c != nil {
			f.Params[i] = f.NewValue(ir.OpParam, p.Type)
			p.ReplaceWith(c)
		}
	}
	if dropResult {
		f.Result, s.changed = f.Module.Void(), true
		f.Walk(func(v *ir.Value) {
			if v.Op == ir.OpReturn {
				v.Args = nil
			}
		})
	}
	f.Resolve()
	return true
}

func (t *trimmer) trim(f *ir.Func) {
	t.uses.reset(f)
	uses := make([]paramUses, len(f.Params))
	for i, p := range f.Params {
		*t.uses.at(p) = &uses[i]
	}
	f.Walk(func(v *ir.Value) {
		for _, arg := range v.Args {
			if u := t.uses.get(arg); u != nil && v.Op == ir.OpExtract && arg.Type.Kind == ir.Struct {
				u.fields = append(u.fields, v)
			} else if u != nil {
				u.whole = true
			}
		}
	})
	s, old := t.signatures[f], f.Params
	f.Params = nil
	for i, p := range old {
		fields := uses[i].distinctFields()
		if uses[i].whole || len(fields) > maxSpreadFields || len(fields) > 0 && len(fields) == len(p.Type.Fields) {
			f.Params, s.sources = append(f.Params, p), append(s.sources, source{i, wholeParam})
			continue
		}
		s.changed = true
		first := len(f.Params)
		for _, field := range fields {
			f.AddParam(partName(p.Name, p.Type, field), p.Type.Part(field))
			s.sources = append(s.sources, source{i, field})
		}
		for _, extract := range uses[i].fields {
			extract.ReplaceWith(f.Params[first+slices.Index(fields, extract.Index())])
		}
	}
	if s.changed {
		f.Rewrite((*ir.Builder).Keep)
	}
}

func (u *paramUses) distinctFields() (fields []int) {
	for _, extract := range u.fields {
		fields = append(fields, extract.Index())
	}
	slices.Sort(fields)
	return slices.Compact(fields)
}

func (t *trimmer) rewriteCall(b *ir.Builder, v *ir.Value) {
	if v.Op == ir.OpCall && t.signatures[v.Callee].changed {
		s, old := t.signatures[v.Callee], v.Args
		v.Type, v.Args = v.Callee.Result, nil
		for _, from := range s.sources {
			arg := old[from.param]
			if from.field != wholeParam {
				arg = PartOf(b, arg, from.field)
			}
			v.Args = append(v.Args, arg)
		}
	}
	b.Keep(v)
}
