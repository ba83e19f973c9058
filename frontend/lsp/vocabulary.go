package lsp

import (
	"strconv"
	"strings"

	"github.com/slir-lang/slir/frontend"
)

const (
	sharedKeywords = "break case const continue default discard else enum false for if out return struct switch " +
		"true using while"
	hlslKeywords = "cbuffer class column_major do export extern groupshared in inline inout interface namespace " +
		"nointerpolation operator packoffset precise register row_major sizeof static this typedef uniform"
	slangKeywords = "as associatedtype catch defer extension func import internal is let module none private " +
		"property public This throw throws try typealias var where"
	bwslKeywords = "as attributes buffer by cbuffer compute conflict constraint eval extends foreach fragment import " +
		"in inputs loop module node outputs pass pipeline require resources rules self shared skip submodule " +
		"until use variants vertex"
)

// vocabulary returns the keywords of a language, and the types that no declaration stands for.
func vocabulary(lang frontend.Lang) (words []*frontend.Symbol) {
	keywords, types := sharedKeywords, "void"
	numbers := "bool int uint float"
	switch lang {
	case frontend.BWSL:
		keywords += " " + bwslKeywords
		types += " mat2 mat3 mat4"
	case frontend.Slang:
		keywords += " " + hlslKeywords + " " + slangKeywords
	default:
		keywords += " " + hlslKeywords + " template typename"
	}
	if lang != frontend.BWSL {
		types += " vector matrix"
		numbers += " half double int16_t uint16_t int64_t uint64_t"
		for _, shape := range [...]string{"2x2", "3x3", "3x4", "4x3", "4x4"} {
			types += " float" + shape + " half" + shape
		}
	}
	for number := range strings.FieldsSeq(numbers) {
		types += " " + number
		for n := 2; n <= 4; n++ {
			types += " " + number + strconv.Itoa(n)
		}
	}
	for name := range strings.FieldsSeq(types) {
		words = append(words, &frontend.Symbol{Name: name, Kind: typeKind, IsBuiltin: true})
	}
	for name := range strings.FieldsSeq(keywords) {
		words = append(words, &frontend.Symbol{Name: name, Kind: keywordKind, IsBuiltin: true})
	}
	return words
}
