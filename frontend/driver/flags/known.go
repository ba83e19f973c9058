package flags

import "slices"

// Known returns the arguments without the flags that the set lacks. The value of such a flag stays, as
// an argument that is no flag.
func (fs *Set) Known(args []string) []string {
	return slices.DeleteFunc(slices.Clone(args), func(arg string) bool {
		isNumber := len(arg) > 1 && '0' <= arg[1] && arg[1] <= '9'
		if len(arg) < 2 || arg[0] != '-' || isNumber {
			return false
		}
		_, _, err := fs.find(arg)
		return err != nil
	})
}
