package gogen

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

const keywords = " break case chan const continue default defer else fallthrough for func go goto if import" +
	" interface map package range return select struct switch type var "

// IsIdentifier reports whether name can name a Go package.
func IsIdentifier(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	isWord := name != "" && !strings.ContainsFunc(name, func(r rune) bool { return r != '_' && isSeparator(r) })
	isReserved := name == "_" || strings.Contains(keywords, " "+name+" ")
	return isWord && !isReserved && !unicode.IsDigit(first)
}

func isSeparator(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }

// exported turns light_dir into LightDir. No keyword starts with a capital.
func exported(name string) string {
	var out strings.Builder
	for word := range strings.FieldsFuncSeq(name, isSeparator) {
		first, size := utf8.DecodeRuneInString(word)
		out.WriteString(string(unicode.ToUpper(first)) + word[size:])
	}
	if first, _ := utf8.DecodeRuneInString(out.String()); !unicode.IsUpper(first) {
		return "X" + out.String()
	}
	return out.String()
}

func unique(name string, taken map[string]bool) string {
	for i, base := 2, name; taken[name]; i++ {
		name = base + "_" + strconv.Itoa(i)
	}
	taken[name] = true
	return name
}

// printable keeps a name from ending the comment that holds it.
func printable(name string) string {
	quoted := strconv.Quote(name)
	return quoted[1 : len(quoted)-1]
}
