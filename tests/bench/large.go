package main

import (
	_ "embed"
	"fmt"
	"math/rand/v2"
	"strings"
)

// largeParts holds a prelude, a node of a material library and an entry point, with rules between.
//
//go:embed large.hlsl
var largeParts string

// largeShader returns a shader of about so many lines, whose nodes call each other as a tree.
// Each has constants of its own, so no two functions are alike.
func largeShader(lines int) string {
	const fanOut = 4
	parts := strings.Split(largeParts, "// ----\n")
	prelude, node, main := parts[0], parts[1], parts[2]
	n := max(1, lines/(strings.Count(node, "\n")+1))
	source := rand.New(rand.NewPCG(1, 1))
	var out strings.Builder
	out.WriteString(prelude)
	for i := n - 1; i >= 0; i-- {
		children := ""
		for child := fanOut*i + 1; child <= fanOut*i+fanOut && child < n; child++ {
			children += fmt.Sprintf("    if ((c.key & %du) != 0u) evaluate%d(c, shade);\n", 7<<(child%16), child)
		}
		text := strings.NewReplacer("NODE", fmt.Sprint(i), "    CHILDREN\n", children).Replace(node)
		for k, piece := range strings.Split(text, "SOME_") {
			if rest, ok := strings.CutPrefix(piece, "FLOAT"); ok && k > 0 {
				piece = fmt.Sprintf("%.3f%s", 0.1+0.8*source.Float64(), rest)
			} else if rest, ok := strings.CutPrefix(piece, "UINT"); ok && k > 0 {
				piece = fmt.Sprintf("0x%08Xu%s", source.Uint32()|1, rest)
			}
			out.WriteString(piece)
		}
	}
	return out.String() + main
}
