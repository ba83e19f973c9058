package frontend

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/slir-lang/slir/ir/diag"
)

type files = map[string]string

// loadMain loads the file named main.*, and returns the names of the files read and the diagnostics.
func loadMain(texts files, includeDirs ...string) (read, messages string) {
	fsys, main := fstest.MapFS{}, ""
	for name, text := range texts {
		fsys[name] = (&fstest.MapFile{Data: []byte(text)})
		if strings.Contains(name, "main.") {
			main = name
		}
	}
	diags := &diag.List{Files: &diag.FileSet{}}
	newLoader(&Options{FS: fsys, IncludeDirs: includeDirs}, diags).load([]Source{{Name: main}})
	var names, lines []string
	for _, f := range diags.Files.Files() {
		names = append(names, f.Name)
	}
	for _, d := range diags.All() {
		lines = append(lines, fmt.Sprintf("%s:%d: %s", d.File, d.Line, d.Message))
	}
	return strings.Join(names, " "), strings.Join(lines, "\n")
}

func TestSearch(t *testing.T) {
	for name, c := range map[string]struct {
		files files
		want  string
	}{
		"quotes look beside the file first": {
			files{"main.hlsl": `#include "a.h"`, "a.h": "", "lib/a.h": ""},
			"main.hlsl a.h",
		},
		"angles look in the folders first": {
			files{"main.hlsl": `#include <a.h>`, "a.h": "", "lib/a.h": ""},
			"main.hlsl lib/a.h",
		},
		"beside an outer includer": {
			files{"src/main.HLSL": `#include "sub\a.h"`, "src/sub/a.h": `#include "b.h"`, "src/b.h": ""},
			"src/main.HLSL src/sub/a.h src/b.h",
		},
		"two paths to one file": {
			files{
				"main.hlsl": "#include \"é a.h\"\n#include \"lib/../é a.h\"",
				"é a.h":     "#pragma once\n#ifdef A\n#error\n#endif\n#define A",
			},
			"main.hlsl é a.h",
		},
		"a module is loaded once": {
			files{"main.slang": "import a; import x.b_c;", "a.slang": `import "x/b-c.slang";`, "lib/x/b-c.slang": ""},
			"main.slang a.slang lib/x/b-c.slang",
		},
		"parts include one another": {
			files{
				"main.slang": "module main; __include a;",
				"a.slang":    "implementing main; __include b;",
				"b.slang":    "implementing main; __include a;",
			},
			"main.slang a.slang b.slang",
		},
		"a BWSL module in lower case": {
			files{"main.bwsl": "pipeline P { import Tone }", "lib/tone_module.bwsl": "module Tone {}"},
			"main.bwsl lib/tone_module.bwsl",
		},
	} {
		if got, messages := loadMain(c.files, "lib"); got != c.want || messages != "" {
			t.Errorf("%s: read %s, want %s\n%s", name, got, c.want, messages)
		}
	}
}

func TestSearchMistakes(t *testing.T) {
	for _, c := range []struct {
		files files
		want  string
	}{
		{
			files{"main.hlsl": `#include "Lib/common.h"`, "lib/Common.h": ""},
			`main.hlsl:1: cannot find "Lib/common.h": the letter case differs from that of lib/Common.h`,
		},
		{
			files{"main.hlsl": `#include "comon.h"`, "common.h": ""},
			`main.hlsl:1: cannot find "comon.h"; did you mean "common.h"?`,
		},
		{files{"main.hlsl": `#include "x.h"`}, `main.hlsl:1: cannot find "x.h"; tried x.h`},
		{files{"main.hlsl": `#include "../x.h"`}, `main.hlsl:1: cannot find "../x.h": its path leaves the file system`},
		{
			files{"main.hlsl": `#include "/x.h"`, "x.h": ""},
			`main.hlsl:1: cannot find "/x.h": its path leaves the file system`,
		},
		{
			files{"main.slang": "import a;", "a.slang": "import main;"},
			"a.slang:1: import cycle: main.slang imports a.slang imports main.slang",
		},
		{
			files{"main.slang": "__include a;", "a.slang": ""},
			`main.slang:1: the included file must start with "implementing main;"`,
		},
		{
			files{"main.slang": "module m; __include a;", "a.slang": "implementing n;"},
			"a.slang:1: this file implements n, but the module m includes it",
		},
		{
			files{"main.slang": "implementing m;"},
			"main.slang:1: this file is a part of the module m: compile or import that module instead",
		},
		{
			files{"main.bwsl": "module A { import B }\nmodule B { import A }"},
			`main.bwsl:2: import cycle: "B" imports "A", which leads back to it`,
		},
	} {
		if _, got := loadMain(c.files); got != c.want {
			t.Errorf(" got %s\nwant %s", got, c.want)
		}
	}
}

func TestPredefinedMacros(t *testing.T) {
	const source = "#if __HLSL_VERSION == 2018 && __SHADER_TARGET_STAGE == __SHADER_STAGE_PIXEL " +
		"&& __SHADER_TARGET_MINOR == 2 && __spirv__\n#error\n#endif"
	diags := &diag.List{Files: &diag.FileSet{}}
	opts := &Options{HLSLVersion: 2018, Stage: "fragment", ShaderModel: [2]int{6, 2}, SPIRV: true}
	newLoader(opts, diags).load([]Source{{Name: "a.hlsl", Text: []byte(source)}})
	if diags.ErrorCount() != 1 || diags.All()[0].Line != 2 {
		t.Errorf("the condition should hold, but got: %v", diags.Err())
	}
}

func BenchmarkLoad(b *testing.B) {
	var text strings.Builder
	text.WriteString("#define SCALE(x) ((x) * 0.5f)\nstruct Light { float3 dir; float power; };\n")
	for i := range 2000 {
		fmt.Fprintf(&text, `// Shades one point.
float3 shade%d(Light light, float3 normal, int count)
{
    float3 sum = float3(0.0, 0.25, 1.0);
    for (int i = 0; i < count; i++) {
        float facing = max(dot(normal, light.dir), 0.0) * (float)i;
        if (facing > SCALE(light.power) && sum.x < 10)
            sum += normal.zyx * facing;
    }
    return sum;
}
`, i)
	}
	sources := []Source{{Name: "a.slang", Text: []byte(text.String())}}
	b.SetBytes(int64(text.Len()))
	b.ReportAllocs()
	for b.Loop() {
		diags := &diag.List{Files: &diag.FileSet{}}
		if newLoader(&Options{}, diags).load(sources) == nil || diags.HasErrors() {
			b.Fatal(diags.Err())
		}
	}
}
