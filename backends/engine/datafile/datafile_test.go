package datafile

import (
	"encoding/binary"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// The files under testdata were written by the OpenEXR library, and by NumPy.
func sample(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func read(t *testing.T, name string, data []byte) *Picture {
	t.Helper()
	p, err := PictureFormatOf(name).Read(data)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return p
}

func counting(t *testing.T, name string, e engine.Extent, channels int, s ir.Scalar) (*Picture, []byte) {
	t.Helper()
	p, err := NewPicture(e, channels, s)
	if err != nil {
		t.Fatal(err)
	}
	for i := range p.Texels {
		texel := [4]float64{3: 1}
		for c := range channels {
			texel[c] = float64(i + c)
		}
		p.Set(i, texel)
	}
	data, err := PictureFormatOf(name).Write(p)
	if err != nil {
		t.Fatal(err)
	}
	return p, data
}

func TestEXRCompressions(t *testing.T) {
	for _, name := range []string{"rle.exr", "zip.exr", "piz.exr", "pxr24.exr", "tiles.exr"} {
		p := read(t, name, sample(t, name))
		for i := range 21 * 35 {
			x, y := i%21, i/21
			want := [4]float64{float64(x) / 4, float64(-y) / 8, float64((x + y) % 5 * 100), 0.5}
			if got := p.At(i); got != want {
				t.Fatalf("%s has %v at (%d, %d), want %v", name, got, x, y, want)
			}
		}
	}
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	flat := engine.Extent{Width: 9, Height: 3}
	for _, c := range []struct {
		name     string
		extent   engine.Extent
		channels int
		scalar   ir.Scalar
	}{
		{"a.exr", flat, 4, ir.F32},
		{"a.exr", flat, 2, ir.U32},
		{"a.hdr", flat, 3, ir.F32},
		{"a.dds", engine.Extent{Width: 4, Height: 2, Layers: 3, Levels: 3}, 4, ir.F32},
		{"a.dds", engine.Extent{Width: 2, Height: 2, Depth: 4, Levels: 2}, 1, ir.I32},
		{"a.ktx2", engine.Extent{Width: 4, Height: 2, Layers: 3, Levels: 3}, 3, ir.U32},
		{"a.ktx2", engine.Extent{Width: 2, Height: 2, Depth: 4, Levels: 2}, 2, ir.F32},
	} {
		want, data := counting(t, c.name, c.extent, c.channels, c.scalar)
		if diff := cmp.Diff(want, read(t, c.name, data), cmpopts.IgnoreFields(Picture{}, "HasOwnLevels")); diff != "" {
			t.Errorf("%+v (-want +got):\n%s", c, diff)
		}
	}
}

func TestACutFileIsAnError(t *testing.T) {
	files := map[string][]byte{"piz.exr": sample(t, "piz.exr")}
	for _, name := range []string{"a.exr", "a.hdr", "a.dds", "a.ktx2", "a.png"} {
		_, files[name] = counting(t, name, engine.Extent{Width: 9, Height: 2}, 3, ir.F32)
	}
	for name, data := range files {
		for n := range len(data) {
			if _, err := PictureFormatOf(name).Read(data[:n:n]); err == nil {
				t.Errorf("%d of the %d bytes of %s are taken for a picture", n, len(data), name)
			}
		}
	}
}

// dds returns a file of one block of 4 x 4 texels.
func dds(t *testing.T, dxgi uint32, block ...byte) []byte {
	_, file := counting(t, "a.dds", engine.Extent{Width: 4, Height: 4}, 1, ir.F32)
	end := binary.Size(ddsHeader{})
	binary.LittleEndian.PutUint32(file[end:], dxgi)
	return append(file[:end+binary.Size(ddsExtension{})], block...)
}

func TestTexelsAreDecoded(t *testing.T) {
	for name, c := range map[string]struct {
		file []byte
		want [4]float64
	}{
		"BC1":        {dds(t, 71, 0x00, 0xF8, 0, 0, 0, 0, 0, 0), [4]float64{1, 0, 0, 1}},
		"signed BC4": {dds(t, 81, 0x81, 0, 0, 0, 0, 0, 0, 0), [4]float64{-1, 0, 0, 1}},
		"sRGB BGRA":  {dds(t, 91, slices.Repeat([]byte{0, 188, 255, 51}, 16)...), [4]float64{1, 0.503, 0, 0.2}},
		"R11G11B10":  {dds(t, 26, slices.Repeat([]byte{0xC0, 0x03, 0x20, 0x70}, 16)...), [4]float64{1, 2, 0.5, 1}},
	} {
		got := read(t, "a.dds", c.file).At(15)
		for i := range got {
			if math.Abs(got[i]-c.want[i]) > 0.001 {
				t.Errorf("%s: got %v, want %v", name, got, c.want)
			}
		}
	}
}

func TestWhatIsLackingIsNamed(t *testing.T) {
	patched := func(name string, at int, word uint32) error {
		_, file := counting(t, name, engine.Extent{Width: 1}, 1, ir.F32)
		binary.LittleEndian.PutUint32(file[at:], word)
		_, err := PictureFormatOf(name).Read(file)
		return err
	}
	_, complexNumbers := ReadNPY(sample(t, "complex.npy"))
	for want, err := range map[string]error{
		"not supported: KTX2's ASTC":          patched("a.ktx2", 12, 157),
		"not supported: KTX2's Basis":         patched("a.ktx2", 44, ktxBasis),
		"not supported: OpenEXR's deep":       patched("a.exr", 4, exrDeep),
		"the DXGI number 67":                  patched("a.dds", 128, 67),
		"the limits are 16384 on a side":      patched("a.dds", 16, 1<<30),
		`not supported: the NumPy type "<c8"`: complexNumbers,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestNPY(t *testing.T) {
	f := ir.F32.FromFloat
	for name, want := range map[string]*Array{
		"fortran.npy": {Shape: []int{2, 3}, Columns: []Column{{Scalar: ir.I16}}, Numbers: []ir.Bits{0, 1, 2, 3, 4, 5}},
		"records.npy": {
			Shape: []int{2},
			Columns: []Column{
				{Name: "id", Scalar: ir.U8}, {Name: "pos[0]", Scalar: ir.F32}, {Name: "pos[1]", Scalar: ir.F32},
			},
			Numbers: []ir.Bits{7, f(1), f(2), 8, f(3), f(4)},
		},
	} {
		for _, data := range [][]byte{sample(t, name), want.NPY()} {
			got, err := ReadNPY(data)
			if diff := cmp.Diff(want, got, cmpopts.IgnoreUnexported(Column{})); diff != "" {
				t.Errorf("%s: %v (-want +got):\n%s", name, err, diff)
			}
			if _, err := ReadNPY(data[:len(data)-1]); err == nil {
				t.Errorf("%s is read without its last byte", name)
			}
		}
	}
}
