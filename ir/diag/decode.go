package diag

import (
	"fmt"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Decode returns the text of a file as UTF-8, with "\n" line ends and no byte-order mark.
// The file is UTF-8 unless its mark says UTF-16. A byte that is neither reads as U+FFFD, which
// does no harm in a comment; anywhere else, Stray names the cause.
func Decode(data []byte) string {
	// This decoder replaces what it cannot read, so it never fails.
	decoded, _, _ := transform.Bytes(unicode.BOMOverride(unicode.UTF8.NewDecoder()), data)
	text := strings.ReplaceAll(string(decoded), "\r\n", "\n")
	return strings.ReplaceAll(text, "\r", "\n")
}

// AddEncoded decodes the bytes of a file, and adds its text to the set.
func (s *FileSet) AddEncoded(name string, data []byte) (*File, error) {
	return s.AddDecoded(name, Decode(data))
}

// AddDecoded is AddEncoded for a result of Decode.
func (s *FileSet) AddDecoded(name, text string) (*File, error) {
	// In UTF-16, one of the two bytes of an ASCII character is zero. Left to the scanners,
	// the other byte would be reported as a syntax error first.
	if strings.Contains(text[:min(len(text), 2)], "\x00") {
		const message = "%s starts with a zero byte, as UTF-16 with no byte-order mark does; save it as UTF-8"
		return nil, fmt.Errorf(message, name)
	}
	return s.AddFile(name, text), nil
}
