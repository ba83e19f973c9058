package check

import (
	"slices"
	"strconv"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

// registerConformances resolves the values of -conformance among the names of a file.
func (c *checker) registerConformances(f *file) {
	defer c.leave(c.enter(f.scope))
	// Those without a tag come last, and take the tags that are left.
	var untagged [][2]*Type
	for _, option := range c.opts.Conformances {
		concrete, iface, tag, ok := parseConformance(option)
		if !ok {
			c.errorf(0, "-conformance %s: expected TYPE:INTERFACE or TYPE:INTERFACE=ID", option)
			continue
		}
		var t, to *Type
		switch problem := c.attempt(func() { t, to = c.typeExpr(concrete), c.typeExpr(iface) }); {
		case problem != nil:
			c.errorf(0, "-conformance %s: %s", option, problem.Message)
		case t == c.Invalid || to == c.Invalid:
		case !to.IsDynamic():
			c.errorf(0, "-conformance %s: %s is not an interface", option, to)
		case t.IsDynamic() || !c.conforms(t, to):
			c.errorf(0, "-conformance %s: %s is not a type that conforms to %s", option, t, to)
		case tag < 0:
			untagged = append(untagged, [2]*Type{t, to})
		case !c.conformances.register(t, to, uint32(tag)):
			c.errorf(0, "-conformance %s: another type has the ID %d in %s", option, tag, to)
		}
	}
	for _, pair := range untagged {
		for tag := uint32(0); !c.conformances.register(pair[0], pair[1], tag); {
			tag++
		}
	}
}

// register reports false if another type has the tag. A type keeps the first tag that it gets.
func (table *conformanceTable) register(t, iface *Type, tag uint32) bool {
	all := table.tagged[iface]
	if slices.ContainsFunc(all, func(k typed.Conformer) bool { return k.Type == t }) {
		return true
	}
	if slices.ContainsFunc(all, func(k typed.Conformer) bool { return k.Tag == tag }) {
		return false
	}
	table.tagged[iface] = append(all, typed.Conformer{Type: t, Tag: tag})
	return true
}

// Conformers implements typed.Checker. Unless -conformance names any, they are the structs marked export.
func (c *checker) Conformers(t *Type) []typed.Conformer {
	if len(c.conformances.tagged[t]) == 0 && t.Kind == typed.Interface {
		defer c.leave(c.enter(c.decls.prelude.scope))
		for _, each := range c.prog.Types {
			if each.Decl.Mods.Has(syntax.Export) && c.conforms(each, t) {
				c.conformances.register(each, t, uint32(len(c.conformances.tagged[t])))
			}
		}
	}
	return c.conformances.tagged[t]
}

// parseConformance reads "Type:Interface=tag". The tag is -1 if there is none.
func parseConformance(option string) (concrete, iface syntax.Expr, tag int64, ok bool) {
	r := &nameReader{tokens: (&syntax.Scanner{Text: option}).Tokens()}
	concrete, tag = r.name(0), -1
	r.expect(syntax.Colon)
	iface = r.name(0)
	if r.take(syntax.Assign) {
		tag = int64(r.number())
	}
	r.expect(syntax.EOF)
	return concrete, iface, tag, !r.failed
}

// A nameReader reads the names of types, such as "ns.Box<float, 3>", outside any file.
type nameReader struct {
	tokens []syntax.Token
	failed bool
}

func (r *nameReader) name(depth int) syntax.Expr {
	if r.tokens[0].Kind == syntax.Number {
		return &syntax.Literal{Kind: syntax.IntLit, Decimal: true, Int: r.number()}
	}
	if word := r.tokens[0].Text; word == "true" || word == "false" {
		return &syntax.Literal{Kind: syntax.BoolLit, Int: uint64(oneIf(r.expect(syntax.Word) == "true"))}
	}
	var x syntax.Expr = &syntax.Ident{Name: r.expect(syntax.Word)}
	r.failed = r.failed || depth > maxInstanceDepth
	for !r.failed {
		switch {
		case r.take(syntax.Dot) || r.take(syntax.Scope):
			x = &syntax.Member{X: x, Sep: syntax.Dot, Name: r.expect(syntax.Word)}
		case r.take(syntax.Lt):
			args := []syntax.Expr{r.name(depth + 1)}
			for r.take(syntax.Comma) {
				args = append(args, r.name(depth+1))
			}
			r.closeAngle()
			x = &syntax.Instance{X: x, Args: args}
		default:
			return x
		}
	}
	return x
}

// closeAngle takes a '>', which may be the start of a longer operator.
func (r *nameReader) closeAngle() {
	switch next := &r.tokens[0].Kind; *next {
	case syntax.Shr:
		*next = syntax.Gt
	case syntax.Ge:
		*next = syntax.Assign
	case syntax.ShrAssign:
		*next = syntax.Ge
	default:
		r.expect(syntax.Gt)
	}
}

func (r *nameReader) number() uint64 {
	n, err := strconv.ParseUint(r.expect(syntax.Number), 0, 32)
	r.failed = r.failed || err != nil
	return n
}

func (r *nameReader) take(kind syntax.Kind) bool {
	if r.tokens[0].Kind != kind {
		return false
	}
	if kind != syntax.EOF {
		r.tokens = r.tokens[1:]
	}
	return true
}

func (r *nameReader) expect(kind syntax.Kind) string {
	text := r.tokens[0].Text
	r.failed = !r.take(kind) || r.failed
	return text
}
