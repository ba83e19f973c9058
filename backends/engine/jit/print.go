package jit

import (
	"cmp"
	"io"
	"slices"
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"

	"github.com/slir-lang/slir/backends/engine/internal/native"
	"github.com/slir-lang/slir/backends/engine/internal/printf"
	"github.com/slir-lang/slir/ir"
)

// maxPrinted is how many bytes are held back in order to print one invocation after another.
const maxPrinted = 1 << 20

// A printer collects what a dispatch prints.
type printer struct {
	out     io.Writer
	fail    func(error)
	pending []printed
	size    int
}

type printed struct {
	invocation uint64
	text       []byte
}

// A process can make only so many callbacks, so all dispatches share one.
var callback struct {
	once    sync.Once
	address uintptr
}

func printCallback() uintptr {
	callback.once.Do(func() { callback.address = purego.NewCallback(receive) })
	return callback.address
}

// receive is the print function of a slir_dispatch. Windows wants a result of every callback.
func receive(p *printer, invocation uint64, format, kinds *byte, numbers *ir.Bits) uintptr {
	var args []printf.Arg
	at := 0
	for kind := range slices.Chunk([]byte(native.GoString(kinds)), 2) {
		n := int(kind[1])
		args, at = append(args, printf.Arg{Scalar: ir.Scalar(kind[0]), Bits: unsafe.Slice(numbers, at+n)[at:]}), at+n
	}
	text := printf.Append(nil, native.GoString(format), args)
	p.pending = append(p.pending, printed{invocation, text})
	p.size += len(text) + 1
	if p.size > maxPrinted {
		p.flush()
	}
	return 0
}

// flush writes what has been printed. A failure ends the dispatch.
func (p *printer) flush() {
	slices.SortStableFunc(p.pending, func(a, b printed) int { return cmp.Compare(a.invocation, b.invocation) })
	var text []byte
	for _, line := range p.pending {
		text = append(text, line.text...)
	}
	p.pending, p.size = p.pending[:0], 0
	if len(text) > 0 {
		if _, err := p.out.Write(text); err != nil {
			p.fail(err)
		}
	}
}
