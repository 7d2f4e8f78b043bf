package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xrash/smetrics"
)

// usageError is a fault in the command line rather than in a file: exit code 2.
type usageError struct{ error }

func (e *usageError) Unwrap() error { return e.error }

// Usagef formats a usage error, as fmt.Errorf does.
func Usagef(format string, args ...any) error { return &usageError{fmt.Errorf(format, args...)} }

func asUsageError(_ *Context, err error, _ bool) error { return &usageError{err} }

// Operands returns the command's arguments, one for each of names. A name in
// brackets is optional and comes back empty if it was left out.
func Operands(c *Context, names ...string) ([]string, error) {
	given := c.Args().Slice()
	usage := c.Command.HelpName + " " + strings.Join(names, " ")
	if len(given) > len(names) {
		return nil, Usagef("unexpected argument %q; usage: %s", given[len(names)], usage)
	}
	if len(given) < len(names) && !strings.HasPrefix(names[len(given)], "[") {
		return nil, Usagef("missing %s; usage: %s", names[len(given)], usage)
	}
	return append(slices.Clone(given), make([]string, len(names)-len(given))...), nil
}

// didYouMean returns `; did you mean "x"?` for the candidate x closest to word,
// or nothing if none is close.
func didYouMean(word string, candidates []string) string {
	word = strings.ToLower(word)
	bare := strings.TrimLeft(word, "-")
	// A swap of two letters costs 2, and so does a wrong letter.
	best, least := "", 3+len(bare)/4
	for _, candidate := range candidates {
		distance := smetrics.WagnerFischer(bare, strings.TrimLeft(candidate, "-"), 1, 1, 2)
		if len(bare) > 2 && strings.HasPrefix(candidate, word) {
			distance = min(distance, 2)
		}
		if distance < least && distance < len(bare) {
			best, least = candidate, distance
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", best)
}

// unknownError reports a word that is none of the candidates.
func unknownError(kind, word string, candidates []string, otherwise string) error {
	hint := didYouMean(word, candidates)
	if hint == "" {
		hint = "; " + otherwise
	}
	return Usagef("unknown %s %q%s", kind, word, hint)
}

// Either lists words as "a, b or c".
func Either(words []string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " or " + words[last]
}
