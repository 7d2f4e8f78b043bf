package container

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/internal/files/jsonwalk"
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
	c.advice = func() string {
		if text.Uncalculated == "" {
			return ""
		}
		return fmt.Sprintf(" ("+uncalculated+")", text.Uncalculated)
	}
	return c.setInput(c.join(c.thenNote(text.Next, uncalculated, &text.Uncalculated)), c.Name)
}

const uncalculated = "the formula in cell %s has no stored result, and such cells count as missing; " +
	"open the workbook in a spreadsheet program and save it"

// thenNote wraps next. At the end of the data it adds a note about subject, if reading has set one.
func (c *Content) thenNote(next func() ([]byte, error), format string, subject *string) func() ([]byte, error) {
	return func() ([]byte, error) {
		text, err := next()
		if err == io.EOF && *subject != "" { //nolint:errorlint // a wrapped EOF is damage
			c.notef(format, *subject)
		}
		return text, err
	}
}

var jsonLinesName = regexp.MustCompile(`(?i)\.(jsonl|ndjson)(\.(gz|zstd?|bz2|xz))?$`)

// openText turns JSON Lines into a table, and leaves any other text as it is.
func (c *Content) openText() error {
	const leadingBytes = 512 // which Input has read already
	head, err := c.Peek(leadingBytes)
	if err != nil || !bytes.HasPrefix(bytes.TrimSpace(head), []byte("{")) {
		return err
	}
	sample, _, err := c.Sample()
	isOneRow := jsonLinesName.MatchString(c.Name) && !strings.Contains(sample, "[") // and no whole graph
	if err != nil || !jsonwalk.IsLines(sample) && !isOneRow {
		return err
	}
	if c.options.Encoding != "" {
		if err := c.Decode(c.options.Encoding); err != nil {
			return err
		}
	}
	lines, inParts, name := jsonwalk.NewLines(c.ctx, c.Input), c.locate, c.Name
	c.Format, c.locate = JSONLines, func(line int) (string, int) {
		line = max(line-1, 1) // the header is no line of the file
		if inParts != nil {
			return inParts(line)
		}
		return name, line
	}
	if !c.Packed {
		c.limit = math.MaxInt64 // as for any text that is piped or compressed
	}
	const late = "the key %q is not in the first lines, and was not read; to read it, give it in the first line too"
	return c.setInput(c.join(c.thenNote(lines.Next, late, &lines.Late)), name)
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
		return parquetfile.Source{Bytes: stored, Close: release, Keys: part.keys}, nil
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
