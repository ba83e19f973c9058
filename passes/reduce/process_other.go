//go:build !linux && !darwin

package reduce

import (
	"os/exec"
)

// stopWhole leaves cmd as it is: cancelling ends only the process itself.
func stopWhole(*exec.Cmd) {}
