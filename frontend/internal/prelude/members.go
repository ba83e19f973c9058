package prelude

import "iter"

// ExtensionNames lists the names that Extensions knows. One may come more than once.
func ExtensionNames() iter.Seq[string] {
	return func(yield func(string) bool) {
		for i := range sources {
			for _, e := range sources[i].extensions {
				if !yield(e.name) {
					return
				}
			}
		}
	}
}
