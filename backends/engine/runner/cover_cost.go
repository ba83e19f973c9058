package runner

import (
	"fmt"

	"github.com/slir-lang/slir/backends/engine/cost"
)

// AddCost gives the page a heat map of what each line costs. The profile may be nil.
func (c *Coverage) AddCost(p *cost.Profile) {
	if p == nil {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	for line, more := range p.Lines() {
		if f := c.files[keyOf(line.File)]; f != nil {
			if f.costs == nil {
				f.costs = map[int]cost.Cost{}
			}
			f.costs[line.Number] = f.costs[line.Number].Plus(more) // a file may have been reached under two names
		}
	}
}

// A heatMap is the greatest count of any line on the page, which gets the deepest colour. It is 0 for no map.
type heatMap int64

func newHeatMap(files []*coveredFile) (h heatMap) {
	for _, f := range files {
		for _, c := range f.costs {
			h = max(h, heatMap(c.Operations), heatMap(c.Idle))
		}
	}
	return h
}

func (h heatMap) headings() string {
	if h == 0 {
		return ""
	}
	return "<th>operations<th>idle"
}

func (h heatMap) cells(c cost.Cost) string {
	if h == 0 {
		return ""
	}
	return h.cell("operations", c.Operations) + h.cell("idle", c.Idle)
}

func (h heatMap) cell(class string, n int64) string {
	const faintest, deepest = 0.08, 0.8
	if n == 0 {
		return "<td>"
	}
	heat := faintest + (deepest-faintest)*float64(n)/float64(h)
	return fmt.Sprintf(`<td class=%q style="--heat: %.2f">%d`, class, heat, n)
}
