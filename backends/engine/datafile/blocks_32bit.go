//go:build 386 || arm || mips || mipsle

package datafile

import "errors"

// expand cannot use the library, which builds only where an int has 64 bits.
func (*storage) expand([]byte, int, int) ([]byte, error) {
	return nil, errors.New("BC1 to BC7 are not supported on a 32-bit system")
}
