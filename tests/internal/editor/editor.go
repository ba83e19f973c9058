// Package editor plays an editor to slir's language server, for tests and benchmarks.
package editor

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/url"
	"path/filepath"
	"strings"
	"sync"
	"time"
	"unicode/utf16"

	"github.com/sourcegraph/jsonrpc2"
	protocol "github.com/tliron/glsp/protocol_3_16"
)

// patience bounds each wait, so that a lost message is a failure and no hang.
const patience = time.Minute

// An Editor is one connection to a server.
type Editor struct {
	*jsonrpc2.Conn
	Root         string // the folder that names are relative to
	Capabilities protocol.ServerCapabilities

	versions map[string]int32

	mu      sync.Mutex
	reports map[string]protocol.PublishDiagnosticsParams // the latest, by URI
	arrived chan struct{}
}

// Connect initializes a server with one workspace folder.
func Connect(from io.Reader, to io.WriteCloser, root string) (*Editor, error) {
	e := &Editor{
		Root: root, versions: map[string]int32{},
		reports: map[string]protocol.PublishDiagnosticsParams{}, arrived: make(chan struct{}, 1),
	}
	pipe := struct {
		io.Reader
		io.WriteCloser
	}{from, to}
	e.Conn = jsonrpc2.NewConn(context.Background(), jsonrpc2.NewBufferedStream(pipe, jsonrpc2.VSCodeObjectCodec{}), e)
	result, err := Ask[protocol.InitializeResult](e, "initialize", protocol.InitializeParams{RootURI: new(e.URI(""))})
	e.Capabilities = result.Capabilities
	return e, errors.Join(err, e.Notify(context.Background(), "initialized", struct{}{}))
}

// Quit ends the server in good order.
func (e *Editor) Quit() error {
	_, err := Ask[json.RawMessage](e, "shutdown", struct{}{})
	return errors.Join(err, e.Notify(context.Background(), "exit", nil))
}

// Handle implements jsonrpc2.Handler.
func (e *Editor) Handle(_ context.Context, _ *jsonrpc2.Conn, r *jsonrpc2.Request) {
	var report protocol.PublishDiagnosticsParams
	if r.Method != "textDocument/publishDiagnostics" || json.Unmarshal(*r.Params, &report) != nil {
		return
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	e.reports[report.URI] = report
	select {
	case e.arrived <- struct{}{}:
	default:
	}
}

// Ask sends a request, and waits for its answer.
func Ask[R, P any](e *Editor, method string, params P) (result R, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	err = e.Call(ctx, method, params, &result)
	return result, err
}

// URI returns that of a file.
func (e *Editor) URI(name string) string {
	path := "/" + strings.TrimPrefix(filepath.ToSlash(filepath.Join(e.Root, name)), "/")
	return (&url.URL{Scheme: "file", Path: path}).String()
}

// Document names a file in a request.
func (e *Editor) Document(name string) protocol.TextDocumentIdentifier {
	return protocol.TextDocumentIdentifier{URI: e.URI(name)}
}

// At names the place in a file that has some text before it.
func (e *Editor) At(name, before string) protocol.TextDocumentPositionParams {
	return protocol.TextDocumentPositionParams{TextDocument: e.Document(name), Position: After(before)}
}

// After returns the position at the end of a text.
func After(text string) protocol.Position {
	line := text[strings.LastIndex(text, "\n")+1:]
	units := utf16.Encode([]rune(line))
	return protocol.Position{Line: uint32(strings.Count(text, "\n")), Character: uint32(len(units))}
}

// Open opens a buffer.
func (e *Editor) Open(name, text string) error {
	e.versions[name]++
	return e.Notify(context.Background(), "textDocument/didOpen", protocol.DidOpenTextDocumentParams{
		TextDocument: protocol.TextDocumentItem{URI: e.URI(name), Version: e.versions[name], Text: text},
	})
}

// Change replaces a range of a buffer or, if that is nil, all of it.
func (e *Editor) Change(name string, old *protocol.Range, text string) error {
	e.versions[name]++
	type change struct {
		Range *protocol.Range `json:"range,omitempty"`
		Text  string          `json:"text"`
	}
	p := protocol.DidChangeTextDocumentParams{}
	p.TextDocument.URI, p.TextDocument.Version = e.URI(name), e.versions[name]
	p.ContentChanges = append(p.ContentChanges, change{old, text})
	return e.Notify(context.Background(), "textDocument/didChange", p)
}

// Await returns the diagnostics of a buffer's latest version as soon as they meet a condition, which may be nil.
func (e *Editor) Await(name string, isReady func([]protocol.Diagnostic) bool) ([]protocol.Diagnostic, error) {
	timeout := time.After(patience)
	for {
		e.mu.Lock()
		report := e.reports[e.URI(name)]
		e.mu.Unlock()
		isLatest := report.Version != nil && int32(*report.Version) == e.versions[name]
		if isLatest && (isReady == nil || isReady(report.Diagnostics)) {
			return report.Diagnostics, nil
		}
		select {
		case <-e.arrived:
		case <-timeout:
			return report.Diagnostics, errors.New("the diagnostics that are wanted for " + name + " did not come")
		}
	}
}
