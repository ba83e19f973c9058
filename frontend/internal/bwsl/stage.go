package bwsl

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

const maxGroupSize = 1024

// A stage is one stage of one pass.
type stage struct {
	kind      stageKind
	name      string
	owner     *passInstance
	pass      *passInstance // whose use lists apply: not the owner if the stage is borrowed
	previous  *stage        // the vertex stage before a fragment stage; may be nil
	failed    bool          // an error has been reported, so it may lack varyings
	namespace *syntax.NamespaceDecl
	body      *syntax.FuncDecl
	size      []syntax.Expr // of a workgroup
	ports     []*port
	byName    map[string]*port // the same ports, by the names of their variables
	varyings  int              // how many it has assigned so far
	shared    nameSet          // the names of its shared memory
}

// A port is an input or an output. Code uses a static variable, which the entry point fills or empties.
type port struct {
	variable      *syntax.VarDecl
	output        bool
	semantic      string
	location      int // or -1 for a built-in
	interpolation syntax.Modifiers
}

// fault returns an error that waits for the checker, which skips a copy that no stage calls.
func fault(at diag.Pos, format string, args ...any) syntax.Expr {
	return &syntax.Fault{ExprAt: syntax.ExprAt{At: at}, Message: fmt.Sprintf(format, args...)}
}

// wrongStage returns a fault if what needs another stage than this, and else nil.
func (e *env) wrongStage(at diag.Pos, what string, only stageKind) syntax.Expr {
	if only == noStage || e.stage.kind == noStage || e.stage.kind == only {
		return nil
	}
	return fault(at, "%s is only for a %s stage, but this runs in a %s stage", what, only, e.stage.kind)
}

func (e *env) translateStage(inst *passInstance, b *stageBlock, s *scope, previous *stage) *stage {
	st := &stage{kind: b.kind, owner: inst, pass: s.pass, previous: previous, name: identifier(inst.name.Text)}
	if b.kind != compute {
		st.name += "_" + b.kind.String()
	}
	st.name = e.topLevel(st.name)
	st.namespace = e.namespace(nil, st.name)
	st.body = &syntax.FuncDecl{DeclHead: head(word(b.at, b.kind.String())), Result: ident(b.at, "void")}
	add(st.namespace, st.body)
	e.stages = append(e.stages, st)

	inner := &env{e.translator, s.child(), st, &frame{isStage: true}}
	switch b.kind {
	case vertex:
		st.port("output", word(b.at, "position"), ident(b.at, "float4"), "SV_Position", -1)
	case fragment:
		for _, c := range inst.targets {
			st.port("output", c.name, c.typ.expr(c.name.Pos), "SV_Target"+strconv.Itoa(c.location), c.location)
		}
	case compute:
		st.size = inner.groupSize(b.size)
	}
	inner.pointed = b.pointed
	st.body.Body = inner.block(b.body)
	inner.finishPointers(st.body.Body)
	return st
}

func (e *env) groupSize(numbers []syntax.Expr) (size []syntax.Expr) {
	product := 1
	for _, x := range numbers {
		n, ok := e.integer(x, "a workgroup size")
		if ok && !isLiteral(x) {
			e.errorf(x.Pos(), "a workgroup size must be a literal")
		} else if ok && (n < 1 || n > maxGroupSize/product) {
			e.errorf(x.Pos(), "a workgroup's sizes are positive, and their product is at most %d", maxGroupSize)
			ok = false
		}
		if !ok {
			n = 1
		}
		size, product = append(size, intLiteral(x.Pos(), n)), product*n
	}
	return size
}

// port returns the port namespace.n, and adds it if it is new.
func (st *stage) port(namespace string, n name, typ syntax.Expr, semantic string, location int) *port {
	n.Text = namespace + "_" + n.Text
	if p := st.byName[n.Text]; p != nil {
		return p
	}
	p := &port{output: namespace == "output", semantic: semantic, location: location}
	p.variable = varDecl(n, syntax.Static, typ, nil)
	p.variable.Init = compose(typeOf(resolved(n.Pos, p.variable)))
	if st.byName == nil {
		st.byName = map[string]*port{}
	}
	st.byName[n.Text], st.ports = p, append(st.ports, p)
	add(st.namespace, p.variable)
	return p
}

func (p *port) use(at diag.Pos) syntax.Expr { return resolved(at, p.variable) }

type builtin struct {
	name, typ, semantic string
	stage               stageKind
}

var builtinInputs = [...]builtin{
	{"vertex_id", "uint", "SV_VulkanVertexID", vertex}, {"instance_id", "uint", "SV_VulkanInstanceID", vertex},
	{"position", "float4", "SV_Position", fragment},
	{"global_id", "uint3", "SV_DispatchThreadID", compute}, {"local_id", "uint3", "SV_GroupThreadID", compute},
	{"workgroup_id", "uint3", "SV_GroupID", compute}, {"num_workgroups", "uint3", "NumWorkgroups", compute},
	{"local_index", "uint", "SV_GroupIndex", compute},
}

func builtinInput(name string) *builtin {
	if i := slices.IndexFunc(builtinInputs[:], func(b builtin) bool { return b.name == name }); i >= 0 {
		return &builtinInputs[i]
	}
	return nil
}

func (e *env) input(x *syntax.Member) syntax.Expr {
	st, n := e.stage, word(x.At, x.Name)
	if v := st.previous.varying(x.Name); v != nil {
		p := st.port("input", n, typeOf(v.use(x.At)), v.semantic, v.location)
		p.interpolation = v.interpolation
		return p.use(x.At)
	}
	if b := builtinInput(x.Name); b != nil {
		if wrong := e.wrongStage(x.At, "input."+x.Name, b.stage); wrong != nil {
			return wrong
		}
		return st.port("input", n, ident(x.At, b.typ), b.semantic, -1).use(x.At)
	}
	switch {
	case st.previous != nil && st.previous.failed:
		return &syntax.BadExpr{ExprAt: x.ExprAt}
	case st.kind == fragment:
		return e.missingVarying(n)
	case st.kind == vertex && e.entry(attributes, x.Name) != nil:
		return fault(x.At, "unknown input %q; did you mean attributes.%[1]s?", x.Name)
	}
	return fault(x.At, "unknown input %q%s", x.Name, diag.Suggest(x.Name, func(yield func(string) bool) {
		for _, b := range builtinInputs {
			yield(b.name)
		}
	}))
}

// missingVarying reads as zero. Only a warning fits, as bwslc lets it pass.
func (e *env) missingVarying(n name) syntax.Expr {
	hint := e.stage.previous.suggestOutput(n.Text)
	if hint != "" || !e.isStage {
		return fault(n.Pos, "the vertex stage assigns no varying %s%s", n, hint)
	}
	e.Diags.Warnf(n.Pos, "missing-varying", "the vertex stage assigns no varying %s, so it reads as zero", n)
	if a := e.entry(attributes, n.Text); a != nil {
		return compose(a.typ.expr(n.Pos))
	}
	return compose(ident(n.Pos, "float4"))
}

// varying returns a varying of a vertex stage, which may be nil, or nil.
func (st *stage) varying(name string) *port {
	if st == nil || st.kind != vertex || name == "position" {
		return nil
	}
	return st.byName["output_"+name]
}

func (st *stage) suggestOutput(name string) string {
	return diag.Suggest(name, func(yield func(string) bool) {
		for i := 0; st != nil && i < len(st.ports); i++ {
			if p := st.ports[i]; p.output {
				yield(p.variable.Name[len("output_"):])
			}
		}
	})
}

func (e *env) attribute(x *syntax.Member) syntax.Expr {
	if wrong := e.wrongStage(x.At, "attributes."+x.Name, vertex); wrong != nil {
		return wrong
	}
	a, wrong := e.usedEntry(attributes, x)
	if a == nil {
		return wrong
	}
	semantic := "ATTRIBUTE" + strconv.Itoa(a.location)
	return e.stage.port("attribute", a.name, a.typ.expr(x.At), semantic, a.location).use(x.At)
}

// output translates output.name. Whole is set if it is assigned, which defines a varying.
func (e *env) output(x *syntax.Member, whole bool) syntax.Expr {
	st, n := e.stage, word(x.At, x.Name)
	switch p := st.byName["output_"+x.Name]; {
	case p != nil:
		return p.use(x.At)
	case st.kind == vertex && whole && e.isStage:
		location := st.varyings
		st.varyings++
		semantic := "TEXCOORD" + strconv.Itoa(location)
		return st.port("output", n, &syntax.VaryingType{ExprAt: x.ExprAt}, semantic, location).use(x.At)
	case st.failed:
		return &syntax.BadExpr{ExprAt: x.ExprAt}
	case st.kind == vertex:
		return fault(x.At, "the stage must first assign all of output.%s, which gives it its type%s",
			x.Name, st.suggestOutput(x.Name))
	case st.kind != fragment:
		return fault(x.At, "only vertex and fragment stages have outputs")
	case x.Name == "depth":
		return st.port("output", n, ident(x.At, "float"), "SV_Depth", -1).use(x.At)
	case x.Name == "color" && st.owner.source.outputs == nil:
		return st.port("output", n, ident(x.At, "float4"), "SV_Target0", 0).use(x.At)
	}
	return fault(x.At, "the output %q is not declared in the pass's outputs%s", x.Name, st.suggestOutput(x.Name))
}

// decorated translates an assignment to a varying that sets its interpolation.
func (e *env) decorated(s *decorated) syntax.Stmt {
	out := e.stmt(s.stmt)
	var p *port
	if stmt, ok := s.stmt.(*syntax.ExprStmt); ok {
		if a, ok := stmt.X.(*syntax.Assignment); ok {
			for x := a.X; x != nil && p == nil; x = baseOf(x) {
				if m, ok := x.(*syntax.Member); ok && e.namespaceOf(m) == "output" {
					p = e.stage.varying(m.Name)
				}
			}
		}
	}
	switch {
	case p == nil || !e.isStage:
		e.errorf(s.At, "this decorator belongs before a vertex stage's assignment to a varying")
	case p.interpolation != 0 && p.interpolation != s.interpolation:
		e.errorf(s.At, "an earlier assignment gives this varying another interpolation")
	default:
		p.interpolation = s.interpolation
		if s.interpolation == syntax.NoPerspective {
			p.variable.Type.(*syntax.VaryingType).Interpolated = s.At
		}
	}
	return out
}
