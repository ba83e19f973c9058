package runner

import (
	"cmp"
	"context"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// A property is a test with parameters. A case is one value for each, laid out as a struct. Cases lie in a
// buffer, from which the entry point takes its own, so that thousands run as the workgroups of one dispatch.
type property struct {
	entry   *ir.Func
	buffer  *ir.Global
	record  *ir.Type // of one case
	stride  int
	domains []domain // of each of a case's numbers

	cases, batch int  // in all, and in one dispatch
	writes       bool // to a resource, so that each case needs fresh ones
}

const (
	// Without [test::cases], a property gets so many invocations, within these bounds on its cases.
	usualInvocations        = 4096
	fewestCases, mostSingly = 32, 100
	// batchBytes bounds the cases of one dispatch.
	batchBytes = 1 << 22
)

func newProperty(entry *ir.Func, used []*ir.Global) (*property, error) {
	m, test := entry.Module, entry.Entry.Test
	p := &property{entry: entry, buffer: addBuffer(m, "test.cases", false)}
	var params []*ir.Global
	var fields []ir.Field
	for _, param := range test.Params {
		g := m.Globals[slices.IndexFunc(m.Globals, func(g *ir.Global) bool { return g.Name == param.Global })]
		if g.Type().Leaves() > maxCompared {
			return nil, failure(m, g.Pos, "a test's parameter can have at most %d numbers", maxCompared)
		}
		params, fields = append(params, g), append(fields, ir.Field{Name: g.Name, Type: g.Type()})
	}
	p.record = layout.Apply(&m.Types, m.Struct("Case", fields), ir.CStyle, ir.RowMajor)
	p.stride = roundUp(max(p.record.Size(), 1))
	for i, param := range test.Params {
		for _, number := range p.view(make([]byte, p.stride)).Part(i).Numbers() {
			d := newDomain(number.Type.Scalar, param.Range)
			d.typ, d.offset = number.Type, p.stride-len(number.Data)
			if d.least > d.greatest {
				return nil, failure(m, params[i].Pos, "no %s lies in this range", bind.TypeName(number.Type))
			}
			p.domains = append(p.domains, d)
		}
	}
	p.plan(used)
	entry.Prepend(func(b *ir.Builder) {
		offset := b.Uint(0)
		if p.batch > 1 {
			offset = b.Op(ir.OpMul, b.Extract(entry.Input(ir.GroupID), 0), b.Uint(p.stride))
		}
		own := b.RawAddr(b.Load(p.buffer.Addr), offset, p.record)
		for i, g := range params {
			b.Store(g.Addr, b.Load(b.FieldAddr(own, i)))
		}
	})
	return p, nil
}

// plan decides the number of cases. They share a dispatch only if none could tell.
func (p *property) plan(used []*ir.Global) {
	entry := p.entry.Entry
	p.writes = slices.ContainsFunc(used, func(g *ir.Global) bool { return g.Handle().Resource.Writable })
	knowsGroup := entry.Test.Groups != [3]int{1, 1, 1} || takesAny(entry, ir.GlobalID, ir.GroupID, ir.NumGroups)
	p.batch = max(min(usualInvocations, batchBytes/p.stride), 1)
	usual := max(min(usualInvocations/volume(entry.GroupSize), p.batch), fewestCases)
	if p.writes || knowsGroup {
		p.batch, usual = 1, min(usual, mostSingly)
	}
	p.cases = cmp.Or(entry.Test.Cases, usual)
}

func (p *property) view(data []byte) bind.Value { return bind.Value{Type: p.record, Data: data} }

// A dispatcher runs cases as workgroups. Its error is fatal.
type dispatcher func(cases []byte, groups [3]int) (outcome, error)

// search tries the cases of a seed. It returns the outcome of the simplest that it can find to fail, or
// else of the last dispatch.
func (p *property) search(ctx context.Context, seed int, dispatch dispatcher) (o outcome, err error) {
	name := fnv.New64a()
	name.Write([]byte(p.entry.Entry.Name))
	random := rand.New(rand.NewPCG(name.Sum64(), uint64(seed)))
	run := func(cases []byte) (outcome, error) {
		groups := p.entry.Entry.Test.Groups
		groups[0] *= len(cases) / p.stride
		return dispatch(cases, groups)
	}
	for done := 0; done < p.cases; done += p.batch {
		cases := make([]byte, min(p.batch, p.cases-done)*p.stride)
		for i := range len(cases) / p.stride {
			drawCase(random, done+i, p.domains, cases[i*p.stride:])
		}
		o, err = run(cases)
		if err != nil {
			return o, err
		} else if len(o.failures) > 0 {
			s := &shrinker{property: p, ctx: ctx, run: run, cases: cases, outcome: o}
			return s.shrink()
		}
	}
	return o, nil
}

// call spells a case as a statement that can be pasted into a test.
func (p *property) call(data []byte) string {
	return p.entry.Entry.Name + "(" + spellParts(p.view(data)) + ")"
}

func spellParts(v bind.Value) string {
	parts := make([]string, v.Len())
	for i := range parts {
		parts[i] = spell(v.Part(i))
	}
	return strings.Join(parts, ", ")
}

func spell(v bind.Value) string {
	switch v.Type.Kind {
	case ir.Number:
		return spellNumber(v)
	case ir.Vector, ir.Matrix:
		return bind.TypeName(v.Type) + "(" + spellParts(v) + ")"
	}
	return "{" + spellParts(v) + "}"
}

func spellNumber(v bind.Value) string {
	s, x, text := v.Type.Scalar, v.Float(), v.String()
	switch {
	case s.IsFloat() && (math.IsNaN(x) || math.IsInf(x, 0)):
		return fmt.Sprintf("asfloat(%#x /* %s */)", ir.F32.FromFloat(x), text)
	case s.IsFloat() && !strings.ContainsAny(text, ".e"):
		text += ".0"
	}
	return text + [...]string{ir.I64: "ll", ir.U32: "u", ir.U64: "ull", ir.F64: "l"}[s]
}
