package cli

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/sched"
)

// commonFlags are the flags that every command has.
func commonFlags() []Flag {
	return []Flag{
		SwitchFlag("quiet", "print no notes, progress or closing line; warnings and errors remain", "q"),
		FileFlag("cpuprofile", "write a CPU profile to `FILE`, for go tool pprof"),
		FileFlag("trace", "write an execution trace to `FILE`, for go tool trace"),
	}
}

// SwitchFlag is a flag without a value.
func SwitchFlag(name, usage string, aliases ...string) Flag {
	return &BoolFlag{Name: name, Aliases: aliases, Usage: usage, DisableDefaultText: true}
}

// FileFlag is a flag whose value is a path.
func FileFlag(name, usage string, aliases ...string) Flag {
	return &StringFlag{Name: name, Aliases: aliases, Usage: usage, TakesFile: true}
}

// InputFlag is a FileFlag for a file that the command reads, and that no output may replace.
func InputFlag(name, usage string) Flag {
	return inputFlag{&StringFlag{Name: name, Usage: usage, TakesFile: true}}
}

type inputFlag struct{ *StringFlag }

// flaggedInputs returns the value of each InputFlag of the command.
func flaggedInputs(c *Context) (paths []string) {
	for _, flag := range c.Command.Flags {
		if input, ok := flag.(inputFlag); ok {
			paths = append(paths, c.String(input.Name))
		}
	}
	return paths
}

// FormulaGuardFlag is --no-formula-guard, which the methods that fill an [Output] read.
func FormulaGuardFlag() Flag {
	return SwitchFlag("no-formula-guard", "in CSV, put no apostrophe before a name that a spreadsheet would run")
}

// OutputFlag is -o, read with c.String("output").
func OutputFlag(usage string) Flag { return FileFlag("output", usage, "o") }

// SummaryFlag is --summary, read with c.String.
func SummaryFlag() Flag {
	return FileFlag("summary", "write the run's figures to `FILE` as JSON")
}

// maxThreads is far above any shared-memory machine, and keeps a slip of the
// finger from allocating scratch for millions of workers.
const maxThreads = 4096

// ThreadsFlag is --threads, read with [Threads].
func ThreadsFlag() Flag {
	return &IntFlag{
		Name: "threads", Usage: "work on `N` threads", DefaultText: "all cores",
		Action: func(_ *Context, count int) error {
			if count < 0 || count > maxThreads {
				return Usagef("--threads must be from 1 to %d, or 0 for all cores, not %d", maxThreads, count)
			}
			return nil
		},
	}
}

// Threads returns the number of threads to use, which is at least 1.
func Threads(c *Context) int {
	if task := taskOf(c); task != nil {
		return sched.Workers(task.Threads)
	}
	return sched.Workers(c.Int("threads"))
}

// SeedFlag is --seed, read with [Seed].
func SeedFlag() Flag {
	return &Uint64Flag{
		Name: "seed", Usage: "give the same result for the same `N`, at any thread count", DefaultText: "random",
	}
}

// Seed returns --seed, or else a random seed that stays the same for this run
// and is small enough to survive any JSON reader.
func Seed(c *Context) uint64 {
	if c.IsSet("seed") {
		return c.Uint64("seed")
	}
	return sessionOf(c).drawnSeed
}

// BytesOf reads a flag such as --max-memory 1.5G as a number of bytes, or 0 if
// it is not set. Units are powers of 1024, written K, KB or KiB and so on.
func BytesOf(c *Context, name string) (int64, error) {
	if !c.IsSet(name) {
		return 0, nil
	}
	text := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(c.String(name)), "B"), "I")
	unit := 1.0
	for power, letter := range []string{"K", "M", "G", "T"} {
		if number, found := strings.CutSuffix(text, letter); found {
			text, unit = number, math.Pow(1024, float64(power+1))
			break
		}
	}
	number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if size := number * unit; err == nil && size >= 1 && size < math.MaxInt64 {
		return int64(size), nil
	}
	return 0, Usagef("--%s needs a size such as 512M or 4G, not %q", name, c.String(name))
}

// Choice is a flag that takes one of a few words. Its value is checked before
// the command starts, offered by shell completion, and read with c.String.
type Choice struct {
	*StringFlag
	words       []string
	alsoAccepts func(word string) bool // nil, or a test for unlisted spellings
}

// ChoiceFlag returns a choice among words whose value is fallback, which may be
// empty, until it is set.
func ChoiceFlag(name, usage, fallback string, words ...string) Flag {
	return newChoice(name, usage, fallback, words...)
}

func newChoice(name, usage, fallback string, words ...string) *Choice {
	// An explanation of the default goes last, where the parser puts its own.
	usage, explained, _ := strings.Cut(usage, " (default: ")
	flag := &StringFlag{Name: name, Usage: usage + ": " + Either(words), Value: fallback}
	flag.DefaultText = cmp.Or(strings.TrimSuffix(explained, ")"), fallback)
	return &Choice{StringFlag: flag, words: words}
}

// otherSpellings are accepted wherever the word that they stand for is.
var otherSpellings = map[string]string{"color": "colour"}

// checkChoices refuses a value that is not on its flag's list, and brings the
// others to their listed spelling.
func checkChoices(c *Context) error {
	for _, flag := range c.Command.Flags {
		choice, ok := flag.(*Choice)
		if !ok || !c.IsSet(choice.Name) {
			continue
		}
		typed := c.String(choice.Name)
		word := strings.ToLower(typed)
		if listed, ok := otherSpellings[word]; ok {
			word = listed
		}
		if !slices.Contains(choice.words, word) && (choice.alsoAccepts == nil || !choice.alsoAccepts(word)) {
			return Usagef("--%s takes %s, not %q%s", choice.Name, Either(choice.words), typed, didYouMean(typed, choice.words))
		}
		if err := c.Set(choice.Name, word); err != nil {
			return err
		}
	}
	return nil
}

// AsksFor reports whether a flag is set to something other than its default word.
func AsksFor(c *Context, name string) bool {
	switch flag := FindFlag(c.Command, name).(type) {
	case *BoolFlag:
		return c.Bool(name)
	case *Choice:
		return c.String(name) != flag.Value
	}
	return c.IsSet(name)
}

// OnlyWith refuses each of flags unless chosen, the value of the flag named choice, is one of words.
func OnlyWith(c *Context, choice, chosen string, words []string, flags ...string) error {
	for _, name := range flags {
		if AsksFor(c, name) && !slices.Contains(words, chosen) {
			return Usagef("%s cannot honour --%s, which needs --%s %s", chosen, name, choice, Either(words))
		}
	}
	return nil
}
