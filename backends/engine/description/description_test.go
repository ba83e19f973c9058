package description_test

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/description"
	"github.com/slir-lang/slir/frontend/driver"
)

var files = fstest.MapFS{
	"sim/scale.hlsl": {Data: []byte(`
		RWStructuredBuffer<int> values;
		[numthreads(1, 1, 1)] void main(uint i : SV_DispatchThreadID) { values[i] = values[i] * FACTOR + BIAS; }`)},
	"sim/start.json": {Data: []byte("[1, 2, 3]")},
}

const twoSteps = `{
	"version": 1,
	"resources": {"numbers": "@start.json"},
	"steps": [
		{"file": "scale.hlsl", "flags": ["-DFACTOR=10"], "use": {"values": "numbers"}, "groups": 3},
		{"file": "scale.hlsl", "flags": ["-DFACTOR=2"], "use": {"values": "numbers"}, "repeat": 2}
	]
}`

func run(t *testing.T, opts description.Options) (string, error) {
	t.Helper()
	d, err := description.Parse("sim/run.json", []byte(twoSteps))
	if err != nil {
		t.Fatal(err)
	}
	opts.Compile.Options.FS = files
	results, err := d.Run(t.Context(), opts)
	if err != nil {
		return "", err
	}
	text, err := results.Print("numbers", bind.Format{})
	return string(text), err
}

func TestStepsShareResourcesAndTheCallersFlags(t *testing.T) {
	var opts description.Options
	opts.Compile.Options.Defines = []string{"BIAS=1"}
	if got, err := run(t, opts); got != "[47, 21, 31]" {
		t.Errorf("got %s, %v", got, err)
	}
	opts.Overrides = map[string]string{"numbers": "zeros:2"}
	if got, err := run(t, opts); got != "[7, 1]" {
		t.Errorf("with an override, got %s, %v", got, err)
	}
}

func TestARefusedFlagOfTheCallerIsNotDropped(t *testing.T) {
	settings, _, err := new(driver.Settings).With([]string{"-DBIAS=0", "-pack-optimized"})
	if err != nil {
		t.Fatal(err)
	}
	_, err = run(t, description.Options{Compile: *settings})
	if err == nil || !strings.HasPrefix(err.Error(), "sim/run.json:5:3: error: not supported: -pack-optimized") {
		t.Errorf("got %v", err)
	}
}
