package main

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

func init() {
	register(completionCommand)
	register(candidatesCommand)
}

// completionScripts all ask the program itself for candidates, so they never go
// out of date, and fall back to file names where it has none.
var completionScripts = map[string]string{
	"bash": `_plouvain() {
	local IFS=$'\n'
	COMPREPLY=($("${COMP_WORDS[0]}" __complete -- "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null))
}
complete -o default -F _plouvain plouvain
`,
	"zsh": `#compdef plouvain
_plouvain() {
	local -a candidates
	candidates=(${(f)"$("${words[1]}" __complete -- "${(@)words[2,CURRENT]}" 2>/dev/null)"})
	if (( ${#candidates} )); then
		compadd -a candidates
	else
		_files
	fi
}
if [[ ${funcstack[1]} == _plouvain ]]; then
	_plouvain "$@"
else
	compdef _plouvain plouvain
fi
`,
	"fish": `function __plouvain_candidates
	set -l words (commandline -opc)
	set -l current (commandline -ct)
	$words[1] __complete -- $words[2..] "$current" 2>/dev/null
end
complete -c plouvain -f -n 'count (__plouvain_candidates) >/dev/null' -a '(__plouvain_candidates)'
`,
}

func completionCommand() *cli.Command {
	return &cli.Command{
		Name:      "completion",
		Usage:     "print the script that completes commands, flags and their values in a shell",
		UsageText: "plouvain completion bash|zsh|fish",
		Description: `Add the line for your shell to its start-up file:
  source <(plouvain completion bash)
  source <(plouvain completion zsh)
  plouvain completion fish | source`,
		Action: func(c *cli.Context) error {
			args, err := operands(c, "SHELL")
			if err != nil {
				return err
			}
			script, known := completionScripts[args[0]]
			if !known {
				shells := slices.Sorted(maps.Keys(completionScripts))
				return unknownError("shell", args[0], shells, "choose "+either(shells))
			}
			_, err = io.WriteString(c.App.Writer, script)
			return err
		},
	}
}

func candidatesCommand() *cli.Command {
	return &cli.Command{
		Name:   "__complete",
		Hidden: true,
		Action: func(c *cli.Context) error {
			words := c.Args().Slice()
			if len(words) == 0 {
				return nil
			}
			before, current := words[:len(words)-1], words[len(words)-1]
			for _, candidate := range candidates(c.App, before, current) {
				if strings.HasPrefix(candidate, current) {
					_, _ = fmt.Fprintln(c.App.Writer, candidate)
				}
			}
			return nil
		},
	}
}

// candidates returns the words that may follow before, or nil for a file name.
func candidates(app *cli.App, before []string, current string) []string {
	if len(before) > 0 && before[0] == "help" {
		before = before[1:]
	}
	command, _, rest := descend(rootCommand(app), before)
	if len(rest) > 0 && isFlag(rest[len(rest)-1]) {
		flag := findFlag(command, strings.TrimLeft(rest[len(rest)-1], "-"))
		if choice, ok := flag.(*choice); ok {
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
