package jit

import (
	"context"
	"errors"
	"sync"

	"github.com/slir-lang/slir/backends/engine"
)

// variants runs the fast code, which counts on resources being disjoint. The first dispatch that
// binds some memory under two names compiles the shader again, without that hope.
type variants struct {
	disjoint *program

	mu      sync.Mutex
	compile func() (*program, error) // nil once closed
	aliased *program
}

func (v *variants) Run(ctx context.Context, d *engine.Dispatch) error {
	p := v.disjoint
	bound, err := d.Bind(p.resources)
	if err != nil {
		return err
	}
	if engine.AnyAliased(p.resources, bound) {
		p, err = v.forAliases()
		if err != nil {
			return err
		}
		bound, err = d.Bind(p.resources)
		if err != nil {
			return err
		}
	}
	return p.run(ctx, d, bound)
}

func (v *variants) forAliases() (_ *program, err error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	switch {
	case v.compile == nil:
		return nil, engine.ErrClosed
	case v.aliased == nil:
		v.aliased, err = v.compile()
	}
	return v.aliased, err
}

func (v *variants) Close() error {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.compile = nil
	if v.aliased == nil {
		return v.disjoint.close()
	}
	return errors.Join(v.disjoint.close(), v.aliased.close())
}
