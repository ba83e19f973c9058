package parse

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// assembly deals with code in a target's own language. The IR has no place for it, but in a
// __target_switch the default can stand in. Only its keyword is kept, for the checker to refuse.
func (p *parser) assembly(keyword syntax.Token) syntax.Expr {
	if p.asm != nil {
		*p.asm = append(*p.asm, keyword)
	}
	return &syntax.Ident{ExprAt: exprAt(keyword), Name: keyword.Text}
}

// targetSwitch reads __target_switch. If a case holds assembly, only the default is kept.
func (p *parser) targetSwitch() syntax.Stmt {
	s := &syntax.TargetSwitch{StmtAt: stmtAt(p.Next())}
	var asm []syntax.Token
	outer := p.asm
	defer func() { p.asm = outer }()
	p.asm = &asm
	s.Body = p.block()
	p.asm = outer
	if asm == nil {
		return s
	}
	isCase := func(s syntax.Stmt) bool { _, ok := s.(*syntax.Case); return ok }
	stmts := s.Body.Stmts
	label := slices.IndexFunc(stmts, func(s syntax.Stmt) bool { return isCase(s) && s.(*syntax.Case).Value == nil })
	if label < 0 {
		return &syntax.ExprStmt{StmtAt: s.StmtAt, X: p.assembly(asm[0])}
	}
	first, end := label, len(stmts)
	for first < end && isCase(stmts[first]) {
		first++
	}
	limit := s.Body.End
	if n := slices.IndexFunc(stmts[first:], isCase); n >= 0 {
		end, limit = first+n, stmts[first+n].Pos()
	}
	within := func(pos diag.Pos) bool { return stmts[label].Pos() <= pos && pos <= limit }
	if i := slices.IndexFunc(asm, func(t syntax.Token) bool { return within(t.Pos) }); i >= 0 {
		p.assembly(asm[i])
	}
	s.Body.Stmts = append([]syntax.Stmt{stmts[label]}, stmts[first:end]...)
	return s
}
