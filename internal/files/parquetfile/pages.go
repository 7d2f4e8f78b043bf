package parquetfile

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/plouvain/plouvain/internal/files/table"
)

// maxPageValues keeps the levels and indices of a page within maxPage.
const maxPageValues = maxPage / 4

// column reads one column of a row group, page by page.
type column struct {
	field
	source *bufio.Reader
	codec  format.CompressionCodec
	left   int64 // rows in the pages not yet read
	print  printer

	stored, unpacked []byte
	dictionary       values // as text

	// The present page.
	rows, row int
	defined   []uint32 // 0 for each row that is null; empty if the column is required
	indexed   bool     // the values are indices into the dictionary
	indices   []uint32
	values    values
	value     int // the next one

	cells values // the present batch as text
}

func (f *file) openColumn(field field, group *format.RowGroup) *column {
	chunk := &group.Columns[field.chunk].MetaData
	start := chunk.DataPageOffset
	if chunk.DictionaryPageOffset > 0 {
		start = chunk.DictionaryPageOffset
	}
	const headerBytes = 256
	source := bufio.NewReaderSize(io.NewSectionReader(f.Bytes, start, chunk.TotalCompressedSize), headerBytes)
	return &column{field: field, source: source, codec: chunk.Codec, left: group.NumRows, print: printerOf(field.SchemaElement)}
}

// read fills cells with the next rows.
func (c *column) read(rows int) error {
	text, ends := c.cells.bytes[:0], c.cells.ends[:0]
	ends = append(ends, 0)
	for range rows {
		for c.row == c.rows {
			if err := c.readPage(); err != nil {
				return err
			}
		}
		if len(c.defined) == 0 || c.defined[c.row] != 0 {
			if c.indexed {
				text = append(text, c.dictionary.at(int(c.indices[c.value]))...)
			} else {
				text = c.print(text, c.values.at(c.value))
			}
			c.value++
		}
		if c.row++; len(text) > table.MaxLine {
			return fmt.Errorf("the cells of the column %s are far too long for a graph; leave it out", table.Quote(c.Name))
		}
		ends = append(ends, uint32(len(text)))
	}
	c.cells.bytes, c.cells.ends = text, ends
	return nil
}

func (c *column) readPage() error {
	var header format.PageHeader
	if err := thrift.NewDecoder(new(thrift.CompactProtocol).NewReader(c.source)).Decode(&header); err != nil {
		return damaged(err)
	}
	count := max(header.DataPageHeader.V.NumValues, header.DataPageHeaderV2.V.NumValues, header.DictionaryPageHeader.V.NumValues)
	if max(header.CompressedPageSize, header.UncompressedPageSize) > maxPage || count > maxPageValues {
		return fmt.Errorf("a page is past the limit of %d MiB; write the file with smaller row groups", maxPage>>20)
	}
	c.stored = resized(c.stored, int(header.CompressedPageSize))
	_, err := io.ReadFull(c.source, c.stored)
	switch {
	case err != nil:
	case header.CRC != 0 && uint32(header.CRC) != crc32.ChecksumIEEE(c.stored):
		err = errors.New("a page fails its checksum")
	case header.Type == format.DictionaryPage:
		err = c.readDictionary(&header, int(count))
	case header.Type == format.IndexPage:
	case int64(count) > c.left:
		err = errors.New("a page is longer than its column")
	default:
		c.rows, c.row, c.value, c.left = int(count), 0, 0, c.left-int64(count)
		err = c.readData(&header)
	}
	if err != nil && !errors.Is(err, errors.ErrUnsupported) {
		return damaged(err)
	}
	return err
}

func resized[T any](buffer []T, size int) []T { return slices.Grow(buffer[:0], size)[:size] }

// readDictionary prints each entry once.
func (c *column) readDictionary(header *format.PageHeader, count int) (err error) {
	if c.unpacked, err = decompress(c.codec, c.stored, resized(c.unpacked, int(header.UncompressedPageSize))); err != nil {
		return err
	}
	if err := c.values.decode(c.SchemaElement, format.Plain, c.unpacked, count); err != nil {
		return err
	}
	c.dictionary = values{ends: []uint32{0}}
	for i := range count {
		c.dictionary.bytes = c.print(c.dictionary.bytes, c.values.at(i))
		c.dictionary.ends = append(c.dictionary.ends, uint32(len(c.dictionary.bytes)))
	}
	return nil
}

// split returns a data page's definition levels and its values. Version 2
// compresses only the values; version 1 puts a length before the levels.
func (c *column) split(header *format.PageHeader) (levels, data []byte, err error) {
	data, codec, size := c.stored, c.codec, int(header.UncompressedPageSize)
	v2, isV2 := header.DataPageHeaderV2.Get()
	if isV2 {
		start := int(v2.RepetitionLevelsByteLength + v2.DefinitionLevelsByteLength)
		levels, data, size = data[v2.RepetitionLevelsByteLength:start], data[start:], size-start
		if compressed, stated := v2.IsCompressed.Get(); stated && !compressed || len(data) == 0 {
			codec = format.Uncompressed
		}
	}
	if c.unpacked, err = decompress(codec, data, resized(c.unpacked, size)); err != nil {
		return nil, nil, err
	}
	if isV2 || c.RepetitionType.V != format.Optional {
		return levels, c.unpacked, nil
	} else if encoding := header.DataPageHeader.V.DefinitionLevelEncoding; encoding != format.RLE {
		return nil, nil, unsupported(encoding)
	}
	end := 4 + int(binary.LittleEndian.Uint32(c.unpacked))
	return c.unpacked[4:end], c.unpacked[end:], nil
}

func (c *column) readData(header *format.PageHeader) error {
	levels, data, err := c.split(header)
	if err != nil {
		return err
	}
	count := c.rows
	if c.RepetitionType.V == format.Optional {
		if c.defined, err = decodeRuns(c.defined, levels, 1, c.rows); err != nil {
			return err
		}
		for _, level := range c.defined {
			count -= 1 - int(level&1)
		}
	}
	encoding := max(header.DataPageHeader.V.Encoding, header.DataPageHeaderV2.V.Encoding)
	c.indexed = encoding == format.RLEDictionary || encoding == format.PlainDictionary //nolint:staticcheck // Spark and DuckDB still write it
	switch {
	case count == 0:
		return nil
	case c.indexed:
		c.indices, err = decodeRuns(c.indices, data[1:], int(data[0]), count)
		return err
	}
	return c.values.decode(c.SchemaElement, encoding, data, count)
}
