package summary

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Document is a list of sections.
type Document []table

// table is a section of a document. Its first row is the header. A section without rows shows only its caption.
type table struct {
	title, caption string
	rows           [][]string
}

// findings is a section of sentences.
func findings(sentences []string) table {
	return table{title: "Findings", caption: strings.Join(sentences, "\n\n")}
}

// unknown stands for a figure that was not measured.
const unknown = "-"

const intervalCaption = "Square brackets after a figure hold its 95% confidence interval."

// shown returns the rows without the columns that have no figure, or nil if there is only a header.
func (t table) shown() [][]string {
	if len(t.rows) < 2 {
		return nil
	}
	lines := make([][]string, len(t.rows))
	for column := range t.rows[0] {
		if slices.ContainsFunc(t.rows[1:], func(row []string) bool { return row[column] != unknown }) {
			for i, row := range t.rows {
				lines[i] = append(lines[i], row[column])
			}
		}
	}
	return lines
}

// Markdown returns the sections that have something to say.
func (d Document) Markdown() string {
	var out strings.Builder
	for _, t := range d {
		if lines := t.shown(); lines != nil {
			fmt.Fprintf(&out, "\n## %s\n\n%s\n\n%s", t.title, t.caption, markdownTable(lines))
		} else if t.rows == nil && t.caption != "" {
			fmt.Fprintf(&out, "\n## %s\n\n%s\n", t.title, t.caption)
		}
	}
	return out.String()
}

// markdownTable aligns the columns, so that they also read well in a terminal.
func markdownTable(rows [][]string) string {
	lines := make([]string, len(rows)+1)
	for column := range rows[0] {
		cells, width := []string{}, len("---")
		for _, row := range rows {
			cell := strings.ReplaceAll(row[column], "|", `\|`)
			cells, width = append(cells, cell), max(width, utf8.RuneCountInString(cell))
		}
		for i, cell := range slices.Insert(cells, 1, strings.Repeat("-", width)) {
			lines[i] += fmt.Sprintf("| %-*s ", width, cell)
		}
	}
	return strings.Join(lines, "|\n") + "|\n"
}

// format prints the figure, and its bounds if it has any.
func (i Interval) format(show func(float64) string) string {
	if !finite(i.Value) {
		return unknown
	}
	if !finite(i.Low) || !finite(i.High) {
		return show(i.Value)
	}
	bound := func(x float64) string {
		const mostLetters = 10 // two runs that differ much give bounds of dozens of digits
		if text := show(x); len(text) <= mostLetters {
			return text
		}
		return strconv.FormatFloat(x, 'g', 2, 64)
	}
	return fmt.Sprintf("%s [%s, %s]", show(i.Value), bound(i.Low), bound(i.High))
}

func twoDecimals(x float64) string { return fixed(x, 2) }

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// csvFigures leaves the unknown ones empty.
func csvFigures(figures ...float64) []string {
	return mapped(figures, func(figure float64) string {
		if !finite(figure) {
			return ""
		}
		return strconv.FormatFloat(figure, 'g', 12, 64)
	})
}

// fixed prints x with a number of decimals.
func fixed(x float64, decimals int) string {
	if !finite(x) {
		return unknown
	}
	if math.Round(x*math.Pow10(decimals)) == 0 {
		x = 0 // not -0.00
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

// Brief prints x with three significant digits and no exponent.
func Brief(x float64) string {
	if x == 0 || !finite(x) {
		return fixed(x, 0)
	}
	return fixed(x, max(0, 2-int(math.Floor(math.Log10(math.Abs(x))))))
}

// difference prints a difference in modularity, with its sign.
func difference(x float64) string {
	text := fixed(x, 4)
	if text[0] != '-' {
		return "+" + text
	}
	return text
}

func percent(share float64) string {
	if !finite(share) {
		return unknown
	}
	return fixed(100*share, 1) + "%"
}

func between(low, high string) string {
	if low == high {
		return unknown
	}
	return low + " to " + high
}
