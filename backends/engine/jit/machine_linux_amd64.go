package jit

import (
	"bufio"
	"fmt"
	"os"
	"strings"
)

// describeMachine returns a text that changes whenever the code for a module might: with this
// program, the processor, or the libLLVM that the system would find.
func describeMachine() (description string, ok bool) {
	var b strings.Builder
	stamp := func(path string) bool {
		info, err := os.Stat(path)
		if err == nil {
			fmt.Fprintln(&b, info.Size(), info.ModTime().UnixNano())
		}
		return err == nil
	}
	// Systems with reproducible builds give all files one time, but each build its own path.
	program, _ := os.Executable()
	library := os.Getenv("SLIR_LLVM")
	fmt.Fprintln(&b, program, library, os.Getenv("LD_LIBRARY_PATH"))
	// Installing or upgrading any library rewrites the loader's cache.
	if !stamp("/proc/self/exe") || !stamp(library) && !stamp("/etc/ld.so.cache") {
		return "", false
	}
	cpus, err := os.Open("/proc/cpuinfo")
	if err != nil {
		return "", false
	}
	defer cpus.Close()
	for lines := bufio.NewScanner(cpus); lines.Scan(); {
		switch key, _, _ := strings.Cut(lines.Text(), "\t"); key {
		case "vendor_id", "cpu family", "model":
			b.Write(lines.Bytes())
		case "flags":
			return b.String() + lines.Text(), true
		}
	}
	return "", false
}
