package container

import (
	"bytes"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/internal/files/parquetfile"
	"github.com/plouvain/plouvain/internal/files/table"
)

// keyColumns adds the keys of key=value folders to the rows of text parts, as their last columns.
type keyColumns struct {
	separator byte
	names     []string

	suffix   []byte // of the next row
	values   []byte // the suffix of the present part's rows
	inQuotes bool
	text     []byte
}

// findKeyColumns returns nil unless the parts have a header that shows their separator. It notes the keys that are then not read.
func (c *Content) findKeyColumns(parts []member) *keyColumns {
	if parts[0].keys == nil {
		return nil
	}
	header, second := c.firstLines(parts[0])
	repeated, _ := c.firstLines(parts[len(parts)-1])
	hasHeader := header != "" && header[0] != '{' && !hasNumber(header) && (hasNumber(second) || len(parts) > 1 && repeated == header)
	k := &keyColumns{separator: '\t'}
	if at := strings.IndexAny(header, "\t,;|"); at >= 0 {
		k.separator = header[at]
	} else if strings.Contains(header, " ") {
		hasHeader = false
	}
	for _, key := range parts[0].keys {
		if !hasHeader {
			c.notef("the column %q is only in the folders' names, and was not read", key.Name)
		} else if !slices.Contains(sortedCells(header), key.Name) {
			k.names = append(k.names, key.Name)
		}
	}
	if k.names == nil {
		return nil
	}
	k.suffix = k.cells(func(name string) string { return name })
	return k
}

// firstLines returns empty lines for a part that cannot be read, which is reported when its turn comes.
func (c *Content) firstLines(part member) (first, second string) {
	input, _, release, err := c.startPart(part)
	if err != nil {
		return "", ""
	}
	defer release()
	sample, _, _ := input.Sample()
	first, sample = table.CutLine(sample)
	second, _ = table.CutLine(sample)
	return first, second
}

func (k *keyColumns) cells(cell func(name string) string) (text []byte) {
	for _, name := range k.names {
		text = append(text, k.separator)
		if value := cell(name); value != "" {
			text, _ = table.CellStyle{CSV: true}.Append(text, []byte(value), strings.Contains(value, "|"))
		}
	}
	return text
}

// enter starts a part. The first part's first row is the header, and gets the keys' names.
func (k *keyColumns) enter(part member, isFirst bool) {
	k.inQuotes = false
	k.values = k.cells(func(name string) string {
		if at := slices.IndexFunc(part.keys, func(key parquetfile.Key) bool { return key.Name == name }); at >= 0 {
			return part.keys[at].Value
		}
		return ""
	})
	if !isFirst {
		k.suffix = k.values
	}
}

// extend returns whole lines with the keys at the end of each row. The following call overwrites them.
func (k *keyColumns) extend(lines []byte) []byte {
	k.text = k.text[:0]
	for len(lines) > 0 {
		line, rest := table.CutLine(lines)
		k.text = append(k.text, line...)
		k.inQuotes = k.inQuotes != (bytes.Count(line, []byte{'"'})%2 == 1)
		if !k.inQuotes && len(line) > 0 {
			k.text, k.suffix = append(k.text, k.suffix...), k.values
		}
		k.text, lines = append(k.text, lines[len(line):len(lines)-len(rest)]...), rest
	}
	return k.text
}
