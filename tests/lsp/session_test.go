package lsp

import (
	"bytes"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"unicode/utf16"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/slir-lang/slir/frontend/driver"
	"github.com/slir-lang/slir/frontend/lsp"
	"github.com/slir-lang/slir/tests/internal/editor"
)

// A session is a server on a folder of its own.
type session struct {
	*testing.T
	*editor.Editor
	texts map[string]string // as the editor has them, by name
}

type lockedBuffer struct {
	mu sync.Mutex
	bytes.Buffer
}

func (b *lockedBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.Buffer.Write(p)
}

// start writes the files, and serves their folder. The test fails if the server logs a fault.
func start(t *testing.T, files map[string]string) *session {
	root := filepath.Join(t.TempDir(), "my shaders é") // which a URI must escape
	s := &session{T: t, texts: map[string]string{}}
	serverIn, editorOut := io.Pipe()
	editorIn, serverOut := io.Pipe()
	log, ended := &lockedBuffer{}, make(chan error)
	go func() { ended <- lsp.Serve(serverIn, serverOut, log, &driver.Settings{}, "test") }()
	var err error
	s.Editor, err = editor.Connect(editorIn, editorOut, root)
	s.must(err)
	s.must(os.Mkdir(root, 0o777))
	for name, text := range files {
		s.save(name, text)
	}
	t.Cleanup(func() {
		s.must(s.Quit())
		s.must(<-ended)
		serverOut.Close()
		log.mu.Lock()
		defer log.mu.Unlock()
		if strings.Contains(log.String(), "bug in slir") {
			t.Errorf("the server logged:\n%.6000s", log.String())
		}
	})
	return s
}

func (s *session) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s *session) save(name, text string) {
	path := filepath.Join(s.Root, name)
	s.must(os.MkdirAll(filepath.Dir(path), 0o777))
	s.must(os.WriteFile(path, []byte(text), 0o666))
	s.texts[name] = text
}

func (s *session) open(name string) { s.must(s.Open(name, s.texts[name])) }

// replace changes the first occurrence of some text in a buffer.
func (s *session) replace(name, old, text string) {
	s.Helper()
	before, after, ok := strings.Cut(s.texts[name], old)
	if !ok {
		s.Fatalf("%s has no %q", name, old)
	}
	s.texts[name] = before + text + after
	s.must(s.Change(name, &protocol.Range{Start: editor.After(before), End: editor.After(before + old)}, text))
}

// at returns the place of the "|" in the first occurrence of an excerpt.
func (s *session) at(name, excerpt string) protocol.TextDocumentPositionParams {
	s.Helper()
	left, right, _ := strings.Cut(excerpt, "|")
	before, _, ok := strings.Cut(s.texts[name], left+right)
	if !ok {
		s.Fatalf("%s has no %q", name, left+right)
	}
	return s.At(name, before+left)
}

func ask[R, P any](s *session, method string, params P) R {
	s.Helper()
	result, err := editor.Ask[R](s.Editor, method, params)
	s.must(err)
	return result
}

func (s *session) nameOf(uri string) string {
	parsed, err := url.Parse(uri)
	s.must(err)
	name, err := filepath.Rel(s.Root, parsed.Path)
	s.must(err)
	return filepath.ToSlash(name)
}

func offsetIn(text string, p protocol.Position) int {
	lines := strings.SplitAfter(text, "\n")
	before := string(utf16.Decode(utf16.Encode([]rune(lines[p.Line]))[:p.Character]))
	return len(strings.Join(lines[:p.Line], "") + before)
}

// marked returns the line of a range, with that in «».
func (s *session) marked(name string, r protocol.Range) string {
	text := s.texts[name]
	start, end := offsetIn(text, r.Start), offsetIn(text, r.End)
	after, _, _ := strings.Cut(text[end:], "\n")
	before := text[strings.LastIndex(text[:start], "\n")+1 : start]
	return strings.TrimSpace(before + "«" + text[start:end] + "»" + after)
}

// applied returns the files that an edit changes, as they are afterwards.
func (s *session) applied(edit protocol.WorkspaceEdit) map[string]string {
	changed := map[string]string{}
	for uri, edits := range edit.Changes {
		text := s.texts[s.nameOf(uri)]
		for _, e := range slices.Backward(edits) {
			text = text[:offsetIn(text, e.Range.Start)] + e.NewText + text[offsetIn(text, e.Range.End):]
		}
		changed[s.nameOf(uri)] = text
	}
	return changed
}
