package datafile

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// An Array is what a .npy file holds: records in row-major order, each with a number for each column.
type Array struct {
	Shape []int
	// Columns are the numbers of a structured type, named as "pos[0]" or "light.power". A plain
	// array has one, with no name.
	Columns []Column
	Numbers []ir.Bits
}

// A Column is one number of a record.
type Column struct {
	Name   string
	Scalar ir.Scalar

	offset    int
	bigEndian bool
}

const npyMagic = "\x93NUMPY"

// npyTypes spells the scalars, without their byte order.
var npyTypes = [...]string{
	ir.Bool: "b1", ir.I8: "i1", ir.I16: "i2", ir.I32: "i4", ir.I64: "i8",
	ir.U8: "u1", ir.U16: "u2", ir.U32: "u4", ir.U64: "u8", ir.F16: "f2", ir.F32: "f4", ir.F64: "f8",
}

func npySize(s ir.Scalar) int { return int(npyTypes[s][1] - '0') }

// npyHeader is the Python dictionary that starts the file.
type npyHeader struct {
	Descr     json.RawMessage `json:"descr"`
	IsFortran bool            `json:"fortran_order"`
	Shape     []int           `json:"shape"`
}

var errDamagedNPY = errors.New("the header of this .npy file is damaged")

// ReadNPY decodes a file of NumPy's. Go's library for it would add a linear algebra package to every start.
func ReadNPY(data []byte) (*Array, error) {
	h, data, err := cutNPYHeader(data)
	if err != nil {
		return nil, err
	}
	r := &npyRecord{}
	if err := r.add("", h.Descr); err != nil {
		return nil, err
	}
	count := 1
	for _, n := range h.Shape {
		if n < 0 || r.size == 0 {
			return nil, errDamagedNPY
		}
		count = min(count*min(n, len(data)+1), len(data)+1)
	}
	if count*r.size > len(data) {
		return nil, errors.New("this .npy file ends too early")
	}
	if err := engine.CheckRoom("the array", 8*int64(count*len(r.columns))); err != nil {
		return nil, err
	}
	a := &Array{Shape: h.Shape, Columns: r.columns, Numbers: make([]ir.Bits, 0, count*len(r.columns))}
	for i := range count {
		record := data[h.placeOf(i)*r.size:]
		for _, c := range r.columns {
			a.Numbers = append(a.Numbers, c.read(record))
		}
	}
	return a, nil
}

func cutNPYHeader(data []byte) (h npyHeader, rest []byte, err error) {
	rest, ok := bytes.CutPrefix(data, []byte(npyMagic))
	if !ok || len(rest) < 6 {
		return h, nil, errors.New("this is no .npy file")
	}
	// After the version comes the header's length, in two bytes or, since version 2, in four.
	start, length := 4, int(binary.LittleEndian.Uint16(rest[2:]))
	if rest[0] > 1 {
		start, length = 6, int(binary.LittleEndian.Uint32(rest[2:]))
	}
	if start+length > len(rest) {
		return h, nil, errDamagedNPY
	}
	asJSON := strings.NewReplacer("'", `"`, "(", "[", ",)", "]", ")",
		"]", ", }", "}", ": True", ": true", ": False", ": false")
	if json.Unmarshal([]byte(asJSON.Replace(string(rest[start:start+length]))), &h) != nil {
		return h, nil, errDamagedNPY
	}
	return h, rest[start+length:], nil
}

// placeOf returns where the file has the record that is number i in row-major order.
func (h *npyHeader) placeOf(i int) int {
	if !h.IsFortran {
		return i
	}
	place := 0
	for _, n := range slices.Backward(h.Shape) {
		place, i = place*n+i%n, i/n
	}
	return place
}

func (c Column) read(record []byte) ir.Bits {
	var word [8]byte
	size := copy(word[:], record[c.offset:][:npySize(c.Scalar)])
	if c.bigEndian {
		slices.Reverse(word[:size])
	}
	return ir.Bits(binary.LittleEndian.Uint64(word[:]))
}

// An npyRecord lays out the columns of a type.
type npyRecord struct {
	columns []Column
	size    int
}

const maxRecordSize = 1 << 16

// add appends a type, which is a string such as "<f4", or a list of fields.
func (r *npyRecord) add(name string, descr json.RawMessage) error {
	var scalar string
	var fields [][]json.RawMessage // each has a name, a type and perhaps a shape
	switch {
	case json.Unmarshal(descr, &scalar) == nil && len(scalar) > 1:
		return r.addScalar(name, scalar)
	case json.Unmarshal(descr, &fields) != nil || len(fields) == 0:
		return errDamagedNPY
	}
	for _, field := range fields {
		var own string
		var shape []int
		isValid := len(field) >= 2 && json.Unmarshal(field[0], &own) == nil
		if !isValid || len(field) > 2 && json.Unmarshal(field[2], &shape) != nil {
			return errDamagedNPY
		}
		if err := r.addShaped(strings.TrimPrefix(name+"."+own, "."), field[1], shape); err != nil {
			return err
		}
	}
	return nil
}

func (r *npyRecord) addShaped(name string, descr json.RawMessage, shape []int) (err error) {
	if len(shape) == 0 {
		return r.add(name, descr)
	}
	if slices.Min(shape) < 1 {
		return unsupported("a .npy field with no elements")
	}
	for i := 0; i < shape[0] && err == nil; i++ {
		err = r.addShaped(fmt.Sprintf("%s[%d]", name, i), descr, shape[1:])
	}
	return err
}

func (r *npyRecord) addScalar(name, descr string) error {
	padding, _ := strconv.Atoi(strings.TrimPrefix(descr, "|V"))
	switch s := ir.Scalar(max(slices.Index(npyTypes[:], descr[1:]), 0)); {
	case s != ir.NoScalar:
		r.columns = append(r.columns, Column{Name: name, Scalar: s, offset: r.size, bigEndian: descr[0] == '>'})
		r.size += npySize(s)
	case padding > 0 && len(r.columns) > 0:
		r.size += min(padding, maxRecordSize)
	default:
		return unsupported("the NumPy type %q; bools, integers and floats are", descr)
	}
	if r.size > maxRecordSize {
		return fmt.Errorf("a record of this .npy file is larger than the limit of %d bytes", maxRecordSize)
	}
	return nil
}

// NPY returns the contents of a .npy file.
func (a *Array) NPY() []byte {
	descr := "'<" + npyTypes[a.Columns[0].Scalar] + "'"
	if a.Columns[0].Name != "" {
		var fields []string
		for _, c := range a.Columns {
			fields = append(fields, fmt.Sprintf("(%s, '<%s')", strconv.QuoteToASCII(c.Name), npyTypes[c.Scalar]))
		}
		descr = "[" + strings.Join(fields, ", ") + "]"
	}
	shape := ""
	for _, n := range a.Shape {
		shape += strconv.Itoa(n) + ","
	}
	// Version 2 has room for any header. The numbers start at a multiple of 64 bytes.
	const front, alignment = len(npyMagic) + 6, 64
	header := fmt.Sprintf("{'descr': %s, 'fortran_order': False, 'shape': (%s), }", descr, shape)
	header += strings.Repeat(" ", alignment-1-(front+len(header))%alignment) + "\n"
	file := binary.LittleEndian.AppendUint32([]byte(npyMagic+"\x02\x00"), uint32(len(header)))
	file = append(file, header...)
	for i, x := range a.Numbers {
		end := len(file) + npySize(a.Columns[i%len(a.Columns)].Scalar)
		file = binary.LittleEndian.AppendUint64(file, uint64(x))[:end]
	}
	return file
}
