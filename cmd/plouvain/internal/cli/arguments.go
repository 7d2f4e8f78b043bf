package cli

import (
	"slices"
	"strconv"
	"strings"
	"time"

	urfave "github.com/urfave/cli/v2"
)

// arrange rewrites a command line as "COMMAND FLAG... -- OPERAND...", because
// the parser stops at the first operand. On the way it checks the names and
// types of the flags, to say more than the parser would.
func arrange(app *urfave.App, args []string) ([]string, error) {
	help := len(args) > 0 && args[0] == "help"
	if help {
		args = args[1:]
	} else if slices.Equal(args, []string{"version"}) {
		return []string{"--version"}, nil
	}
	command, path, rest := descend(rootCommand(app), args)
	if help && len(rest) == 0 || slices.ContainsFunc(beforeSeparator(rest), isHelpFlag) {
		if len(path) > 0 || len(rest) == 0 || isFlag(rest[0]) {
			return append(path, "--help"), nil
		}
	}
	name := strings.Join(append([]string{app.Name}, path...), " ")
	if command.Action == nil && len(rest) > 0 && !isFlag(rest[0]) {
		return nil, unknownError("command", rest[0], subcommandNames(command), "see "+name+" --help")
	}
	flags, others, err := separate(command, name, rest)
	if err != nil {
		return nil, err
	}
	if command.Action == nil && (len(path) > 0 || len(flags) == 0) {
		return nil, Usagef("%s needs a command: %s; see %[1]s --help", name, Either(subcommandNames(command)))
	}
	return slices.Concat(path, flags, []string{"--"}, others), nil
}

func rootCommand(app *urfave.App) *Command {
	return &Command{Subcommands: app.Commands, Flags: []Flag{urfave.VersionFlag}}
}

// descend follows the leading arguments that name subcommands.
func descend(command *Command, args []string) (found *Command, path, rest []string) {
	for len(args) > 0 && command.Command(args[0]) != nil {
		command, path, args = command.Command(args[0]), append(path, args[0]), args[1:]
	}
	return command, path, args
}

// separate splits args into flags, each as one word, and operands.
func separate(command *Command, commandName string, args []string) (flags, others []string, err error) {
	for i := 0; i < len(args); i++ {
		if args[i] == "--" {
			return flags, append(others, args[i+1:]...), nil
		}
		if !isFlag(args[i]) {
			others = append(others, args[i])
			continue
		}
		typed, value, hasValue := strings.Cut(args[i], "=")
		flag := FindFlag(command, strings.TrimLeft(typed, "-"))
		switch {
		case flag == nil && command.Action == nil:
			return nil, nil, unknownError("flag", typed, flagNames(command), "flags come after the command")
		case flag == nil && (typed == "-o" || typed == "--output") && strings.HasSuffix(command.ArgsUsage, " OUT"):
			return nil, nil, Usagef("leave out %s; usage: %s %s", typed, commandName, command.ArgsUsage)
		case flag == nil:
			return nil, nil, unknownError("flag", typed, flagNames(command), "see "+commandName+" --help")
		case hasValue:
		case !takesValue(flag):
			value = "true"
		case i+1 == len(args) || strings.HasPrefix(args[i+1], "--"):
			return nil, nil, Usagef("%s needs a value", typed)
		default:
			i++
			value = args[i]
		}
		plain, expected := plainValue(flag, value)
		if expected != "" {
			return nil, nil, Usagef("%s needs %s, not %q", typed, expected, value)
		}
		flags = append(flags, "--"+flag.Names()[0]+"="+plain)
	}
	return flags, others, nil
}

// plainValue returns value in the form that the parser takes, or else what the
// flag expected. Whole numbers are decimal, and a bare duration is in seconds.
func plainValue(flag Flag, value string) (plain, expected string) {
	var err error
	switch flag := flag.(type) {
	case inputFlag:
		return plainValue(flag.StringFlag, value)
	case *StringFlag:
		if flag.TakesFile && value == "" { // as from an unset shell variable
			return "", "a file name"
		}
	case *IntFlag, *Int64Flag:
		var number int64
		number, err = strconv.ParseInt(value, 10, 64)
		value, expected = strconv.FormatInt(number, 10), "a whole number"
	case *urfave.UintFlag, *Uint64Flag:
		var number uint64
		number, err = strconv.ParseUint(value, 10, 64)
		value, expected = strconv.FormatUint(number, 10), "a whole number from 0 up"
	case *Float64Flag:
		_, err = strconv.ParseFloat(value, 64)
		expected = "a number"
	case *DurationFlag:
		if isNumber(value) {
			value += "s"
		}
		_, err = time.ParseDuration(value)
		expected = "a duration such as 30s, 5m or 1h"
	case *BoolFlag:
		_, err = strconv.ParseBool(value)
		expected = "true, false or no value"
	}
	if err != nil {
		return "", expected
	}
	return value, ""
}

// isFlag is false for "-", and for a negative number, which may name a vertex.
func isFlag(arg string) bool { return len(arg) > 1 && arg[0] == '-' && !isNumber(arg) }

func isHelpFlag(arg string) bool { return arg == "--help" || arg == "-help" || arg == "-h" }

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}

func beforeSeparator(args []string) []string {
	if i := slices.Index(args, "--"); i >= 0 {
		return args[:i]
	}
	return args
}

func takesValue(flag Flag) bool {
	documented, ok := flag.(urfave.DocGenerationFlag)
	return ok && documented.TakesValue()
}

// FindFlag returns the command's flag of that name or alias, or nil.
func FindFlag(command *Command, name string) Flag {
	for _, flag := range command.Flags {
		if slices.Contains(flag.Names(), name) {
			return flag
		}
	}
	return nil
}

// flagNames returns the long names of a command's flags, with their dashes.
func flagNames(command *Command) (names []string) {
	for _, flag := range command.VisibleFlags() {
		names = append(names, "--"+flag.Names()[0])
	}
	return append(names, "--help")
}

func subcommandNames(command *Command) (names []string) {
	for _, subcommand := range command.VisibleCommands() {
		names = append(names, subcommand.Name)
	}
	return names
}
