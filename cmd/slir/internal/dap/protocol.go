package dap

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"sync"
)

// The messages are declared here, since github.com/google/go-dap builds tables and a regular expression at the
// start of a program: 0.1 ms, in a compile of 4. The tests read them with that package.

type request struct {
	Seq       int             `json:"seq"`
	Type      string          `json:"type"`
	Command   string          `json:"command"`
	Arguments json.RawMessage `json:"arguments"`
}

// An object is a part of a message to the editor, with the protocol's names as its keys.
type object map[string]any

// maxMessage bounds the bytes of a request.
const maxMessage = 16 << 20

// readRequest returns io.EOF if the input ends between two.
func readRequest(in *bufio.Reader) (r request, err error) {
	length := -1
	for {
		line, err := in.ReadSlice('\n')
		if err != nil {
			return r, err
		}
		name, value, _ := strings.Cut(strings.TrimSpace(string(line)), ":")
		if name == "" {
			break
		} else if strings.EqualFold(name, "Content-Length") {
			length, _ = strconv.Atoi(strings.TrimSpace(value))
		}
	}
	if length <= 0 || length > maxMessage {
		return r, fmt.Errorf("a message needs a Content-Length of at most %d", maxMessage)
	}
	data := make([]byte, length)
	if _, err := io.ReadFull(in, data); err != nil {
		return r, errors.New("the input ends within a message")
	}
	return r, json.Unmarshal(data, &r)
}

// A sender numbers and writes messages. It is safe for concurrent use. An editor that has gone shows on the
// input, so it ignores errors.
type sender struct {
	mu  sync.Mutex
	out io.Writer
	seq int
}

func (s *sender) send(message object) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.seq++
	message["seq"] = s.seq
	data, _ := json.Marshal(message)
	fmt.Fprintf(s.out, "Content-Length: %d\r\n\r\n%s", len(data), data)
}

func (s *sender) event(name string, body object) {
	s.send(object{"type": "event", "event": name, "body": body})
}

func (s *sender) output(category, text string) {
	if text != "" {
		s.event("output", object{"category": category, "output": text})
	}
}

func (s *sender) respond(r request, body object, err error) {
	response := object{"type": "response", "request_seq": r.Seq, "command": r.Command, "success": err == nil}
	if err != nil {
		// The text is a variable of the format, so that braces in it stay text.
		details := object{"id": 1, "format": "{_text}", "variables": object{"_text": err.Error()}}
		details["showUser"] = r.Command == "launch"
		response["message"], body = err.Error(), object{"error": details}
	}
	if body != nil {
		response["body"] = body
	}
	s.send(response)
}
