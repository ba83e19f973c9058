package jit

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// A cache is a folder of object files. Each is named by the hash of all that it was made from,
// and starts with a hash of that name and its contents, so that a damaged one is made again.
// A file appears whole, by a rename, so processes need no lock. No failure here stops a run.
type cache struct {
	dir      string // empty if there is no cache
	maxBytes int64
	maxFiles int
}

// Only files of this form are ever removed, since SLIR_CACHE may name a folder that holds others.
const entryPrefix = "slir-object-"

func openCache() cache {
	dir := os.Getenv("SLIR_CACHE")
	if dir == "off" {
		return cache{}
	}
	if home, err := os.UserCacheDir(); dir == "" && err == nil {
		dir = filepath.Join(home, "slir")
	}
	return cache{dir: dir, maxBytes: 128 << 20, maxFiles: 1024}
}

func digest(label string, data []byte) []byte {
	h := sha256.New()
	h.Write([]byte(label))
	h.Write(data)
	return h.Sum(nil)
}

func keyOf(settings string, text []byte) string { return hex.EncodeToString(digest(settings, text)) }

// get returns the object with this key, and builds it if the cache lacks it.
func (c cache) get(key string, build func() ([]byte, error)) ([]byte, error) {
	if c.dir == "" {
		return build()
	}
	path := filepath.Join(c.dir, entryPrefix+key)
	data, _ := os.ReadFile(path)
	if len(data) > sha256.Size && bytes.Equal(data[:sha256.Size], digest(key, data[sha256.Size:])) {
		os.Chtimes(path, time.Time{}, time.Now()) // trim spares what was used last
		return data[sha256.Size:], nil
	}
	object, err := build()
	if err == nil && c.put(path, append(digest(key, object), object...)) == nil {
		c.trim()
	}
	return object, err
}

func (c cache) put(path string, data []byte) error {
	if err := os.MkdirAll(c.dir, 0o700); err != nil {
		return err
	}
	f, err := os.CreateTemp(c.dir, entryPrefix+"new-*")
	if err != nil {
		return err
	}
	_, err = f.Write(data)
	f.Close()
	if err == nil {
		err = os.Rename(f.Name(), path)
	}
	if err != nil {
		os.Remove(f.Name())
	}
	return err
}

// trim removes the entries that have gone unused longest, until the rest are within the limits.
func (c cache) trim() {
	entries, _ := os.ReadDir(c.dir)
	var files []fs.FileInfo
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && strings.HasPrefix(entry.Name(), entryPrefix) {
			files = append(files, info)
		}
	}
	slices.SortFunc(files, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	var total int64
	for i, f := range files {
		total += f.Size()
		if total > c.maxBytes || i >= c.maxFiles {
			os.Remove(filepath.Join(c.dir, f.Name()))
		}
	}
}
