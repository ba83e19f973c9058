package passes

// Diagnostics returns the passes that find mistakes. They run on the IR as it was lowered, so
// that the level of optimization cannot change a diagnostic.
func Diagnostics(o Options) []string {
	if o.ZeroInitialize {
		return []string{"check-recursion", "zero-initialize", "check-uninitialized"}
	}
	return []string{"check-recursion", "check-uninitialized"}
}

// Optimization returns the passes of -O0, -O1 or -O2.
func Optimization(level int) []string {
	if level <= 0 {
		return nil
	}
	return []string{
		"dead-globals", "split", "promote", "inline", "localize", "lower-local-unions",
		"split", "promote", "unpack", "fold", "narrow", "dead-code", "dead-globals",
	}
}
