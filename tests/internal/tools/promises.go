package tools

import (
	"os"
	"slices"
	"strings"
	"testing"
)

// Updating reports whether tests should rewrite their generated files, as under SLIR_UPDATE=1.
func Updating() bool { return os.Getenv("SLIR_UPDATE") == "1" }

// CheckPromises compares what exists with the lines of a file. An update adds what is new, but
// never forgives what is gone.
func CheckPromises(t testing.TB, path string, existing []string) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	promised := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, line := range promised {
		if !slices.Contains(existing, line) {
			t.Errorf("this is promised by %s, but gone or changed: %s", path, line)
		}
	}
	added := slices.DeleteFunc(slices.Clone(existing), func(line string) bool {
		return slices.Contains(promised, line)
	})
	if len(added) > 0 && Updating() {
		all := slices.Sorted(slices.Values(append(promised, added...)))
		if err := os.WriteFile(path, []byte(strings.Join(slices.Compact(all), "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	} else if len(added) > 0 {
		t.Errorf("these are new; SLIR_UPDATE=1 adds them to %s, and so promises them for ever:\n%s",
			path, strings.Join(added, "\n"))
	}
}
