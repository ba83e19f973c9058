//go:build !linux

package cli

import "os"

// replace puts the file temp in the place of target at one stroke.
func replace(temp, target string) error { return os.Rename(temp, target) }
