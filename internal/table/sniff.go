package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const (
	// sampleRows is how many rows a guess looks at.
	sampleRows = 1000
	// MaxTitles is how many rows may stand above a table.
	MaxTitles = 20
)

// Row is a row of the sample.
type Row struct {
	Fields  []string
	Text    string
	Line    int
	Comment string // the last comment above it
	Start   int    // the number of bytes before its first line
}

// Guess is what [Sniff] makes of the start of a table.
type Guess struct {
	Dialect
	Rows     []Row // the first rows, titles and header included
	Declared int   // the length in bytes of a leading "sep=;" line, or 0
}

// Sniff guesses a table's dialect from its first lines. isHeader recognises
// column names, which settle the separator; it may be nil.
func Sniff(sample string, isHeader func(fields []string) bool) Guess {
	line, rest := CutLine(sample)
	if line = strings.Trim(line, `" `); len(line) >= 5 && strings.EqualFold(line[:4], "sep=") && line[4] < 0x80 &&
		strings.Trim(line[5:], line[4:5]) == "" {
		guess := Guess{Dialect: Dialect{Separator: line[4]}, Declared: len(sample) - len(rest)}
		return guess.withRows(sample).withTags(sample)
	}

	var guesses []Guess
	for _, separator := range []byte{'\t', ';', ',', '|', Blanks} {
		guess := Guess{Dialect: Dialect{Separator: separator}}
		if separator == Blanks || strings.IndexByte(sample, separator) >= 0 {
			guesses = append(guesses, guess.withRows(sample).withTags(sample))
		}
	}
	blanks := guesses[len(guesses)-1]
	for _, guess := range guesses {
		top := guess.Rows[:min(len(guess.Rows), MaxTitles)]
		named := isHeader != nil && slices.ContainsFunc(top, func(row Row) bool { return isHeader(row.Fields) })
		if named && guess.splitRows() > min(1, len(guess.Rows)-1) && !guess.yieldsTo(blanks) {
			return guess
		}
	}
	for _, guess := range guesses {
		// Most rows must split, not all: a broken one deserves its own message.
		if 2*guess.splitRows() > len(guess.Rows) && !guess.yieldsTo(blanks) {
			return guess
		}
	}
	if blanks.splitRows() == 0 || len(guesses) > 1 && !guesses[0].yieldsTo(blanks) {
		slices.Reverse(guesses[:len(guesses)-1])
		return slices.MaxFunc(guesses, func(a, b Guess) int { return a.splitRows() - b.splitRows() })
	}
	return blanks
}

func (g Guess) withRows(sample string) Guess {
	g.Rows = nil
	scanner := Scanner{Dialect: g.Dialect, Rest: sample[g.Declared:], Lines: min(g.Declared, 1)}
	for scanner.Rest != "" && scanner.Err == nil && len(g.Rows) < sampleRows {
		start := len(sample) - len(scanner.Rest)
		if scanner.Step() {
			g.Rows = append(g.Rows, Row{slices.Clone(scanner.Fields), scanner.Text, scanner.Line, scanner.Comment, start})
		}
	}
	return g
}

// withTags lets names start with # or %, unless the other rows start with numbers.
func (g Guess) withTags(sample string) Guess {
	if len(g.Rows) > 0 {
		last := g.Rows[len(g.Rows)-1].Fields
		if !IsNumber(last[0]) && len(last) > 1 {
			g.TagWidth = len(last)
			return g.withRows(sample)
		}
		return g
	}
	// Without other rows, it takes two lines of one width to tell tags from comments.
	for width := 2; width <= 3; width++ {
		tagged := g
		tagged.TagWidth = width
		if tagged = tagged.withRows(sample); len(tagged.Rows) > 1 {
			return tagged
		}
	}
	return g
}

// splitRows counts the rows that the separator splits cleanly.
func (g Guess) splitRows() (count int) {
	for _, row := range g.Rows {
		// An odd quote shows a separator that was found inside a quoted field.
		torn := strings.Count(row.Fields[0], `"`)%2 == 1 && strings.HasSuffix(row.Fields[len(row.Fields)-1], `"`)
		if len(row.Fields) > 1 && (!torn || row.Text[0] == '"') {
			count++
		}
	}
	return count
}

// yieldsTo reports whether the rows are better split at blanks, as are
// "1 2<tab>0.5", "a b 0,5" and "a b {'weight': 2, 'kind': 'x'}".
func (g Guess) yieldsTo(blanks Guess) bool {
	if g.Separator == Blanks || len(blanks.Rows) == 0 {
		return false
	}
	body, spaced := blanks.Rows[min(1, len(blanks.Rows)-1):], false
	for _, row := range body {
		fields := row.Fields
		if len(fields) < 2 || strings.IndexByte(fields[0]+fields[1], g.Separator) >= 0 ||
			slices.ContainsFunc(fields[2:], func(field string) bool { return !IsNumber(field) && !strings.HasPrefix(field, "{") }) {
			return false
		}
		if g.Separator == '\t' && (!IsNumber(fields[0]) || !IsNumber(fields[1])) {
			return false
		}
		spaced = spaced || strings.Contains(strings.TrimSpace(row.Text), " ")
	}
	aligned := !slices.ContainsFunc(body, func(row Row) bool { return !strings.Contains(row.Text, "\t\t") && row.Text[0] != '\t' })
	return spaced || aligned && len(body) == len(blanks.Rows)-1 && IsNumber(blanks.Rows[0].Fields[0])
}

// Titles returns the number of leading rows that stand above the table: those
// of one cell and, above rows of numbers, those of words but for the last.
func (g Guess) Titles() int {
	numeric := func(row Row) bool { return len(row.Fields) > 1 && IsNumber(row.Fields[0]) && IsNumber(row.Fields[1]) }
	top := g.Rows[:min(len(g.Rows), MaxTitles+1)]
	if first := slices.IndexFunc(top, numeric); first > 0 &&
		!slices.ContainsFunc(g.Rows[first:], func(row Row) bool { return !numeric(row) }) {
		width := len(g.Rows[len(g.Rows)-1].Fields)
		titles := 0
		for titles < first && len(top[titles].Fields) != width && !slices.ContainsFunc(top[titles].Fields[:1], IsNumber) {
			titles++
		}
		if titles > 0 {
			return titles
		}
	}
	return max(0, slices.IndexFunc(top, func(row Row) bool { return len(row.Fields) > 1 }))
}

// TitleNote says which rows were passed over.
func TitleNote(titles []Row) string {
	if len(titles) == 1 {
		return fmt.Sprintf("line %d, %s, was skipped as a title", titles[0].Line, Quote(titles[0].Text))
	}
	return fmt.Sprintf("lines %d to %d, from %s, were skipped as titles", titles[0].Line, titles[len(titles)-1].Line, Quote(titles[0].Text))
}

// IsNumber reports whether field is written like a number, with a decimal
// point or comma. Words such as NaN are not.
func IsNumber(field string) bool {
	if field == "" || strings.Trim(field, "0123456789+-.,eE") != "" || field[0] == ',' || field[len(field)-1] == ',' {
		return false
	}
	value, err := strconv.ParseFloat(strings.Replace(field, ",", ".", 1), 64)
	return err == nil || value != 0 // out of range is still a number
}
