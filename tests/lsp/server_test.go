package lsp

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/sourcegraph/jsonrpc2"
	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/slir-lang/slir/tests/internal/editor"
)

func (s *session) expect(got []string, want string) {
	s.Helper()
	if text := strings.Join(got, "\n"); !strings.Contains(text, want) {
		s.Errorf("got %q, want %q in it", text, want)
	}
}

func codeOf(err error) int64 {
	if refusal, ok := errors.AsType[*jsonrpc2.Error](err); ok {
		return refusal.Code
	}
	return 0
}

func TestWrongRequestsAreRefused(t *testing.T) {
	s := start(t, map[string]string{"a.hlsl": "float x;"})
	if _, err := editor.Ask[hover](s.Editor, "textDocument/dance", 1); codeOf(err) != jsonrpc2.CodeMethodNotFound {
		t.Errorf("an unknown method gives %v", err)
	}
	if _, err := editor.Ask[hover](s.Editor, "textDocument/hover", 1); codeOf(err) != jsonrpc2.CodeInvalidParams {
		t.Errorf("wrong parameters give %v", err)
	}
	s.must(s.Change("unopened.hlsl", nil, ""))
	s.poke("missing.hlsl", "far\npast the end")
	s.expect(s.hover("a.hlsl", "float |x"), "float x")
}

func TestARequestCanBeCancelled(t *testing.T) {
	s := start(t, map[string]string{
		"a_test.hlsl": "void testForEver() { for (uint i = 0; i != 1; i += 2) expect(i != 1); }",
	})
	run := ask[[]protocol.CodeLens](s, "textDocument/codeLens", s.at("a_test.hlsl", ""))[0].Command
	id := jsonrpc2.ID{Num: 1000}
	answer, err := s.DispatchCall(t.Context(), "workspace/executeCommand", run, jsonrpc2.PickID(id))
	s.must(err)
	s.expect(s.hover("a_test.hlsl", "uint |i"), "uint i") // while it runs
	s.must(s.Notify(t.Context(), "$/cancelRequest", map[string]jsonrpc2.ID{"id": id}))
	if err := answer.Wait(t.Context(), nil); codeOf(err) != -32800 {
		t.Errorf("got %v, want the code of a cancelled request", err)
	}
}

func TestFilesAsWindowsSavesThem(t *testing.T) {
	s := start(t, map[string]string{
		"a.hlsli": "\uFEFF// Counts.\r\nstatic const int count = 1;\r\n",
		"a.hlsl":  "#include \"a.hlsli\"\r\nint f()\r\n{\r\n  return count;\r\n}\r\n",
	})
	s.open("a.hlsl")
	s.replace("a.hlsl", "return count", "\r\n  return nothing + count")
	s.expect(s.diagnostics("a.hlsl", ""), "return «nothing» + count;")
	s.expect(s.hover("a.hlsl", "+ cou|nt"), "Counts.")
	s.expect(s.rename("a.hlsl", "+ cou|nt => n"), "a.hlsl: return nothing + n;\na.hlsli: static const int n = 1;")
}

func TestChangesOnTheDiskAreSeen(t *testing.T) {
	s := start(t, map[string]string{
		"a.hlsli": "static const int n = 1;", "a.hlsl": "#include \"a.hlsli\"\nint f() { return n; }",
	})
	s.open("a.hlsl")
	s.expect(s.hover("a.hlsl", "return |n"), "n = 1")
	s.save("a.hlsli", "static const int n = 22;")
	s.expect(s.hover("a.hlsl", "return |n"), "n = 22")
	s.save("a.hlsli", "")
	s.must(s.Notify(t.Context(), "workspace/didChangeWatchedFiles", protocol.DidChangeWatchedFilesParams{}))
	s.expect(s.diagnostics("a.hlsl", "1"), "n is not defined")
}

// With large includes, the diagnostics of the passes come second. They stay while the user types elsewhere.
func TestLargeIncludesAreCheckedInTwoSteps(t *testing.T) {
	var header strings.Builder
	for i := range 1000 {
		fmt.Fprintf(&header, "int scale%d(int x) { return x * %[1]d; } // padding, to make the file a large one\n", i)
	}
	s := start(t, map[string]string{
		"large.slang": header.String(),
		"a.slang":     "import large;\nstatic const int k = scale2(2);\nint f() { int x; return scale7(x) + k; }\n",
	})
	s.open("a.slang")
	s.expect(s.diagnostics("a.slang", "1"), "scale7(«x»)")
	for range 3 {
		s.replace("a.slang", "int f", "\nint f")
		s.expect(s.diagnostics("a.slang", ""), "scale7(«x»)")
	}
	s.replace("a.slang", "int x;", "int x = 1;")
	s.diagnostics("a.slang", "0")
	s.replace("a.slang", "+ k", "+ kk")
	s.expect(s.diagnostics("a.slang", ""), "kk is not defined")
	s.replace("a.slang", "x = 1; return scale7(x) + kk", "y; return y")
	s.expect(s.diagnostics("a.slang", "1"), "return «y»")
}
