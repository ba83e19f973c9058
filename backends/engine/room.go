package engine

import "fmt"

// CheckRoom returns an error if the process's limits leave no room for so many bytes more.
// It comes before a large allocation, since one that fails ends a Go process.
func CheckRoom(what string, size int64) error {
	// The heap grows in steps, and what runs next needs some too.
	const small, spare = 16 << 20, 96 << 20
	if size > small && !canMap(size+spare) {
		return fmt.Errorf("there is not enough memory for %s: it takes %d MB", what, size>>20)
	}
	return nil
}
