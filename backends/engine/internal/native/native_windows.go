package native

import "syscall"

// Open loads the library with this name or path.
func Open(name string) (Library, error) {
	handle, err := syscall.LoadLibrary(name)
	return Library(handle), err
}

// Lookup returns the address of a symbol, or 0.
func (l Library) Lookup(name string) uintptr {
	address, _ := syscall.GetProcAddress(syscall.Handle(l), name)
	return address
}

// ShareMath puts sin and its kin among the symbols of the process.
func ShareMath() { syscall.LoadLibrary("ucrtbase.dll") }
