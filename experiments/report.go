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
	"github.com/plouvain/plouvain/experiments/internal/trial"
)

// Merge adds the rows of some files to those of another, which need not exist yet.
// A run that stands in several keeps its last row that did not fail.
func Merge(into string, files ...string) error {
	rows, err := record.Read(into)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return err
	}
	for _, path := range files {
		more, err := record.Read(path)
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
	return record.Replace(into, record.Latest(rows))
}

// Report writes summary.md, summary.csv and every plot that the file of rows has data
// for into folder, and returns the main tables as Markdown. For against, see [Plan].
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
	study := summary.Of(record.Latest(rows))
	write := func(name string, fill func(io.Writer) error) {
		if err == nil {
			err = trial.WriteFile(filepath.Join(folder, name), fill)
		}
	}
	err = os.MkdirAll(folder, 0o777)
	text := study.Markdown(against)
	for _, f := range figure.All(study) {
		text += fmt.Sprintf("\n![%s](%[1]s.svg)\n", f.Name)
		for _, format := range []string{"svg", "png"} {
			write(f.Name+"."+format, func(w io.Writer) error { return f.Write(w, format) })
		}
	}
	write("summary.csv", study.WriteCSV)
	write("summary.md", func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
	return study.Headline(against), err
}
