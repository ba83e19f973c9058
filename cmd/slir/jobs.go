package main

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/slir-lang/slir/frontend"
)

// A job is one compilation.
type job struct {
	paths   []string
	entries []frontend.Entry // nil for those that the flags name
	out     string
	apart   bool // it is one of many, whose outputs share a folder
}

// An outFlag is one -o, and the index of the -entry before it.
type outFlag struct {
	path  string
	entry int
}

// plan divides the work into jobs.
func (c *compileFlags) plan(paths []string) (jobs []job, err error) {
	out := "-"
	for i, o := range c.outs {
		// As in slangc, an -o after each -entry gives each entry point a file of its own.
		if out = o.path; o.entry == i {
			jobs = append(jobs, job{paths: paths, entries: c.opts.Entries[i : i+1], out: out})
		}
	}
	if len(jobs) < 2 || len(jobs) != len(c.opts.Entries) {
		if !isFolder(out) {
			return []job{{paths: paths, out: out}}, nil
		}
		if jobs, err = c.planApart(paths, out); err != nil {
			return nil, err
		}
	}
	if len(jobs) > 1 && (c.embed.header != "" || c.listing != "" || c.reflection != "" || c.deps.path != "") {
		return nil, usagef("-Fh, -Fc, -reflection-json and -depfile name one file, but there are %d outputs; -MD writes a depfile for each", len(jobs))
	}
	return jobs, nil
}

func isFolder(path string) bool {
	if path == "-" || path == "" {
		return false
	}
	info, err := os.Stat(path)
	return os.IsPathSeparator(path[len(path)-1]) || err == nil && info.IsDir()
}

// planApart gives each file a job, whose output in the folder is named after it.
func (c *compileFlags) planApart(paths []string, folder string) (jobs []job, err error) {
	if len(paths) == 0 {
		return nil, usagef("no file is given")
	} else if c.opts.Target == "" {
		return nil, usagef("choose -target for the files in %s", folder)
	}
	extension := ""
	for _, e := range slices.Backward(extensions[:]) {
		if e.target == c.opts.Target {
			extension = e.name
		}
	}
	sourceOf := map[string]string{}
	for _, path := range paths {
		name := filepath.Base(path)
		switch ext := filepath.Ext(name); strings.ToLower(ext) { // the .vert of sky.vert tells it from sky.frag
		case ".slang", ".hlsl", ".bwsl", ".slir":
			name = strings.TrimSuffix(name, ext)
		}
		out := filepath.Join(folder, name+extension)
		if other, taken := sourceOf[out]; taken {
			return nil, usagef("%s and %s would both be written to %s", other, path, out)
		}
		sourceOf[out] = path
		jobs = append(jobs, job{paths: []string{path}, out: out, apart: true})
	}
	for _, j := range jobs {
		if sameAsAny(j.out, paths) != "" {
			return nil, usagef("the output %s would overwrite an input", j.out)
		}
	}
	return jobs, fileError("create", folder, os.MkdirAll(folder, 0o777))
}

// inParallel does n pieces of work, all of them even if some fail, and joins their errors in order.
func (s *session) inParallel(n, workers int, work func(i int) error) error {
	if n == 1 {
		return work(0)
	}
	var next, done atomic.Int64
	defer s.showProgress(&done, int64(n), "files")()
	errs := make([]error, n)
	var group sync.WaitGroup
	for range min(n, cmp.Or(workers, runtime.GOMAXPROCS(0))) {
		group.Go(func() {
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				errs[i] = guarded(func() error { return work(i) })
				done.Add(1)
			}
		})
	}
	group.Wait()
	return errors.Join(errs...)
}
