package jit

import "github.com/slir-lang/slir/backends/engine/internal/native"

// linkByORC loads an object file into the process through libLLVM.
func linkByORC(object []byte) (k *kernel, unload func() error, err error) {
	l, err := loadLibrary()
	if err != nil {
		return nil, nil, err
	}
	native.ShareMath() // for shaders that use doubles
	var jit, generator ref
	if err := l.check(l.newJIT(&jit, 0)); err != nil {
		return nil, nil, err
	}
	unload = func() error { return l.check(l.disposeJIT(jit)) }
	err = l.check(l.processSymbols(&generator, l.jitPrefix(jit), 0, 0))
	if err == nil {
		l.addGenerator(l.jitMainLibrary(jit), generator)
		err = l.check(l.jitAddObject(jit, l.jitMainLibrary(jit), l.buffer(object)))
	}
	if err == nil {
		err = l.check(l.jitLookupKernel(jit, &k, kernelSymbol))
	}
	if err != nil {
		unload()
		return nil, nil, err
	}
	return k, unload, nil
}
