// Package native loads the system's shared libraries, with no cgo.
package native

import "unsafe"

// A Library is a shared library. It stays loaded until the process ends.
type Library uintptr

// GoString returns a copy of a C string, which may be nil.
func GoString(s *byte) string {
	n := 0
	for s != nil && *(*byte)(unsafe.Add(unsafe.Pointer(s), n)) != 0 {
		n++
	}
	return string(unsafe.Slice(s, n))
}

// CString returns a copy of s that ends with a zero.
func CString(s string) *byte { return &append([]byte(s), 0)[0] }
