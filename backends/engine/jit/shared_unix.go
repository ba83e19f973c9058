//go:build !windows

package jit

import (
	"runtime"

	"github.com/ebitengine/purego"
)

func openShared(name string) (uintptr, error) {
	handle, err := purego.Dlopen(name, purego.RTLD_LAZY|purego.RTLD_LOCAL)
	if err == nil && runtime.GOOS == "linux" {
		// Shaders that use doubles find sin and its kin among the symbols of the process.
		// Where this fails, they are in the C library itself.
		purego.Dlopen("libm.so.6", purego.RTLD_LAZY|purego.RTLD_GLOBAL)
	}
	return handle, err
}

func lookupShared(handle uintptr, name string) uintptr {
	address, _ := purego.Dlsym(handle, name)
	return address
}
