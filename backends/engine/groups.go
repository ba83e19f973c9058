package engine

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Spread runs the workgroups of d on up to threads goroutines; 0 means one for each CPU.
// Each goroutine calls start once, and then the function that start returned for runs of
// workgroups, which are numbered with x running fastest. The first error stops the rest.
func (d *Dispatch) Spread(ctx context.Context, threads int, start func() func(first, end int64) error) error {
	// Runs are long enough to repay the call, and short enough to balance uneven work.
	const runsPerThread, longestRun = 64, 1024
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	total := d.NumGroups()
	run := min(max(total/int64(threads*runsPerThread), 1), longestRun)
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
			} else if d.Progress != nil {
				d.Progress(done.Add(end - first))
			}
		}
	}
	var workers sync.WaitGroup
	for range min(int64(threads), total) - 1 {
		workers.Go(work)
	}
	work()
	workers.Wait()
	return context.Cause(ctx)
}
