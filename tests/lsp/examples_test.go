package lsp

import (
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/tests/internal/editor"
)

// examples returns the shaders of the manual, by name. SLIR_LSP_FOLDER names another folder to take.
func examples(t *testing.T) map[string]string {
	folder := os.DirFS("../../docs/examples")
	if other := os.Getenv("SLIR_LSP_FOLDER"); other != "" {
		folder = os.DirFS(other)
	}
	files := map[string]string{}
	fs.WalkDir(folder, ".", func(name string, _ fs.DirEntry, _ error) error {
		if slices.Contains([]string{".slang", ".hlsl", ".hlsli", ".bwsl", ".slir"}, filepath.Ext(name)) {
			text, _ := fs.ReadFile(folder, name)
			files[name] = string(text)
		}
		return nil
	})
	if len(files) == 0 {
		t.Fatal("there is no example")
	}
	return files
}

// irOf returns the IR of a file before any pass, or "" if the front end refuses it.
func irOf(files map[string]string, name string) string {
	fsys := fstest.MapFS{}
	for name, text := range files {
		fsys[name] = &fstest.MapFile{Data: []byte(text)}
	}
	opts := &slir.Options{Target: slir.IR, Passes: []string{}, Uninitialized: "warning"}
	opts.FS, opts.CheckAll = fsys, true
	out, err := slir.Compile(opts, slir.Source{Name: name})
	if err != nil {
		return ""
	}
	return string(out.Code)
}

var (
	irName = regexp.MustCompile(`[%@$^]([\w.]+|"[^"]*")`)
	serial = regexp.MustCompile(`([._]\d+)+("?)$`)
)

// renumbered returns IR text without a suffix in its names. The printer tells namesakes apart as %x and %x.1,
// so a rename also changes the numbers of others. Here each name has that of its first appearance.
func renumbered(text, suffix string) string {
	var out strings.Builder
	numbers, count := map[string]int{}, 0
	for declaration := range strings.SplitAfterSeq(text, "\n}\n") {
		maps.DeleteFunc(numbers, func(name string, _ int) bool { return name[0] == '%' || name[0] == '^' })
		out.WriteString(irName.ReplaceAllStringFunc(declaration, func(name string) string {
			if numbers[name] == 0 {
				count++
				numbers[name] = count
			}
			bare := serial.ReplaceAllString(strings.ReplaceAll(name, suffix, ""), "$2")
			return bare + "#" + strconv.Itoa(numbers[name])
		}))
	}
	return strings.ReplaceAll(out.String(), suffix, "")
}

func TestRenamingLeavesTheIRAlone(t *testing.T) {
	t.Parallel()
	const suffix = "Renamed9"
	files := examples(t)
	s := start(t, files)
	before := map[string]string{}
	for name := range files {
		before[name] = renumbered(irOf(files, name), suffix)
	}
	renamed := 0
	for _, name := range slices.Sorted(maps.Keys(files)) {
		for _, c := range s.colorsOf(name) {
			if !c.isDeclaration {
				continue
			}
			old := s.textIn(name, c.Range)
			params := protocol.RenameParams{NewName: old + suffix}
			params.TextDocument, params.Position = s.Document(name), c.Start
			edit, err := editor.Ask[protocol.WorkspaceEdit](s.Editor, "textDocument/rename", params)
			if err != nil {
				t.Errorf("%s: %s: %v", name, s.marked(name, c.Range), err)
				continue
			}
			changed, after := s.applied(edit), maps.Clone(files)
			maps.Copy(after, changed)
			if !strings.Contains(changed[name], old+suffix) {
				t.Errorf("%s: %s has kept its name", name, s.marked(name, c.Range))
			}
			for other, want := range before {
				if !mayReach(files, other, changed) {
					continue
				}
				if renumbered(irOf(after, other), suffix) != want {
					t.Errorf("%s: renaming %s changes the IR of %s", name, s.marked(name, c.Range), other)
				}
			}
			renamed++
		}
	}
	t.Logf("%d symbols", renamed)
	if renamed < 10*len(files)/2 {
		t.Errorf("only %d symbols were found in %d files", renamed, len(files))
	}
}

// mayReach reports whether a file has changed, or may bring in one that has.
func mayReach(files map[string]string, name string, changed map[string]string) bool {
	namesOthers := strings.Contains(files[name], "include") || strings.Contains(files[name], "import")
	for other := range changed {
		isHeader := strings.Contains(files[name], strings.TrimSuffix(filepath.Base(other), ".slang"))
		isNested := filepath.Dir(name) == filepath.Dir(other) && filepath.Dir(name) != "."
		if other == name || namesOthers && (isHeader || isNested) {
			return true
		}
	}
	return false
}

// typed lists the examples that the next tests type and damage: one in each language.
var typed = []string{"light.slang", "scan.hlsli", "squares.bwsl", "sum.slir"}

func startTyping(t *testing.T, name string) (s *session, whole string) {
	t.Parallel()
	files := examples(t)
	files["sum.slir"] = "slir 1\nglobal private @n: u32\n" +
		"func @f(%x: u32) -> u32 {\n  %y: u32 = add %x, 1u\n  return %y\n}\n"
	s = start(t, files)
	s.open(name)
	return s, files[name]
}

// poke asks what an editor does after a keystroke, and returns the number of completions.
func (s *session) poke(name, before string) int {
	type list struct{ Items []struct{} }
	at := s.At(name, before)
	ask[hover](s, "textDocument/hover", at)
	return len(ask[list](s, "textDocument/completion", at).Items)
}

func TestEveryPrefixGetsAnswers(t *testing.T) {
	for _, name := range typed {
		t.Run(name, func(t *testing.T) {
			s, whole := startTyping(t, name)
			completed := 0
			for end := range whole {
				s.must(s.Change(name, nil, whole[:end]))
				completed += min(s.poke(name, whole[:end]), 1)
			}
			if completed < len(whole)/4 {
				t.Errorf("only %d of %d prefixes have completions", completed, len(whole))
			}
		})
	}
}

func TestRandomEditsGetAnswers(t *testing.T) {
	edits, err := strconv.Atoi(os.Getenv("SLIR_LSP_EDITS"))
	if err != nil {
		edits = 50
	}
	scraps := strings.Split(`.|::|(|)|{|}|[|]|<|>|;|,|"|/*|//|😀|é|`+"\n|\n#if 0\n|\n#endif\n|\n#define A(x) x\n|"+
		`struct |enum |interface |template |for (|import |extension |namespace |= |%|@`, "|")
	for _, name := range typed {
		t.Run(name, func(t *testing.T) {
			s, whole := startTyping(t, name)
			random := rand.New(rand.NewPCG(1, 2))
			for i := range edits {
				text := []rune(s.texts[name])
				from := random.IntN(len(text) + 1)
				to, scrap := min(from+random.IntN(8), len(text)), scraps[random.IntN(len(scraps))]
				if random.IntN(3) == 0 {
					start := random.IntN(len(whole))
					scrap = strings.ToValidUTF8(whole[start:min(start+random.IntN(40), len(whole))], "")
				}
				before := string(text[:from])
				s.texts[name] = before + scrap + string(text[to:])
				old := protocol.Range{Start: editor.After(before), End: editor.After(string(text[:to]))}
				s.must(s.Change(name, &old, scrap))
				s.poke(name, before+scrap)
				ask[struct{}](s, "textDocument/signatureHelp", s.At(name, before+scrap))
				s.outline(name, "")
				for _, c := range s.colorsOf(name) {
					s.textIn(name, c.Range) // which panics if the server's text has drifted from this one
				}
				s.diagnostics(name, "")
				if i%5 == 4 {
					s.texts[name] = whole
					s.must(s.Change(name, nil, whole))
				}
			}
		})
	}
}
