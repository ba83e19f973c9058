package main

import (
	"bytes"
	"fmt"
	"io"
	"os"

	"github.com/slir-lang/slir/backends/engine"
)

// maxStream bounds what is read from a pipe or a device, which may never end.
const maxStream = 256 << 20

// readFile reads a file, or standard input for "-".
func (s *session) readFile(name string) ([]byte, error) {
	if name == "-" {
		return readAtMost(s.stdin, "standard input", 0)
	}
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

// readAtMost reads the size that is expected, or up to maxStream if that is more.
func readAtMost(r io.Reader, name string, size int64) ([]byte, error) {
	limit := max(size, maxStream)
	data := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	if n, err := data.ReadFrom(io.LimitReader(r, limit+1)); err != nil {
		return nil, fileError("read", name, err)
	} else if n > limit {
		return nil, fmt.Errorf("%s has more than the limit of %d bytes", name, limit)
	}
	return data.Bytes(), nil
}
