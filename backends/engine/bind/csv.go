package bind

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/datafile"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// putCSV binds rows of numbers. A first row with none names the columns.
func (p place) putCSV(name string, text []byte) error {
	rows, err := readCSV(name, text)
	if err != nil {
		return err
	}
	order := make([]int, len(rows[0]))
	for i := range order {
		order[i] = i
	}
	if header := rows[0]; !slices.ContainsFunc(header, (*Literal).startsAsNumber) {
		order, err = headerOrder(recordOf(p.typ), header)
		if err != nil {
			return header[0].Errorf("%v", err)
		}
		rows = rows[1:]
	}
	return p.putNumbers([]int{len(rows), len(order)}, func(i int, to ir.Scalar, at []byte) error {
		return rows[i/len(order)][order[i%len(order)]].storeNumber(to, at)
	})
}

// startsAsNumber holds for a misspelled number too, which must not pass for a name and be dropped.
func (l *Literal) startsAsNumber() bool {
	s, _ := parseNumber(l.Text, ir.F64)
	return s != ir.NoScalar || strings.IndexAny(l.Text, "0123456789+-.−") == 0
}

// headerOrder is matchColumns, but passes over a first column with no name, where pandas and R number the rows.
func headerOrder(record *ir.Type, header []*Literal) ([]int, error) {
	skipped := int(ir.FromBool(header[0].Text == ""))
	var names []string
	for _, cell := range header[skipped:] {
		names = append(names, cell.Text)
	}
	order, err := matchColumns(record, names)
	for i := range order {
		order[i] += skipped
	}
	return order, err
}

// readCSV returns at least one row. All have the same length, without any empty cells at their ends.
func readCSV(name string, text []byte) (rows [][]*Literal, err error) {
	cells := bytes.Count(text, []byte(",")) + bytes.Count(text, []byte("\n"))
	if err := engine.CheckRoom("the values in "+name, 2*int64(cells)*int64(unsafe.Sizeof(Literal{}))); err != nil {
		return nil, err
	}
	files := &diag.FileSet{}
	file, err := files.AddEncoded(name, text)
	if err != nil {
		return nil, err
	}
	r := csv.NewReader(strings.NewReader(file.Text))
	r.FieldsPerRecord, r.TrimLeadingSpace = -1, true
	for {
		start := int(r.InputOffset())
		start += len(file.Text[start:]) - len(strings.TrimLeft(file.Text[start:], "\n"))
		at := func(column int) *Literal {
			return &Literal{files: files, pos: file.Pos(min(start+column-1, len(file.Text)))}
		}
		fields, err := r.Read()
		bad, isBad := errors.AsType[*csv.ParseError](err)
		switch {
		case err == io.EOF && rows == nil:
			return nil, at(1).Errorf("expected rows of numbers")
		case err == io.EOF:
			return rows, nil
		case isBad:
			return nil, at(bad.Column).Errorf("%v; commas must separate the values", bad.Err)
		}
		var row []*Literal
		for i, field := range fields {
			_, column := r.FieldPos(i)
			row = append(row, at(column))
			row[i].Text = cellText(field)
			if strings.ContainsAny(row[i].Text, ";\t") {
				return nil, row[i].Errorf("commas must separate the values, not semicolons or tabs")
			}
		}
		for len(row) > 0 && row[len(row)-1].Text == "" {
			row = row[:len(row)-1]
		}
		if len(row) > 0 && rows != nil && len(row) != len(rows[0]) {
			return nil, row[0].Errorf("this row has %d values, but the first has %d", len(row), len(rows[0]))
		}
		if len(row) > 0 {
			rows = append(rows, row)
		}
	}
}

// cellText takes off spaces, and the capitals that spreadsheets and Python give to bools.
func cellText(field string) string {
	text := strings.TrimSpace(field)
	if strings.EqualFold(text, "true") || strings.EqualFold(text, "false") {
		return strings.ToLower(text)
	}
	return text
}

// encodeCSV gives each struct a row, under a header, and else each item along the array's first axis.
func encodeCSV(a *datafile.Array) ([]byte, error) {
	var rows [][]string
	width := len(a.Columns)
	if a.Columns[0].Name != "" {
		rows = [][]string{nil}
		for _, c := range a.Columns {
			rows[0] = append(rows[0], c.Name)
		}
	} else if len(a.Shape) > 0 && len(a.Numbers) > 0 {
		width = len(a.Numbers) / a.Shape[0]
	}
	for numbers := range slices.Chunk(a.Numbers, width) {
		row := make([]string, width)
		for i, x := range numbers {
			row[i] = string(Format{}.number(nil, a.Columns[i%len(a.Columns)].Scalar, x))
		}
		rows = append(rows, row)
	}
	var file bytes.Buffer
	err := csv.NewWriter(&file).WriteAll(rows)
	return file.Bytes(), err
}
