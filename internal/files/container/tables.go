package container

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/plouvain/plouvain/internal/files/parquetfile"
	"github.com/plouvain/plouvain/internal/files/table"
	"github.com/plouvain/plouvain/internal/files/workbook"
)

func (c *Content) openWorkbook(archive *zip.Reader) error {
	book, err := workbook.Open(c.ctx, archive)
	if err != nil {
		return err
	}
	var names []string
	for _, sheet := range book.Sheets {
		if !sheet.Hidden || sheet.Name == c.wanted {
			names = append(names, sheet.Name)
		}
	}
	chosen, err := c.pick(c.Name, "sheet", names)
	if err != nil {
		return err
	}
	text, err := book.Text(book.Sheets[slices.IndexFunc(book.Sheets, func(s workbook.Sheet) bool { return s.Name == chosen })])
	if err != nil {
		return err
	}
	c.Format, c.closers = XLSX, append(c.closers, text.Close)
	return c.setInput(c.join(text.Next), c.Name)
}

// openParquet reads parts as one table, called name.
func (c *Content) openParquet(name string, parts []member) error {
	text := parquetfile.NewText(c.ctx, parquetfile.Parts{
		Count: len(parts), Claim: c.claim,
		Open: func(part int) (parquetfile.Source, error) { return c.openParquetPart(parts[part]) },
	}, c.options.Threads)
	c.Format, c.closers = Parquet, append(c.closers, text.Close)
	c.locate = func(line int) (string, int) { // as a row, from 1
		part, row := 0, int64(line-1)
		for ; part < len(text.Rows)-1 && row > text.Rows[part]; part++ {
			row -= text.Rows[part]
		}
		return parts[part].name, int(row)
	}
	err := c.setInput(c.join(func() ([]byte, error) {
		lines, err := text.Next()
		if err != nil && err != io.EOF && len(parts) > 1 { //nolint:errorlint // a wrapped EOF is damage
			err = inPart(parts[text.Failed], err)
		}
		return lines, err
	}), name)
	c.Notes = append(c.Notes, text.Notes...)
	return err
}

func (c *Content) openParquetPart(part member) (parquetfile.Source, error) {
	input, stored, release, err := c.startPart(part)
	if err != nil {
		return parquetfile.Source{}, err
	}
	if input.Binary != table.Parquet {
		err = errors.New("it is not Parquet, as the first part is; keep one table in a folder")
	} else if stored, err = c.whole(input, stored); err == nil {
		return parquetfile.Source{Bytes: stored, Close: release}, nil
	}
	release()
	return parquetfile.Source{}, err
}

// inPart makes an error name the part that it is about.
func inPart(part member, err error) error {
	if fault := new(table.Error); errors.As(err, &fault) {
		return err
	}
	return fmt.Errorf("%s: %w", part.name, err)
}
