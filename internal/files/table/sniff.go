package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	// SampleRows is how many rows a guess looks at.
	SampleRows = 1000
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
	More     bool  // the sample goes on below Rows
}

// tupleRow matches a first row of two names that are Python's tuples, and captures what separates them.
var tupleRow = regexp.MustCompile(`^\([^()\r\n]*,[^()\r\n]*\)([ ,])\([^()\r\n]*,[^()\r\n]*\)([ ,][^(]|[\r\n])`)

// Sniff guesses a table's dialect from its first lines. isHeader recognises
// column names, which settle the separator; it may be nil.
func Sniff(sample string, isHeader func(fields []string) bool) Guess {
	line, rest := CutLine(sample)
	if line = strings.Trim(line, `" `); len(line) >= 5 && strings.EqualFold(line[:4], "sep=") && line[4] < 0x80 &&
		strings.Trim(line[5:], line[4:5]) == "" {
		guess := Guess{Dialect: Dialect{Separator: line[4]}, Declared: len(sample) - len(rest)}
		return guess.withRows(sample).withTags(sample)
	}

	if match := tupleRow.FindStringSubmatch(sample); match != nil {
		return Split(sample, Dialect{Separator: match[1][0], Tuples: true})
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

// Split returns the first rows of a table whose dialect is known.
func Split(sample string, dialect Dialect) Guess { return Guess{Dialect: dialect}.withRows(sample) }

func (g Guess) withRows(sample string) Guess {
	g.Rows = nil
	scanner := Scanner{Dialect: g.Dialect, Rest: sample[g.Declared:], Lines: min(g.Declared, 1)}
	for scanner.Rest != "" && scanner.Err == nil && len(g.Rows) < SampleRows {
		start := len(sample) - len(scanner.Rest)
		if scanner.Step() {
			g.Rows = append(g.Rows, Row{slices.Clone(scanner.Fields), scanner.Text, scanner.Line, scanner.Comment, start})
		}
	}
	g.More = scanner.Rest != "" || scanner.Err != nil
	return g
}

// withTags lets names start with # or %, unless the other rows all start with numbers.
func (g Guess) withTags(sample string) Guess {
	if len(g.Rows) > 0 {
		rows, width := g.Rows, len(g.Rows[len(g.Rows)-1].Fields)
		if g.Separator == Blanks {
			rows = rows[min(1, len(rows)-1):] // past a title or header
		}
		if !slices.ContainsFunc(rows, func(row Row) bool { return len(row.Fields) > 1 && !startsWithNumbers(row) }) {
			return g
		}
		for _, row := range rows {
			width = max(width, len(row.Fields))
		}
		g.TagWidth = width
		return g.withRows(sample)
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

func startsWithNumbers(row Row) bool {
	return len(row.Fields) > 1 && IsNumber(row.Fields[0]) && IsNumber(row.Fields[1])
}

// splitRows counts the rows that the separator splits cleanly.
func (g Guess) splitRows() (count int) {
	for _, row := range g.Rows {
		halves := 0 // of quoted fields, torn apart by a separator that is none
		for _, field := range row.Fields {
			halves += strings.Count(field, `"`) % 2
		}
		if len(row.Fields) > 1 && (halves < 2 || strings.Contains(row.Text, `""`)) {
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
	// Several tabs align columns if every row has them, and otherwise mark an empty cell.
	return spaced || g.Separator == '\t' &&
		!slices.ContainsFunc(blanks.Rows, func(row Row) bool { return !strings.Contains(row.Text, "\t\t") && row.Text[0] != '\t' })
}

// Titles returns the number of leading rows that stand above the table: those
// of one cell and, above rows of numbers, those of words and of another width.
func (g Guess) Titles() int {
	top := g.Rows[:min(len(g.Rows), MaxTitles+1)]
	if first := slices.IndexFunc(top, startsWithNumbers); first > 0 &&
		!slices.ContainsFunc(g.Rows[first:], func(row Row) bool { return !startsWithNumbers(row) }) {
		width := len(g.Rows[len(g.Rows)-1].Fields)
		titles := 0
		for titles < first && len(top[titles].Fields) != width && !IsNumber(top[titles].Fields[0]) {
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
