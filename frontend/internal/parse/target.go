package parse

import "github.com/slir-lang/slir/frontend/internal/syntax"

// isForeign reports whether a word brings code that only slangc can compile.
func isForeign(word string) bool {
	switch word {
	case "__intrinsic_asm", "__sampledType", "__imageType", "__sampledImageType", "__convertTexel", "__truncate",
		"__rayPayloadFromLocation", "__rayAttributeFromLocation", "__rayCallableFromLocation":
		return true
	}
	return false
}

// targetSwitch reads __target_switch or __stage_switch.
func (p *parser) targetSwitch() syntax.Stmt {
	keyword := p.Next()
	s := &syntax.TargetSwitch{StmtAt: stmtAt(keyword), ByStage: keyword.Text == "__stage_switch"}
	open := p.Index
	s.Body = p.block()
	labels, depth := 0, 0
	for _, t := range p.Tokens[open:p.Index] {
		switch {
		case t.Kind == syntax.LBrace:
			depth++
		case t.Kind == syntax.RBrace:
			depth--
		case depth == 1 && (t.Text == "case" || t.Text == "default"):
			labels++
		case isForeign(t.Text):
			s.Foreign = append(s.Foreign, labels-1)
		}
	}
	return s
}
