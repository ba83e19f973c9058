package lsp

import (
	"context"
	"slices"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/frontend/internal/syntax"
)

func (s *snapshot) signatureHelp(ctx context.Context, params *protocol.TextDocumentPositionParams) (
	*protocol.SignatureHelp, error,
) {
	t := s.text(pathOf(params.TextDocument.URI))
	ts := t.tokens()
	callee, argument := ts.callAround(ts.from(t.offset(params.Position)))
	if callee < 0 || t.lang == frontend.IR {
		return nil, nil
	}
	found, err := s.candidates(ctx, t, ts[callee].start)
	found = slices.DeleteFunc(found, func(f *frontend.Symbol) bool { return f.Name != ts[callee].text })
	slices.SortStableFunc(found, func(a, b *frontend.Symbol) int { return len(a.Params) - len(b.Params) })
	help := &protocol.SignatureHelp{ActiveParameter: new(uint32(argument))}
	for _, f := range found {
		isCallable := f.Declaration != "" && (f.Kind == functionKind || f.Params != nil)
		isRepeat := func(known protocol.SignatureInformation) bool { return known.Label == f.Declaration }
		if !isCallable || slices.ContainsFunc(help.Signatures, isRepeat) {
			continue
		}
		if help.ActiveSignature == nil && argument < len(f.Params) {
			help.ActiveSignature = new(uint32(len(help.Signatures)))
		}
		signature := protocol.SignatureInformation{Label: f.Declaration}
		for _, p := range f.Params {
			signature.Parameters = append(signature.Parameters, protocol.ParameterInformation{Label: p})
		}
		help.Signatures = append(help.Signatures, signature)
	}
	if help.Signatures == nil {
		return nil, err
	}
	return help, nil
}

// callAround returns the name of the innermost call that is open before the token at, or -1, and the
// number of the argument there.
func (ts tokens) callAround(at int) (callee, argument int) {
	for i, first := at-1, ts.statementStart(at); i >= first; i-- {
		switch t := &ts[i]; {
		case t.hash >= 0:
		case t.kind == syntax.Comma:
			argument++
		case t.partner >= 0 && t.partner < i:
			i = t.partner
		case t.kind == syntax.LParen && ts.at(ts.calleeEnd(i)).kind == syntax.Word:
			return ts.calleeEnd(i), argument
		case t.partner > i:
			argument = 0 // those commas were of a list or an index
		}
	}
	return -1, 0
}
