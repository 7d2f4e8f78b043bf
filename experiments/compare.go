package experiments

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/experiments/internal/figure"
	"github.com/plouvain/plouvain/experiments/internal/record"
	"github.com/plouvain/plouvain/experiments/internal/summary"
)

// Compare sets the runs of two builds, machines or policies side by side, with confidence
// intervals for the ratios of their times, and returns the tables as Markdown.
//
// Each of a and b is a study's folder or a file of rows. If no such path exists, it is the
// label of rows in folder, or their name in that study's tables. Unless folder is empty,
// Compare writes compare.md, compare.csv, compare.tex and a plot into it.
func Compare(a, b, folder string) (markdown string, err error) {
	var sides [2]summary.Side
	for i, name := range []string{a, b} {
		sides[i], err = readSide(name, folder)
		if err != nil {
			return "", err
		}
	}
	if sides[0].Name == sides[1].Name {
		sides[0].Name, sides[1].Name = a, b
	}
	if a == b {
		return "", fmt.Errorf("cannot compare %s with itself", a)
	}
	if name := record.Clash(slices.Concat(sides[0].Rows, sides[1].Rows)); name != "" {
		return "", fmt.Errorf("%s and %s call different graphs %q, or read it in different ways", a, b, name)
	}
	comparison, err := summary.Compare(sides[0], sides[1])
	if err != nil {
		return "", err
	}
	document := comparison.Report()
	if folder != "" {
		err = publish(folder, "compare", document, comparison.WriteCSV, figure.Compared(comparison.Study))
	}
	return document.Markdown(), err
}

// readSide finds the rows that a path or a label stands for.
func readSide(name, folder string) (summary.Side, error) {
	_, err := os.Stat(name)
	if errors.Is(err, os.ErrNotExist) && folder != "" {
		return labelledSide(name, folder)
	}
	if errors.Is(err, os.ErrNotExist) {
		return summary.Side{}, fmt.Errorf("there is no study at %s; if it is a label, name the folder that has its rows with -o", name)
	}
	rows, err := readRows(name)
	if err != nil {
		return summary.Side{}, err
	}
	labels := summary.GroupBy(rows, func(row record.Row) string { return row.Label })
	if len(labels) == 1 && rows[0].Label != "" {
		name = rows[0].Label
	}
	return summary.Side{Name: name, Rows: record.Current(rows)}, nil
}

func labelledSide(name, folder string) (summary.Side, error) {
	rows, err := readRows(folder)
	if err != nil {
		return summary.Side{}, fmt.Errorf("there is no study at %s, and it is no label: %w", name, err)
	}
	study := summary.Of(record.Current(rows))
	rows = summary.Filter(study.Rows, func(row record.Row) bool { return row.Label == name || study.Tag(row) == name })
	if len(rows) == 0 {
		return summary.Side{}, fmt.Errorf("there is no study at %s, and no rows of that name in %s, which has: %s", name, folder, strings.Join(study.Names(), "; "))
	}
	return summary.Side{Name: name, Rows: rows}, nil
}
