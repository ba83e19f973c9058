package interp

import (
	"maps"
	"math/rand/v2"
	"testing"
)

func TestJoinKeepsTheLatestOfEachKey(t *testing.T) {
	const keys = 64
	keyOf := func(i int) uint64 { return setKey(int64(i/4*i), i%4*500) }
	random := rand.New(rand.NewPCG(1, 2))
	tries, models := []*knowledge{nil}, []map[uint64]moment{{}}
	for range 2000 {
		a, b := random.IntN(len(tries)), random.IntN(len(tries))
		news := &knowledge{key: keyOf(random.IntN(keys)), until: moment(1 + random.IntN(100))}
		joined, model := join(join(tries[a], news), tries[b]), maps.Clone(models[a])
		model[news.key] = max(model[news.key], news.until)
		for i := range keys {
			key := keyOf(i)
			model[key] = max(model[key], models[b][key])
			if got := joined.of(key); got != model[key] {
				t.Fatalf("key %d is known until %d, want %d", key, got, model[key])
			}
		}
		if join(joined, tries[a]) != joined {
			t.Fatal("a join that learns nothing makes a copy")
		}
		tries, models = append(tries, joined), append(models, model)
	}
}
