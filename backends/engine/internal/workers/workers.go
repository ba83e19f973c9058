// Package workers shares the workgroups of a dispatch among goroutines.
package workers

import (
	"context"
	"sync"
	"sync/atomic"
)

// A Job is a number of workgroups, which are numbered with x running fastest.
type Job struct {
	Groups   int64
	Batch    int64 // a run starts at a multiple of this; 0 for any
	Threads  int
	Progress func(done int64) // may be nil
}

// Spread runs the job. Each goroutine calls start once, and then the function that start
// returned for runs of workgroups. The first error stops the rest.
func (j Job) Spread(ctx context.Context, start func() func(first, end int64) error) error {
	// Runs are long enough to repay the call, and short enough to balance uneven work.
	const runsPerThread, longestRun = 64, 1024
	total, batch, threads := j.Groups, max(j.Batch, 1), int64(max(j.Threads, 1))
	batches := (total + batch - 1) / batch
	run := batch * min(max(batches/(threads*runsPerThread), 1), longestRun)
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)

	var next, done atomic.Int64
	work := func() {
		groups := start()
		for ctx.Err() == nil {
			first := next.Add(run) - run
			if first >= total {
				return
			}
			end := min(first+run, total)
			if err := groups(first, end); err != nil {
				stop(err)
			} else if j.Progress != nil {
				j.Progress(done.Add(end - first))
			}
		}
	}
	var others sync.WaitGroup
	for range min(threads, batches) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
	return context.Cause(ctx)
}
