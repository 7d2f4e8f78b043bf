package cli

import (
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	urfave "github.com/urfave/cli/v2"
)

// completionScripts all ask the program itself for candidates, so they never go
// out of date, and fall back to file names where it has none.
var completionScripts = map[string]string{
	"bash": `_plouvain() {
	local IFS=$'\n' program=${COMP_WORDS[0]}
	# Expand ~, variables and quotes in the program's path, but run nothing in it.
	[[ $program == *[\(\)\[\<\>\;\&\|=$'\x60']* ]] || eval "program=$program" 2>/dev/null
	COMPREPLY=($("$program" __complete -- "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null))
}
complete -o default -F _plouvain PROGRAMS
`,
	"zsh": `#compdef plouvain
_plouvain() {
	local -a candidates
	local program=${words[1]}
	[[ $program == *[\(\)\[\<\>\;\&\|=$'\x60']* ]] || eval "program=$program" 2>/dev/null
	candidates=(${(f)"$("$program" __complete -- "${(@)words[2,CURRENT]}" 2>/dev/null)"})
	if (( ${#candidates} )); then
		compadd -a candidates
	else
		_files
	fi
}
if [[ ${funcstack[1]} == _plouvain ]]; then
	_plouvain "$@"
else
	compdef _plouvain PROGRAMS
fi
`,
	"fish": `function __plouvain_candidates
	set -l words (commandline -opc)
	set -l current (commandline -ct)
	set -l program (string replace -r '^(~|\$HOME)/' $HOME/ -- $words[1])
	$program __complete -- $words[2..] "$current" 2>/dev/null
end
for program in PROGRAMS
	complete -c $program -f -n 'count (__plouvain_candidates) >/dev/null' -a '(__plouvain_candidates)'
end
`,
}

func completionCommand() *Command {
	return &Command{
		Name:      "completion",
		Usage:     "print the script that completes commands, flags and their values in a shell",
		UsageText: "plouvain completion bash|zsh|fish",
		Description: `Add the line for your shell to its start-up file:
  source <(plouvain completion bash)
  source <(plouvain completion zsh)
  plouvain completion fish | source`,
		Action: func(c *Context) error {
			args, err := Operands(c, "SHELL")
			if err != nil {
				return err
			}
			script, known := completionScripts[args[0]]
			if !known {
				shells := slices.Sorted(maps.Keys(completionScripts))
				return unknownError("shell", args[0], shells, "choose "+Either(shells))
			}
			_, err = io.WriteString(c.App.Writer, strings.ReplaceAll(script, "PROGRAMS", programNames()))
			return err
		},
	}
}

// plainName matches a file name that needs no quotes in any shell.
var plainName = regexp.MustCompile(`^\w[\w.+-]*$`)

// programNames returns the names to complete: ours, and that of the file if it was renamed.
func programNames() string {
	if name := filepath.Base(os.Args[0]); name != "plouvain" && plainName.MatchString(name) {
		return "plouvain " + name
	}
	return "plouvain"
}

func candidatesCommand() *Command {
	return &Command{
		Name:   "__complete",
		Hidden: true,
		Action: func(c *Context) error {
			words := c.Args().Slice()
			if len(words) == 0 {
				return nil
			}
			before, kept, current := splitWords(words)
			for _, candidate := range candidates(c.App, before, current) {
				if strings.HasPrefix(candidate, current) {
					_, _ = fmt.Fprintln(c.App.Writer, kept+candidate)
				}
			}
			return nil
		},
	}
}

// splitWords returns the finished words, and the last in two pieces: what stays,
// and what is to be completed. It reads --flag=value as two words; bash gives it
// as three and replaces only the value, and the other shells give it as one.
func splitWords(words []string) (before []string, kept, current string) {
	before, current = slices.Clone(words[:len(words)-1]), words[len(words)-1]
	if flag, value, joined := strings.Cut(current, "="); joined && isFlag(flag) {
		before, kept, current = append(before, flag), flag+"=", value
	} else if current == "=" {
		current = ""
	}
	return slices.DeleteFunc(before, func(word string) bool { return word == "=" }), kept, current
}

// candidates returns the words that may follow before, or nil for a file name.
func candidates(app *urfave.App, before []string, current string) []string {
	if len(before) > 0 && before[0] == "help" {
		before = before[1:]
	}
	command, _, rest := descend(rootCommand(app), before)
	if len(rest) > 0 && isFlag(rest[len(rest)-1]) {
		flag := FindFlag(command, strings.TrimLeft(rest[len(rest)-1], "-"))
		if choice, ok := flag.(*Choice); ok {
			return choice.words
		}
		if takesValue(flag) {
			return nil
		}
	}
	switch {
	case strings.HasPrefix(current, "-"):
		return flagNames(command)
	case len(rest) > 0:
		return nil
	case command.Name == "completion":
		return slices.Sorted(maps.Keys(completionScripts))
	}
	return subcommandNames(command)
}
