package cli

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/frontend/driver"
	"github.com/slir-lang/slir/frontend/driver/flags"
)

// A job is one compilation.
type job struct {
	paths   []string
	entries []frontend.Entry // nil for those that the flags name
	out     string
	target  driver.Target // empty for the one that the name of out implies
	apart   bool          // it is one of many, so its depfile is named after its output
}

// An outFlag is one -o, with the index of the -entry before it, and the -target before it.
type outFlag struct {
	path  string
	entry int
	after driver.Target
}

// targetOf returns the target of an output. As in slangc, of several it takes the one that its
// extension implies, and else the one before it.
func (c *compileFlags) targetOf(out outFlag) driver.Target {
	if len(c.Targets) <= 1 {
		return driver.Target{Target: c.Options.Target, Assembly: len(c.Targets) == 1 && c.Targets[0].Assembly}
	}
	if implied := (driver.Target{Target: impliedTarget(out.path)}); slices.Contains(c.Targets, implied) {
		return implied
	}
	return cmp.Or(out.after, c.Targets[0])
}

// plan divides the work into jobs.
func (c *compileFlags) plan(paths []string) (jobs []job, err error) {
	if c.outs == nil {
		c.outs = []outFlag{{path: "-", entry: -1}}
	}
	var targets []driver.Target
	outsOf := map[driver.Target][]outFlag{}
	for _, out := range c.outs {
		t := c.targetOf(out)
		if outsOf[t] == nil {
			targets = append(targets, t)
		}
		outsOf[t] = append(outsOf[t], out)
	}
	if len(c.Targets) > len(targets) {
		return nil, flags.Usagef("there are %d targets; give each an -o of its own", len(c.Targets))
	}
	for _, t := range targets {
		more, err := c.planTarget(paths, t, outsOf[t])
		if err != nil {
			return nil, err
		}
		jobs = append(jobs, more...)
	}
	for i := range jobs {
		c.name(&jobs[i].out)
		jobs[i].apart = jobs[i].apart || c.defines != nil
	}
	c.name(&c.embed.header, &c.listing, &c.reflection, &c.deps.path)
	namesOneFile := cmp.Or(c.embed.header, c.listing, c.reflection, c.deps.path) != ""
	if len(jobs) > 1 && namesOneFile {
		return nil, flags.Usagef("-Fh, -Fc, -reflection-json and -depfile name one file, but there are %d outputs; "+
			"-MD writes a depfile for each", len(jobs))
	}
	return jobs, nil
}

// name gives outputs the names of the permutation, if there is one.
func (c *compileFlags) name(paths ...*string) {
	for _, path := range paths {
		if *path != "" && *path != "-" {
			*path = driver.NameFor(*path, c.defines)
		}
	}
}

// planTarget returns the jobs of one target.
func (c *compileFlags) planTarget(paths []string, t driver.Target, outs []outFlag) (jobs []job, err error) {
	// As in slangc, an -o after each -entry gives each entry point a file of its own.
	eachEntry := len(outs) > 1 && len(outs) == len(c.Options.Entries)
	for i, out := range outs {
		eachEntry = eachEntry && out.entry == i
	}
	for i, out := range outs {
		more := []job{{paths: paths, out: out.path, target: t, apart: len(c.outs) > 1}}
		switch {
		case eachEntry:
			more[0].entries = c.Options.Entries[i : i+1]
		case slices.ContainsFunc(outs[:i], func(o outFlag) bool { return o.path == out.path }):
			continue
		case c.isFolder(out.path):
			more, err = c.planApart(paths, out.path, t)
			if err != nil {
				return nil, err
			}
		}
		jobs = append(jobs, more...)
	}
	return jobs, nil
}

func (s *session) isFolder(path string) bool {
	if path == "-" || path == "" {
		return false
	}
	info, err := os.Stat(s.located(path))
	return os.IsPathSeparator(path[len(path)-1]) || err == nil && info.IsDir()
}

// planApart gives each file a job, whose output in the folder is named after it.
func (c *compileFlags) planApart(paths []string, folder string, t driver.Target) (jobs []job, err error) {
	if len(paths) == 0 {
		return nil, flags.Usagef("no file is given")
	} else if t.Target == "" {
		return nil, flags.Usagef("choose -target for the files in %s", folder)
	}
	sourceOf := map[string]string{}
	for _, path := range paths {
		name := filepath.Base(path)
		switch ext := filepath.Ext(name); strings.ToLower(ext) { // the .vert of sky.vert tells it from sky.frag
		case ".slang", ".hlsl", ".bwsl", ".slir", ".spv":
			name = strings.TrimSuffix(name, ext)
		}
		out := filepath.Join(folder, name+extensionOf(t.Target))
		if other, taken := sourceOf[out]; taken {
			return nil, flags.Usagef("%s and %s would both be written to %s", other, path, out)
		}
		sourceOf[out] = path
		jobs = append(jobs, job{paths: []string{path}, out: out, target: t, apart: true})
	}
	made := folder
	if c.defines != nil {
		made = "." // the folder's name may be a pattern, and a batch makes each folder itself
	}
	return jobs, fileError("create", folder, os.MkdirAll(c.located(made), 0o777))
}

// inParallel does n pieces of work, all of them even if some fail, and joins their errors in order.
func (s *session) inParallel(n, workers int, work func(i int) error) error {
	if n == 1 {
		return work(0)
	}
	errs := make([]error, n)
	s.each(context.Background(), n, workers, "files", func(i int) {
		errs[i] = guarded(func() error { return work(i) })
	})
	return errors.Join(errs...)
}

// each does n pieces of work, until ctx ends, and shows its progress.
func (s *session) each(ctx context.Context, n, workers int, unit string, work func(i int)) {
	var next, done atomic.Int64
	defer s.showProgress(&done, int64(n), unit)()
	var group sync.WaitGroup
	for range min(n, cmp.Or(workers, runtime.GOMAXPROCS(0))) {
		group.Go(func() {
			for i := int(next.Add(1)) - 1; i < n && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				work(i)
				done.Add(1)
			}
		})
	}
	group.Wait()
}
