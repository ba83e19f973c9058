package tests

import (
	"errors"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/tests/internal/corpus"
)

func TestRefused(t *testing.T) {
	t.Parallel()
	mistakes, err := corpus.Mistakes("testdata")
	if err != nil || len(mistakes) == 0 {
		t.Fatalf("found %d programs: %v", len(mistakes), err)
	}
	for _, m := range mistakes {
		opts := &slir.Options{}
		opts.FS = fstest.MapFS{}
		_, err := slir.Check(opts, slir.Source{Name: m.Name, Text: []byte(m.Text)})
		if got := firstError(err); got == nil || !got.IsValid() || !strings.Contains(got.Message, m.Message) {
			t.Errorf("%s: %s got: %v\nwant: %s", m.Place, m.Text, err, m.Message)
		}
	}
}

func firstError(err error) *diag.Diagnostic {
	all, _ := errors.AsType[diag.Diagnostics](err)
	for _, d := range all {
		if d.Severity == diag.Error {
			return d
		}
	}
	return nil
}
