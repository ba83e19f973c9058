package description

import (
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/ir/diag"
)

// A reader turns literals into values. It keeps the first mistake that it meets, and reads on.
type reader struct {
	version int
	err     error
}

// keys says what to do with each member of an object.
type keys map[string]func(*bind.Literal)

// with adds more keys.
func (k keys) with(more keys) keys {
	maps.Copy(k, more)
	return k
}

// into makes a key that stores what it reads.
func into[T any](place *T, read func(*bind.Literal) T) func(*bind.Literal) {
	return func(l *bind.Literal) { *place = read(l) }
}

func (r *reader) fail(at *bind.Literal, format string, args ...any) {
	if r.err == nil {
		r.err = at.Errorf(format, args...)
	}
}

func (r *reader) items(l *bind.Literal, kind bind.LiteralKind) []*bind.Literal {
	if l.Kind != kind {
		r.fail(l, "expected %s", [...]string{bind.List: "a list", bind.Object: "an object"}[kind])
		return nil
	}
	return l.Items
}

// members returns those of an object. From version 2 on, no two may have one key.
func (r *reader) members(l *bind.Literal) []*bind.Literal {
	items, seen := r.items(l, bind.Object), map[string]bool{}
	for _, item := range items {
		if seen[item.Key.Text] && r.version > 1 {
			r.fail(item.Key, "%q is given twice", item.Key.Text)
		}
		seen[item.Key.Text] = true
	}
	return items
}

// member returns the one with a key, or nil.
func member(l *bind.Literal, key string) *bind.Literal {
	i := slices.IndexFunc(l.Items, func(item *bind.Literal) bool { return item.Key != nil && item.Key.Text == key })
	if i < 0 {
		return nil
	}
	return l.Items[i]
}

func (r *reader) object(l *bind.Literal, known keys) {
	for _, item := range r.members(l) {
		if read := known[item.Key.Text]; read != nil {
			read(item)
			continue
		}
		keys := slices.Sorted(maps.Keys(known))
		r.fail(item.Key, "unknown key %q%s", item.Key.Text, diag.Choices(item.Key.Text, keys))
	}
}

// need fails unless an object, which is called what, has a key.
func (r *reader) need(l *bind.Literal, what, key string) {
	if member(l, key) == nil {
		r.fail(l, "%s needs %q", what, key)
	}
}

// exclude fails if an object has a key together with any of the others.
func (r *reader) exclude(l *bind.Literal, key string, others ...string) {
	for _, other := range others {
		if clash := member(l, other); clash != nil && member(l, key) != nil {
			r.fail(clash.Key, "%q cannot go with %q", other, key)
		}
	}
}

func (r *reader) text(l *bind.Literal) string {
	if l.Kind != bind.String && l.Kind != bind.Word {
		r.fail(l, "expected a string")
	}
	return l.Text
}

// listed returns the items of a list, or one item alone.
func listed(l *bind.Literal) []*bind.Literal {
	if l.Kind != bind.List {
		return []*bind.Literal{l}
	}
	return l.Items
}

func each[T any](items []*bind.Literal, read func(*bind.Literal) T) []T {
	all := make([]T, len(items))
	for i, item := range items {
		all[i] = read(item)
	}
	return all
}

func (r *reader) texts(l *bind.Literal) []string { return each(listed(l), r.text) }

// some is listed for a list that has from least to most items. If it has not, there are least of some literal.
func (r *reader) some(l *bind.Literal, least, most int) []*bind.Literal {
	items := listed(l)
	switch {
	case least <= len(items) && len(items) <= most:
		return items
	case least == most:
		r.fail(l, "expected a list of %d", most)
	default:
		r.fail(l, "expected a list of %d to %d", least, most)
	}
	return slices.Repeat([]*bind.Literal{l}, least)
}

func (r *reader) count(l *bind.Literal) int {
	n, err := strconv.Atoi(wholeNumber(l.Text))
	if err != nil || n < 1 {
		r.fail(l, "expected a positive integer")
	}
	return n
}

// integer returns a reader of integers from least to most.
func integer[T int | uint8 | uint32](r *reader, least, most T) func(*bind.Literal) T {
	return func(l *bind.Literal) T {
		n, err := strconv.ParseInt(wholeNumber(l.Text), 10, 64)
		if isInRange := n >= int64(least) && n <= int64(most); err != nil || !isInRange {
			r.fail(l, "expected an integer from %d to %d", least, most)
			return least
		}
		return T(n)
	}
}

// wholeNumber drops the ".0" that many writers of JSON put after an integer.
func wholeNumber(text string) string { return strings.TrimSuffix(text, ".0") }

func (r *reader) number(l *bind.Literal) float64 {
	x, err := strconv.ParseFloat(l.Text, 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		r.fail(l, "expected a number")
	}
	return x
}

func (r *reader) float(l *bind.Literal) float32 { return float32(r.number(l)) }

func (r *reader) floats(l *bind.Literal, n int) []float32 { return each(r.some(l, n, n), r.float) }

func (r *reader) boolean(l *bind.Literal) bool { return r.choice(l, "false", "true") == 1 }

// choice returns the place of a word among the names.
func (r *reader) choice(l *bind.Literal, names ...string) int {
	i := slices.Index(names, r.text(l))
	if i < 0 {
		r.fail(l, "unknown value %q%s", l.Text, diag.Choices(l.Text, names))
	}
	return max(i, 0)
}

// named returns a reader of the constants that have these names, by their values.
func named[T ~uint8](r *reader, names []string) func(*bind.Literal) T {
	return func(l *bind.Literal) T { return T(r.choice(l, names...)) }
}
