package diag

import (
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"
)

func TestDecode(t *testing.T) {
	const clean = "a; // café “x”\nb;\n"
	crlf := strings.ReplaceAll(clean, "\n", "\r\n")
	for name, data := range map[string][]byte{
		"UTF-8":           []byte(clean),
		"byte-order mark": []byte("\uFEFF" + clean),
		"CRLF":            []byte(crlf),
		"CR":              []byte(strings.ReplaceAll(clean, "\n", "\r")),
		"UTF-16LE":        wide(binary.LittleEndian, "\uFEFF"+crlf),
		"UTF-16BE":        wide(binary.BigEndian, "\uFEFF"+clean),
	} {
		if got := Decode(data); got != clean {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestStrayBytesTakeNoNeighbours(t *testing.T) {
	const want = "/* caf\uFFFD*/ a; // \uFFFD\nb;"
	if got := Decode([]byte("/* caf\xe9*/ a; // \xf0\nb;")); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestUnmarkedUTF16IsNamed(t *testing.T) {
	for _, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian} {
		_, err := new(FileSet).AddEncoded("a.hlsl", wide(order, "// a\n"))
		if err == nil || !strings.Contains(err.Error(), "UTF-16 with no byte-order mark") {
			t.Errorf("%v: got %v", order, err)
		}
	}
}

// wide encodes text as UTF-16.
func wide(order binary.AppendByteOrder, text string) (data []byte) {
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return data
}
