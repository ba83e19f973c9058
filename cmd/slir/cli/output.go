package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/signal"
	"path/filepath"
	"strconv"
	"syscall"
)

// An outputFile is data to write. The path "-" is standard output.
type outputFile struct {
	path string
	data []byte
	twin string // if set, a file with the same data, which it may share
}

// draft writes the file under another name.
func (f outputFile) draft(path string, mode fs.FileMode) error {
	twin, err := os.Lstat(f.twin)
	if err == nil && twin.Mode().IsRegular() && os.Link(f.twin, path) == nil {
		return nil
	}
	return os.WriteFile(path, f.data, mode)
}

func (s *session) print(text string) error { return s.write("-", []byte(text)) }

// write is writeAll for one file.
func (s *session) write(path string, data []byte) error {
	return s.writeAll([]outputFile{{path: path, data: data}})
}

// writeAll writes each file beside its place, and renames them once all are written, so a
// failure leaves the old ones as they were. It refuses to replace an input, or another output.
func (s *session) writeAll(files []outputFile) error {
	var drafts []draft
	defer func() {
		for _, d := range drafts {
			os.Remove(d.temp)
		}
	}()
	var streams []outputFile
	for _, f := range files {
		target, mode := f.path, fs.FileMode(0o666)
		old, err := os.Stat(f.path)
		if f.path == "-" || err == nil && !old.Mode().IsRegular() { // a device or a pipe must stay what it is
			streams = append(streams, f)
			continue
		} else if err == nil {
			target, err = filepath.EvalSymlinks(f.path)
			if err != nil {
				return fileError("write", f.path, err)
			}
			mode = old.Mode().Perm()
		}
		if err := s.guard.claim(f.path, target, old); err != nil {
			return err
		}
		d := draft{f.path, target, filepath.Join(filepath.Dir(target), ".slir-"+strconv.FormatUint(rand.Uint64(), 36))}
		drafts = append(drafts, d)
		if err := f.draft(d.temp, mode); err != nil {
			return fileError("write", f.path, err)
		}
	}
	for _, f := range streams {
		if err := s.stream(f); err != nil {
			return err
		}
	}
	for ; len(drafts) > 0; drafts = drafts[1:] {
		if err := replace(drafts[0].temp, drafts[0].target); err != nil {
			return fileError("write", drafts[0].name, err)
		}
	}
	return nil
}

// A draft is a file that waits to be renamed.
type draft struct{ name, target, temp string }

func (s *session) stream(f outputFile) error {
	signal.Ignore(syscall.SIGPIPE) // so that a closed pipe is an error, and not a silent death
	if f.path != "-" {
		return fileError("write", f.path, os.WriteFile(f.path, f.data, 0))
	}
	_, err := s.stdout.Write(f.data)
	return fileError("write", "standard output", err)
}

// fileError names the file as the user knows it, and not a temporary one.
func fileError(verb, path string, err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return fmt.Errorf("cannot %s %s: %w", verb, path, err)
}
