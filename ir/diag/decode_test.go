package diag

import (
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"
)

func TestDecode(t *testing.T) {
	const clean = "a; // café “x”\nb;\n"
	wide := func(order binary.AppendByteOrder, text string) (data []byte) {
		for _, unit := range utf16.Encode([]rune(text)) {
			data = order.AppendUint16(data, unit)
		}
		return data
	}
	crlf := strings.ReplaceAll(clean, "\n", "\r\n")
	for name, data := range map[string][]byte{
		"UTF-8":             []byte(clean),
		"byte-order mark":   []byte("\uFEFF" + clean),
		"CRLF":              []byte(crlf),
		"CR":                []byte(strings.ReplaceAll(clean, "\n", "\r")),
		"Windows-1252":      []byte("a; // caf\xe9 \x93x\x94\nb;\n"),
		"UTF-16LE":          wide(binary.LittleEndian, "\uFEFF"+crlf),
		"UTF-16BE":          wide(binary.BigEndian, "\uFEFF"+clean),
		"UTF-16LE, no mark": wide(binary.LittleEndian, clean),
		"UTF-16BE, no mark": wide(binary.BigEndian, clean),
	} {
		if got := Decode(data); got != clean {
			t.Errorf("%s: got %q", name, got)
		}
	}
}
