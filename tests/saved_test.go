package tests

import (
	"encoding/binary"
	"strings"
	"testing"
	"testing/fstest"
	"unicode/utf16"

	"github.com/slir-lang/slir"
)

func asUTF16(order binary.AppendByteOrder) func(string) string {
	return func(text string) string {
		var data []byte
		for _, unit := range utf16.Encode([]rune("\uFEFF" + text)) {
			data = order.AppendUint16(data, unit)
		}
		return string(data)
	}
}

// savings are the ways in which editors save a file.
var savings = map[string]func(string) string{
	"byte-order mark":  func(text string) string { return "\uFEFF" + text },
	"UTF-16LE":         asUTF16(binary.LittleEndian),
	"UTF-16BE":         asUTF16(binary.BigEndian),
	"CRLF":             strings.NewReplacer("\n", "\r\n").Replace,
	"CR":               strings.NewReplacer("\n", "\r").Replace,
	"Latin-1":          strings.NewReplacer("café", "caf\xe9").Replace,
	"no final newline": strings.TrimSpace,
	"tabs":             strings.NewReplacer("  ", "\t").Replace,
}

// cleanFiles each compile. The first line is a comment, which a lone CR must end.
var cleanFiles = map[string]string{
	"mes données/a.slang": "// café\nimport lib;\nRWStructuredBuffer<int> data;\n" +
		"[numthreads(1, 1, 1)] void main() {\n  data[0] = seven();\n}\n",
	"mes données/b.HLSL": "// café\n#include \"sub dir\\lib.h\"\nRWStructuredBuffer<int> data;\n" +
		"[numthreads(1, 1, 1)] void main() {\n  data[0] = SEVEN + __LINE__;\n}\n",
	"mes données/c.SLIR": "// café\nslir 1\nfunc @main() #entry(compute) #group_size(1, 1, 1) {\n" +
		"  print[\"%d\"] 7\n  return\n}\n",
}

var cleanLibraries = map[string]string{
	"mes données/lib.slang":     "// café\npublic int seven() { return 7; }\n",
	"mes données/sub dir/lib.h": "// café\n#define SEVEN \\\n  7\n",
}

func compileSaved(name string, save func(string) string) (string, error) {
	files := fstest.MapFS{name: {Data: []byte(save(cleanFiles[name]))}}
	for library, text := range cleanLibraries {
		files[library] = &fstest.MapFile{Data: []byte(save(text))}
	}
	opts := &slir.Options{Target: slir.SPIRV}
	opts.FS = files
	out, err := slir.Compile(opts, slir.Source{Name: name})
	if err != nil {
		return "", err
	}
	return string(out.Code), nil
}

func TestSavedFilesCompileAlike(t *testing.T) {
	for name := range cleanFiles {
		want, err := compileSaved(name, strings.Clone)
		if err != nil {
			t.Fatal(err)
		}
		for how, save := range savings {
			if got, err := compileSaved(name, save); got != want {
				t.Errorf("%s with %s compiles differently: %v", name, how, err)
			}
		}
	}
}

func TestPastedCharactersAreNamed(t *testing.T) {
	for name := range cleanFiles {
		for pasted, want := range map[string]string{"\u00A0": "non-breaking space", "“": "curly quote"} {
			_, err := compileSaved(name, strings.NewReplacer("{\n  ", "{\n"+pasted).Replace)
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s with a %s gives: %v", name, want, err)
			}
		}
	}
}

func TestCaretAllowsForTabsAndWideCharacters(t *testing.T) {
	_, err := slir.Check(nil, slir.Source{Name: "a.hlsl", Text: []byte("\tint f() { /*光源*/\treturn x; }")})
	const want = " 1 |     int f() { /*光源*/  return x; }\n" +
		"   |                                ^"
	if err == nil || !strings.HasPrefix(err.Error(), "a.hlsl:1:26: error: ") || !strings.Contains(err.Error(), want) {
		t.Errorf("got:\n%v\nwant:\n%s", err, want)
	}
}

func TestWrongEncodingIsNamed(t *testing.T) {
	unmarked := func(text string) string { return asUTF16(binary.LittleEndian)(text)[2:] }
	for name := range cleanFiles {
		_, err := compileSaved(name, unmarked)
		if err == nil || !strings.Contains(err.Error(), "UTF-16 with no byte-order mark") {
			t.Errorf("%s in UTF-16 with no mark gives: %v", name, err)
		}
	}
	for _, text := range []string{"static int caf\xe9;", "void f() { printf(\"caf\xe9\"); }"} {
		_, err := slir.Check(nil, slir.Source{Name: "a.slang", Text: []byte(text)})
		if err == nil || !strings.Contains(err.Error(), "save the file as UTF-8") {
			t.Errorf("%q gives: %v", text, err)
		}
	}
}

func TestBytesInStringsSurviveHLSL(t *testing.T) {
	const text = `[numthreads(1, 1, 1)] void main() { printf("caf\351"); }`
	out, err := slir.Compile(&slir.Options{Target: slir.HLSL}, slir.Source{Name: "a.hlsl", Text: []byte(text)})
	if err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(string(out.Code), `"caf\351"`) {
		t.Errorf("got:\n%s", out.Code)
	}
}
