package bind

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/slir-lang/slir/backends/engine/datafile"
	"github.com/slir-lang/slir/ir"
)

// A FileKind says how a file holds a value.
type FileKind uint8

// The kinds of file.
const (
	RawFile FileKind = iota // the bytes themselves
	JSONFile
	PNGFile
	PictureFile // of another format that package datafile knows
	CSVFile
	NPYFile
)

// foreignFiles lists the extensions of the formats that slir does not know, and would misread as raw bytes.
var foreignFiles = [...]struct{ extensions, advice string }{
	{"tsv txt xls xlsx yaml yml toml xml jsonl parquet", "use .csv, or .json, as in [1, 2, 3]"},
	{"npz mat h5 hdf5 pt safetensors pkl", "use .npy, as NumPy's save writes it"},
	{"pfm ktx astc basis jpg jpeg jxl bmp gif tga tif tiff webp avif heic psd svg ppm pgm pbm pam",
		"use .png, .exr, .hdr, .dds or .ktx2"},
	{"obj gltf glb", "only a part of a mesh can be bound, as in @teapot.obj#NORMAL"},
	{"ply stl fbx wav flac mp3 ogg mp4", "use .json, .npy, or raw bytes in a .bin"},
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
	kind := map[string]FileKind{"json": JSONFile, "png": PNGFile, "csv": CSVFile, "npy": NPYFile}[extension]
	if kind == RawFile && datafile.PictureFormatOf(name) != nil {
		return PictureFile, nil
	}
	return kind, nil
}

func (p place) putFile(name string, read ReadFile) error {
	if i := strings.LastIndex(name, "#"); i >= 0 && datafile.IsMesh(name[:i]) {
		return p.putMeshPart(name[:i], name[i+1:], read)
	}
	kind, err := KindOfFile(name)
	if err != nil {
		return err
	}
	if kind == PNGFile || kind == PictureFile {
		picture, err := readPicture(name, read)
		if err != nil {
			return err
		}
		if p.set.isSRGBIn(name) {
			picture.MapColors(ir.ToSRGB)
		}
		return p.putPicture(picture)
	}
	data, err := read(name)
	if err != nil {
		return err
	}
	switch kind {
	case NPYFile:
		array, err := datafile.ReadNPY(data)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		return p.putArray(array)
	case CSVFile:
		return p.putCSV(name, data)
	case JSONFile:
		l, err := ParseLiteral(name, data)
		if err != nil {
			return err
		}
		return p.putLiteral(l, p.typ)
	}
	if err := p.askForBytes(); err != nil {
		return err
	}
	return p.put(data)
}

func (p place) putMeshPart(name, part string, read ReadFile) error {
	mesh, err := datafile.ReadMesh(name, read)
	if err != nil {
		return err
	}
	array, err := mesh.Part(part)
	if err != nil {
		return err
	}
	return p.putArray(array)
}

func readPicture(name string, read ReadFile) (*datafile.Picture, error) {
	data, err := read(name)
	if err != nil {
		return nil, err
	}
	picture, err := datafile.PictureFormatOf(name).Read(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return picture, nil
}

// Encode returns what a path holds, as the contents of a file with that name.
func (s *Set) Encode(path, file string) ([]byte, error) {
	kind, err := KindOfFile(file)
	if err != nil {
		return nil, err
	}
	switch kind {
	case JSONFile:
		text, err := s.Print(path, Format{JSON: true})
		return append(text, '\n'), err
	case PNGFile, PictureFile:
		picture, err := s.picture(path, s.IsDeep(path))
		if err != nil {
			return nil, err
		}
		if s.isSRGBIn(file) {
			picture.MapColors(ir.FromSRGB)
		}
		return datafile.PictureFormatOf(file).Write(picture)
	case NPYFile, CSVFile:
		array, err := s.array(path)
		if err != nil {
			return nil, err
		} else if kind == CSVFile {
			return encodeCSV(array)
		}
		return array.NPY(), nil
	}
	return s.Bytes(path)
}
