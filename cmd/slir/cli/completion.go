package cli

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/driver/flags"
	"github.com/slir-lang/slir/passes"
)

// Each script asks slir for the words that may follow, so it never goes stale. With no answer,
// the shell completes the names of files.
const (
	bashCompletion = `_slir() {
	COMPREPLY=($(slir completion -after -- "${COMP_WORDS[@]:1:COMP_CWORD}"))
}
complete -o default -F _slir slir
`
	zshCompletion = `#compdef slir
_slir() {
	local -a found
	found=(${(f)"$(slir completion -after -- "${(@)words[2,CURRENT]}")"})
	if (( $#found )); then compadd -a found; else _files; fi
}
compdef _slir slir
`
	fishCompletion = `complete -c slir -a '(slir completion -after -- ` +
		`(commandline -opc)[2..] (commandline -ct | string collect --allow-empty))'
`
)

func completionCommand(s *session, fs *flags.Set) func([]string) error {
	var asking bool
	fs.Bool("after", "", &asking)
	return func(args []string) error {
		switch shell := strings.Join(args, " "); {
		case asking && len(args) > 0:
			return s.print(strings.Join(append(s.completions(args), ""), "\n"))
		case shell == "bash":
			return s.print(bashCompletion)
		case shell == "zsh":
			return s.print(zshCompletion)
		case shell == "fish":
			return s.print(fishCompletion)
		}
		return flags.Usagef("name a shell, as in: source <(slir completion bash)")
	}
}

// completions returns the ways to end the last of the words of a command line.
func (s *session) completions(words []string) (found []string) {
	all, start := commands(), words[len(words)-1]
	offer := func(word string) {
		if strings.HasPrefix(word, start) && !slices.Contains(found, word) {
			found = append(found, word)
		}
	}
	fs := &flags.Set{}
	all[max(0, slices.IndexFunc(all, func(c command) bool { return c.name == words[0] }))].declare(s, fs)
	var before *flags.Flag
	if n := len(words); n > 1 && strings.HasPrefix(words[n-2], "-") {
		before = fs.Lookup(strings.TrimLeft(words[n-2], "-"))
	}
	switch {
	case before != nil && strings.HasPrefix(before.Value, "PASS"):
		for _, p := range passes.All() {
			offer(start[:strings.LastIndex(start, ",")+1] + p.Name)
		}
	case before != nil && before.Value != "":
		if before.Value == strings.ToLower(before.Value) {
			for word := range strings.SplitSeq(before.Value, "|") {
				offer(word)
			}
		}
	case strings.HasPrefix(start, "-"):
		for _, f := range fs.All() {
			if f.Help != "" {
				offer("-" + f.Name)
			}
		}
	case len(words) == 1:
		for _, c := range all {
			offer(c.name)
		}
	}
	return found
}
