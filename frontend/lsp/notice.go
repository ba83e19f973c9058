package lsp

import (
	"context"
	"encoding/json"
	"slices"
	"strings"

	"github.com/sourcegraph/jsonrpc2"
	protocol "github.com/tliron/glsp/protocol_3_16"
)

// notice obeys a notification. One that is unknown, malformed or out of turn is dropped, as the protocol asks.
func (s *server) notice(method string, params []byte) error {
	if !s.isInitialized || s.isClosed {
		return nil
	}
	switch method {
	case "initialized":
		s.watchFiles()
	case "$/cancelRequest":
		return decoded(params, s.cancel)
	case "textDocument/didOpen":
		return decoded(params, s.didOpen)
	case "textDocument/didChange":
		return decoded(params, s.didChange)
	case "textDocument/didClose":
		return decoded(params, s.didClose)
	case "textDocument/didSave", "workspace/didChangeWatchedFiles":
		s.now = s.now.with()
		s.checkAll()
	case "workspace/didChangeWorkspaceFolders":
		return decoded(params, func(p *protocol.DidChangeWorkspaceFoldersParams) {
			s.now.changeFolders(p.Event)
			s.now = s.now.with()
			s.checkAll()
		})
	}
	return nil
}

func decoded[P any](params []byte, obey func(*P)) error {
	var p P
	err := json.Unmarshal(params, &p)
	if err == nil {
		obey(&p)
	}
	return err
}

func (s *server) cancel(p *struct{ ID jsonrpc2.ID }) {
	if cancel, ok := s.cancels.Load(p.ID); ok {
		cancel.(context.CancelFunc)()
	}
}

// watchFiles asks the editor to tell of changes on the disk, such as a switch of branches makes.
func (s *server) watchFiles() {
	if !s.canWatch {
		return
	}
	const method = "workspace/didChangeWatchedFiles"
	options := protocol.DidChangeWatchedFilesRegistrationOptions{Watchers: []protocol.FileSystemWatcher{
		{GlobPattern: "**/*.{h," + strings.ReplaceAll(shaderExtensions, " ", ",") + "}"},
		{GlobPattern: "**/{slir,compile_commands}.json"},
	}}
	go s.conn.Call(s.ctx, "client/registerCapability", protocol.RegistrationParams{
		Registrations: []protocol.Registration{{ID: method, Method: method, RegisterOptions: options}},
	}, nil)
}

func (s *server) didOpen(p *protocol.DidOpenTextDocumentParams) {
	b := openBuffer(p.TextDocument)
	s.now = s.now.with(b)
	s.checkAll()
	s.checker.start(s.now, b, 0)
}

func (s *server) didChange(p *protocol.DidChangeTextDocumentParams) {
	old := s.now.buffers[pathOf(p.TextDocument.URI)]
	if old == nil {
		return
	}
	b := old.changed(p)
	s.now = s.now.with(b)
	isRewired := !slices.Equal(old.named(), b.named())
	if isRewired {
		s.now.forgetRoots()
	}
	for _, other := range s.now.buffers {
		if other != b && (isRewired || s.checker.dependsOn(other.path, b.path)) {
			s.checker.start(s.now, other, pause)
		}
	}
	s.checker.start(s.now, b, moment)
}

func (s *server) didClose(p *protocol.DidCloseTextDocumentParams) {
	b := s.now.buffers[pathOf(p.TextDocument.URI)]
	if b == nil {
		return
	}
	s.now = s.now.with()
	delete(s.now.buffers, b.path)
	s.checker.close(b)
	s.checkAll()
}

// checkAll follows an event after which any file may mean something else.
func (s *server) checkAll() {
	s.now.forgetFiles()
	for _, b := range s.now.buffers {
		s.checker.start(s.now, b, pause)
	}
}
