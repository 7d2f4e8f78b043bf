package experiments

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/plouvain/plouvain/experiments/internal/figure"
	"github.com/plouvain/plouvain/experiments/internal/record"
	"github.com/plouvain/plouvain/experiments/internal/summary"
)

// Merge adds the rows of some files, or of studies' folders, to those of a file that need not
// exist yet. It keeps every row, and drops only exact copies.
func Merge(into string, files ...string) error {
	rows, err := record.Read(into)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return err
	}
	for _, path := range files {
		more, err := readRows(path)
		if err != nil {
			return err
		}
		rows = append(rows, more...)
		if name := record.Clash(rows); name != "" {
			return fmt.Errorf("%s has rows for another graph called %q, or for it read in another way", path, name)
		}
	}
	if err := os.MkdirAll(filepath.Dir(into), 0o777); err != nil {
		return err
	}
	return record.Replace(into, record.Distinct(rows))
}

// readRows reads a file of rows, or those of a study's folder.
func readRows(path string) (rows []record.Row, err error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return record.Read(path)
	}
	for _, name := range []string{"rows.csv", "rows.jsonl"} {
		more, err := record.Read(filepath.Join(path, name))
		if err != nil && !errors.Is(err, os.ErrNotExist) {
			return nil, err
		}
		rows = append(rows, more...)
	}
	if len(rows) == 0 {
		return nil, fmt.Errorf("%s has no rows in rows.csv or rows.jsonl", path)
	}
	return rows, nil
}

// Report writes summary.md, summary.csv, summary.tex and every plot that the file of rows has
// data for into folder, and returns the main tables as Markdown. For against, see [Plan].
func Report(rowsPath, folder string, against []string) (headline string, err error) {
	rows, err := record.Read(rowsPath)
	if err != nil {
		return "", err
	}
	if len(rows) == 0 {
		return "", fmt.Errorf("%s has no rows", rowsPath)
	}
	for _, name := range against {
		if !slices.ContainsFunc(rows, func(row record.Row) bool { return row.Mode == name }) {
			return "", fmt.Errorf("cannot compare against %q: %s has no run of it", name, rowsPath)
		}
	}
	study := summary.Of(record.Current(rows))
	return study.Headline(against), publish(folder, "summary", study.Report(against), study.WriteCSV, figure.All(study))
}

// publish writes a document as stem.md and stem.tex, its figures as stem.csv, and its plots.
func publish(folder, stem string, document summary.Document, writeCSV func(io.Writer) error, plots []*figure.Figure) error {
	err := os.MkdirAll(folder, 0o777)
	write := func(name string, fill func(io.Writer) error) {
		if err == nil {
			err = record.WriteFile(filepath.Join(folder, name), fill)
		}
	}
	text := func(text string) func(io.Writer) error {
		return func(w io.Writer) error {
			_, err := io.WriteString(w, text)
			return err
		}
	}
	markdown := "# Results\n" + document.Markdown()
	for _, f := range plots {
		markdown += fmt.Sprintf("\n![%s](%[1]s.svg)\n", f.Name)
		for _, format := range figure.Formats {
			write(f.Name+"."+format, func(w io.Writer) error { return f.Write(w, format) })
		}
	}
	write(stem+".csv", writeCSV)
	write(stem+".tex", text(document.LaTeX()))
	write(stem+".md", text(markdown))
	return err
}
