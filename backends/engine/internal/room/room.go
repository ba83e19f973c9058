// Package room asks whether a large allocation can succeed, since one that fails ends a Go process.
package room

import "fmt"

// For returns an error if the process's limits leave no room for so many bytes more.
func For(what string, size int64) error {
	// The heap grows in steps, and what runs next needs some too.
	const small, spare = 16 << 20, 96 << 20
	if size > small && !canMap(size+spare) {
		return fmt.Errorf("there is not enough memory for %s: it takes %d MB", what, size>>20)
	}
	return nil
}
