//go:build !windows

package native

import "github.com/ebitengine/purego"

// Open loads the library with this name or path.
func Open(name string) (Library, error) {
	handle, err := purego.Dlopen(name, purego.RTLD_LAZY|purego.RTLD_LOCAL)
	return Library(handle), err
}

// Lookup returns the address of a symbol, or 0.
func (l Library) Lookup(name string) uintptr {
	address, _ := purego.Dlsym(uintptr(l), name)
	return address
}

// ShareMath puts sin and its kin among the symbols of the process. Where there is no such
// library, they are in the C library itself.
func ShareMath() { purego.Dlopen("libm.so.6", purego.RTLD_LAZY|purego.RTLD_GLOBAL) }

// LookupC returns the address of a function of the C library, its mathematics included, or 0.
func LookupC(name string) uintptr {
	ShareMath()
	address, _ := purego.Dlsym(purego.RTLD_DEFAULT, name)
	return address
}
