package page

import (
	"fmt"
	"strings"

	"github.com/rogpeppe/go-internal/diff"
)

// A change is how a line stands to the column before.
type change uint8

const (
	same change = iota
	added
	removed
	heading // no line of text, but a file's name
	numChanges
)

var changeClasses = [numChanges]string{added: "added", removed: "removed", heading: "file"}

// markChanges marks the lines of after that before lacks, and puts the removed ones between them.
func markChanges(before, after string, lines []line) (merged []line) {
	const header = 3 // the lines of a diff before its first hunk
	next := 0
	for _, l := range split(string(diff.Diff("", []byte(before), "", []byte(after))))[header:] {
		switch l.text[0] {
		case '@':
			var start, count int
			fmt.Sscanf(l.text[strings.Index(l.text, "+"):], "+%d,%d", &start, &count)
			if count > 0 {
				start--
			}
			merged, next = append(merged, lines[next:start]...), start
		case '-':
			merged = append(merged, line{text: l.text[1:], change: removed})
		case '+':
			lines[next].change = added
			fallthrough
		case ' ':
			merged, next = append(merged, lines[next]), next+1
		}
	}
	return append(merged, lines[next:]...)
}
