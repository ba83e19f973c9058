package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/frontend/driver/flags"
	"github.com/slir-lang/slir/ir/diag"
)

// The exit statuses.
const (
	exitInput = 1
	exitUsage = 2
	exitFault = 3

	exitInterrupted = 130 // as a shell reports Ctrl-C
)

// errReported ends a command whose failures have been printed.
var errReported = errors.New("failed")

// A reportedStatus is errReported with a status of its own.
type reportedStatus int

func (reportedStatus) Error() string { return "failed" }

// reported returns nil for the status of success.
func reported(status int) error {
	if status == 0 {
		return nil
	}
	return reportedStatus(status)
}

// exitStatus prints an error, or each of several joined ones, and returns the worst status.
func (s *session) exitStatus(err error) int {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		status := 0
		for _, err := range joined.Unwrap() {
			status = max(status, s.exitStatus(err))
		}
		return status
	}
	if err == nil {
		return 0
	}
	if status, ok := errors.AsType[reportedStatus](err); ok {
		return int(status)
	}
	if fault, ok := errors.AsType[*slir.Fault](err); ok {
		fmt.Fprintf(s.stderr, "slir: %v\nThis is a bug in slir %s. To reproduce it, run:\n"+
			"\tslir %s -verify-each -dump-dir=slir-dumps\n\n%s",
			err, version(), shellWords(s.args), fault.Stack)
		return exitFault
	}
	if _, ok := errors.AsType[flags.UsageError](err); ok {
		fmt.Fprintf(s.stderr, "slir: %v\n", err)
		return exitUsage
	}
	if errors.Is(err, errInterrupted) {
		fmt.Fprintf(s.stderr, "slir: %v\n", err)
		return exitInterrupted
	}
	if ds, ok := errors.AsType[diag.Diagnostics](err); ok {
		s.report(ds)
	} else if s.wantsJSON() && err != errReported {
		s.report(diag.Diagnostics{{Severity: diag.Error, Message: err.Error()}})
	} else if err != errReported {
		fmt.Fprintf(s.stderr, "slir: error: %v\n", err)
	}
	return exitInput
}

func (s *session) wantsJSON() bool { return s.settings.JSON }

func shellWords(args []string) string {
	words := make([]string, len(args))
	for i, arg := range args {
		words[i] = arg
		if arg == "" || strings.ContainsAny(arg, " \t\"'$&;<>|*?()[]{}") {
			words[i] = strconv.Quote(arg)
		}
	}
	return strings.Join(words, " ")
}

// report prints diagnostics in one write, so that those of parallel jobs do not mingle.
func (s *session) report(ds diag.Diagnostics) {
	if len(ds) == 0 {
		return
	}
	color := s.colored && os.Getenv("NO_COLOR") == ""
	var out strings.Builder
	for _, d := range ds {
		if s.wantsJSON() {
			json.NewEncoder(&out).Encode(d)
		} else {
			out.WriteString(d.Render(color))
		}
	}
	io.WriteString(s.stderr, out.String())
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	if !ok || os.Getenv("TERM") == "dumb" {
		return false
	}
	info, err := f.Stat()
	if err != nil || info.Mode()&os.ModeCharDevice == 0 {
		return false
	}
	null, err := os.Stat(os.DevNull)
	return err != nil || !os.SameFile(info, null)
}
