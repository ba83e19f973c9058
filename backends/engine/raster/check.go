package raster

import "github.com/slir-lang/slir/backends/engine"

// Check returns an error unless a pipeline's stages fit each other and its state. It is for an engine that has
// a rasterizer of its own, so that all engines refuse the same pipelines in the same words.
func Check(p *engine.Pipeline) error {
	if err := p.Check(); err != nil {
		return err
	}
	prog := &program{Pipeline: *p}
	if err := prog.link(); err != nil {
		return err
	}
	return prog.checkStages()
}
