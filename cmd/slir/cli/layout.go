package cli

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/frontend/driver/flags"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/layout"
)

func layoutCommand(s *session, fs *flags.Set) func([]string) error {
	rules := []ir.Rule{ir.Natural, ir.CStyle, ir.D3DConstant, ir.Std140, ir.Std430, ir.ScalarBlock}
	const help = "the rules to show: natural, c, cbuffer, std140, std430, scalar (the default is\n" +
		"these six), and relaxed140 and relaxed430, as with dxc -spirv"
	fs.Value("rules", "RULE,...", help, func(v string) error {
		rules = nil
		for name := range strings.SplitSeq(v, ",") {
			rule := ir.Natural
			for ; rule.String() != name; rule++ {
				if rule == ir.RelaxedStd430 {
					return fmt.Errorf("unknown rule %q", name)
				}
			}
			rules = append(rules, rule)
		}
		return nil
	})
	src := s.sourceFlags(fs)
	return func(args []string) error {
		if len(args) > 2 {
			return flags.Usagef("layout takes a file, and at most one type")
		}
		src.Options.CheckAll, src.Options.Passes = true, []string{}
		shader, err := src.load(args[:min(len(args), 1)])
		if err != nil {
			return err
		}
		types, err := chooseTypes(shader.Module, args[1:])
		if err != nil {
			return err
		}
		var tables []string
		for _, t := range types {
			tables = append(tables, layoutTable(&shader.Module.Types, t, rules))
		}
		text := strings.Join(tables, "\n")
		if strings.Contains(text, straddleMark+" ") {
			text += "\n" + straddleMark +
				" marks an improper straddle: the field crosses a multiple of 16 bytes, and starts at none.\n"
		}
		return s.print(text)
	}
}

// chooseTypes returns the structs and unions of the source, or those of them that are named.
func chooseTypes(m *ir.Module, names []string) ([]*ir.Type, error) {
	types := slices.Clone(m.Declared)
	for _, g := range m.Globals { // a cbuffer, or an instance of a generic
		t := g.Handle()
		for t.Kind == ir.Buffer && t.Elem != nil || t.Kind == ir.Array {
			t = t.Elem
		}
		if g.Space() == ir.Handle && t.HasFields() && !slices.Contains(types, t.Plain()) {
			types = append(types, t.Plain())
		}
	}
	if len(types) == 0 {
		return nil, fmt.Errorf("the file declares no struct, union or cbuffer")
	} else if len(names) == 0 {
		return types, nil
	}
	var all []string
	for _, t := range types {
		all = append(all, t.Name)
	}
	wanted := strings.ReplaceAll(names[0], "::", ".")
	types = slices.DeleteFunc(types, func(t *ir.Type) bool { return !strings.HasSuffix("."+t.Name, "."+wanted) })
	if len(types) == 0 {
		return nil, fmt.Errorf("there is no struct or union named %q (there are: %s)%s",
			names[0], strings.Join(all, ", "), diag.Suggest(names[0], slices.Values(all)))
	}
	return types, nil
}

const straddleMark = "!"

// A layoutRow is a label, and three cells for each rule.
type layoutRow struct {
	label string
	cells []string
}

func layoutTable(ts *ir.Types, t *ir.Type, rules []ir.Rule) string {
	rows := []layoutRow{{}}
	size, align := layoutRow{label: "  size"}, layoutRow{label: "  alignment"}
	var laidOut []*ir.Type
	for _, rule := range rules {
		version := layout.Apply(ts, t, rule, ir.ColumnMajor)
		laidOut = append(laidOut, version)
		rows[0].cells = append(rows[0].cells, "offset ", "size", "pad")
		size.cells = append(size.cells, "", strconv.Itoa(version.Size()), "")
		align.cells = append(align.cells, "", strconv.Itoa(version.Layout.Align), "")
	}
	rows = append(appendFields(rows, laidOut, make([]int, len(rules)), "  "), size, align)
	title := "struct " + t.Name
	if t.Kind == ir.Union {
		title = "union " + t.Name
	}
	return formatTable(title, rules, rows)
}

// appendFields adds a row for each field of one type, which is given once for each rule.
func appendFields(rows []layoutRow, laidOut []*ir.Type, bases []int, indent string) []layoutRow {
	const mostRows = 2000 // nested structs can multiply past any use
	for i, f := range laidOut[0].Fields {
		row := layoutRow{label: indent + bind.TypeName(f.Type) + " " + f.Name}
		var inner []*ir.Type
		var offsets []int
		for k, t := range laidOut {
			offset, size, mark := bases[k]+t.Offset(i), t.Part(i).Size(), " "
			if layout.Straddles(offset, size) {
				mark = straddleMark
			}
			pad := ""
			if n := layout.PaddingAfter(t, i); n > 0 {
				pad = strconv.Itoa(n)
			}
			row.cells = append(row.cells, strconv.Itoa(offset)+mark, strconv.Itoa(size), pad)
			inner, offsets = append(inner, t.Part(i)), append(offsets, offset)
		}
		rows = append(rows, row)
		if len(rows) < mostRows {
			rows = appendFields(rows, inner, offsets, indent+"  ")
		}
	}
	return rows
}

func formatTable(title string, rules []ir.Rule, rows []layoutRow) string {
	labelWidth, widths := utf8.RuneCountInString(title), make([]int, len(rows[0].cells))
	for _, row := range rows {
		labelWidth = max(labelWidth, utf8.RuneCountInString(row.label))
		for i, cell := range row.cells {
			widths[i] = max(widths[i], len(cell))
		}
	}
	line := fmt.Sprintf("%-*s", labelWidth, title)
	for k, rule := range rules {
		line += fmt.Sprintf(" | %-*s", widths[3*k]+widths[3*k+1]+widths[3*k+2]+1, rule)
	}
	lines := []string{strings.TrimRight(line, " ")}
	for _, row := range rows {
		line = fmt.Sprintf("%-*s", labelWidth, row.label)
		for i, cell := range row.cells {
			line += fmt.Sprintf("%s%*s", [...]string{" | ", "", " "}[i%3], widths[i], cell)
		}
		lines = append(lines, strings.TrimRight(line, " "))
	}
	return strings.Join(lines, "\n") + "\n"
}
