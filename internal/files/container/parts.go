package container

import (
	"bytes"
	"compress/zlib"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/internal/files/table"
)

// unreadableParts are the endings of part files that no reader takes.
var unreadableParts = []string{".orc", ".avro", ".snappy", ".lz4", ".lzo"}

// openParts reads the parts of one table, called name, one after another.
func (c *Content) openParts(name string, parts []member) error {
	if ending := path.Ext(parts[0].name); slices.Contains(unreadableParts, ending) {
		return fmt.Errorf("%s parts are not read; write the table as Parquet, or as CSV with gzip, zstd, bzip2 or no compression", ending)
	}
	first, _, release, err := c.startPart(parts[0])
	if err != nil {
		return err
	}
	release()
	if first.Binary == table.Parquet {
		return c.openParquet(name, parts)
	}
	if err := refusals[first.Binary]; err != nil {
		return inPart(parts[0], err)
	}
	text := &textParts{content: c, parts: parts, keys: c.findKeyColumns(parts), release: func() {}}
	c.closers, c.locate = append(c.closers, func() { text.release() }), text.locate
	if err := c.setInput(c.join(text.next), name); err != nil {
		return err
	}
	return c.openText()
}

// startPart opens a part and its decompressor.
func (c *Content) startPart(part member) (input *table.Input, stored *io.SectionReader, release func(), err error) {
	source, stored, closeFile, err := part.start()
	if err != nil {
		return nil, nil, nil, err
	}
	if path.Ext(part.name) == ".deflate" { // Hadoop's default, which has no sure signature
		source, err = zlib.NewReader(source)
		source, stored = table.Steady{Reader: source}, nil
	}
	if err == nil {
		input, err = table.NewInput(c.ctx, source, part.name)
	}
	if err != nil {
		closeFile()
		return nil, nil, nil, inPart(part, err)
	}
	return input, stored, func() { input.Close(); closeFile() }, nil
}

// textParts joins parts of text, and keeps only the first of their headers.
type textParts struct {
	content *Content
	parts   []member
	keys    *keyColumns // nil if none are added

	input   *table.Input // of the part being read, or nil between two
	release func()
	buffer  []byte

	header     string // the first line of all, if it has no number
	sureHeader bool   // numbers follow it, or another part has repeated it
	lines      int    // handed out so far
	before     []int  // for each part opened, what to subtract from a line of the joined text to get the part's line
	starts     []int  // for each part opened, the lines of the joined text before it
}

func (t *textParts) next() (_ []byte, err error) {
	for {
		if t.input == nil {
			if len(t.starts) == len(t.parts) {
				return nil, io.EOF
			} else if err := t.startPart(); err != nil {
				return nil, err
			}
		}
		t.buffer, err = t.input.Chunk(t.buffer, table.MaxLine, table.WholeLines)
		if errors.Is(err, io.EOF) {
			t.release()
			t.input, t.release = nil, func() {}
			continue
		} else if err != nil {
			return nil, err
		}
		if last := t.buffer[len(t.buffer)-1]; last != '\n' && last != '\r' {
			t.buffer = append(t.buffer, '\n')
		}
		t.lines += bytes.Count(t.buffer, []byte{'\n'})
		if t.keys != nil {
			return t.keys.extend(t.buffer), nil
		}
		return t.buffer, nil
	}
}

func (t *textParts) startPart() error {
	part := t.parts[len(t.starts)]
	input, _, release, err := t.content.startPart(part)
	if err != nil {
		return err
	}
	t.input, t.release, t.starts, t.before = input, release, append(t.starts, t.lines), append(t.before, t.lines)
	if t.keys != nil {
		t.keys.enter(part, len(t.starts) == 1)
	}
	sample, _, err := input.Sample()
	if err != nil {
		return err
	} else if input.Binary != "" {
		return inPart(part, errors.New("it is not text, as the first part is; keep one table in a folder"))
	}
	first, rest := table.CutLine(sample)
	switch second, _ := table.CutLine(rest); {
	case first == "" || hasNumber(first) || strings.HasPrefix(first, `{"`): // JSON Lines has no header
	case t.lines == 0:
		t.header, t.sureHeader = first, hasNumber(second)
	case first == t.header:
		input.Skip(len(sample) - len(rest))
		t.before[len(t.before)-1]--
		t.sureHeader = true
	case t.sureHeader && (hasNumber(second) || slices.Equal(sortedCells(first), sortedCells(t.header))):
		return inPart(part, fmt.Errorf("its header is %s, but the first part's is %s; keep one table in a folder", table.Quote(first), table.Quote(t.header)))
	}
	return nil
}

func sortedCells(line string) []string {
	cells := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune("\t,;|\" ", r) })
	slices.Sort(cells)
	return cells
}

func hasNumber(line string) bool { return slices.ContainsFunc(sortedCells(line), table.IsNumber) }

func (t *textParts) locate(line int) (string, int) {
	part, _ := slices.BinarySearch(t.starts, line)
	return t.parts[part-1].name, line - t.before[part-1]
}
