package syntax

// SlangVersion returns the year of a version of Slang, as #language and -std spell it.
// The version in the making, 202c, counts as 2027.
func SlangVersion(name string) (year int, ok bool) {
	switch name {
	case "legacy", "default", "2018":
		return 2018, true
	case "2025", "202a":
		return 2025, true
	case "2026", "202b", "latest":
		return 2026, true
	case "202c", "next":
		return 2027, true
	}
	return 0, false
}
