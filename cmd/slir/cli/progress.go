package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"
)

// errInterrupted is the cause of a context that Ctrl-C has ended.
var errInterrupted error = interruption{}

type interruption struct{}

func (interruption) Error() string { return "interrupted" }
func (interruption) Unwrap() error { return context.Canceled }

// stoppable returns a context that ends at Ctrl-C, or after the timeout if that is not zero.
func stoppable(timeout time.Duration) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(context.Background())
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt, syscall.SIGTERM)
	var expired <-chan time.Time
	if timeout > 0 {
		expired = time.After(timeout)
	}
	go func() {
		select {
		case <-interrupts:
			cancel(errInterrupted)
		case <-expired:
			cancel(fmt.Errorf("timed out after %v", timeout))
		case <-ctx.Done():
		}
		signal.Stop(interrupts) // so that a second Ctrl-C kills
	}()
	return ctx, func() { cancel(nil) }
}

// eraseLine clears a line of progress from a terminal.
const eraseLine = "\r\x1b[K"

// showProgress keeps a line on a terminal up to date with done, until stop is called.
// Work that ends soon shows nothing.
func (s *session) showProgress(done *atomic.Int64, total int64, unit string) (stop func()) {
	const quiet, period = 500 * time.Millisecond, 100 * time.Millisecond
	if !isTerminal(s.stderr) || total == 0 {
		return func() {}
	}
	start, end := time.Now(), make(chan struct{})
	go func() {
		erase := ""
		for wait := quiet; ; wait, erase = period, eraseLine {
			select {
			case <-time.After(wait):
				n := done.Load()
				fmt.Fprintf(s.stderr, "%s%3d%%  %d of %d %s, %.1fs\r",
					eraseLine, int(100*float64(n)/float64(total)), n, total, unit, time.Since(start).Seconds())
			case <-end:
				io.WriteString(s.stderr, erase)
				end <- struct{}{}
				return
			}
		}
	}()
	return func() {
		end <- struct{}{}
		<-end
	}
}
