package lsp

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"runtime/debug"
	"sync"

	"github.com/sourcegraph/jsonrpc2"
	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/frontend/driver"
)

// The protocol's own codes for errors.
const (
	codeNotInitialized = -32002
	codeCancelled      = -32800
	codeFailed         = -32803
)

type server struct {
	ctx      context.Context // ends with the connection
	conn     *jsonrpc2.Conn
	log      *log.Logger
	version  string
	requests map[string]request
	answers  sync.WaitGroup
	running  gate // of requests
	checker  *checker

	// Only the goroutine that reads the messages touches these.
	now                     *snapshot
	isInitialized, isClosed bool
	canWatch                bool

	cancels sync.Map // from the id of a request under way to its context.CancelFunc
}

// Serve answers one editor until it exits or hangs up. The settings apply to every file, under those of
// its project. Faults, from which it recovers, are described to logTo.
func Serve(in io.Reader, out, logTo io.Writer, settings *driver.Settings, version string) error {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	s := &server{ctx: ctx, log: log.New(logTo, "slir lsp: ", 0), version: version, running: make(gate, 4)}
	s.now = &snapshot{workspace: newWorkspace(settings)}
	s.requests, s.checker = s.requestTable(), newChecker(s)
	stream := jsonrpc2.NewBufferedStream(pipe{in, out}, jsonrpc2.VSCodeObjectCodec{})
	keep := func(c *jsonrpc2.Conn) { s.conn = c } // an option, so that it comes before the first message
	<-jsonrpc2.NewConn(ctx, stream, s, keep, jsonrpc2.SetLogger(s.log)).DisconnectNotify()
	if !s.isClosed {
		return errors.New("the editor left without a shutdown request")
	}
	return nil
}

type pipe struct {
	io.Reader
	io.Writer
}

func (pipe) Close() error { return nil }

// A gate bounds how many pieces of work run at once.
type gate chan struct{}

// pass runs work once there is room, unless ctx ends first.
func (g gate) pass(ctx context.Context, work func() error) error {
	select {
	case g <- struct{}{}:
		defer func() { <-g }()
	case <-ctx.Done():
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return guarded(work)
}

// guarded turns a panic into a fault, so that no input ends the server.
func guarded(work func() error) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = &slir.Fault{Pass: "the language server", Message: fmt.Sprint(r), Stack: string(debug.Stack())}
		}
	}()
	return work()
}

// A request decodes its parameters, and answers from a snapshot.
type request func(ctx context.Context, s *snapshot, params []byte) (json.RawMessage, error)

func answerWith[P, R any](answer func(*snapshot, context.Context, *P) (R, error)) request {
	return func(ctx context.Context, s *snapshot, params []byte) (json.RawMessage, error) {
		var p P
		if err := json.Unmarshal(params, &p); err != nil {
			return nil, &jsonrpc2.Error{Code: jsonrpc2.CodeInvalidParams, Message: err.Error()}
		}
		result, err := answer(s, ctx, &p)
		if err != nil {
			return nil, err
		}
		return json.Marshal(result)
	}
}

func (s *server) requestTable() map[string]request {
	return map[string]request{
		"textDocument/hover":               answerWith((*snapshot).hover),
		"textDocument/definition":          answerWith((*snapshot).definition),
		"textDocument/references":          answerWith((*snapshot).references),
		"textDocument/documentHighlight":   answerWith((*snapshot).highlights),
		"textDocument/prepareRename":       answerWith((*snapshot).prepareRename),
		"textDocument/rename":              answerWith((*snapshot).rename),
		"textDocument/documentSymbol":      answerWith((*snapshot).documentSymbols),
		"workspace/symbol":                 answerWith((*snapshot).workspaceSymbols),
		"textDocument/completion":          answerWith((*snapshot).complete),
		"textDocument/signatureHelp":       answerWith((*snapshot).signatureHelp),
		"textDocument/semanticTokens/full": answerWith((*snapshot).semanticTokens),
		"textDocument/codeAction":          answerWith((*snapshot).quickFixes),
		"textDocument/codeLens":            answerWith((*snapshot).lenses),
		"workspace/executeCommand":         answerWith(s.execute),
	}
}

// Handle implements jsonrpc2.Handler. It sees the messages in order, and leaves all slow work to others.
func (s *server) Handle(ctx context.Context, _ *jsonrpc2.Conn, r *jsonrpc2.Request) {
	params := []byte("{}")
	if r.Params != nil {
		params = *r.Params
	}
	refuse := func(code int64, message string) { go s.reply(r, nil, &jsonrpc2.Error{Code: code, Message: message}) }
	switch answer := s.requests[r.Method]; {
	case r.Method == "exit":
		s.conn.Close()
	case r.Notif:
		s.logFault(guarded(func() error { return s.notice(r.Method, params) }))
	case r.Method == "initialize" && !s.isInitialized:
		result, err := answerWith(s.initialize)(ctx, s.now, params)
		s.reply(r, result, err)
	case !s.isInitialized:
		refuse(codeNotInitialized, "the first request must be initialize")
	case s.isClosed || r.Method == "initialize":
		refuse(jsonrpc2.CodeInvalidRequest, "it is too late for "+r.Method)
	case r.Method == "shutdown":
		s.isClosed = true
		s.answers.Wait()
		s.reply(r, json.RawMessage("null"), nil)
	case answer == nil:
		refuse(jsonrpc2.CodeMethodNotFound, "unknown method "+r.Method)
	default:
		s.start(r, answer, params)
	}
}

func (s *server) start(r *jsonrpc2.Request, answer request, params []byte) {
	ctx, cancel := context.WithCancel(s.ctx)
	s.cancels.Store(r.ID, cancel)
	if r.Method == "textDocument/completion" {
		s.checker.prefer(ctx)
	}
	now := s.now
	s.answers.Go(func() {
		defer cancel()
		var result json.RawMessage
		err := s.running.pass(ctx, func() (err error) {
			result, err = answer(ctx, now, params)
			return err
		})
		s.cancels.Delete(r.ID)
		s.reply(r, result, err)
	})
}

func (s *server) reply(r *jsonrpc2.Request, result json.RawMessage, err error) {
	if err == nil {
		s.conn.Reply(s.ctx, r.ID, result)
		return
	}
	refusal, ok := errors.AsType[*jsonrpc2.Error](err)
	if !ok {
		refusal = &jsonrpc2.Error{Code: codeFailed, Message: err.Error()}
	}
	if errors.Is(err, context.Canceled) {
		refusal.Code = codeCancelled
	} else if s.logFault(err) {
		refusal.Code = jsonrpc2.CodeInternalError
	}
	s.conn.ReplyWithError(s.ctx, r.ID, refusal)
}

// logFault reports whether err is a bug in slir, and then writes it down.
func (s *server) logFault(err error) bool {
	fault, ok := errors.AsType[*slir.Fault](err)
	if ok {
		s.log.Printf("%v\nThis is a bug in slir %s.\n%s", fault, s.version, fault.Stack)
	}
	return ok
}

// initializeParams holds the little that the server needs of what an editor says about itself.
type initializeParams struct {
	RootURI          string
	WorkspaceFolders []protocol.WorkspaceFolder
	Capabilities     struct {
		Workspace struct {
			DidChangeWatchedFiles struct{ DynamicRegistration bool }
		}
	}
}

func (s *server) initialize(now *snapshot, _ context.Context, p *initializeParams) (*protocol.InitializeResult, error) {
	if len(p.WorkspaceFolders) == 0 && p.RootURI != "" {
		p.WorkspaceFolders = []protocol.WorkspaceFolder{{URI: p.RootURI}}
	}
	now.changeFolders(protocol.WorkspaceFoldersChangeEvent{Added: p.WorkspaceFolders})
	s.isInitialized, s.canWatch = true, p.Capabilities.Workspace.DidChangeWatchedFiles.DynamicRegistration
	return &protocol.InitializeResult{
		ServerInfo: &protocol.InitializeResultServerInfo{Name: "slir", Version: &s.version},
		Capabilities: protocol.ServerCapabilities{
			TextDocumentSync: protocol.TextDocumentSyncOptions{
				OpenClose: new(true), Change: new(protocol.TextDocumentSyncKindIncremental), Save: true,
			},
			HoverProvider:             true,
			DefinitionProvider:        true,
			ReferencesProvider:        true,
			DocumentHighlightProvider: true,
			DocumentSymbolProvider:    true,
			WorkspaceSymbolProvider:   true,
			CodeActionProvider:        true,
			RenameProvider:            protocol.RenameOptions{PrepareProvider: new(true)},
			CompletionProvider:        &protocol.CompletionOptions{TriggerCharacters: []string{".", ":", "%", "@"}},
			SignatureHelpProvider:     &protocol.SignatureHelpOptions{TriggerCharacters: []string{"(", ","}},
			SemanticTokensProvider:    protocol.SemanticTokensOptions{Legend: legend(), Full: true},
			CodeLensProvider:          &protocol.CodeLensOptions{},
			ExecuteCommandProvider:    &protocol.ExecuteCommandOptions{Commands: []string{runTestCommand}},
			Workspace: &protocol.ServerCapabilitiesWorkspace{
				WorkspaceFolders: &protocol.WorkspaceFoldersServerCapabilities{
					Supported: new(true), ChangeNotifications: &protocol.BoolOrString{Value: true},
				},
			},
		},
	}, nil
}
