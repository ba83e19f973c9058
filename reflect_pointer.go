package slir

import "github.com/slir-lang/slir/ir"

// PointerInfo describes what the device addresses in a field, or in a buffer of nothing else, lead to.
type PointerInfo struct {
	Struct   string `json:"struct,omitzero"`
	Field    string `json:"field,omitzero"`
	Resource string `json:"resource,omitzero"`

	Stride  int       `json:"stride"` // from p[0] to p[1]
	Element *TypeInfo `json:"element"`
}

func reflectPointers(m *ir.Module, budget *int) (pointers []PointerInfo) {
	for _, p := range m.Pointees {
		info := PointerInfo{Stride: p.Elements.Stride(), Element: reflectType(p.Elements.Elem, budget)}
		if p.Struct == nil {
			info.Resource = p.Name
		} else {
			info.Struct, info.Field = p.Struct.Name, p.Name
		}
		pointers = append(pointers, info)
	}
	return pointers
}
