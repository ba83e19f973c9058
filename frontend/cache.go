package frontend

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"sync"

	"github.com/slir-lang/slir/frontend/internal/preprocess"
	"github.com/slir-lang/slir/ir/diag"
)

// A Cache lets compilations share the files that they read, which must not change meanwhile, and the tokens of
// those parts where their macros agree. It serves one file system. The zero value is ready, and safe for
// concurrent use.
type Cache struct {
	mu    sync.Mutex
	files map[string]*cachedFile // by clean absolute path

	passages preprocess.Memory
}

// memory returns nil if c is.
func (c *Cache) memory() *preprocess.Memory {
	if c == nil {
		return nil
	}
	return &c.passages
}

type cachedFile struct {
	read sync.Once
	text string
	err  error

	hash   sync.Once
	digest [sha256.Size]byte
}

func (c *Cache) file(fsys fs.FS, path string) *cachedFile {
	c.mu.Lock()
	f := c.files[path]
	if f == nil {
		if c.files == nil {
			c.files = map[string]*cachedFile{}
		}
		f = &cachedFile{}
		c.files[path] = f
	}
	c.mu.Unlock()
	f.read.Do(func() {
		var data []byte
		data, f.err = readSource(fsys, path, false)
		f.text = diag.Decode(data)
	})
	return f
}

// Digest returns a hash of the source that compilations find at an absolute path of the operating system.
// It is zero if there is none.
func (c *Cache) Digest(path string) [sha256.Size]byte {
	f := c.file(osFS{}, path)
	f.hash.Do(func() {
		if f.err == nil {
			f.digest = sha256.Sum256([]byte(f.text))
		}
	})
	return f.digest
}

// readSource returns the bytes of a file, up to just past the limit. A folder counts as missing. With
// streams set, the file may be a pipe or a device.
func readSource(fsys fs.FS, name string, streams bool) ([]byte, error) {
	info, err := fs.Stat(fsys, name)
	if err != nil || info.IsDir() {
		if errors.Is(err, fs.ErrPermission) {
			return nil, err
		}
		return nil, fs.ErrNotExist
	}
	if !info.Mode().IsRegular() && !streams {
		return nil, fmt.Errorf("%s is not a regular file", name)
	}
	file, err := fsys.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data := bytes.NewBuffer(make([]byte, 0, min(info.Size(), maxFileSize)+bytes.MinRead))
	if _, err := data.ReadFrom(io.LimitReader(file, maxFileSize+1)); err != nil {
		return nil, fmt.Errorf("read %s: %w", name, err)
	}
	return data.Bytes(), checkSize(name, data.Len())
}

func checkSize(name string, size int) error {
	if size > maxFileSize {
		return fmt.Errorf("%s is larger than %d MiB", name, maxFileSize>>20)
	}
	return nil
}
