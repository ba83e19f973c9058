package diag

import (
	"iter"
	"slices"
	"strings"
)

// Suggest returns `; did you mean "x"?` for the candidate nearest to a misspelt name,
// or "" when none is near. The result does not depend on the candidates' order.
func Suggest(name string, candidates iter.Seq[string]) string {
	const longest = 64 // the distance takes quadratic time
	if len(name) > longest {
		return ""
	}
	best, limit, lower := "", (len(name)+1)/3, strings.ToLower(name)
	for c := range candidates {
		if c == name || c == "" || max(len(c)-len(name), len(name)-len(c)) > limit {
			continue
		}
		winsTie := best == "" || c < best
		if d := distance(lower, strings.ToLower(c)); d < limit || d == limit && winsTie {
			best, limit = c, d
		}
	}
	if best == "" {
		return ""
	}
	return `; did you mean "` + best + `"?`
}

// distance counts the insertions, deletions, replacements and swaps that turn a into b.
func distance(a, b string) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := 1; i <= len(a); i++ {
		older, old, row = old, row, older
		row[0] = i
		for j := 1; j <= len(b); j++ {
			replace := old[j-1]
			if a[i-1] != b[j-1] {
				replace++
			}
			row[j] = min(replace, old[j]+1, row[j-1]+1)
			swapped := min(i, j) > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]
			if swapped {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
	}
	return row[len(b)]
}

// Choices ends the message for a wrong name with the right ones, and the nearest of them.
func Choices(wrong string, names []string) string {
	if len(names) == 0 {
		return ""
	}
	return " (there are: " + strings.Join(names, ", ") + ")" + Suggest(wrong, slices.Values(names))
}
