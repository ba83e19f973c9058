package debug

import (
	"errors"
	"fmt"
	"image"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/backends/engine/interp"
)

// A Choice says which invocations to follow. The zero value takes any.
type Choice struct {
	Step int // of a run description, from 1; 0 for each
	// names holds the ways in which interp.Gang.Name may word them, such as "pixel (3, 4)".
	names []string
	pixel *image.Point
}

// Choose takes the invocation, pixel, vertex or ray with these coordinates, of which missing ones are 0.
// With no kind, it takes whatever but a vertex has them.
func (c *Choice) Choose(kind string, at []int) error {
	if len(at) == 0 || len(at) > 3 || slices.Min(at) < 0 {
		return errors.New("want one to three coordinates, none negative")
	}
	var xyz [3]int
	copy(xyz[:], at)
	c.names, c.pixel = nil, nil
	for _, name := range []string{"invocation", "ray"} {
		if kind == "" || kind == name {
			c.names = append(c.names, fmt.Sprintf("%s (%d, %d, %d)", name, xyz[0], xyz[1], xyz[2]))
		}
	}
	if len(at) == 2 && (kind == "" || kind == "pixel") {
		c.names = append(c.names, fmt.Sprintf("pixel (%d, %d)", xyz[0], xyz[1]))
		c.pixel = new(image.Pt(xyz[0], xyz[1]))
	} else if len(at) == 1 && kind == "vertex" {
		c.names = append(c.names, fmt.Sprint("vertex ", xyz[0]))
	}
	if c.names == nil {
		return errors.New("want an invocation or a ray, a pixel with two coordinates, or a vertex with one")
	}
	return nil
}

// Parse is Choose for a text such as "3,4" or "vertex:2", in which the kind may be left to a default.
func (c *Choice) Parse(text, kind string) error {
	if named, rest, found := strings.Cut(text, ":"); found {
		kind, text = named, rest
	}
	var at []int
	for word := range strings.SplitSeq(text, ",") {
		n, err := strconv.Atoi(strings.TrimSpace(word))
		if err != nil {
			return errors.New("want coordinates, as in 3,0,0 or pixel:3,4 or vertex:2")
		}
		at = append(at, n)
	}
	return c.Choose(kind, at)
}

// IsMade reports whether an invocation has been chosen.
func (c Choice) IsMade() bool { return c.names != nil }

// Pixel returns the one that has been chosen, or nil.
func (c Choice) Pixel() *image.Point { return c.pixel }

func (c Choice) takes(name string) bool {
	return !c.IsMade() || slices.ContainsFunc(c.names, func(chosen string) bool {
		_, rest, found := strings.Cut(name, chosen)
		return found && (rest == "" || rest[0] == ' ')
	})
}

// neverRan returns the error for a run in which no line was reached by what was chosen.
func (c Choice) neverRan() error {
	text := "no invocation has run a line of source"
	if c.IsMade() {
		text = "no " + strings.Join(c.names, " or ") + " has run a line of source"
	}
	if c.Step > 0 {
		text += fmt.Sprint(" in step ", c.Step)
	}
	return errors.New(text)
}

// A roll knows who is in the gangs of a dispatch.
type roll struct {
	Choice
	step  int // that is running
	gangs map[interp.Gang]*members
}

// members are the invocations of a gang, for as long as it runs the same workgroups.
type members struct {
	workgroup int64
	lanes     map[identity]interp.Lane
	chosen    []interp.Lane
}

// An identity tells the invocations of a gang apart. Two may have one name, as the pixel of two instances has.
type identity struct {
	name string
	nth  int
}

func (m *members) identityOf(l interp.Lane) identity {
	for who, lane := range m.lanes {
		if lane == l {
			return who
		}
	}
	return identity{}
}

// AtStep hears that a step of a run description starts, counted from 1.
func (r *roll) AtStep(n int) { r.step = n }

func (r *roll) isInStep() bool { return r.Step == 0 || r.Step == r.step }

// startDispatch forgets the gangs of the last.
func (r *roll) startDispatch() { r.gangs = map[interp.Gang]*members{} }

func (r *roll) membersOf(g interp.Gang) *members {
	m := r.gangs[g]
	if m != nil && m.workgroup == g.Workgroup() {
		return m
	}
	m = &members{workgroup: g.Workgroup(), lanes: map[identity]interp.Lane{}}
	seen := map[string]int{}
	for _, l := range g.Lanes() {
		if g.IsHelper(l) {
			continue
		}
		name := g.Name(l)
		m.lanes[identity{name, seen[name]}] = l
		seen[name]++
		if r.takes(name) {
			m.chosen = append(m.chosen, l)
		}
	}
	r.gangs[g] = m
	return m
}

// chosenIn returns the active lanes of a gang that the choice takes.
func (r *roll) chosenIn(g interp.Gang) (lanes []interp.Lane) {
	if !r.isInStep() {
		return nil
	}
	for _, l := range r.membersOf(g).chosen {
		if isActive(g, l) && !g.IsHelper(l) {
			lanes = append(lanes, l)
		}
	}
	return lanes
}

func isActive(g interp.Gang, l interp.Lane) bool {
	_, found := slices.BinarySearch(g.Active(), l)
	return found
}
