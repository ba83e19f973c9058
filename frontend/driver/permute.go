package driver

import (
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
)

// MaxPermutations bounds a cross product.
const MaxPermutations = 1 << 20

// An Axis is something that takes each of its values in turn, mostly a macro.
type Axis struct {
	Name   string
	Values []string
}

// Axes stand for their cross product, in which the last runs fastest.
type Axes []Axis

// Add reads NAME=a,b,c.
func (axes *Axes) Add(text string) error {
	name, values, ok := strings.Cut(text, "=")
	switch {
	case !ok || name == "":
		return errors.New("want NAME=a,b,c")
	case slices.ContainsFunc(*axes, func(a Axis) bool { return a.Name == name }):
		return fmt.Errorf("%s has its values already", name)
	}
	return axes.add(Axis{name, strings.Split(values, ",")})
}

func (axes *Axes) add(a Axis) error {
	if len(slices.Compact(slices.Sorted(slices.Values(a.Values)))) < len(a.Values) {
		return errors.New("a value comes twice")
	}
	if int64(axes.Count())*int64(len(a.Values)) > MaxPermutations {
		return fmt.Errorf("there are more than %d permutations", MaxPermutations)
	}
	*axes = append(slices.Clip(*axes), a)
	return nil
}

// Count returns the number of permutations, which is 1 for no axis.
func (axes Axes) Count() int {
	n := 1
	for _, a := range axes {
		n *= len(a.Values)
	}
	return n
}

// values returns that of each axis in permutation n.
func (axes Axes) values(n int) []string {
	values := make([]string, len(axes))
	for i, a := range slices.Backward(axes) {
		values[i], n = a.Values[n%len(a.Values)], n/len(a.Values)
	}
	return values
}

// Defines returns the macros of permutation n, each as NAME=VALUE.
func (axes Axes) Defines(n int) []string {
	defines := axes.values(n)
	for i, a := range axes {
		defines[i] = a.Name + "=" + defines[i]
	}
	return defines
}

// NameFor returns the name of an output for some macros. Each takes the place of {NAME} or, without one,
// goes before the extension:
//
//	blur_{SIZE}.spv  becomes  blur_5.FAST-1.spv  for SIZE=5 and FAST=1
func NameFor(path string, defines []string) string {
	extension := filepath.Ext(path)
	if strings.Contains(extension, "{") {
		extension = ""
	}
	stem := strings.TrimSuffix(path, extension)
	for _, d := range defines {
		name, value, hasValue := strings.Cut(d, "=")
		switch place := "{" + name + "}"; {
		case strings.Contains(path, place):
			stem = strings.ReplaceAll(stem, place, escape(value))
		case hasValue:
			stem += "." + escape(name) + "-" + escape(value)
		default:
			stem += "." + escape(name)
		}
	}
	return stem + extension
}

// escape keeps a value from leading to another folder.
func escape(value string) string {
	if strings.Trim(value, ".") == "" {
		return strings.Repeat("%2E", len(value))
	}
	return url.QueryEscape(value)
}
