package main

import (
	"cmp"
	"encoding/xml"
	"os"
	"slices"
	"strconv"
	"strings"
)

// A registry is the part of vk.xml that concerns Vulkan itself, by C name.
type registry struct {
	types map[string]typeDef
	enums map[string]enum
}

type typeDef struct {
	API      string   `xml:"api,attr"`
	Category string   `xml:"category,attr"`
	NameAttr string   `xml:"name,attr"` // a structure or an enumeration is named here
	Name     string   `xml:"name"`      // and a typedef here
	Base     string   `xml:"type"`      // of a typedef
	Alias    string   `xml:"alias,attr"`
	Extends  string   `xml:"structextends,attr"`
	Members  []member `xml:"member"`
}

type member struct {
	API    string `xml:"api,attr"`
	Values string `xml:"values,attr"` // of sType: the one that it must have
	Type   string `xml:"type"`
	Name   string `xml:"name"`
	XML    string `xml:",innerxml"`
}

// An enum is a constant. It has a Value, a Bit, an Offset or an Alias.
type enum struct {
	API       string `xml:"api,attr"`
	Name      string `xml:"name,attr"`
	Value     string `xml:"value,attr"`
	Bit       string `xml:"bitpos,attr"`
	Alias     string `xml:"alias,attr"`
	Offset    *int   `xml:"offset,attr"`    // in the block of numbers of an extension
	Extension int    `xml:"extnumber,attr"` // whose block that is
	Sign      string `xml:"dir,attr"`
}

// isVulkan leaves out what is only for a variant, such as Vulkan SC.
func isVulkan(apis string) bool {
	return apis == "" || slices.Contains(strings.Split(apis, ","), "vulkan")
}

func readRegistry(path string) *registry {
	var file struct {
		Types      []typeDef `xml:"types>type"`
		Enums      []enum    `xml:"enums>enum"`
		Promoted   []enum    `xml:"feature>require>enum"`
		Extensions []struct {
			Number int    `xml:"number,attr"`
			Enums  []enum `xml:"require>enum"`
		} `xml:"extensions>extension"`
	}
	check(xml.Unmarshal(must(os.ReadFile(path)), &file))

	r := &registry{types: map[string]typeDef{}, enums: map[string]enum{}}
	for _, t := range file.Types {
		if isVulkan(t.API) {
			t.Members = slices.DeleteFunc(t.Members, func(m member) bool { return !isVulkan(m.API) })
			if t.Category == "union" && t.Alias == "" {
				t.Members = t.Members[:1]
			}
			r.types[cmp.Or(t.NameAttr, t.Name)] = t
		}
	}
	add := func(enums []enum, extension int) {
		for _, e := range enums {
			isDefinition := e.Value+e.Bit+e.Alias != "" || e.Offset != nil
			if isDefinition && isVulkan(e.API) {
				e.Extension = cmp.Or(e.Extension, extension)
				r.enums[e.Name] = e
			}
		}
	}
	add(file.Enums, 0)
	add(file.Promoted, 0)
	for _, x := range file.Extensions {
		add(x.Enums, x.Number)
	}
	return r
}

// value returns a constant as a Go expression.
func (r *registry) value(name string) string {
	switch e := r.enums[name]; {
	case e.Alias != "":
		return r.value(e.Alias)
	case e.Bit != "":
		return "1 << " + e.Bit
	case e.Offset != nil:
		const firstBlock, blockSize = 1_000_000_000, 1000
		return e.Sign + strconv.Itoa(firstBlock+(e.Extension-1)*blockSize+*e.Offset)
	default:
		return strings.NewReplacer("(~0U)", "1<<32 - 1", "(~0ULL)", "1<<64 - 1", ".0F", ".0").Replace(e.Value)
	}
}

func (t typeDef) isStructure() bool { return t.Category == "struct" || t.Category == "union" }

// tag returns the name of a structure's VkStructureType, or "".
func (t typeDef) tag() string {
	if len(t.Members) == 0 {
		return ""
	}
	return t.Members[0].Values
}

// declaration returns the member's C, with its markup but without its comment.
func (m member) declaration() string {
	text, _, _ := strings.Cut(m.XML, "<comment>")
	return text
}

func (m member) pointers() int { return strings.Count(m.declaration(), "*") }
