package cli

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/frontend/driver/flags"
)

// embedFlags ask for the output as C source: dxc's way, in a file beside it, or slangc's, in its place.
type embedFlags struct {
	header string
	style  string
	name   string // of the array
}

func (e *embedFlags) declare(fs *flags.Set) {
	fs.Joined("Fh", "FILE", "write the output as an array in a C header", flags.Assign(&e.header))
	flags.Choice(fs, "source-embed-style", "none|default|text|binary-text|u8|u16|u32|u64",
		"make OUT such a header, with NAME_sizeInBytes too; any other OUT gets .h added", &e.style)
	fs.Joined("Vn", "NAME", "the name of the array (default: with -Fh, g_ and the entry point; else data)",
		flags.Assign(&e.name))
	fs.Alias("source-embed-name", "Vn")
	var language string
	flags.Choice(fs, "source-embed-language", "c|C|cpp|c++|C++|cxx", "", &language)
}

// dxcHeader returns the file of -Fh.
func (e *embedFlags) dxcHeader(opts *slir.Options, code []byte) outputFile {
	name := "g_main"
	if len(opts.Entries) > 0 {
		name = "g_" + opts.Entries[0].Name
	}
	return outputFile{path: e.header, data: cArray("unsigned char", cmp.Or(e.name, name), 1, code)}
}

func (e *embedFlags) wraps() bool { return e.style != "" && e.style != "none" }

// wrap returns the output as -source-embed-style wants it.
func (e *embedFlags) wrap(out outputFile, isSPIRV bool) outputFile {
	name := cmp.Or(e.name, "data")
	var text []byte
	switch size := slices.Index([]string{1: "u8", 2: "u16", 4: "u32", 8: "u64"}, e.style); {
	case !e.wraps():
		return out
	case size > 0:
		text = cArray(fmt.Sprintf("uint%d_t", 8*size), name, size, out.data)
	case isSPIRV && e.style != "binary-text":
		text = cArray("uint32_t", name, 4, out.data)
	default:
		text = cString(name, out.data)
	}
	switch strings.ToLower(filepath.Ext(out.path)) {
	case ".h", ".hpp", ".c", ".cpp", ".cxx":
	default:
		if out.path != "-" {
			out.path += ".h"
		}
	}
	text = fmt.Appendf(text, "const size_t %s_sizeInBytes = %d;\n", name, len(out.data))
	return outputFile{path: out.path, data: text}
}

// cArray declares data as an array of little-endian numbers of a size. Zeros fill the last.
func cArray(elem, name string, size int, data []byte) []byte {
	const bytesPerLine = 16
	text := fmt.Appendf(nil, "const %s %s[] = {", elem, name)
	for i := 0; i < len(data); i += size {
		if i%bytesPerLine == 0 {
			text = append(text, "\n "...)
		}
		var number [8]byte
		copy(number[:size], data[i:])
		text = fmt.Appendf(text, " 0x%0*x,", 2*size, binary.LittleEndian.Uint64(number[:]))
	}
	return append(text, "\n};\n"...)
}

// cString declares data as a string. Its escapes are octal, which end after three digits.
func cString(name string, data []byte) []byte {
	text := fmt.Appendf(nil, "const char %s[] =\n  \"", name)
	for _, b := range data {
		switch {
		case b == '\n':
			text = append(text, "\\n\"\n  \""...)
		case b < ' ', b > '~', b == '"', b == '\\', b == '?': // a ? may start a trigraph
			text = fmt.Appendf(text, "\\%03o", b)
		default:
			text = append(text, b)
		}
	}
	return append(text, "\";\n"...)
}
