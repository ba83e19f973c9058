//go:build !unix

package engine

// canMap cannot tell here, so only the fixed limits apply.
func canMap(int64) bool { return true }
