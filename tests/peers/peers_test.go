package peers

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/slir-lang/slir/tests/internal/random"
	"github.com/slir-lang/slir/tests/internal/tools"
)

var (
	cases = flag.Int("cases", 50, "the random cases for each peer")
	first = flag.Uint64("first", 0, "the seed of the first")
)

var peers = [...]struct{ name, file, flags, output string }{
	{"dxc", "case.hlsl", "-spirv -T cs_6_2 -E main", "-Fo"},
	{"slangc", "case.slang", "-target spirv -entry main -stage compute -O0", "-o"},
}

func TestHostsSeeTheSame(t *testing.T) {
	for _, peer := range peers {
		t.Run(peer.name, func(t *testing.T) {
			path, err := tools.Find(peer.name)
			if err != nil {
				t.Skip(err) // nothing installs the peers, so not even CI must have them
			}
			slir, err := tools.Build(t.TempDir())
			if err != nil {
				t.Fatal(err)
			}
			for seed := *first; seed < *first+uint64(*cases); seed++ {
				t.Run(fmt.Sprint(seed), func(t *testing.T) {
					t.Parallel()
					c := random.GenerateHost(seed, peer.name == "dxc")
					args := slices.Concat(strings.Fields(peer.flags), c.Flags, []string{peer.output})
					compare(t, c, peer.file, path, slir, args)
				})
			}
		})
	}
}

func compare(t *testing.T, c random.HostCase, name, peer, slir string, args []string) {
	source := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(source, []byte(c.Source), 0o666); err != nil {
		t.Fatal(err)
	}
	compile := func(compiler string) ([]string, error) {
		out := source + filepath.Base(compiler) + ".spv"
		if said, err := exec.Command(compiler, append(slices.Clone(args), out, source)...).
			CombinedOutput(); err != nil {
			return nil, fmt.Errorf("%w: %s", err, said)
		}
		code, err := os.ReadFile(out)
		if err != nil {
			return nil, err
		}
		return parse(code).describe(), nil
	}
	want, err := compile(peer)
	if err != nil {
		t.Skipf("the peer refuses it: %v", err)
	}
	got, err := compile(slir)
	if err != nil {
		t.Fatalf("%s\n%s\n%v", c.Flags, c.Source, err)
	}
	if diff := differences(want, got); diff != "" {
		t.Errorf("%s\n%s\n-peer +slir\n%s", c.Flags, c.Source, diff)
	}
}

func differences(want, got []string) (text string) {
	for _, line := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(want, got)))) {
		if !slices.Contains(got, line) {
			text += "- " + line + "\n"
		} else if !slices.Contains(want, line) {
			text += "+ " + line + "\n"
		}
	}
	return text
}
