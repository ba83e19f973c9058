package lsp

import (
	"context"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/slir-lang/slir/frontend"
)

const (
	// pause is how long work waits that the next keystroke would throw away.
	pause = 100 * time.Millisecond
	// moment is how long a check waits for the request for completions that an editor sends right after an edit.
	moment = time.Millisecond
	// largeIncludes is the size in bytes from which a file is first checked without the bodies that it includes.
	largeIncludes = 64 << 10
)

// A checker keeps the diagnostics of the open files up to date.
type checker struct {
	*server
	quick, slow gate

	mu         sync.Mutex
	checks     map[string]*watch // by path
	completion context.Context   // of the latest request for completions, which ends with its answer; may be nil
	sending    sync.Mutex        // keeps an older report from overtaking a newer one
}

// A watch is the state of one open file.
type watch struct {
	cancel context.CancelFunc
	last   *report // nil until the whole of it has been checked
}

// A report is what a whole check has found in a text.
type report struct {
	text     *text
	late     []finding       // that a quick check does not find
	reads    map[string]bool // nil if a file was missing
	included int             // the bytes of the other files
}

func newChecker(s *server) *checker {
	return &checker{server: s, quick: make(gate, 2), slow: make(gate, 1), checks: map[string]*watch{}}
}

// dependsOn reports whether an edit of other may change the diagnostics of an open file.
func (c *checker) dependsOn(path, other string) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	last := c.checks[path].last
	return last == nil || last.reads == nil || last.reads[other]
}

// restart cancels the work on a file, and returns the context of the next, and the last report.
func (c *checker) restart(path string) (context.Context, *report) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.checks[path] == nil {
		c.checks[path] = &watch{cancel: func() {}}
	}
	state := c.checks[path]
	state.cancel()
	ctx, cancel := context.WithCancel(c.ctx)
	state.cancel = cancel
	return ctx, state.last
}

// close takes back the diagnostics of a buffer.
func (c *checker) close(b *buffer) {
	ctx, _ := c.restart(b.path)
	c.remember(ctx, b, nil)
	go c.publish(ctx, b, nil)
}

// start checks a buffer after a delay, and gives up on any earlier version.
func (c *checker) start(now *snapshot, b *buffer, delay time.Duration) {
	ctx, last := c.restart(b.path)
	go func() {
		wait(ctx, delay)
		c.giveWay()
		var err error
		if last != nil && last.included >= largeIncludes {
			err = c.checkInTwoSteps(ctx, now, b, last)
		} else {
			err = c.quick.pass(ctx, func() error { return c.checkAtOnce(ctx, now, b) })
		}
		if c.logFault(err) {
			c.publish(ctx, b, []finding{{severity: protocol.DiagnosticSeverityError, message: err.Error()}})
		}
	}()
}

// prefer lets a request for completions go before the checks that have not begun.
func (c *checker) prefer(completion context.Context) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.completion = completion
}

// giveWay waits for a completion that is under way, but not for long. The user waits for that one, and a
// check beside it would slow it down.
func (c *checker) giveWay() {
	c.mu.Lock()
	completion := c.completion
	c.mu.Unlock()
	if completion != nil {
		wait(completion, pause)
	}
}

func (c *checker) checkAtOnce(ctx context.Context, now *snapshot, b *buffer) error {
	p, err := now.programOf(ctx, b.path)
	if err != nil {
		return err
	}
	all, found := now.findings(p, b.text), newReport(p, b.text)
	if found.included >= largeIncludes && len(all) > 0 {
		early, err := now.checkAlone(ctx, b)
		if err != nil {
			return err
		}
		found.late = without(all, early)
	}
	c.remember(ctx, b, found)
	c.publish(ctx, b, all)
	return nil
}

// checkInTwoSteps first publishes what the front end finds in the buffer alone. Once the typing pauses, it
// adds what the passes find, and the errors in the bodies of other files.
func (c *checker) checkInTwoSteps(ctx context.Context, now *snapshot, b *buffer, last *report) error {
	var early []finding
	err := c.quick.pass(ctx, func() (err error) {
		early, err = now.checkAlone(ctx, b)
		return err
	})
	if err != nil {
		return err
	}
	shown := slices.Concat(early, without(moved(last.late, last.text, b.text), early))
	c.publish(ctx, b, shown)
	wait(ctx, pause)
	return c.slow.pass(ctx, func() error {
		p, err := now.programOf(ctx, b.path)
		if err != nil {
			return err
		}
		all, found := now.findings(p, b.text), newReport(p, b.text)
		found.late = without(all, early)
		c.remember(ctx, b, found)
		if !reflect.DeepEqual(all, shown) {
			c.publish(ctx, b, all)
		}
		return nil
	})
}

// remember keeps the report on a buffer, unless that is out of date.
func (c *checker) remember(ctx context.Context, b *buffer, r *report) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if ctx.Err() == nil {
		c.checks[b.path].last = r
	}
}

func newReport(p *program, t *text) *report {
	r := &report{text: t, reads: map[string]bool{}}
	for path, other := range p.texts {
		r.reads[path] = true
		if path != t.path {
			r.included += len(other.content)
		}
	}
	if !p.isChecked {
		r.reads = nil
	}
	return r
}

// checkAlone returns what the front end finds in a buffer without the bodies of other files.
func (s *snapshot) checkAlone(ctx context.Context, b *buffer) ([]finding, error) {
	p, err := s.compile(ctx, s.rootOf(ctx, b.path), frontend.Editing{Needs: bodiesAt(b.path, -1)}, 0)
	if err != nil {
		return nil, err
	}
	return s.findings(p, b.text), nil
}

func wait(ctx context.Context, d time.Duration) {
	if d > 0 {
		select {
		case <-time.After(d):
		case <-ctx.Done():
		}
	}
}

// moved returns those findings in an older text that the edits since have left alone, at their new places.
// They stay in view until the whole check confirms them, and so do not flicker.
func moved(findings []finding, from, to *text) (kept []finding) {
	same := 0
	for same < min(len(from.content), len(to.content)) && from.content[same] == to.content[same] {
		same++
	}
	for _, f := range findings {
		f.related = nil // their places are of the older text
		if f.end <= same {
			kept = append(kept, f)
		} else if strings.HasSuffix(to.content, from.content[f.start:]) {
			by := len(to.content) - len(from.content)
			f.span = span{f.start + by, f.end + by}
			kept = append(kept, f)
		}
	}
	return kept
}

func without(all, some []finding) []finding {
	return slices.DeleteFunc(slices.Clone(all), func(f finding) bool { return f.isAmong(some) })
}

func (c *checker) publish(ctx context.Context, b *buffer, findings []finding) {
	params := protocol.PublishDiagnosticsParams{
		URI: b.uri, Version: new(uint32(b.version)), Diagnostics: []protocol.Diagnostic{},
	}
	for _, f := range findings {
		params.Diagnostics = append(params.Diagnostics, f.in(b.text))
	}
	c.sending.Lock()
	defer c.sending.Unlock()
	if ctx.Err() == nil {
		c.conn.Notify(c.ctx, "textDocument/publishDiagnostics", params)
	}
}
