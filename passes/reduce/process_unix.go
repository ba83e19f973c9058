//go:build linux || darwin

package reduce

import (
	"os/exec"
	"syscall"
)

// stopWhole makes cancelling cmd end its children too, such as an endless shader under a script.
func stopWhole(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}
