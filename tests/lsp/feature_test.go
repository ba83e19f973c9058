package lsp

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	protocol "github.com/tliron/glsp/protocol_3_16"
	"golang.org/x/tools/txtar"

	"github.com/slir-lang/slir/tests/internal/editor"
)

// TestFeatures plays the "session" of each archive on its other files. A line that starts with "> " is a
// step of the table below, and the lines under it are what that must give. SLIR_UPDATE=1 rewrites those.
func TestFeatures(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.txtar")
	if len(paths) == 0 {
		t.Fatal("there is no archive")
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txtar"), func(t *testing.T) {
			t.Parallel()
			archive, err := txtar.ParseFile(path)
			if err != nil {
				t.Fatal(err)
			}
			files, script := map[string]string{}, &archive.Files[len(archive.Files)-1]
			for _, f := range archive.Files[:len(archive.Files)-1] {
				files[f.Name] = string(f.Data)
			}
			got := start(t, files).play(string(script.Data))
			if os.Getenv("SLIR_UPDATE") != "" {
				script.Data = []byte(got)
				os.WriteFile(path, txtar.Format(archive), 0o666)
			}
			if diff := cmp.Diff(string(script.Data), got); diff != "" {
				t.Errorf("-want +got:\n%s", diff)
			}
		})
	}
}

func (s *session) play(script string) string {
	var out strings.Builder
	file := ""
	for line := range strings.Lines(script) {
		step, isStep := strings.CutPrefix(strings.TrimSuffix(line, "\n"), "> ")
		if !isStep {
			continue
		}
		verb, argument, _ := strings.Cut(strings.ReplaceAll(step, `\n`, "\n"), " ")
		if verb == "open" || verb == "in" {
			file = argument
		}
		out.WriteString(line)
		for _, result := range steps[verb](s, file, argument) {
			out.WriteString(strings.ReplaceAll(result, s.Root+"/", "") + "\n")
		}
	}
	return out.String()
}

// In the argument of a step, "|" is the cursor, and " => " comes before a new text.
var steps = map[string]func(s *session, file, argument string) []string{
	"open": func(s *session, file, _ string) []string { s.open(file); return nil },
	"in":   func(*session, string, string) []string { return nil },
	"edit": func(s *session, file, argument string) []string {
		old, text, _ := strings.Cut(argument, " => ")
		s.replace(file, old, text)
		return nil
	},
	"diagnostics": (*session).diagnostics,
	"hover":       (*session).hover,
	"definition":  (*session).definition,
	"references":  (*session).references,
	"rename":      (*session).rename,
	"complete":    (*session).complete,
	"signature":   (*session).signature,
	"fix":         (*session).fix,
	"outline":     (*session).outline,
	"symbols":     (*session).symbols,
	"colors":      (*session).colors,
	"lenses":      (*session).lenses,
}

// diagnostics waits for so many, if a number is given, as those of an edit in another file come later.
func (s *session) diagnostics(file, count string) (lines []string) {
	isReady := func(ds []protocol.Diagnostic) bool { return count == "" || count == fmt.Sprint(len(ds)) }
	found, err := s.Await(file, isReady)
	s.must(err)
	for _, d := range found {
		severity := [...]string{1: "error", 2: "warning"}[*d.Severity]
		lines = append(lines, severity+": "+d.Message, "  "+s.marked(file, d.Range))
		for _, related := range d.RelatedInformation {
			lines = append(lines, "  note: "+related.Message, "    "+s.shown(related.Location))
		}
	}
	return lines
}

func (s *session) shown(l protocol.Location) string {
	return s.nameOf(l.URI) + ": " + s.marked(s.nameOf(l.URI), l.Range)
}

type hover struct{ Contents protocol.MarkupContent }

func (s *session) hover(file, excerpt string) []string {
	lines := strings.Split(ask[hover](s, "textDocument/hover", s.at(file, excerpt)).Contents.Value, "\n")
	return slices.DeleteFunc(lines, func(line string) bool { return line == "" || strings.HasPrefix(line, "```") })
}

func (s *session) definition(file, excerpt string) (lines []string) {
	for _, l := range ask[[]protocol.Location](s, "textDocument/definition", s.at(file, excerpt)) {
		lines = append(lines, s.shown(l))
	}
	return lines
}

func (s *session) references(file, excerpt string) (lines []string) {
	params := protocol.ReferenceParams{TextDocumentPositionParams: s.at(file, excerpt)}
	for _, l := range ask[[]protocol.Location](s, "textDocument/references", params) {
		lines = append(lines, s.shown(l))
	}
	return lines
}

// rename shows the lines that would change.
func (s *session) rename(file, argument string) (lines []string) {
	excerpt, name, _ := strings.Cut(argument, " => ")
	params := protocol.RenameParams{TextDocumentPositionParams: s.at(file, excerpt), NewName: name}
	edit, err := editor.Ask[protocol.WorkspaceEdit](s.Editor, "textDocument/rename", params)
	if err != nil {
		_, message, _ := strings.Cut(err.Error(), "message: ")
		return []string{"refused: " + message}
	}
	return s.changedLines(edit)
}

func (s *session) changedLines(edit protocol.WorkspaceEdit) (lines []string) {
	changed := s.applied(edit)
	for _, name := range slices.Sorted(maps.Keys(changed)) {
		old := strings.Split(s.texts[name], "\n")
		for i, line := range strings.Split(changed[name], "\n") {
			if line != old[i] {
				lines = append(lines, name+": "+strings.TrimSpace(line))
			}
		}
	}
	return lines
}

// complete shows the first few candidates.
func (s *session) complete(file, excerpt string) (lines []string) {
	type list struct {
		Items []struct{ Label, Detail string }
	}
	items := ask[list](s, "textDocument/completion", s.at(file, excerpt)).Items
	for _, item := range items[:min(len(items), 6)] {
		lines = append(lines, strings.TrimSpace(item.Label+"  "+item.Detail))
	}
	return lines
}

func (s *session) signature(file, excerpt string) []string {
	type help struct {
		Signatures []struct {
			Label      string
			Parameters []struct{ Label string }
		}
		ActiveSignature, ActiveParameter int
	}
	h := ask[help](s, "textDocument/signatureHelp", s.at(file, excerpt))
	if h.Signatures == nil {
		return nil
	}
	active := h.Signatures[h.ActiveSignature]
	return []string{active.Label, "at " + active.Parameters[h.ActiveParameter].Label}
}

func (s *session) fix(file, excerpt string) (lines []string) {
	at := s.at(file, excerpt)
	params := protocol.CodeActionParams{TextDocument: at.TextDocument}
	params.Range = protocol.Range{Start: at.Position, End: at.Position}
	for _, action := range ask[[]protocol.CodeAction](s, "textDocument/codeAction", params) {
		lines = append(append(lines, action.Title), s.changedLines(*action.Edit)...)
	}
	return lines
}

func (s *session) outline(file, _ string) (lines []string) {
	var add func(symbols []protocol.DocumentSymbol, indent string)
	add = func(symbols []protocol.DocumentSymbol, indent string) {
		for _, d := range symbols {
			first, last := d.Range.Start.Line+1, d.Range.End.Line+1
			lines = append(lines, fmt.Sprintf("%s%s, lines %d-%d", indent, d.Name, first, last))
			add(d.Children, indent+"  ")
		}
	}
	add(ask[[]protocol.DocumentSymbol](s, "textDocument/documentSymbol", s.at(file, "")), "")
	return lines
}

func (s *session) symbols(_, query string) (lines []string) {
	params := protocol.WorkspaceSymbolParams{Query: query}
	for _, symbol := range ask[[]protocol.SymbolInformation](s, "workspace/symbol", params) {
		lines = append(lines, s.shown(symbol.Location))
	}
	return lines
}

// A color is a semantic token.
type color struct {
	protocol.Range
	kind          string
	isDeclaration bool
}

func (s *session) colorsOf(file string) (colors []color) {
	kinds := s.Capabilities.SemanticTokensProvider.(protocol.SemanticTokensOptions).Legend.TokenTypes
	var at protocol.Position
	data := ask[protocol.SemanticTokens](s, "textDocument/semanticTokens/full", s.at(file, "")).Data
	for token := range slices.Chunk(data, 5) {
		if token[0] > 0 {
			at = protocol.Position{Line: at.Line + token[0]}
		}
		at.Character += token[1]
		end := protocol.Position{Line: at.Line, Character: at.Character + token[2]}
		colors = append(colors, color{protocol.Range{Start: at, End: end}, kinds[token[3]], token[4]&1 != 0})
	}
	return colors
}

func (s *session) textIn(file string, r protocol.Range) string {
	return s.texts[file][offsetIn(s.texts[file], r.Start):offsetIn(s.texts[file], r.End)]
}

// colors shows the tokens on the line of an excerpt.
func (s *session) colors(file, excerpt string) []string {
	var words []string
	for _, c := range s.colorsOf(file) {
		if c.Start.Line == s.at(file, excerpt).Position.Line {
			words = append(words, c.kind+"«"+s.textIn(file, c.Range)+"»")
		}
	}
	return []string{strings.Join(words, " ")}
}

// lenses shows each, and what those do that the server runs.
func (s *session) lenses(file, _ string) (lines []string) {
	type verdict struct {
		Passed bool
		Output string
	}
	for _, lens := range ask[[]protocol.CodeLens](s, "textDocument/codeLens", s.at(file, "")) {
		arguments, _ := json.Marshal(lens.Command.Arguments)
		lines = append(lines, fmt.Sprintf("%s: %s %s", lens.Command.Title, lens.Command.Command, arguments))
		if slices.Contains(s.Capabilities.ExecuteCommandProvider.Commands, lens.Command.Command) {
			v := ask[verdict](s, "workspace/executeCommand", lens.Command)
			first, _, _ := strings.Cut(v.Output, "\n")
			lines = append(lines, strings.TrimRight(fmt.Sprintf("  passed: %t %s", v.Passed, first), " "))
		}
	}
	return lines
}
