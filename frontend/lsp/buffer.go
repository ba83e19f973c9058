package lsp

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/ir/diag"
)

// A buffer is one version of a file that is open in the editor.
type buffer struct {
	*text
	uri     string
	version int32
	raw     string // with the editor's own line ends, which its changes count on
}

func openBuffer(item protocol.TextDocumentItem) *buffer {
	path := pathOf(item.URI)
	lang := langOf(path)
	if lang == frontend.HLSL { // which is also the default, for an extension that says nothing
		switch item.LanguageID {
		case "slang", "shaderslang":
			lang = frontend.Slang
		case "bwsl":
			lang = frontend.BWSL
		case "slir":
			lang = frontend.IR
		}
	}
	return newBuffer(item.URI, item.Version, item.Text, lang)
}

func newBuffer(uri string, version int32, raw string, lang frontend.Lang) *buffer {
	content := raw
	if rest, ok := strings.CutPrefix(raw, "\uFEFF"); ok {
		content = " " + rest // the editor counts the mark as a column
	}
	return &buffer{newText(pathOf(uri), diag.Decode([]byte(content)), lang), uri, version, raw}
}

// changed returns the next version.
func (b *buffer) changed(p *protocol.DidChangeTextDocumentParams) *buffer {
	raw := b.raw
	for _, change := range p.ContentChanges {
		switch change := change.(type) {
		case protocol.TextDocumentContentChangeEventWhole:
			raw = change.Text
		case protocol.TextDocumentContentChangeEvent:
			old := newText(b.path, raw, b.lang)
			start, end := old.offset(change.Range.Start), old.offset(change.Range.End)
			raw = raw[:min(start, end)] + change.Text + raw[max(start, end):]
		}
	}
	return newBuffer(b.uri, p.TextDocument.Version, raw, b.lang)
}

// pathOf returns the path of a file's URI. Any other, such as that of an untitled buffer, stands for itself.
// Package net/url would do this, but brings net/netip, which adds 0.07 ms to the start of every compile.
func pathOf(uri string) string {
	rest, isFile := strings.CutPrefix(uri, "file:")
	if !isFile {
		return uri
	}
	var decoded []byte
	for i := 0; i < len(rest); i++ {
		b := rest[i]
		if b == '%' && i+2 < len(rest) {
			if n, err := strconv.ParseUint(rest[i+1:i+3], 16, 8); err == nil {
				b, i = byte(n), i+2
			}
		}
		decoded = append(decoded, b)
	}
	path := strings.TrimPrefix(string(decoded), "//localhost/")
	if drive := strings.TrimLeft(path, "/"); filepath.VolumeName(drive) != "" {
		path = strings.ToUpper(drive[:1]) + drive[1:] // editors differ in its case
	} else if !strings.HasPrefix(path, "/") {
		path = "/" + path
	} else if strings.HasPrefix(path, "///") {
		path = path[2:]
	}
	return filepath.Clean(path)
}

func uriOf(path string) string {
	var uri strings.Builder
	uri.WriteString("file://")
	for _, b := range []byte("/" + strings.TrimLeft(filepath.ToSlash(path), "/")) {
		if b < 0x80 && isWordByte(b) || strings.IndexByte("/-.~:", b) >= 0 {
			uri.WriteByte(b)
		} else {
			fmt.Fprintf(&uri, "%%%02X", b)
		}
	}
	return uri.String()
}
