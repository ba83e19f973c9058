package spirv

import (
	"testing"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spelling"
	"github.com/slir-lang/slir/ir/spv"
)

func TestEachFormatHasItsOwnSpelling(t *testing.T) {
	taken := map[word]bool{spv.ImageFormatUnknown: true}
	for id := range ir.NumFormats {
		spelled := spelling.Formats[id].Format
		if taken[spelled] && id.Format().IsDeclarable() {
			t.Errorf("%s has the image format %d", id.Format().Name, spelled)
		}
		taken[spelled] = true
	}
}
