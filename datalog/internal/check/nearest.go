package check

import "strings"

// nearest returns the name that a misspelt one most likely stands for, or "" if
// none is close. Letter case does not count.
func nearest(misspelt string, names []string) string {
	const longest = 100 // keeps each comparison cheap
	want := []rune(strings.ToLower(misspelt))
	if len(want) > longest {
		return ""
	}
	best, least := "", len(want)/3+1
	for _, name := range names {
		have := []rune(strings.ToLower(name))
		if max(len(have)-len(want), len(want)-len(have)) >= least {
			continue
		}
		if d := distance(want, have); d < least {
			best, least = name, d
		}
	}
	return best
}

// distance counts the insertions, deletions, replacements and swaps of neighbours
// that turn a into b.
func distance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			replace := old[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
