// Package flags parses a command line as slangc and dxc do, which the standard package flag cannot.
// Flags stand before or after the files, may be joined to their value as in -DNAME, and may take
// several values, as in -fvk-t-shift 8 all.
//
// Each flag is declared with a function that takes its value. Parse calls those in the order of the
// command line, so of two flags that set one thing, the last wins.
package flags

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/slir-lang/slir/ir/diag"
)

// A Set holds the flags of one command. The zero value is empty and ready.
type Set struct {
	Heading string // under which Help lists the flags that are declared next

	flags []Flag
}

// A Flag is one spelling that a Set accepts.
type Flag struct {
	Name  string
	Value string // names the values, a word for each; empty for a switch
	Help  string // empty for a flag that -h leaves out

	// Alone names the flag that this one means with no value: at the end, or before a flag or a file.
	Alone string

	heading string
	joined  bool // the value may follow with no space
	set     func(string) error
}

// A UsageError is a mistake on the command line, as opposed to one in a file.
type UsageError struct{ error }

// Usagef returns a UsageError.
func Usagef(format string, args ...any) error { return UsageError{fmt.Errorf(format, args...)} }

// ErrHelp is what Parse returns for -h.
var ErrHelp = errors.New("help was asked for")

// All returns the flags, in the order of their declaration.
func (fs *Set) All() []Flag { return fs.flags }

// IsHelp reports whether an argument is a spelling of -h.
func IsHelp(arg string) bool { return slices.Contains([]string{"-h", "-help", "--help", "-?"}, arg) }

// Value declares a flag that takes a value. Several values arrive with spaces between.
func (fs *Set) Value(name, value, help string, set func(string) error) {
	if fs.flags == nil {
		fs.flags = make([]Flag, 0, 320) // a compiler's, which would otherwise be copied again and again
	}
	fs.flags = append(fs.flags, Flag{Name: name, Value: value, Help: help, heading: fs.Heading, set: set})
}

// Joined declares a flag whose value may follow with no space.
func (fs *Set) Joined(name, value, help string, set func(string) error) {
	fs.Value(name, value, help, set)
	fs.flags[len(fs.flags)-1].joined = true
}

// Action declares a flag that takes no value.
func (fs *Set) Action(name, help string, do func()) {
	fs.Value(name, "", help, func(string) error { do(); return nil })
}

// Bool declares a flag that takes no value, and sets *p.
func (fs *Set) Bool(name, help string, p *bool) { fs.Action(name, help, func() { *p = true }) }

// Text declares a flag whose value is any text.
func (fs *Set) Text(name, value, help string, p *string) { fs.Value(name, value, help, Assign(p)) }

// Count declares a flag whose value is a positive integer.
func (fs *Set) Count(name, help string, p *int) {
	fs.Value(name, "N", help, func(v string) (err error) {
		*p, err = strconv.Atoi(v)
		if err != nil || *p <= 0 {
			return errors.New("want a positive integer")
		}
		return nil
	})
}

// Duration declares a flag whose value is a time such as 500ms, or a number of seconds.
func (fs *Set) Duration(name, help string, p *time.Duration) {
	fs.Value(name, "TIME", help, func(v string) (err error) {
		*p, err = time.ParseDuration(v)
		if err != nil {
			*p, err = time.ParseDuration(v + "s")
		}
		if err != nil || *p < 0 {
			return errors.New("want a time such as 30s or 500ms")
		}
		return nil
	})
}

// An Assignment is a flag's value of the form NAME=VALUE.
type Assignment struct{ Name, Value string }

// Assignments declares a flag that may be repeated, and whose value has an equals sign.
func (fs *Set) Assignments(name, value, help string, p *[]Assignment) {
	fs.Value(name, value, help, func(v string) error {
		left, right, ok := strings.Cut(v, "=")
		if !ok || left == "" {
			return errors.New("want " + value)
		}
		*p = append(*p, Assignment{strings.TrimSpace(left), right})
		return nil
	})
}

// Alias declares another spelling of a flag.
func (fs *Set) Alias(name, original string) {
	f := *fs.Lookup(original)
	f.Name, f.Help, f.heading = name, "the same as -"+original, fs.Heading
	fs.flags = append(fs.flags, f)
}

// HiddenAlias is Alias for a spelling that -h leaves out.
func (fs *Set) HiddenAlias(name, original string) {
	fs.Alias(name, original)
	fs.flags[len(fs.flags)-1].Help = ""
}

// Remove takes back shared flags that make no sense for a command.
func (fs *Set) Remove(names ...string) {
	fs.flags = slices.DeleteFunc(fs.flags, func(f Flag) bool { return slices.Contains(names, f.Name) })
}

// Assign keeps a flag's last value.
func Assign(p *string) func(string) error {
	return func(v string) error { *p = v; return nil }
}

// AppendTo keeps each value of a flag that may be repeated.
func AppendTo(p *[]string) func(string) error {
	return func(v string) error { *p = append(*p, v); return nil }
}

// AppendList takes a value with commas between its items.
func AppendList(p *[]string) func(string) error {
	return func(v string) error { *p = append(*p, strings.Split(v, ",")...); return nil }
}

// Choice declares a flag whose value is one of the words, which have bars between them.
func Choice[T ~string](fs *Set, name, words, help string, p *T) {
	fs.Value(name, words, help, func(v string) error {
		if !slices.Contains(strings.Split(words, "|"), v) {
			return fmt.Errorf("want one of %s", strings.ReplaceAll(words, "|", ", "))
		}
		*p = T(v)
		return nil
	})
}

// Lookup finds the last declaration of a name, so that a command can override a shared flag.
func (fs *Set) Lookup(name string) *Flag {
	for i, f := range slices.Backward(fs.flags) {
		if f.Name == name {
			return &fs.flags[i]
		}
	}
	return nil
}

// find returns the flag that an argument names, and the value that it holds, if any.
func (fs *Set) find(arg string) (*Flag, []string, error) {
	word := strings.TrimPrefix(arg[1:], "-")
	name, value, hasValue := strings.Cut(word, "=")
	if f := fs.Lookup(name); f != nil {
		switch {
		case !hasValue:
			return f, nil, nil
		case f.Value == "":
			return nil, nil, Usagef("-%s takes no value", name)
		}
		return f, []string{value}, nil
	}
	var names []string
	for i, f := range fs.flags {
		if rest, ok := strings.CutPrefix(word, f.Name); ok && f.joined {
			return &fs.flags[i], []string{rest}, nil
		}
		names = append(names, "-"+f.Name)
	}
	return nil, nil, Usagef("unknown flag -%s%s", name, diag.Suggest("-"+name, slices.Values(names)))
}

// isSlashed reports whether an argument is a flag as dxc on Windows takes it, such as /Zi.
func (fs *Set) isSlashed(arg string) bool {
	name, hasSlash := strings.CutPrefix(arg, "/")
	if !hasSlash || strings.Contains(name, "/") {
		return false
	}
	if fs.Lookup(name) == nil && !strings.HasPrefix(name, "D") {
		return false
	}
	_, err := os.Stat(arg)
	return err != nil
}

// startsWithName reports whether the first argument is there, and is neither a flag nor a file's name.
func startsWithName(args []string) bool {
	return len(args) > 0 && !strings.HasPrefix(args[0], "-") && !strings.ContainsAny(args[0], `./\`)
}

// Parse sets the flags, and returns the other arguments.
func (fs *Set) Parse(args []string) (rest []string, err error) {
	for len(args) > 0 {
		arg := args[0]
		args = args[1:]
		switch {
		case arg == "--":
			return append(rest, args...), nil
		case arg == "": // build scripts leave these where an option is off
			continue
		case IsHelp(arg):
			return nil, ErrHelp
		case len(arg) < 2 || arg[0] != '-' && !fs.isSlashed(arg):
			rest = append(rest, arg)
			continue
		}
		f, values, err := fs.find(arg)
		if err != nil {
			return nil, err
		}
		if f.Alone != "" && values == nil && !startsWithName(args) {
			f = fs.Lookup(f.Alone)
		}
		missing := len(strings.Fields(f.Value)) - len(values)
		if missing > len(args) {
			return nil, Usagef("-%s needs a value: -%s %s", f.Name, f.Name, f.Value)
		}
		value := strings.Join(append(values, args[:missing]...), " ")
		args = args[missing:]
		if err := f.set(value); err != nil {
			return nil, Usagef("%s: %v", strings.TrimSpace("-"+f.Name+" "+value), err)
		}
	}
	return rest, nil
}

// Help lists the flags under their headings.
func (fs *Set) Help() string {
	const column = 30
	var out strings.Builder
	heading := ""
	for i, f := range fs.flags {
		if f.Help == "" || fs.Lookup(f.Name) != &fs.flags[i] {
			continue
		}
		if next := cmp.Or(f.heading, "Flags"); next != heading {
			heading = next
			out.WriteString("\n" + heading + ":\n")
		}
		usage := strings.TrimSpace("-" + f.Name + " " + f.Value)
		if len(usage) >= column {
			usage += "\n" + strings.Repeat(" ", column+2)
		}
		help := strings.ReplaceAll(f.Help, "\n", "\n"+strings.Repeat(" ", column+2))
		fmt.Fprintf(&out, "  %-*s%s\n", column, usage, help)
	}
	return out.String()
}
