package record

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/internal/files/outfile"
)

// Log is a file of rows that is open for appending.
type Log struct {
	file *os.File
	// Rows holds the rows that the file had, and those appended since.
	Rows []Row
}

// Open reads the rows at path, if any, and prepares to append. It cuts off a last
// line that a killed study left unfinished, and adds the columns that the file lacks.
func Open(path string) (*Log, error) {
	text, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, err
	}
	log := &Log{}
	if log.Rows, err = decode(path, text); err != nil {
		return nil, err
	}
	if lacksColumns(path, text) {
		if err := Replace(path, log.Rows); err != nil {
			return nil, err
		}
		return Open(path)
	}
	if log.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666); err != nil {
		return nil, err
	}
	whole := wholeLines(text)
	if len(whole) < len(text) {
		err = os.Truncate(path, int64(len(whole)))
	}
	if err == nil && len(whole) == 0 {
		err = write(log.file, path, nil)
	}
	if err != nil {
		return nil, errors.Join(err, log.Close())
	}
	return log, nil
}

// Append adds a row in one write and waits until it is on the disk.
func (l *Log) Append(row Row) error {
	line, err := encode(l.file.Name(), row)
	if err != nil {
		return err
	}
	if _, err := l.file.Write(line); err != nil {
		return err
	}
	l.Rows = append(l.Rows, row)
	return l.file.Sync()
}

// Close closes the file.
func (l *Log) Close() error { return l.file.Close() }

// Read returns the finished rows of a file.
func Read(path string) ([]Row, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return decode(path, text)
}

// write writes a whole file of rows in the format that path's extension names.
func write(w io.Writer, path string, rows []Row) error {
	var text []byte
	if !isJSON(path) {
		text = []byte(strings.Join(header, ",") + "\n")
	}
	for _, row := range rows {
		line, err := encode(path, row)
		if err != nil {
			return err
		}
		text = append(text, line...)
	}
	_, err := w.Write(text)
	return err
}

func isJSON(path string) bool { return filepath.Ext(path) == ".jsonl" }

func wholeLines(text []byte) []byte { return text[:bytes.LastIndexByte(text, '\n')+1] }

// lacksColumns reports whether text is CSV under a shorter header than today's.
func lacksColumns(path string, text []byte) bool {
	line, _, ended := bytes.Cut(text, []byte("\n"))
	return !isJSON(path) && ended && bytes.Count(line, []byte(","))+1 < len(header)
}

// Replace makes rows the contents of the file at path, whole or not at all.
func Replace(path string, rows []Row) error {
	return WriteFile(path, func(w io.Writer) error { return write(w, path, rows) })
}

// WriteFile replaces the file at path, unless fill fails.
func WriteFile(path string, fill func(io.Writer) error) error {
	file, err := outfile.Create(path)
	if err != nil {
		return err
	}
	defer file.Discard()
	if err := fill(file); err != nil {
		return err
	}
	return file.Commit()
}

// encode returns one line.
func encode(path string, row Row) ([]byte, error) {
	if !isJSON(path) {
		return encodeCSV(row)
	}
	line, err := json.Marshal(row)
	return append(line, '\n'), err
}

func decode(path string, text []byte) (rows []Row, err error) {
	opening := []byte(strings.Join(header[:widths[0]], ","))
	if isJSON(path) {
		opening = []byte(`{"graph":`)
	}
	if !bytes.HasPrefix(text, opening) && !bytes.HasPrefix(opening, text) {
		return nil, fmt.Errorf("%s does not hold the rows of a study", path)
	}
	for i, line := range slices.Collect(bytes.Lines(wholeLines(text))) {
		var row Row
		switch {
		case len(bytes.TrimSpace(line)) == 0:
			continue
		case isJSON(path):
			err = json.Unmarshal(line, &row)
		case bytes.HasPrefix(line, opening):
			continue
		default:
			err = decodeCSV(line, &row)
		}
		if err != nil {
			return nil, fmt.Errorf("%s, line %d: %w", path, i+1, err)
		}
		rows = append(rows, row)
	}
	return rows, nil
}
