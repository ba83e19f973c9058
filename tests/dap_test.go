package tests

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-dap"

	"github.com/slir-lang/slir/tests/internal/tools"
)

// The adapter is driven by the protocol's own client, which is in JavaScript.
func TestDebugAdapter(t *testing.T) {
	t.Parallel()
	node := tools.Need(t, "node")
	if _, err := os.Stat("../node_modules/@vscode/debugadapter-testsupport"); err != nil {
		tools.Skip(t, fmt.Errorf("npm ci has not run: %w", err))
	}
	cmd := exec.CommandContext(t.Context(), node, "--test", filepath.Join(projectRoot(t), "tests/dap/adapter.test.js"))
	cmd.Dir, cmd.Env = unpack(t, "testdata/dap.txtar")[0].dir, append(os.Environ(), "SLIR="+slirPath(t))
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}

// That client takes any JSON. This one has a type for each message, and a key that it lacks is a mistake.
func TestDebugAdapterSpeaksTheProtocol(t *testing.T) {
	t.Parallel()
	cmd := exec.CommandContext(t.Context(), slirPath(t), "dap")
	cmd.Dir = unpack(t, "testdata/dap.txtar")[0].dir
	requests, _ := cmd.StdinPipe()
	output, _ := cmd.StdoutPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	replies := bufio.NewReader(output)
	for seq, step := range []struct{ command, arguments, last string }{
		{"initialize", `{}`, "InitializeResponse"},
		{"launch", `{"program": "sum_test.slang", "test": "testSum"}`, "InitializedEvent"},
		{"setBreakpoints", `{"source": {"path": "none"}, "breakpoints": [{"line": 9}]}`, "SetBreakpointsResponse"},
		{"configurationDone", `{}`, "StoppedEvent"},
		{"threads", `{}`, "ThreadsResponse"},
		{"exceptionInfo", `{}`, "ExceptionInfoResponse"},
		{"stackTrace", `{}`, "StackTraceResponse"},
		{"scopes", `{"frameId": 1}`, "ScopesResponse"},
		{"variables", `{"variablesReference": 1}`, "VariablesResponse"},
		{"evaluate", `{"expression": "int2(got, want)"}`, "EvaluateResponse"},
		{"evaluate", `{"expression": "nothing"}`, "ErrorResponse"},
		{"continue", `{}`, "TerminatedEvent"},
		{"disconnect", `{}`, "DisconnectResponse"},
	} {
		const format = `{"seq": %d, "type": "request", "command": %q, "arguments": %s}`
		dap.WriteBaseMessage(requests, fmt.Appendf(nil, format, seq+1, step.command, step.arguments))
		for kind := ""; kind != "*dap."+step.last; {
			message := readDAPMessage(t, replies)
			kind = fmt.Sprintf("%T", message)
			if r, isError := message.(*dap.ErrorResponse); isError && step.last != "ErrorResponse" {
				t.Fatalf("%s: %s", step.command, r.Message)
			}
		}
	}
	if err := cmd.Wait(); err != nil {
		t.Error(err)
	}
}

func readDAPMessage(t *testing.T, replies *bufio.Reader) dap.Message {
	t.Helper()
	data, err := dap.ReadBaseMessage(replies)
	if err != nil {
		t.Fatal(err)
	}
	message, err := dap.DecodeProtocolMessage(data)
	if err == nil {
		strict := json.NewDecoder(bytes.NewReader(data))
		strict.DisallowUnknownFields()
		err = strict.Decode(message)
	}
	if err != nil {
		t.Fatalf("%v in %s", err, data)
	}
	return message
}

func TestDebugAdapterRefusesWhatIsNoMessage(t *testing.T) {
	t.Parallel()
	for input, want := range map[string]string{
		"\r\n{}":                              "needs a Content-Length",
		"Content-Length: 99999999999\r\n\r\n": "needs a Content-Length",
		"Content-Length: 9\r\n\r\n{}":         "ends within a message",
		"Content-Length: 2\r\n\r\n{]":         "invalid character",
		strings.Repeat("x", 1<<16):            "cannot read the editor's request",
	} {
		cmd := exec.CommandContext(t.Context(), slirPath(t), "dap")
		cmd.Stdin = strings.NewReader(input)
		out, _ := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() != 1 || !strings.Contains(string(out), want) {
			t.Errorf("%.40q: status %d and %q, want 1 and %q", input, cmd.ProcessState.ExitCode(), out, want)
		}
	}
}
