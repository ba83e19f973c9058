//go:build !unix

package room

// canMap cannot tell here, so only the fixed limits apply.
func canMap(int64) bool { return true }
