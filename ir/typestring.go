package ir

import (
	"strconv"
	"strings"
)

// String returns the type as IR text spells it.
func (t *Type) String() string {
	if t == nil {
		return "<nil>"
	}
	if l := t.Layout; l != nil {
		switch {
		case l.Rule == NoRule:
			return generic("strided", l.Plain.String(), strconv.Itoa(l.Stride))
		case l.Major == RowMajor:
			return generic(l.Rule.String(), l.Plain.String(), "row_major")
		}
		return generic(l.Rule.String(), l.Plain.String())
	}
	switch t.Kind {
	case Void:
		return "void"
	case Number:
		return t.Scalar.String()
	case Vector:
		return t.Scalar.String() + "x" + strconv.Itoa(t.Len)
	case Matrix:
		return t.Scalar.String() + "x" + strconv.Itoa(t.Len) + "x" + strconv.Itoa(t.Cols())
	case Array:
		if t.Len == Unsized {
			return "[]" + t.Elem.String()
		}
		return "[" + strconv.Itoa(t.Len) + "]" + t.Elem.String()
	case Struct, Union:
		return "$" + QuoteName(t.Name)
	case Opaque:
		return t.Definition.String()
	case Scene:
		return "scene"
	case Query:
		return "query"
	case Pointer:
		return generic("ptr", t.Space.String(), t.Elem.String())
	}
	return t.handleString()
}

func (t *Type) handleString() string {
	var args []string
	add := func(present bool, word string) {
		if present {
			args = append(args, word)
		}
	}
	r := t.Resource
	add(t.Kind == Buffer, r.Buffer.String())
	add(t.Kind == Image, r.Dim.String())
	add(t.Elem != nil, t.Elem.String())
	add(r.Writable, "writable")
	add(r.Arrayed, "arrayed")
	add(r.Multisampled, "multisampled")
	add(r.Depth, "depth")
	add(r.Combined, "combined")
	add(r.Format != "", strconv.Quote(r.Format))
	return generic([...]string{Buffer: "buffer", Image: "image", Sampler: "sampler"}[t.Kind], args...)
}

func generic(name string, args ...string) string {
	if len(args) == 0 {
		return name
	}
	return name + "<" + strings.Join(args, ", ") + ">"
}

// QuoteName returns a name as IR text spells it: in quotes, unless it is a dotted identifier.
func QuoteName(name string) string {
	for i, c := range []byte(name) {
		letter := c == '_' || 'a' <= c|0x20 && c|0x20 <= 'z'
		mayFollow := c == '.' || '0' <= c && c <= '9'
		if !letter && (i == 0 || !mayFollow) {
			return strconv.Quote(name)
		}
	}
	if name == "" {
		return `""`
	}
	return name
}
