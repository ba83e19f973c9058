package interp

import (
	"errors"
	"maps"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
	"github.com/slir-lang/slir/passes"
)

// bindResources is d.Bind, but makes up the buffers that only dead code reads. Whether a
// dispatch is complete must not depend on the level of optimization.
func (p *loaded) bindResources(d engine.Dispatch) ([][]*engine.Resource, error) {
	for {
		bound, err := d.Bind(p.resources)
		missing, ok := errors.AsType[*engine.UnboundError](err)
		if !ok || p.needed()[missing.Global.Name] {
			return bound, err
		}
		blank, resources := &engine.Resource{}, map[string]*engine.Resource{}
		if contents := missing.Global.Handle().Elem; contents != nil {
			blank.Data = make([]byte, min(contents.Size(), maxObjectWords))
		}
		maps.Copy(resources, d.Resources)
		resources[missing.Global.HostName()], d.Resources = blank, resources
	}
}

// neededGlobals returns the names of the globals that optimized code would still use. An image
// goes with its descriptor, and so always counts.
func neededGlobals(m *ir.Module) map[string]bool {
	m, needed := m.Clone(), map[string]bool{}
	failed := passes.Run(m, nil, append([]string{"strip-debug"}, passes.Optimization(2)...)...) != nil
	for _, g := range m.Globals {
		name, describes := strings.CutSuffix(g.Name, layout.DescriptorSuffix)
		needed[name] = needed[name] || describes || failed
	}
	for _, f := range m.Funcs {
		f.Walk(func(v *ir.Value) {
			for _, arg := range v.Args {
				if arg.Global != nil {
					needed[arg.Global.Name] = true
				}
			}
		})
	}
	return needed
}
