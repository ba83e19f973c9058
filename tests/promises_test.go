package tests

import (
	"bytes"
	"encoding/json"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/tests/internal/tools"
)

func TestCommandsAreAsPromised(t *testing.T) {
	t.Parallel()
	var lines []string
	for command := range strings.FieldsSeq(succeed(t, ".", slirPath(t), "completion", "-after", "--", "")) {
		lines = append(lines, command)
		for _, flag := range regexp.MustCompile(`(?m)^  (-\S+)`).
			FindAllStringSubmatch(succeed(t, ".", slirPath(t), command, "-h"), -1) {
			lines = append(lines, command+" "+flag[1])
		}
	}
	tools.CheckPromises(t, "testdata/commands.txt", lines)
}

// eachSample runs a test on files that a release wrote. They are never changed or removed.
func eachSample(t *testing.T, pattern string, test func(t *testing.T, dir, name string)) {
	t.Parallel()
	paths, _ := filepath.Glob(filepath.Join("testdata", "formats", "v*", pattern))
	if len(paths) == 0 {
		t.Fatalf("there is no %s", pattern)
	}
	for _, path := range paths {
		t.Run(path, func(t *testing.T) { test(t, filepath.Dir(path), filepath.Base(path)) })
	}
}

func TestStoredIROpensWhole(t *testing.T) {
	eachSample(t, "*.slir", func(t *testing.T, dir, name string) {
		body := func(text string) string { return text[strings.Index(text, "\n"):] } // the version may have risen
		got := succeed(t, dir, slirPath(t), "opt", "-passes", "verify", name)
		if diff := cmp.Diff(body(readText(t, filepath.Join(dir, name))), body(got)); diff != "" {
			t.Errorf("(-stored +printed):\n%s", diff)
		}
	})
}

func TestStoredRunDescriptionsRun(t *testing.T) {
	eachSample(t, "*.run.json", func(t *testing.T, dir, name string) {
		want := readText(t, filepath.Join(dir, strings.TrimSuffix(name, ".json")+".txt"))
		if diff := cmp.Diff(want, succeed(t, dir, slirPath(t), "run", name)); diff != "" {
			t.Errorf("(-want +got):\n%s", diff)
		}
	})
}

func TestStoredReflectionOpensWhole(t *testing.T) {
	eachSample(t, "*.reflect.json", func(t *testing.T, dir, name string) {
		stored := []byte(readText(t, filepath.Join(dir, name)))
		var opened slir.Reflection
		decoder := json.NewDecoder(bytes.NewReader(stored))
		decoder.DisallowUnknownFields()
		if err := decoder.Decode(&opened); err != nil {
			t.Fatal(err)
		}
		again, _ := json.Marshal(opened)
		fresh := succeed(t, dir, slirPath(t), "reflect", "-target", "spirv", strings.TrimSuffix(name, ".reflect.json"))
		for what, text := range map[string][]byte{"read and written again": again, "made anew": []byte(fresh)} {
			if !holdsJSON(decoded(t, text), decoded(t, stored)) {
				t.Errorf("%s, it lacks something that was stored:\n%s", what, text)
			}
		}
	})
}

func decoded(t *testing.T, text []byte) (tree any) {
	if err := json.Unmarshal(text, &tree); err != nil {
		t.Fatal(err)
	}
	return tree
}

// holdsJSON reports whether two trees are equal, but for keys that have been added.
func holdsJSON(now, stored any) bool {
	switch stored := stored.(type) {
	case map[string]any:
		object, _ := now.(map[string]any)
		for key, value := range stored {
			if !holdsJSON(object[key], value) {
				return false
			}
		}
		return true
	case []any:
		list, _ := now.([]any)
		for i, value := range stored {
			if len(list) != len(stored) || !holdsJSON(list[i], value) {
				return false
			}
		}
		return true
	}
	return reflect.DeepEqual(now, stored)
}
