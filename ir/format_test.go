package ir

import (
	"testing"
)

func TestFormatsAreFoundByIDAndByName(t *testing.T) {
	for id := range NumFormats {
		name := id.Format().Name
		if f := FormatNamed(name); name == "" || f.ID != id {
			t.Errorf("row %d has the name %q, which stands for %d", id, name, f.ID)
		}
	}
}
