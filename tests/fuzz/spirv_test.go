package fuzz

import (
	"encoding/binary"
	"errors"
	"flag"
	"slices"
	"testing"

	"github.com/slir-lang/slir"
)

// FuzzSPIRV reads damaged copies of the SPIR-V that slir writes. Random bytes seldom get past the decoder, so it
// also changes single words: three bytes of edits choose a word, and a value for it.
func FuzzSPIRV(f *testing.F) {
	all := programs(f, "run")
	for i, p := range all {
		if !isFuzzing() && i%8 != 0 {
			continue
		}
		opts := &slir.Options{Target: slir.SPIRV, Level: slir.Level(i % 3), DebugInfo: i%5 == 0, OmitSource: true}
		if out, err := slir.Compile(opts, slir.Source{Name: p.Name, Text: []byte(p.Text)}); err == nil {
			f.Add(out.Code, []byte{byte(i), 1, byte(i / 3)})
		}
	}
	f.Fuzz(func(t *testing.T, module, edits []byte) {
		module = append([]byte{}, module...)
		for edit := range slices.Chunk(edits[:min(len(edits)/3, 4)*3], 3) {
			if words := len(module) / 4; words > 0 {
				module[4*(int(binary.LittleEndian.Uint16(edit))%words)] = edit[2]
			}
		}
		target := []slir.Target{slir.SPIRV, slir.HLSL}[len(edits)%2]
		_, err := slir.Compile(&slir.Options{Target: target}, slir.Source{Name: "p.spv", Text: module})
		if fault, isFault := errors.AsType[*slir.Fault](err); isFault {
			t.Fatalf("%v\n%s", fault, fault.Stack)
		}
	})
}

func isFuzzing() bool { return flag.Lookup("test.fuzz").Value.String() != "" }
