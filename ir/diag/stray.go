package diag

import (
	"fmt"
	"unicode"
)

// Stray returns the message for a character that has no place outside comments and strings.
// It names the look-alikes that come with text pasted from a web page or a document.
func Stray(r rune) string {
	name, plain := "", ""
	switch r {
	case 0xA0, 0x202F:
		name, plain = "non-breaking space", "a plain space"
	case '“', '”', '„':
		name, plain = "curly quote", `a straight "`
	case '‘', '’':
		name, plain = "curly quote", "a straight '"
	case '‐', '‑', '–', '—', '−':
		name, plain = "typographic dash", "a plain -"
	case '×':
		name, plain = "multiplication sign", "*"
	case 0x37E:
		name, plain = "Greek question mark", "a semicolon"
	case 0:
		return "unexpected zero byte; is this a text file?"
	case unicode.ReplacementChar:
		return "this text is not UTF-8; save the file as UTF-8"
	}
	switch {
	case name != "":
	case unicode.Is(unicode.Zs, r):
		name, plain = "special space", "a plain space"
	case 0xFF01 <= r && r <= 0xFF5E:
		name, plain = "full-width character", "a plain "+string(r-0xFF01+'!')
	case !unicode.IsGraphic(r):
		return fmt.Sprintf("unexpected invisible character (%U); delete it", r)
	default:
		return fmt.Sprintf("unexpected character %q", r)
	}
	return fmt.Sprintf("unexpected %s (%U); replace it with %s", name, r, plain)
}
