package frames

import (
	"strings"
	"testing"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/backends/engine/vulkan"
	"github.com/slir-lang/slir/tests/internal/tools"
)

// A driver may crash on each of these, so the engine must find them itself.
func TestFaultsOfRays(t *testing.T) {
	tools.Skip(t, vulkan.Available())
	for fault, want := range map[string]string{
		"DEEP_TRACES": "too deeply", "DEEP_CALLS": "too deeply",
		"HIT_GROUP": "hit group", "MISS": "miss shader", "CALLABLE": "callable shader",
	} {
		t.Run(fault, func(t *testing.T) {
			f := newFrame(0, [2]float64{}, func(f *frame) {
				wall := object{"vertices": list{list{-1, -1, 1}, list{3, -1, 1}, list{-1, 3, 1}}}
				f.scenes["scene"] = object{
					"meshes": object{"wall": list{wall}}, "instances": list{object{"mesh": "wall"}},
				}
				f.steps = list{object{"trace": object{
					"file": f.shader("faults.hlsl"), "flags": defines(object{"FAULT": fault}), "raygen": "launch",
					"miss": list{"miss"}, "hit": list{object{"closest": "hit"}}, "callable": list{"call"},
				}}}
			})
			for _, e := range []engine.Engine{vulkan.Engine{}, interp.Engine{}} {
				if _, err := f.try(t, e); err == nil || !strings.Contains(err.Error(), want) {
					t.Errorf("%T: got %v, want an error with %q", e, err, want)
				}
			}
		})
	}
}
