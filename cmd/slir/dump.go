package main

import (
	"bytes"
	"fmt"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/text"
	"github.com/slir-lang/slir/passes"
)

type dumpFlags struct {
	*sourceFlags
	all, verify bool
}

func (f *sourceFlags) dumpFlags(fs *flagSet) *dumpFlags {
	d := &dumpFlags{sourceFlags: f}
	fs.heading = "Watching the passes"
	fs.boolean("dump-ir", "print the IR after lowering, and after each pass that changed it", &d.all)
	fs.boolean("verify-each", "verify the IR after each pass", &d.verify)
	return d
}

func (d *dumpFlags) around(work func() error) error {
	var last []byte
	var failure error
	after := func(name string, m *ir.Module) {
		if d.all {
			if now := text.Print(m, text.Options{}); !bytes.Equal(now, last) {
				fmt.Fprintf(d.stderr, "// after %s\n%s\n", name, now)
				last = now
			}
		}
		if d.verify && failure == nil {
			if err := ir.Verify(m); err != nil {
				failure = &slir.Fault{Pass: name, Message: m.Files.Position(err.(*ir.VerifyError).Pos).String() + ": invalid IR: " + err.Error()}
			}
		}
	}
	d.opts.Lowered = func(m *ir.Module) { after("lowering", m) }
	d.opts.Observe = func(p *passes.Pass, m *ir.Module, run func()) error {
		if failure == nil {
			run()
			after(p.Name, m)
		}
		return failure
	}
	if err := work(); err != nil {
		return err
	}
	return failure
}
