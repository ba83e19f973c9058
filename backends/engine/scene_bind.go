package engine

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"unsafe"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// built is what the CPU engines keep with a scene.
type built struct {
	once sync.Once
	own  *hierarchy
	err  error

	mu     sync.Mutex
	forest *forest // of the last dispatch that had several scenes, this one first
}

// A forest holds the scenes of a dispatch in one hierarchy.
type forest struct {
	*hierarchy
	scenes []*Scene
	roots  []uint32
}

// withScenes returns the dispatch with the buffers in which the pass lower-queries looks for its scenes.
func (d *Dispatch) withScenes(globals []*ir.Global) (*Dispatch, error) {
	if !slices.ContainsFunc(globals, isOfScenes) {
		return d, nil
	}
	var scenes []*Scene
	tables := map[string][]int{} // the place among scenes of each member, or -1
	places := map[*Scene]int{nil: -1}
	for _, g := range globals {
		name, ok := strings.CutSuffix(g.Name, layout.RootsSuffix)
		if !ok || d.Resources[name] == nil {
			continue
		}
		for _, s := range d.Resources[name].scenes() {
			if _, isKnown := places[s]; !isKnown {
				if err := s.build(); err != nil {
					return nil, fmt.Errorf("%s: %w", name, err)
				}
				places[s], scenes = len(scenes), append(scenes, s)
			}
			tables[g.Name] = append(tables[g.Name], places[s])
		}
	}
	f := forestOf(scenes)
	own := *d
	own.Resources = map[string]*Resource{
		layout.SceneNodes: bufferOf(f.nodes), layout.ScenePrimitives: bufferOf(f.primitives),
		layout.SceneInstances: bufferOf(f.instances),
	}
	for name, table := range tables {
		roots := make([]uint32, len(table))
		for i, place := range table {
			if place >= 0 {
				roots[i] = f.roots[place]
			}
		}
		own.Resources[name] = bufferOf(roots)
	}
	maps.Copy(own.Resources, d.Resources)
	return &own, nil
}

// isOfScenes reports whether withScenes gives what a global needs.
func isOfScenes(g *ir.Global) bool {
	shared := []string{layout.SceneNodes, layout.ScenePrimitives, layout.SceneInstances}
	return slices.Contains(shared, g.Name) || strings.HasSuffix(g.Name, layout.RootsSuffix)
}

// scenes returns the scene of each member of r, which may be nil, as may they.
func (r *Resource) scenes() (scenes []*Scene) {
	if r == nil {
		return []*Scene{nil}
	}
	if len(r.Elements) == 0 {
		return []*Scene{r.Scene}
	}
	for _, member := range r.Elements {
		scenes = append(scenes, member.scenes()...)
	}
	return scenes
}

func (s *Scene) build() error {
	s.built.once.Do(func() { s.built.own, s.built.err = newHierarchy(s) })
	return s.built.err
}

// forestOf takes scenes that have been built.
func forestOf(scenes []*Scene) *forest {
	if len(scenes) == 0 {
		return &forest{hierarchy: &hierarchy{}}
	}
	first := &scenes[0].built
	if len(scenes) == 1 {
		return &forest{hierarchy: first.own, roots: []uint32{first.own.root}}
	}
	first.mu.Lock()
	defer first.mu.Unlock()
	if first.forest == nil || !slices.Equal(first.forest.scenes, scenes) {
		first.forest = &forest{hierarchy: &hierarchy{}, scenes: scenes}
		for _, s := range scenes {
			first.forest.roots = append(first.forest.roots, first.forest.join(s.built.own))
		}
	}
	return first.forest
}

func bufferOf[T any](elements []T) *Resource {
	start := unsafe.SliceData(elements)
	return &Resource{Data: unsafe.Slice((*byte)(unsafe.Pointer(start)), len(elements)*int(unsafe.Sizeof(*start)))}
}
