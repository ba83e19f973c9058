package bind

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// A FileKind says how a file holds a value.
type FileKind uint8

// The kinds of file.
const (
	RawFile FileKind = iota // the bytes themselves
	JSONFile
	PNGFile
)

// foreignFiles lists the extensions of the formats that slir does not know, and would misread as raw bytes.
var foreignFiles = [...]struct{ extensions, advice string }{
	{"csv tsv txt xls xlsx yaml yml toml xml jsonl parquet", "use .json, as in [1, 2, 3]"},
	{"npy npz mat h5 hdf5 pt safetensors pkl", "use .json, or raw bytes in a .bin, as NumPy's tofile writes them"},
	{"exr hdr pfm dds ktx ktx2 astc jpg jpeg jxl bmp gif tga tif tiff webp avif heic psd svg ppm pgm pbm pam",
		"use .png or, for floats, .json or raw bytes in a .bin"},
	{"obj ply stl gltf glb fbx wav flac mp3 ogg mp4", "use .json, or raw bytes in a .bin"},
	{"gz zip xz zst bz2 tar 7z", "use the file inside it"},
}

// KindOfFile goes by a file's extension. That of another format is an error.
func KindOfFile(name string) (FileKind, error) {
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(name), "."))
	for _, f := range foreignFiles {
		if slices.Contains(strings.Fields(f.extensions), extension) {
			return 0, fmt.Errorf("not supported: the format .%s of %s; %s", extension, name, f.advice)
		}
	}
	return map[string]FileKind{"json": JSONFile, "png": PNGFile}[extension], nil
}
