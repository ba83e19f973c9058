package check

// cancelled is what the checker panics with to leave at once, from however deep it is. Winding
// down by errors would leave each caller to tell a real mistake from an unfinished answer.
type cancelled struct{}

// pollCancel leaves if Options.Done has been closed. Every recursion on the input calls it, through
// descend, and so does each loop that can run long without one.
func (c *checker) pollCancel() {
	if c.opts.Done != nil {
		leaveIfClosed(c.opts.Done)
	}
}

func leaveIfClosed(done <-chan struct{}) {
	select {
	case <-done:
		panic(cancelled{})
	default:
	}
}

// absorbCancel, when deferred, ends the panic of pollCancel and no other.
func absorbCancel() {
	if r := recover(); r != nil && r != (cancelled{}) {
		panic(r)
	}
}
