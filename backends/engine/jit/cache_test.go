package jit

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

func newCache(t *testing.T) cache { return cache{dir: t.TempDir(), maxBytes: 1 << 20, maxFiles: 100} }

func (c cache) entries() []string {
	paths, _ := filepath.Glob(filepath.Join(c.dir, entryPrefix+"*"))
	return paths
}

func contentsOf(key string) []byte { return bytes.Repeat([]byte(key), 1000) }

// fetch gets an entry, checks it, and reports whether it had to be built.
func (c cache) fetch(t *testing.T, key string) (built bool) {
	t.Helper()
	got, err := c.get(key, func() ([]byte, error) {
		built = true
		return contentsOf(key), nil
	})
	if err != nil || !bytes.Equal(got, contentsOf(key)) {
		t.Errorf("the entry %s is %.20q, with the error %v", key, got, err)
	}
	return built
}

func TestCacheReplacesDamagedEntries(t *testing.T) {
	c := newCache(t)
	c.fetch(t, "a")
	c.fetch(t, "b")
	path := c.entries()[0]
	sound, _ := os.ReadFile(path)
	another, _ := os.ReadFile(c.entries()[1])
	flipped := slices.Clone(sound)
	flipped[500] ^= 1
	for damage, data := range map[string][]byte{
		"empty": nil, "cut short": sound[:len(sound)-1], "flipped": flipped, "another key's": another,
	} {
		os.WriteFile(path, data, 0o600)
		if !c.fetch(t, "a") || c.fetch(t, "a") {
			t.Errorf("an entry that is %s was not built again, once", damage)
		}
	}
}

func TestCacheIsBounded(t *testing.T) {
	for _, c := range []cache{{t.TempDir(), 3500, 100}, {t.TempDir(), 1 << 20, 3}} {
		foreign := filepath.Join(c.dir, "notes.txt")
		os.WriteFile(foreign, make([]byte, 5000), 0o600)
		for age, key := range []string{"c", "b", "a"} {
			c.fetch(t, key)
			os.Chtimes(filepath.Join(c.dir, entryPrefix+key), time.Time{}, time.Now().
				Add(-time.Duration(age+1)*time.Hour))
		}
		c.fetch(t, "a") // the oldest becomes the newest
		c.fetch(t, "d")
		got := strings.ReplaceAll(strings.Join(c.entries(), ""), filepath.Join(c.dir, entryPrefix), "")
		if got != "acd" {
			t.Errorf("the cache keeps %q, want acd", got)
		}
		if _, err := os.Stat(foreign); err != nil {
			t.Error(err)
		}
	}
}

func TestCacheSurvivesConcurrentWriters(t *testing.T) {
	c := newCache(t)
	c.maxFiles = 2 // so that they remove each other's files too
	var writers sync.WaitGroup
	for w := range 8 {
		writers.Go(func() {
			for i := range 50 {
				c.fetch(t, fmt.Sprint((i+w)%5))
			}
		})
	}
	writers.Wait()
	c.trim()
	if len(c.entries()) > c.maxFiles {
		t.Errorf("the cache keeps %v", c.entries())
	}
}

func TestCacheFailuresDoNoHarm(t *testing.T) {
	c, failure := newCache(t), errors.New("no")
	if _, err := c.get("a", func() ([]byte, error) { return nil, failure }); err != failure || !c.fetch(t, "a") {
		t.Errorf("a failed build gave %v, or left an entry", err)
	}
	c.dir = c.entries()[0]
	if !c.fetch(t, "a") { // a file is no folder
		t.Error("an entry came from nowhere")
	}
}

func TestCacheKeyCoversWhatAffectsCode(t *testing.T) {
	needLLVM(t)
	const source = `RWStructuredBuffer<uint> output; [[vk::constant_id(0)]] const uint bias = 0;
		[numthreads(1, 1, 1)] void one() { output[0] = %d + bias + WaveGetLaneCount(); }
		[numthreads(1, 1, 1)] void two() { output[0] = 200; }`
	b, files := builder{cache: newCache(t)}, 0
	for _, c := range []struct {
		literal int
		opts    engine.Options
		want    byte
	}{
		{10, engine.Options{Entry: "one"}, 18},
		{20, engine.Options{Entry: "one"}, 28},
		{10, engine.Options{Entry: "two"}, 200},
		{10, engine.Options{Entry: "one", WaveSize: 4}, 14},
		{10, engine.Options{Entry: "one", Constants: map[string]ir.Bits{"bias": 1}}, 19},
	} {
		for _, cached := range []bool{false, true} {
			p, err := b.load(lowered(t, "key.hlsl", fmt.Sprintf(source, c.literal)), c.opts)
			if err != nil {
				t.Fatal(err)
			}
			output := &engine.Resource{Data: make([]byte, 4)}
			err = p.Run(t.Context(), &engine.Dispatch{
				Groups: [3]int{1, 1, 1}, Resources: map[string]*engine.Resource{"output": output},
			})
			now := len(b.cache.entries())
			p.Close()
			if err != nil || output.Data[0] != c.want || cached != (now == files) {
				t.Errorf("%+v gives %d and %v; the cache went from %d to %d files", c, output.Data[0], err, files, now)
			}
			files = now
		}
	}
}
