package main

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

// A flagSet parses flags as slangc and dxc do, which package flag cannot: before or after the
// files, joined to their value as in -DNAME, and with several values.
type flagSet struct {
	flags   []flag
	heading string // of the flags that are declared next
}

type flag struct {
	name    string
	value   string // names the values, a word for each; empty for a switch
	help    string // empty for a flag that -h leaves out
	heading string
	joined  bool // the value may follow with no space
	set     func(string) error
}

var errHelp = errors.New("help was asked for")

func isHelp(arg string) bool { return arg == "-h" || arg == "-help" || arg == "--help" || arg == "-?" }

// value declares a flag that takes a value. Several values arrive with spaces between.
func (fs *flagSet) value(name, value, help string, set func(string) error) {
	fs.flags = append(fs.flags, flag{name: name, value: value, help: help, heading: fs.heading, set: set})
}

// joined declares a flag whose value may follow with no space.
func (fs *flagSet) joined(name, value, help string, set func(string) error) {
	fs.value(name, value, help, set)
	fs.flags[len(fs.flags)-1].joined = true
}

// action declares a flag that takes no value.
func (fs *flagSet) action(name, help string, do func()) {
	fs.value(name, "", help, func(string) error { do(); return nil })
}

func (fs *flagSet) boolean(name, help string, p *bool) { fs.action(name, help, func() { *p = true }) }

func (fs *flagSet) text(name, value, help string, p *string) { fs.value(name, value, help, assign(p)) }

// count declares a flag whose value is a positive integer.
func (fs *flagSet) count(name, help string, p *int) {
	fs.value(name, "N", help, func(v string) (err error) {
		if *p, err = strconv.Atoi(v); err != nil || *p <= 0 {
			return errors.New("want a positive integer")
		}
		return nil
	})
}

// duration declares a flag whose value is a time such as 500ms, or a number of seconds.
func (fs *flagSet) duration(name, help string, p *time.Duration) {
	fs.value(name, "TIME", help, func(v string) (err error) {
		if *p, err = time.ParseDuration(v); err != nil {
			*p, err = time.ParseDuration(v + "s")
		}
		if err != nil || *p < 0 {
			return errors.New("want a time such as 30s or 500ms")
		}
		return nil
	})
}

// An assignment is a flag's value of the form NAME=VALUE.
type assignment struct{ name, value string }

// assignments declares a flag that may be repeated, and whose value has an equals sign.
func (fs *flagSet) assignments(name, value, help string, p *[]assignment) {
	fs.value(name, value, help, func(v string) error {
		left, right, ok := strings.Cut(v, "=")
		if !ok || left == "" {
			return errors.New("want " + value)
		}
		*p = append(*p, assignment{strings.TrimSpace(left), right})
		return nil
	})
}

// alias declares another spelling of a flag.
func (fs *flagSet) alias(name, original string) {
	f := *fs.lookup(original)
	f.name, f.help, f.heading = name, "the same as -"+original, fs.heading
	fs.flags = append(fs.flags, f)
}

// hiddenAlias is alias for a spelling that -h leaves out.
func (fs *flagSet) hiddenAlias(name, original string) {
	fs.alias(name, original)
	fs.flags[len(fs.flags)-1].help = ""
}

// remove takes back shared flags that make no sense for a command.
func (fs *flagSet) remove(names ...string) {
	fs.flags = slices.DeleteFunc(fs.flags, func(f flag) bool { return slices.Contains(names, f.name) })
}

func assign(p *string) func(string) error {
	return func(v string) error { *p = v; return nil }
}

func appendTo(p *[]string) func(string) error {
	return func(v string) error { *p = append(*p, v); return nil }
}

// appendList takes a value with commas between its items.
func appendList(p *[]string) func(string) error {
	return func(v string) error { *p = append(*p, strings.Split(v, ",")...); return nil }
}

// choice declares a flag whose value is one of the words, which have bars between them.
func choice[T ~string](fs *flagSet, name, words, help string, p *T) {
	fs.value(name, words, help, func(v string) error {
		if !slices.Contains(strings.Split(words, "|"), v) {
			return fmt.Errorf("want one of %s", strings.ReplaceAll(words, "|", ", "))
		}
		*p = T(v)
		return nil
	})
}

// lookup finds the last declaration of a name, so that a command can override a shared flag.
func (fs *flagSet) lookup(name string) *flag {
	for i, f := range slices.Backward(fs.flags) {
		if f.name == name {
			return &fs.flags[i]
		}
	}
	return nil
}

// find returns the flag that an argument names, and the value that it holds, if any.
func (fs *flagSet) find(arg string) (*flag, []string, error) {
	word := strings.TrimPrefix(arg[1:], "-")
	name, value, hasValue := strings.Cut(word, "=")
	if f := fs.lookup(name); f != nil && hasValue && f.value == "" {
		return nil, nil, usagef("-%s takes no value", name)
	} else if f != nil && hasValue {
		return f, []string{value}, nil
	} else if f != nil {
		return f, nil, nil
	}
	var names []string
	for i, f := range fs.flags {
		if rest, ok := strings.CutPrefix(word, f.name); ok && f.joined {
			return &fs.flags[i], []string{rest}, nil
		}
		names = append(names, "-"+f.name)
	}
	return nil, nil, usagef("unknown flag -%s%s", name, diag.Suggest("-"+name, slices.Values(names)))
}

// isSlashed reports whether an argument is a flag as dxc on Windows takes it, such as /Zi.
func (fs *flagSet) isSlashed(arg string) bool {
	if arg[0] != '/' || strings.Contains(arg[1:], "/") || fs.lookup(arg[1:]) == nil && !strings.HasPrefix(arg, "/D") {
		return false
	}
	_, err := os.Stat(arg)
	return err != nil
}

// parse sets the flags, and returns the other arguments.
func (fs *flagSet) parse(args []string) (rest []string, err error) {
	for len(args) > 0 {
		arg := args[0]
		switch args = args[1:]; {
		case arg == "--":
			return append(rest, args...), nil
		case arg == "": // build scripts leave these where an option is off
			continue
		case isHelp(arg):
			return nil, errHelp
		case len(arg) < 2 || arg[0] != '-' && !fs.isSlashed(arg):
			rest = append(rest, arg)
			continue
		}
		f, values, err := fs.find(arg)
		if err != nil {
			return nil, err
		}
		missing := len(strings.Fields(f.value)) - len(values)
		if missing > len(args) {
			return nil, usagef("-%s needs a value: -%s %s", f.name, f.name, f.value)
		}
		value := strings.Join(append(values, args[:missing]...), " ")
		args = args[missing:]
		if err := f.set(value); err != nil {
			return nil, usagef("%s: %v", strings.TrimSpace("-"+f.name+" "+value), err)
		}
	}
	return rest, nil
}

func (fs *flagSet) help() string {
	const column = 30
	var out strings.Builder
	heading := ""
	for i, f := range fs.flags {
		if f.help == "" || fs.lookup(f.name) != &fs.flags[i] {
			continue
		}
		if next := cmp.Or(f.heading, "Flags"); next != heading {
			heading = next
			out.WriteString("\n" + heading + ":\n")
		}
		usage := strings.TrimSpace("-" + f.name + " " + f.value)
		if len(usage) >= column {
			usage += "\n" + strings.Repeat(" ", column+2)
		}
		fmt.Fprintf(&out, "  %-*s%s\n", column, usage, strings.ReplaceAll(f.help, "\n", "\n"+strings.Repeat(" ", column+2)))
	}
	return out.String()
}
