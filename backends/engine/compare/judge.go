package compare

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/ir"
)

// A result is one resource after each run, and before.
type result struct {
	spot
	path   string
	after  [2]*engine.Resource
	before *engine.Resource
}

// judge compares all that the shaders can write. It returns where the first difference lies, if that is a byte.
func (c *comparison) judge(sets [2]*bind.Set) (first *spot) {
	for _, p := range c.pairs {
		side := max(slices.Index(p.names[:], p.name()), 0)
		input := c.inputs[side].Resources[p.name()]
		if input == nil || !p.isWritable() && p.global().ViewOf == "" {
			continue
		}
		for member, before := range input.Members() {
			r := result{spot: spot{pair: p, member: member}, path: p.name(), before: before}
			if len(input.Elements) > 0 {
				r.path += "[" + strconv.Itoa(member) + "]"
			}
			for i, set := range sets {
				r.after[i] = before // a shader that lacks it leaves it as it is
				if p.globals[i] != nil {
					r.after[i] = r.in(set, i)
				}
			}
			if c.judgeResource(&r) {
				first = &r.spot
			}
		}
	}
	return first
}

// judgeResource reports whether it has found the first difference, in the bytes of the resource.
func (c *comparison) judgeResource(r *result) (isFirst bool) {
	wasSame := c.First == nil
	if r.before.Format != nil {
		c.judgeTexels(r)
	} else {
		c.judgeValue(r, r.contents(), 0, func() string { return r.path })
	}
	isFirst = wasSame && c.First != nil
	if a, b := r.after[0].Counter, r.after[1].Counter; a != b {
		c.differs(r.path+bind.CounterSuffix, fmt.Sprint(a), fmt.Sprint(b))
	}
	return isFirst
}

// judgeValue compares the t at an offset. Steps spells the way to it, which is seldom needed.
func (c *comparison) judgeValue(r *result, t *ir.Type, offset int, steps func() string) {
	in := func(resource *engine.Resource) bind.Value { return bind.Value{Type: t, Data: resource.Data[offset:]} }
	before := in(r.before)
	if t.Kind != ir.Number {
		for i := range before.Len() {
			c.judgeValue(r, t.Part(i), offset+t.Offset(i), func() string { return steps() + before.Step(i) })
		}
		return
	}
	a, b := in(r.after[0]), in(r.after[1])
	isNear := t.Scalar.IsFloat() && c.areNear(a.Float(), b.Float())
	if !c.count(a.Bits() == b.Bits(), isNear, a.Bits() != before.Bits()) && c.differs(steps(), a.String(), b.String()) {
		r.offset = offset
	}
}

func (c *comparison) judgeTexels(r *result) {
	format := r.before.Format
	for offset := 0; offset+format.Size() <= len(r.before.Data); offset += format.Size() {
		a, b := format.Decode(r.after[0].Data[offset:]), format.Decode(r.after[1].Data[offset:])
		before := format.Decode(r.before.Data[offset:])
		for i := range min(r.channels(), format.Channels()) {
			isNear := !format.Encoding.IsInteger() && c.areNear(a[i], b[i])
			if c.count(a[i] == b[i], isNear, a[i] != before[i]) {
				continue
			}
			path := fmt.Sprintf("%s%s.%c", r.path, texelAt(r.before, offset/format.Size()), "xyzw"[i])
			if c.differs(path, channel(a[i], format), channel(b[i], format)) {
				r.offset = offset
			}
		}
	}
}

func channel(x float64, format *ir.Format) string {
	if format.Encoding.IsInteger() {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 32)
}

// texelAt spells the coordinates of a texel. A shader writes only the first level.
func texelAt(r *engine.Resource, i int) string {
	e := r.Extent.Level(0)
	i /= max(r.Samples, 1)
	switch {
	case e.Depth*e.Layers > 1:
		return fmt.Sprintf("[%d, %d, %d]", i%e.Width, i/e.Width%e.Height, i/e.Width/e.Height)
	case e.Height > 1:
		return fmt.Sprintf("[%d, %d]", i%e.Width, i/e.Width)
	}
	return fmt.Sprintf("[%d]", i)
}

// areNear takes all NaNs for one. Only an infinity is near an infinity.
func (c *comparison) areNear(x, y float64) bool {
	if math.IsNaN(x-y) || math.IsInf(x-y, 0) {
		return x == y || math.IsNaN(x) && math.IsNaN(y)
	}
	return math.Abs(x-y) <= c.Tolerance*max(math.Abs(x), math.Abs(y), 1)
}

// count adds a number to the report, and returns whether the shaders agree on it.
func (c *comparison) count(isSame, isNear, isChanged bool) bool {
	c.Numbers++
	if isChanged || !isSame {
		c.Changed++
	}
	if isNear && !isSame {
		c.Near++
	}
	return isSame || isNear
}

// differs notes a difference, and reports whether it is the first.
func (c *comparison) differs(path, a, b string) bool {
	c.Differ++
	if c.First != nil {
		return false
	}
	c.First = &Difference{Path: path, Sides: [2]Outcome{{Value: a, IsWritten: true}, {Value: b, IsWritten: true}}}
	return true
}

// judgeText compares what the shaders have printed.
func (c *comparison) judgeText(a, b string) {
	first, second := strings.SplitAfter(a, "\n"), strings.SplitAfter(b, "\n")
	line := func(lines []string, i int) string {
		if i >= len(lines) {
			return `""`
		}
		return strconv.Quote(lines[i])
	}
	for i := range max(len(first), len(second)) {
		if x, y := line(first, i), line(second, i); x != y {
			c.differs(fmt.Sprintf("printed line %d", i+1), x, y)
		}
	}
	if a != "" {
		c.Changed++
	}
}
