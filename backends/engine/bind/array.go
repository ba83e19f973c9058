package bind

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/datafile"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// CSV and .npy files hold arrays of numbers. One record of such a file is an element of a buffer, a
// texel, or the whole of a sized value. If its numbers have names, they go by those, and else in order.

// recordOf returns the type of a record of t.
func recordOf(t *ir.Type) *ir.Type {
	for t.Kind == ir.Array {
		t = t.Elem
	}
	return t
}

// columnsOf lists the numbers of t in the order of eachNumber, named as "pos[0]" or "light.power".
func columnsOf(t *ir.Type, name string) []datafile.Column {
	if t.Kind == ir.Number {
		return []datafile.Column{{Name: strings.TrimPrefix(name, "."), Scalar: t.Scalar}}
	}
	var columns []datafile.Column
	for i := range t.NumParts() {
		part := "[" + strconv.Itoa(i) + "]"
		if t.HasFields() {
			part = "." + t.Fields[i].Name
		}
		columns = append(columns, columnsOf(t.Part(i), name+part)...)
		if t.Kind == ir.Union {
			break
		}
	}
	return columns
}

// matchColumns returns, for each number of a record, which of the named columns has it.
func matchColumns(record *ir.Type, names []string) ([]int, error) {
	if want := countNumbers(record); len(names) != want && !record.HasFields() {
		return nil, fmt.Errorf("each %s has %d numbers, but there are %d columns", TypeName(record), want, len(names))
	}
	var order []int
	var known []string
	for i, c := range columnsOf(record, "") {
		if record.HasFields() {
			i = slices.IndexFunc(names, func(name string) bool { return isNameOf(name, c.Name) })
		}
		order, known = append(order, i), append(known, c.Name)
	}
	for i, name := range names {
		if !slices.Contains(order, i) {
			return nil, fmt.Errorf("no number of %s is left for the column %q%s",
				TypeName(record), name, diag.Choices(name, known))
		}
	}
	if i := slices.Index(order, -1); i >= 0 {
		return nil, fmt.Errorf("there is no column for %s of %s", known[i], TypeName(record))
	}
	return order, nil
}

// isNameOf reports whether a name means a column. It may say pos.x for pos[0].
func isNameOf(name, column string) bool {
	for i, component := range []string{".x", ".y", ".z", ".w"} {
		if stem, ok := strings.CutSuffix(name, component); ok && column == stem+"["+strconv.Itoa(i)+"]" {
			return true
		}
	}
	return name == column
}

// putArray binds the numbers of a .npy file.
func (p place) putArray(a *datafile.Array) error {
	order, shape := []int{0}, a.Shape
	if a.Columns[0].Name != "" {
		var names []string
		for _, c := range a.Columns {
			names = append(names, c.Name)
		}
		var err error
		order, err = matchColumns(recordOf(p.typ), names)
		if err != nil {
			return err
		}
		shape = append(slices.Clip(shape), len(names))
	}
	return p.putNumbers(shape, func(i int, to ir.Scalar, at []byte) error {
		column := order[i%len(order)]
		from, number := a.Columns[column].Scalar, a.Numbers[i-i%len(order)+column]
		x, fits := fit(from, to, number)
		if !fits {
			return fmt.Errorf("number %d is %s, which is no value of type %s",
				i, Format{}.number(nil, from, number), scalarNames[to])
		}
		store(to, at, x)
		return nil
	})
}

// putNumbers binds an array of a shape, whose number i is written by store.
func (p place) putNumbers(shape []int, store func(i int, to ir.Scalar, at []byte) error) error {
	if err := p.takeShape(shape); err != nil {
		return err
	}
	count := 1
	for _, n := range shape {
		count *= n
	}
	n, err := elementsFor(p.typ, count)
	if err != nil {
		return err
	}
	data, err := allocate(p.typ, n)
	if err != nil {
		return err
	}
	i := 0
	eachNumber(p.typ, data, func(s ir.Scalar, at []byte) {
		if err == nil {
			err = store(i, s, at)
		}
		i++
	})
	if err != nil {
		return err
	}
	return p.put(data)
}

// takeShape gives an image with no size yet that of the array. For other places it checks that the
// records are whole, so that points of three numbers do not pass for a float4 each.
func (p place) takeShape(shape []int) error {
	record := recordOf(p.typ)
	each, inner, axes := countNumbers(record), 1, len(shape)
	for axes > 1 && inner < each {
		axes--
		inner *= shape[axes]
	}
	if inner != 1 && inner%max(each, 1) != 0 {
		return fmt.Errorf("each %s has %d numbers, but the data's shape is %v", TypeName(record), each, shape)
	}
	hasGivenSize := p.resource.Extent != (engine.Extent{}) && p.resource.Data == nil // as in 4x4:@FILE
	if !p.isImage() || hasGivenSize {
		return nil
	}
	switch sides := len(p.sides()); {
	case len(shape) == sides+1 && shape[sides] == each:
		return p.setSides(shape[:sides])
	case len(shape) == sides && shape[sides-1]%each == 0: // the channels lie side by side, as in a CSV file
		return p.setSides(append(slices.Clone(shape[:sides-1]), shape[sides-1]/each))
	}
	return fmt.Errorf("the data's shape is %v, which is not that of this texture of %s; give its size, as in %s:@FILE",
		shape, TypeName(record), exampleExtent(p.global.Handle().Resource))
}

// array returns what a path holds; of an image, the first level.
func (s *Set) array(path string) (*datafile.Array, error) {
	p, err := s.held(path)
	if err != nil {
		return nil, err
	}
	const growth = 16 // for the numbers, and their text
	if err := engine.CheckRoom("the numbers of "+path, growth*int64(len(p.bytes()))); err != nil {
		return nil, err
	}
	whole, a := p.typ, &datafile.Array{}
	if p.isImage() && len(p.bytes()) >= p.nested().Size() {
		whole = p.nested()
	}
	t := whole
	for ; t.HasElems(); t = t.Elem {
		a.Shape = append(a.Shape, numParts(t, p.bytes()))
	}
	a.Columns = columnsOf(t, "")
	if len(a.Columns) == 0 {
		return nil, fmt.Errorf("%s holds no numbers", path)
	}
	eachNumber(whole, p.bytes(), func(s ir.Scalar, at []byte) {
		x := load(s, at)
		if s == ir.Bool {
			x = min(x, 1)
		}
		a.Numbers = append(a.Numbers, x)
	})
	return a, nil
}
