package summary

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// What fits a page: more rows or columns go into further floats.
const (
	rowsPerFloat    = 40
	lettersPerFloat = 130
)

// LaTeX returns the tables as floats, to be read by \input or copied one by one.
func (d Document) LaTeX() string {
	var out strings.Builder
	out.WriteString("% These tables need \\usepackage{booktabs,graphicx}.\n")
	for _, t := range d {
		caption := latexText(t.title + ". " + t.caption)
		for _, lines := range narrowParts(t.shown()) {
			for rows := range slices.Chunk(lines[1:], rowsPerFloat) {
				fmt.Fprintf(&out, "\n\\begin{table}\n\\centering\n\\caption{%s}\n", caption)
				out.WriteString("\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%\n")
				fmt.Fprintf(&out, "\\begin{tabular}{%s}\n\\toprule\n%s\\midrule\n", alignments(lines), latexRow(lines[0]))
				out.WriteString(strings.Join(mapped(rows, latexRow), ""))
				out.WriteString("\\bottomrule\n\\end{tabular}}\n\\end{table}\n")
				caption = latexText(t.title + ", continued.")
			}
		}
	}
	return out.String()
}

// narrowParts divides a table's columns. Each part repeats those that name the rows.
func narrowParts(lines [][]string) (parts [][][]string) {
	if len(lines) == 0 {
		return nil
	}
	letters := func(from, to int) (sum int) {
		for column := from; column < to; column++ {
			sum += slices.Max(mapped(lines, func(row []string) int { return len(row[column]) }))
		}
		return sum
	}
	names, width := 1, len(lines[0])
	if width > 2 && lines[0][1] == "Mode" {
		names = 2
	}
	for from := names; from < width; {
		to := from + 1
		for to < width && letters(0, names)+letters(from, to+1) <= lettersPerFloat {
			to++
		}
		parts = append(parts, mapped(lines, func(row []string) []string { return slices.Concat(row[:names], row[from:to]) }))
		from = to
	}
	return parts
}

var startsWithFigure = regexp.MustCompile(`^[-+]?\d`)

// alignments sets the columns of figures to the right.
func alignments(lines [][]string) string {
	letters := []byte(strings.Repeat("l", len(lines[0])))
	for _, row := range lines[1:] {
		for column := 1; column < len(row); column++ {
			if startsWithFigure.MatchString(row[column]) {
				letters[column] = 'r'
			}
		}
	}
	return string(letters)
}

var (
	bold      = regexp.MustCompile(`^\*\*(.*)\*\*$`)
	minusSign = regexp.MustCompile(`(^|[ \[])-(\d)`)
)

func latexRow(row []string) string {
	cells := make([]string, len(row))
	for i, cell := range row {
		cell = minusSign.ReplaceAllString(latexText(cell), "${1}$$-$$${2}")
		cells[i] = bold.ReplaceAllString(cell, `\textbf{$1}`)
	}
	line := strings.Join(cells, " & ") + " \\\\\n"
	if line[0] == '[' || line[0] == '*' { // LaTeX would take these for options of the line before
		return `\relax` + line
	}
	return line
}

var latexText = strings.NewReplacer(
	`\`, `\textbackslash{}`, "&", `\&`, "%", `\%`, "$", `\$`, "#", `\#`, "_", `\_`, "{", `\{`, "}", `\}`,
	"~", `\textasciitilde{}`, "^", `\textasciicircum{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
	"γ", `$\gamma$`, "×", `$\times$`, "†", `$^\dagger$`, "µ", `$\mu$`, "–", "--", "\n", " ",
).Replace
