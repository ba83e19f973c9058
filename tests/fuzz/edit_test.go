package fuzz

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/slir-lang/slir/tests/internal/corpus"
)

// FuzzEdit changes whole tokens and statements of the tests' programs. Far more of its inputs
// get past the parser than do those of changes to bytes.
func FuzzEdit(f *testing.F) {
	all := programs(f, "run", "diag")
	tokens := make([][]string, len(all))
	for i, p := range all {
		tokens[i] = tokenPattern.FindAllString(commentPattern.ReplaceAllString(p.Text, ""), -1)
	}
	f.Add(uint64(1))
	f.Fuzz(func(t *testing.T, seed uint64) {
		random := rand.New(rand.NewPCG(seed, 0))
		for range 20 {
			i := random.IntN(len(all))
			e := editor{random, slices.Clone(tokens[i]), tokens[random.IntN(len(all))]}
			for n := 1 + random.IntN(3); n > 0 && len(e.tokens) > 0 && len(e.other) > 0; n-- {
				edits[random.IntN(len(edits))](&e, random.IntN(len(e.tokens)))
			}
			if p := (corpus.Program{Name: all[i].Name, Text: strings.Join(e.tokens, " ")}); check(t, p) {
				compile(t, p)
			}
		}
	})
}

var (
	commentPattern = regexp.MustCompile(`//.*`)
	tokenPattern   = regexp.MustCompile(
		`#.*|\n|"[^"\n]*"|\d+\.\d+\w*|\w+|::|->|=>|\.\.=?|\+\+|--|&&|\|\||<<|[-+*/%&|^<>=!]=?|\S`)
)

type editor struct {
	*rand.Rand
	tokens []string
	other  []string // of another program
}

// kin lists words that can often stand for one another.
var kin = [...][]string{
	strings.Fields(
		"int uint float bool half double int64_t uint16_t int2 float3 uint4 bool2 " +
			"float2x2 int1 float1x3 mat2 void This Texture2D"),
	strings.Fields("0 1 2 3 4 -1 0.5 1e38 31 32 255 65536 0x7fffffff 0x80000000 0xffffffffu true {} none this"),
	strings.Fields("+ - * / % & | ^ << >> && || < <= == != , = += <<="),
	strings.Fields(
		"static const groupshared uniform in out inout __ref private public extern row_major [mutating] eval"),
	strings.Fields("struct union interface extension enum namespace cbuffer"),
	strings.Fields("break continue return discard defer"),
	strings.Fields("if while switch"),
}

var edits = [...]func(e *editor, i int){
	(*editor).replaceByKin, (*editor).replaceByKin, (*editor).replaceByKin,
	(*editor).rename, (*editor).rename, (*editor).rename,
	func(e *editor, i int) { e.tokens = slices.Delete(e.tokens, i, i+1) },
	func(e *editor, i int) { e.tokens = slices.Insert(e.tokens, i, e.pick(kin[e.IntN(len(kin))])) },
	func(e *editor, i int) { e.tokens = slices.Insert(e.tokens, lineAt(e.tokens, i).start, e.pick(kin[3])) },
	func(e *editor, i int) { l := lineAt(e.tokens, i); e.tokens = slices.Delete(e.tokens, l.start, l.end) },
	func(e *editor, i int) { e.insertLine(i, e.tokens) },
	func(e *editor, i int) { e.insertLine(i, e.other) },
	func(e *editor, i int) {
		i = e.next(i, isWord)
		if i >= 0 {
			e.tokens[i] += e.pick(strings.Fields("[0] [] [2] [0][1] .x .yx () (1) ++ <int>"))
		}
	},
}

func (e *editor) pick(words []string) string { return words[e.IntN(len(words))] }

// next returns the index of the first token from i on that is wanted, or -1.
func (e *editor) next(i int, wanted func(string) bool) int {
	if n := slices.IndexFunc(e.tokens[i:], wanted); n >= 0 {
		return i + n
	}
	return -1
}

func isWord(token string) bool {
	return token[0] >= 'A' && token[0]|0x20 >= 'a' && token[0]|0x20 <= 'z'
}

// replaceByKin changes a token, and half the time all that equal it.
func (e *editor) replaceByKin(i int) {
	words := kin[e.IntN(len(kin))]
	i = e.next(i, func(token string) bool { return slices.Contains(words, token) })
	if i < 0 {
		return
	}
	old, word, all := e.tokens[i], e.pick(words), e.IntN(2) == 0
	for j := range e.tokens {
		if j == i || all && e.tokens[j] == old {
			e.tokens[j] = word
		}
	}
}

func (e *editor) rename(i int) {
	if i, j := e.next(i, isWord), e.next(e.IntN(len(e.tokens)), isWord); i >= 0 && j >= 0 {
		e.tokens[i] = e.tokens[j]
	}
}

func (e *editor) insertLine(i int, from []string) {
	l := lineAt(from, e.IntN(len(from)))
	e.tokens = slices.Insert(e.tokens, lineAt(e.tokens, i).start, slices.Clone(from[l.start:l.end])...)
}

type span struct{ start, end int }

func lineAt(tokens []string, i int) span {
	l := span{i, i + 1}
	for l.start > 0 && tokens[l.start-1] != "\n" {
		l.start--
	}
	for l.end < len(tokens) && tokens[l.end-1] != "\n" {
		l.end++
	}
	return l
}
