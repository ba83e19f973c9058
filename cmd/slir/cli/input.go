package cli

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir/diag"
)

// maxStream bounds what is read from a pipe or a device, which may never end.
const maxStream = 256 << 20

// readFile reads a file, or standard input for "-".
func (s *session) readFile(name string) ([]byte, error) {
	if name == "-" {
		if f, ok := s.stdin.(*os.File); ok {
			s.guard.noteStream("on standard input", f)
		}
		return readAtMost(s.stdin, "standard input", 0)
	}
	s.guard.noteInput(name)
	f, err := os.Open(name)
	if err != nil {
		return nil, fileError("read", name, err)
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return nil, fileError("read", name, err)
	} else if info.Size() > engine.MaxBufferSize {
		return nil, fmt.Errorf("%s has more than the limit of %d bytes", name, engine.MaxBufferSize)
	}
	return readAtMost(f, name, info.Size())
}

// looksLikeIR reports whether a text starts, after any comments, as IR text must.
func looksLikeIR(data []byte) bool {
	for line := range strings.Lines(diag.Decode(data[:min(len(data), 1<<16)])) {
		line = strings.TrimSpace(line)
		if line != "" && !strings.HasPrefix(line, "//") {
			return strings.HasPrefix(line, "slir ")
		}
	}
	return false
}

// readAtMost reads the size that is expected, or up to maxStream if that is more. What is
// unexpected comes in pieces, since a buffer that doubles would take three times the limit.
func readAtMost(r io.Reader, name string, size int64) ([]byte, error) {
	const largestPiece = 4 << 20
	var pieces [][]byte
	for total, next := int64(0), size+bytes.MinRead; total <= max(size, maxStream); next = min(total, largestPiece) {
		if err := engine.CheckRoom(name, max(next, total)); err != nil {
			return nil, err
		}
		piece := make([]byte, next)
		n, err := io.ReadFull(r, piece)
		pieces, total = append(pieces, piece[:n]), total+int64(n)
		switch {
		case err == nil:
		case err != io.EOF && err != io.ErrUnexpectedEOF:
			return nil, fileError("read", name, err)
		case len(pieces) == 1:
			return pieces[0], nil
		case total <= max(size, maxStream):
			return bytes.Join(pieces, nil), nil
		}
	}
	return nil, fmt.Errorf("%s has more than the limit of %d bytes", name, max(size, maxStream))
}
