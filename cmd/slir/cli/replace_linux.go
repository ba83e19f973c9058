package cli

import (
	"os"

	"golang.org/x/sys/unix"
)

// replace puts the file temp in the place of target at one stroke. Renaming over a file makes
// ext4 flush the new one, which adds a tenth to a small compile; exchanging the two does not.
func replace(temp, target string) error {
	if unix.Renameat2(unix.AT_FDCWD, temp, unix.AT_FDCWD, target, unix.RENAME_EXCHANGE) != nil {
		return os.Rename(temp, target)
	}
	return os.Remove(temp)
}
