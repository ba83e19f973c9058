package bwsl

import (
	"slices"
	"strings"
	"unicode"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// entryPoints adds an entry point for each selected stage.
func (t *translator) entryPoints() {
	for _, st := range t.stages {
		if len(t.Entries) == 0 || slices.ContainsFunc(t.Entries, st.matches) {
			t.file.Decls = append(t.file.Decls, st.entryPoint())
		}
	}
	for _, s := range t.Entries {
		if t.Diags.HasErrors() || slices.ContainsFunc(t.stages, func(st *stage) bool { return st.matches(s) }) {
			continue
		}
		switch {
		case s.Pass == "":
			t.errorf(0, "%s has no %s stage", t.file.Name, s.Stage)
		case slices.ContainsFunc(t.stages, func(st *stage) bool { return st.matches(Selection{Pass: s.Pass}) }):
			t.errorf(0, "the pass %q has no %s stage", s.Pass, s.Stage)
		default:
			t.errorf(0, "%s has no pass %q%s", t.file.Name, s.Pass, diag.Suggest(s.Pass, func(yield func(string) bool) {
				for _, st := range t.stages {
					yield(st.owner.name.Text)
				}
			}))
		}
	}
}

// matches takes the pass's name, alone or after its pipeline's, or the entry point's.
func (st *stage) matches(s Selection) bool {
	pass := st.owner.name.Text
	switch s.Pass {
	case "", pass, st.owner.pipeline.name.Text + "." + pass, st.name:
		return s.Stage == "" || s.Stage == st.kind.String()
	}
	return false
}

// entryPoint returns the function that fills the inputs, runs the body and hands over the outputs.
func (st *stage) entryPoint() *syntax.FuncDecl {
	at := st.body.At
	f := &syntax.FuncDecl{DeclHead: head(word(at, st.name)), Result: ident(at, "void"), Body: block(at)}
	f.Attrs = append(f.Attrs, attribute(at, "shader", stringLiteral(at, st.kind.String())))
	if st.kind == compute {
		f.Attrs = append(f.Attrs, attribute(at, "numthreads", st.size...))
	}
	var outputs []syntax.Stmt
	for _, p := range st.ports {
		n := word(p.variable.At, p.variable.Name)
		param := varDecl(n, p.interpolation, typeOf(p.use(n.Pos)), nil)
		param.Semantics = []*syntax.Semantic{{At: n.Pos, Name: p.semantic}}
		if p.location >= 0 {
			param.Attrs = append(param.Attrs, attribute(n.Pos, "vk::location", intLiteral(n.Pos, p.location)))
		} else if !strings.HasPrefix(p.semantic, "SV_") { // only Vulkan has it
			param.Attrs = append(param.Attrs, attribute(n.Pos, "vk::builtin", stringLiteral(n.Pos, p.semantic)))
		}
		f.Params = append(f.Params, param)
		if p.output {
			param.Mods |= syntax.Out
			outputs = append(outputs, assign(ident(n.Pos, n.Text), p.use(n.Pos)))
		} else {
			f.Body.Stmts = append(f.Body.Stmts, assign(p.use(n.Pos), ident(n.Pos, n.Text)))
		}
	}
	f.Body.Stmts = append(append(f.Body.Stmts, evaluateStmt(call(resolved(at, st.body)))), outputs...)
	return f
}

// identifier turns the title of a pass into a name.
func identifier(title string) string {
	name := strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			return '_'
		}
		return r
	}, title)
	if name == "" || unicode.IsDigit(rune(name[0])) {
		return "_" + name
	}
	return name
}
