package tests

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/tests/internal/tools"
)

// eachPage runs a test on each page of the manual.
func eachPage(t *testing.T, test func(t *testing.T, path, text string)) {
	t.Parallel()
	pages, _ := filepath.Glob("../docs/*.md")
	for _, path := range append(pages, "../README.md", "../CONTRIBUTING.md", "README.md") {
		t.Run(strings.TrimPrefix(path, "../"), func(t *testing.T) {
			t.Parallel()
			test(t, path, readText(t, path))
		})
	}
}

func readText(t testing.TB, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// blocks returns the fenced blocks of a language.
func blocks(page, language string) (found []string) {
	for _, match := range regexp.MustCompile("(?ms)^```"+language+"\n(.*?)^```").FindAllStringSubmatch(page, -1) {
		found = append(found, match[1])
	}
	return found
}

// Each "$ command" of a console block runs in a copy of docs/examples, and must print what
// follows it. There "..." stands for any text, or alone for any lines.
func TestDocsCommands(t *testing.T) {
	eachPage(t, func(t *testing.T, path, page string) {
		sessions := blocks(page, "console")
		if sessions == nil {
			return
		}
		dir := t.TempDir()
		if err := os.CopyFS(dir, os.DirFS("../docs/examples")); err != nil {
			t.Fatal(err)
		}
		for _, step := range strings.Split("\n"+strings.Join(sessions, ""), "\n$ ")[1:] {
			command := regexp.MustCompile(`^(.*\\\n)*.*`).FindString(step)
			want := strings.TrimPrefix(step[len(command):], "\n")
			for engine, probe := range engineProbes {
				if strings.Contains(command, "-engine "+engine) || strings.Contains(command, "-engine all") {
					tools.Skip(t, probe())
				}
			}
			cmd := exec.Command(tools.Need(t, "sh"), "-c", command)
			cmd.Dir, cmd.Env = dir, append(os.Environ(),
				"PATH="+filepath.Dir(slirPath(t))+string(os.PathListSeparator)+os.Getenv("PATH"))
			got, err := cmd.CombinedOutput()
			if !matchesOutput(string(got), want) || err != nil && strings.TrimSpace(want) == "" {
				t.Errorf("$ %s\nprinted (%v):\n%s\nbut the page says:\n%s", command, err, got, want)
			}
		}
	})
}

func matchesOutput(got, want string) bool {
	pattern := ""
	for line := range strings.SplitSeq(strings.TrimRight(want, "\n"), "\n") {
		if strings.TrimSpace(line) == "..." {
			pattern += `(?:.*\n)*`
		} else {
			pattern += strings.ReplaceAll(regexp.QuoteMeta(line), `\.\.\.`, ".*") + `\n`
		}
	}
	return regexp.MustCompile(`\A` + pattern + `\z`).MatchString(strings.TrimRight(got, "\n") + "\n")
}

func TestDocsLinks(t *testing.T) {
	eachPage(t, func(t *testing.T, path, page string) {
		prose := regexp.MustCompile("(?s)```.*?```|`.*?`").ReplaceAllString(page, "")
		for _, link := range regexp.MustCompile(`\]\(([^):#]+)[)#]`).FindAllStringSubmatch(prose, -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), link[1])); err != nil {
				t.Errorf("a link leads nowhere: %v", err)
			}
		}
	})
}

// The Go in the manual is quoted from examples and tests, which run.
func TestDocsGoIsQuoted(t *testing.T) {
	squeezed := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	var code strings.Builder
	filepath.WalkDir("..", func(path string, _ os.DirEntry, _ error) error {
		if strings.HasSuffix(path, ".go") {
			code.WriteString(squeezed(readText(t, path)))
		}
		return nil
	})
	eachPage(t, func(t *testing.T, _, page string) {
		for _, block := range blocks(page, "go") {
			for piece := range strings.SplitSeq(block, "// ...\n") {
				if !strings.Contains(code.String(), squeezed(piece)) {
					t.Errorf("no Go file holds this:\n%s", piece)
				}
			}
		}
	})
}

func TestDocsIRIsValid(t *testing.T) {
	eachPage(t, func(t *testing.T, _, page string) {
		for _, block := range blocks(page, "slir") {
			dir := t.TempDir()
			if err := os.WriteFile(filepath.Join(dir, "block.slir"), []byte(block), 0o666); err != nil {
				t.Fatal(err)
			}
			succeed(t, dir, slirPath(t), "opt", "-passes", "verify", "block.slir")
		}
	})
}

func TestDocsOpTableIsCurrent(t *testing.T) {
	const path, heading = "../docs/ir.md", "| op | operands | meaning |\n| --- | --- | --- |\n"
	page := readText(t, path)
	want, _, _ := strings.Cut(page, heading)
	want += heading
	for op := range ir.NumOps {
		if !op.Is(ir.Detached) {
			want += opRow(op)
		}
	}
	if page != want && tools.Updating() {
		if err := os.WriteFile(path, []byte(want), 0o666); err != nil {
			t.Fatal(err)
		}
	} else if page != want {
		t.Errorf("the op table of %s is out of date; SLIR_UPDATE=1 rewrites it", path)
	}
}

func opRow(op ir.Op) string {
	info := op.Info()
	name := info.Name
	if words := info.Imm.Words(); info.Imm.IsSet() {
		name += "[flags]"
	} else if words != nil {
		name += "[" + strings.Join(words, `\|`) + "]"
	} else if info.Imm != ir.ImmNone {
		name += map[ir.ImmKind]string{
			ir.ImmIndex: "[part]", ir.ImmSwizzle: "[xyzw]", ir.ImmText: `["text"]`, ir.ImmLocal: "[local]",
		}[info.Imm]
	}
	operands, meaning, _ := strings.Cut(strings.NewReplacer("|", `\|`, "*", `\*`).Replace(info.Doc), ": ")
	var kinds []string
	for _, kind := range []struct {
		scalar ir.Scalar
		word   string
	}{{ir.Bool, "bool"}, {ir.U32, "int"}, {ir.F32, "float"}} {
		if info.Sig.Elem.Has(kind.scalar) {
			kinds = append(kinds, kind.word)
		}
	}
	if kinds != nil {
		operands += " (" + strings.Join(kinds, ", ") + ")"
	}
	if op.Is(ir.Convergent) && op != ir.OpCall {
		meaning += "; convergent"
	}
	return fmt.Sprintf("| `%s` | %s | %s |\n", name, operands, meaning)
}
