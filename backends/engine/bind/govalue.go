package bind

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"strings"
	"structs"

	"github.com/slir-lang/slir/ir"
)

// Encode returns the bytes of a Go value as a t, which is a number, a vector or laid out.
func Encode(t *ir.Type, value any) ([]byte, error) {
	v := indirect(reflect.ValueOf(value))
	if !v.IsValid() {
		return nil, fmt.Errorf("cannot use nil as %s", TypeName(t))
	}
	n := 0
	var err error
	if isUnsized(t) && isList(v) {
		n = v.Len()
		if isFlat(v) {
			n, err = elementsFor(t, n)
		}
	}
	if err != nil {
		return nil, err
	}
	data, err := allocate(t, n)
	if err != nil {
		return nil, err
	}
	if isExact(v.Type()) && !isUnsized(t) && binary.Size(value) == wholeRegisters(t) {
		data = make([]byte, wholeRegisters(t))
	}
	return data, copier{toShader: true}.value(t, data, v)
}

// Decode stores the t that data holds in a slice of the right length, or through a pointer.
// A pointer to a slice gets a new one, if the length differs.
func Decode(t *ir.Type, data []byte, into any) error {
	v := indirect(reflect.ValueOf(into))
	if !v.CanSet() && v.Kind() != reflect.Slice {
		return fmt.Errorf("cannot store a result in %T; use a pointer or a slice", into)
	}
	if len(data) < t.Size() {
		return fmt.Errorf("%s takes %d bytes, but there are %d", TypeName(t), t.Size(), len(data))
	}
	return copier{}.value(t, data, v)
}

func indirect(v reflect.Value) reflect.Value {
	for v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface {
		v = v.Elem()
	}
	return v
}

var goScalars = [...]ir.Scalar{
	reflect.Bool: ir.Bool, reflect.Float32: ir.F32, reflect.Float64: ir.F64,
	reflect.Int: ir.I64, reflect.Int8: ir.I8, reflect.Int16: ir.I16, reflect.Int32: ir.I32, reflect.Int64: ir.I64,
	reflect.Uint: ir.U64, reflect.Uint8: ir.U8, reflect.Uint16: ir.U16, reflect.Uint32: ir.U32, reflect.Uint64: ir.U64,
	reflect.UnsafePointer: ir.NoScalar, // the last kind
}

func isList(v reflect.Value) bool { return v.Kind() == reflect.Slice || v.Kind() == reflect.Array }

func isFlat(v reflect.Value) bool {
	return isList(v) && goScalars[v.Type().Elem().Kind()] != ir.NoScalar
}

// isExact reports whether a struct says that it has the shader's padding, as those of gen-go do.
func isExact(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && t.NumField() > 0 && t.Field(0).Type == reflect.TypeFor[structs.HostLayout]()
}

// wholeRegisters returns the size of t with the padding that a constant buffer has at its end.
func wholeRegisters(t *ir.Type) int { return (t.Size() + 15) &^ 15 }

// A copier walks a shader type and a Go value together, and copies in one direction.
type copier struct{ toShader bool }

func (c copier) value(t *ir.Type, data []byte, v reflect.Value) error {
	v = indirect(v)
	switch {
	case !v.IsValid():
		return fmt.Errorf("cannot use nil as %s", TypeName(t))
	case isExact(v.Type()) && !isUnsized(t):
		return c.exact(t, data, v)
	case t.Kind == ir.Number:
		return c.number(t.Scalar, data, v)
	case t.Kind == ir.Matrix && v.Type().Implements(reflect.TypeFor[storedMatrix]()):
		return c.storedMatrix(t, data, v)
	case isFlat(v):
		return c.flat(t, data, v)
	case isList(v) && t.HasElems():
		return c.list(t, data, v)
	case v.Kind() == reflect.Struct && t.HasFields():
		return c.fields(t, data, v)
	case t.Kind == ir.Vector && isTuple(v, t.Len):
		return c.parts(t, data, v.Field)
	}
	return fmt.Errorf("cannot use %s as %s", v.Type(), TypeName(t))
}

// isTuple reports whether v is a struct that can stand for n components, as struct{ X, Y float32 } does.
func isTuple(v reflect.Value, n int) bool {
	return v.Kind() == reflect.Struct && v.NumField() == n && v.Type().Field(0).IsExported()
}

func (c copier) exact(t *ir.Type, data []byte, v reflect.Value) (err error) {
	size := binary.Size(v.Interface())
	if size < t.Size() || size > min(len(data), wholeRegisters(t)) {
		return fmt.Errorf("%s has %d bytes, but %s has %d; generate it again with this layout",
			v.Type(), size, TypeName(t), t.Size())
	}
	if c.toShader {
		_, err = binary.Encode(data, binary.LittleEndian, v.Interface())
	} else {
		_, err = binary.Decode(data, binary.LittleEndian, v.Addr().Interface())
	}
	return err
}

// A storedMatrix is a Go array that is indexed as a buffer stores the matrix, and may hold
// padding. Those of gen-go are.
type storedMatrix interface{ ByColumn() bool }

func (c copier) storedMatrix(t *ir.Type, data []byte, v reflect.Value) error {
	byColumn := reflect.Zero(v.Type()).Interface().(storedMatrix).ByColumn()
	for row := range t.Len {
		for column := range t.Cols() {
			i, j := row, column
			if byColumn {
				i, j = column, row
			}
			hasIndex := func(list reflect.Value, i int) bool { return isList(list) && i < list.Len() }
			if !hasIndex(v, i) || !hasIndex(v.Index(i), j) {
				return fmt.Errorf("cannot use %s as %s", v.Type(), TypeName(t))
			}
			if err := c.number(t.Scalar, data[t.Offset(row)+t.Elem.Offset(column):], v.Index(i).Index(j)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c copier) number(s ir.Scalar, data []byte, v reflect.Value) error {
	host := goScalars[v.Kind()]
	if host == ir.NoScalar || !v.CanInterface() {
		return fmt.Errorf("cannot use %s as %s", v.Type(), scalarNames[s])
	}
	if c.toShader {
		x, ok := fit(host, s, bitsOf(host, v))
		if !ok {
			return fmt.Errorf("%v is no value of type %s", v, scalarNames[s])
		}
		store(s, data, x)
		return nil
	}
	x := load(s, data)
	if s == ir.Bool {
		x = min(x, 1)
	}
	y, ok := fit(s, host, x)
	switch {
	case !ok:
		return fmt.Errorf("%s is no value of type %s", Format{}.number(nil, s, x), v.Type())
	case host == ir.Bool:
		v.SetBool(y != 0)
	case host.IsFloat():
		v.SetFloat(host.Float(y))
	case host.IsSigned():
		v.SetInt(host.Int(y))
	default:
		v.SetUint(uint64(y))
	}
	return nil
}

func bitsOf(host ir.Scalar, v reflect.Value) ir.Bits {
	switch {
	case host == ir.Bool:
		return ir.FromBool(v.Bool())
	case host.IsFloat():
		return host.FromFloat(v.Float())
	case host.IsSigned():
		return host.FromInt(v.Int())
	}
	return ir.Bits(v.Uint())
}

// resize makes sure that a list has n items.
func (c copier) resize(t *ir.Type, v reflect.Value, n int) error {
	canGrow := !c.toShader && v.Kind() == reflect.Slice && v.CanSet()
	if v.Len() != n && canGrow {
		v.Set(reflect.MakeSlice(v.Type(), n, n))
	} else if v.Len() != n {
		return fmt.Errorf("%s needs %d values, but %s has %d", TypeName(t), n, v.Type(), v.Len())
	}
	return nil
}

func (c copier) flat(t *ir.Type, data []byte, v reflect.Value) error {
	n := countNumbers(t)
	if isUnsized(t) {
		n = numParts(t, data) * countNumbers(t.Elem)
	}
	err := c.resize(t, v, n)
	if err != nil {
		return err
	}
	// The common case, a slice that is already the buffer's bytes, needs no walk.
	host := goScalars[v.Type().Elem().Kind()]
	isPacked := isUnsized(t) && t.Elem.IsNumeric() && t.Stride() == t.Elem.Size()
	isSameNumbers := isPacked && t.Elem.Scalar == host
	if isSameNumbers && v.Kind() == reflect.Slice && binary.Size(v.Interface()) == n*host.Size() {
		if c.toShader {
			_, err = binary.Encode(data, binary.LittleEndian, v.Interface())
		} else {
			_, err = binary.Decode(data, binary.LittleEndian, v.Interface())
		}
		return err
	}
	i := 0
	eachNumber(t, data, func(s ir.Scalar, at []byte) {
		if err == nil {
			err = c.number(s, at, v.Index(i))
			i++
		}
	})
	return err
}

func (c copier) list(t *ir.Type, data []byte, v reflect.Value) error {
	if err := c.resize(t, v, numParts(t, data)); err != nil {
		return err
	}
	return c.parts(t, data, v.Index)
}

func (c copier) parts(t *ir.Type, data []byte, part func(int) reflect.Value) error {
	for i := range numParts(t, data) {
		if err := c.value(t.Elem, data[t.Offset(i):], part(i)); err != nil {
			return fmt.Errorf("element %d: %w", i, err)
		}
	}
	return nil
}

// fields pairs each exported Go field with the shader's of the same name, or of its slir tag.
func (c copier) fields(t *ir.Type, data []byte, v reflect.Value) error {
	paired, hidden := 0, ""
	for f, field := range v.Fields() {
		name, tagged := f.Tag.Lookup("slir")
		if name == "-" || f.Name == "_" {
			continue
		} else if !f.IsExported() {
			hidden = f.Name
			continue
		}
		paired++
		if c.toShader && t.Kind == ir.Union && field.IsZero() {
			continue
		}
		if !tagged {
			name = shaderName(t, f.Name)
		}
		i, err := fieldNamed(t, name)
		if err == nil {
			err = c.value(t.Part(i), data[t.Offset(i):], field)
		}
		if err != nil {
			return fmt.Errorf("field %s: %w", f.Name, err)
		}
	}
	if hidden != "" && paired < len(t.Fields) {
		return fmt.Errorf("field %s is not exported, and %s has a field that no other stands for; "+
			"export it, or tag it `slir:\"-\"`", hidden, TypeName(t))
	}
	return nil
}

// shaderName finds the field that differs from a Go name in case and underscores at most.
func shaderName(t *ir.Type, goName string) string {
	found := goName
	for _, f := range t.Fields {
		if f.Name == goName {
			return goName
		} else if strings.EqualFold(strings.ReplaceAll(f.Name, "_", ""), strings.ReplaceAll(goName, "_", "")) {
			found = f.Name
		}
	}
	return found
}
