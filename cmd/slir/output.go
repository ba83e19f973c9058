package main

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

func (s *session) print(text string) error { return s.write("-", []byte(text), nil) }

// write puts data in a file whole or not at all, or on standard output if the path is "-".
// It refuses to replace one of the inputs.
func (s *session) write(path string, data []byte, inputs []string) error {
	if path == "-" {
		signal.Ignore(syscall.SIGPIPE) // so that a closed pipe is an error, and not a silent death
		_, err := s.stdout.Write(data)
		return fileError("write", "standard output", err)
	}
	old, err := os.Stat(path)
	if err != nil {
		return fileError("write", path, replace(path, data, 0o666))
	}
	if !old.Mode().IsRegular() { // a device or a pipe must stay what it is
		return fileError("write", path, os.WriteFile(path, data, 0))
	}
	for _, input := range inputs {
		if info, err := os.Stat(input); err == nil && os.SameFile(old, info) {
			return usagef("the output %s would overwrite the input %s", path, input)
		}
	}
	target, err := filepath.EvalSymlinks(path)
	if err == nil {
		err = replace(target, data, old.Mode().Perm())
	}
	return fileError("write", path, err)
}

// replace writes a file beside path, and then renames it.
func replace(path string, data []byte, mode fs.FileMode) error {
	temp := filepath.Join(filepath.Dir(path), ".slir-"+strconv.FormatUint(rand.Uint64(), 36))
	f, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	_, err = f.Write(data)
	if closed := f.Close(); err == nil {
		err = closed
	}
	if err == nil {
		err = os.Rename(temp, path)
	}
	if err != nil {
		os.Remove(temp)
	}
	return err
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
