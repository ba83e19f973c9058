//go:build !amd64 || purego

package interp

func nativeUnit() *unit { return nil }
