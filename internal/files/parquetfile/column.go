package parquetfile

// The pages are taken one by one here, and parquet-go decodes each. Its own loop over them has
// no limit on a page's size, refuses fastparquet's padding, and misreads DuckDB's 32-bit deltas.

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

const (
	// maxPage is the most bytes in a page. Writers aim at a megabyte, but DuckDB goes up to a hundred.
	maxPage = 256 << 20
	// maxPageValues keeps the levels and indices of a page within maxPage.
	maxPageValues = maxPage / 4
)

// column yields the cells of one column of a row group.
type column struct {
	field
	source *bufio.Reader
	codec  format.CompressionCodec
	left   int64 // rows in the pages not yet read

	packed, unpacked []byte
	dictionary       cells

	// The present page.
	defined []byte // 0 for each row still to come that is null, and else 1
	indexed bool   // the values are indices into the dictionary
	indices []int32
	values  cells
	value   int // the next one
}

func (f *file) openColumn(field field, group int) *column {
	if field.stored == nil {
		return &column{field: field}
	}
	const headerBytes = 256
	described := &f.Metadata().RowGroups[group]
	chunk := &described.Columns[field.stored.Index()].MetaData
	pages := io.NewSectionReader(f.Bytes, cmp.Or(chunk.DictionaryPageOffset, chunk.DataPageOffset), chunk.TotalCompressedSize)
	return &column{field: field, source: bufio.NewReaderSize(pages, headerBytes), codec: chunk.Codec, left: described.NumRows}
}

// next returns the next row's cell, which is empty for a null.
func (c *column) next() ([]byte, error) {
	if c.stored == nil {
		return c.constant, nil
	}
	for len(c.defined) == 0 {
		if err := c.readPage(); err != nil {
			return nil, err
		}
	}
	isNull := c.defined[0] == 0
	c.defined = c.defined[1:]
	if isNull {
		return nil, nil
	}
	c.value++
	if c.indexed {
		return c.dictionary.at(int(c.indices[c.value-1])), nil
	}
	return c.values.at(c.value - 1), nil
}

func (c *column) readPage() error {
	var header format.PageHeader
	if err := thrift.NewDecoder(new(thrift.CompactProtocol).NewReader(c.source)).Decode(&header); err != nil {
		return damaged(err)
	}
	count := int(max(header.DataPageHeader.V.NumValues, header.DataPageHeaderV2.V.NumValues, header.DictionaryPageHeader.V.NumValues))
	if max(header.CompressedPageSize, header.UncompressedPageSize) > maxPage || count > maxPageValues {
		return errLargePage
	} else if c.codec == format.LZO {
		return errors.New("LZO data is not read; write the file with Snappy or zstd")
	}
	c.packed = resized(c.packed, int(header.CompressedPageSize))
	_, err := io.ReadFull(c.source, c.packed)
	switch {
	case err != nil:
	case header.CRC != 0 && uint32(header.CRC) != crc32.ChecksumIEEE(c.packed):
		err = errors.New("a page fails its checksum")
	case header.Type == format.DictionaryPage:
		err = c.unpack(c.codec, c.packed, int(header.UncompressedPageSize))
		if err == nil {
			err = c.dictionary.decode(c.stored.Type(), format.Plain, c.unpacked, count)
		}
	case header.Type == format.IndexPage:
	case int64(count) > c.left:
		err = errors.New("a page is longer than its column")
	default:
		c.value, c.left = 0, c.left-int64(count)
		err = c.readData(&header, count)
	}
	if err != nil && !errors.Is(err, errLargePage) {
		return damaged(err)
	}
	return err
}

var errLargePage = fmt.Errorf("a page is past the limit of %d MiB; write the file with smaller row groups", maxPage>>20)

func resized[T any](buffer []T, size int) []T { return slices.Grow(buffer[:0], size)[:size] }

// split returns a data page's definition levels and its values. Version 2
// compresses only the values; version 1 puts a length before the levels.
func (c *column) split(header *format.PageHeader) (levels, data []byte, err error) {
	data, codec, size := c.packed, c.codec, int(header.UncompressedPageSize)
	v2, isV2 := header.DataPageHeaderV2.Get()
	if isV2 {
		start := int(v2.RepetitionLevelsByteLength + v2.DefinitionLevelsByteLength)
		levels, data, size = data[v2.RepetitionLevelsByteLength:start], data[start:], size-start
		if compressed, stated := v2.IsCompressed.Get(); stated && !compressed || len(data) == 0 {
			codec = format.Uncompressed
		}
	}
	if err := c.unpack(codec, data, size); err != nil || isV2 || !c.stored.Optional() {
		return levels, c.unpacked, err
	}
	if encoding := header.DataPageHeader.V.DefinitionLevelEncoding; encoding != format.RLE {
		return nil, nil, fmt.Errorf("its nulls have the obsolete encoding %v", encoding)
	}
	end := 4 + int(binary.LittleEndian.Uint32(c.unpacked))
	return c.unpacked[4:end], c.unpacked[end:], nil
}

func (c *column) readData(header *format.PageHeader, rows int) error {
	levels, data, err := c.split(header)
	if err != nil {
		return err
	}
	if c.stored.Optional() {
		c.defined, err = (&rle.Encoding{BitWidth: 1}).DecodeLevels(nil, levels)
	} else {
		c.defined = bytes.Repeat([]byte{1}, rows)
	}
	if err != nil || len(c.defined) < rows {
		return cmp.Or(err, errShortPage)
	}
	c.defined = c.defined[:rows]
	count := rows - bytes.Count(c.defined, []byte{0})
	encoding := max(header.DataPageHeader.V.Encoding, header.DataPageHeaderV2.V.Encoding)
	c.indexed = encoding == format.RLEDictionary || encoding == format.PlainDictionary //nolint:staticcheck // Spark and DuckDB still write it
	switch {
	case count == 0:
		return nil
	case c.indexed:
		var lastGroup [32]byte // of eight indices, which fastparquet does not fill
		c.indices, err = parquet.RLEDictionary.DecodeInt32(c.indices, append(data, lastGroup[:]...))
		return err
	}
	return c.values.decode(c.stored.Type(), encoding, data, count)
}
