package passes

import "github.com/slir-lang/slir/ir"

// Diagnostics returns the passes that find mistakes. They run on the IR as it was lowered, so
// that the level of optimization cannot change a diagnostic.
func Diagnostics(o Options) []string {
	if o.ZeroInitialize {
		return []string{"check-recursion", "check-sizes", "zero-initialize", "check-uninitialized", "check-stages"}
	}
	return []string{"check-recursion", "check-sizes", "check-uninitialized", "check-stages"}
}

// Differentiation returns the passes that make the derivatives which a module asks for. They come
// between its diagnostics and any other pass. There are none for a module that mentions no derivative.
func Differentiation(m *ir.Module) []string {
	switch {
	case len(m.Derivatives) > 0:
		// Custom derivatives have now come to be called, and tapes to be variables.
		return []string{"check-derivatives", "linearize", "transpose", "check-recursion", "check-sizes", "check-stages"}
	case m.MentionsDerivatives():
		return []string{"check-derivatives", "transpose"}
	}
	return nil
}

// Optimization returns the passes of -O0, -O1 or -O2.
func Optimization(level int) []string {
	switch {
	case level <= 0:
		return nil
	case level == 1:
		return []string{
			"dead-globals", "split", "promote", "inline", "localize", "lower-local-unions",
			"split", "promote", "unpack", "number", "unroll", "narrow", "dead-code", "dead-globals",
		}
	}
	return []string{
		// Shrink each function, so that the inliner sees its true size.
		"dead-globals", "split", "promote", "number", "dead-code", "inline",
		// Free the values from memory. Folding makes indices constant, hence the second round.
		"localize", "lower-local-unions", "split", "promote", "unpack", "number", "unroll",
		"split", "promote", "share-copies", "untangle", "fold", "dead-code", "dead-params", "narrow",
		// Move what is left, and merge what has met.
		"if-to-select", "hoist", "number", "dead-stores", "dead-code", "dead-globals",
	}
}

// ForCPU returns the passes with which both CPU engines begin. They settle all that a result
// may depend on, so nothing that follows can make the engines differ.
func ForCPU() []string {
	return []string{
		"choose-cpu",
		"dead-globals", "strip-debug", "drop-sampler-slots",
		"fix-sizes", "check-sizes", "settle-nans", "yield-in-waits", "arrange-quads", "derive-waves",
		"lower-unions", "lower-addresses", "lower-queries", "lower-recursion",
	}
}
