package parquetfile

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"sync"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding"
	"github.com/parquet-go/parquet-go/format"
)

var errShortPage = errors.New("a page does not hold what its header says")

// zstdDecoder may be used by several workers at once.
var zstdDecoder = sync.OnceValue(func() *zstd.Decoder {
	decoder, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(0), zstd.WithDecodeAllCapLimit(true)) // only a wrong option is an error
	return decoder
})

// unpack sets unpacked, whose size the page's header states. A few bytes of zstd or
// Brotli can hold gigabytes, and parquet-go would not stop at that size.
func (c *column) unpack(codec format.CompressionCodec, packed []byte, size int) (err error) {
	room := resized(c.unpacked, size)
	switch codec {
	case format.Zstd:
		c.unpacked, err = zstdDecoder().DecodeAll(packed, room[:0:size])
	case format.Brotli:
		c.unpacked, err = io.ReadAll(io.LimitReader(brotli.NewReader(bytes.NewReader(packed)), int64(size)))
	default:
		c.unpacked, err = parquet.LookupCompressionCodec(codec).Decode(room, packed)
	}
	if len(c.unpacked) < size {
		return cmp.Or(err, errShortPage)
	}
	return err
}

// cells are the values of a page as text.
type cells struct {
	text []byte
	ends []uint32 // cell i is text[ends[i]:ends[i+1]]

	decoded encoding.Values // kept for its memory
}

func (c *cells) at(i int) []byte { return c.text[c.ends[i]:c.ends[i+1]] }

// decode prints count values of a column.
func (c *cells) decode(column parquet.Type, method format.Encoding, data []byte, count int) (err error) {
	stored := column
	switch kind := column.Kind(); {
	case kind == parquet.Int32 && method == format.DeltaBinaryPacked:
		stored = parquet.Int64Type // DuckDB's deltas take 33 bits; the printer cuts the values to 32
	case method == format.Plain && kind == parquet.Int96:
		data = data[:min(len(data), count*12)] // without any padding
	case method == format.Plain && kind == parquet.FixedLenByteArray:
		data = data[:min(len(data), count*column.Length())]
	}
	c.decoded, err = stored.Decode(stored.NewValues(c.decoded.Data()), data, parquet.LookupEncoding(method))
	if err != nil {
		return err
	}
	if column.Kind() == parquet.ByteArray { // padding reads as empty strings
		text, offsets := c.decoded.ByteArray()
		if len(offsets) <= count {
			return errShortPage
		}
		c.decoded = encoding.ByteArrayValues(text, offsets[:count+1])
	} else if raw, _ := c.decoded.Data(); 8*len(raw) < count*bitsOf(stored) {
		return errShortPage
	}
	return c.print(printerOf(column), stored.NewPage(0, count, c.decoded).Values())
}

func bitsOf(column parquet.Type) int {
	switch column.Kind() {
	case parquet.FixedLenByteArray:
		return 8 * column.Length()
	case parquet.Int32: // whose Length may be that of a narrower logical type
		return 32
	}
	return column.Length()
}

func (c *cells) print(printValue printer, values parquet.ValueReader) error {
	c.text, c.ends = c.text[:0], append(c.ends[:0], 0)
	for batch := make([]parquet.Value, 256); ; {
		count, err := values.ReadValues(batch)
		for i := range count {
			c.text = printValue(c.text, &batch[i])
			c.ends = append(c.ends, uint32(len(c.text)))
		}
		switch {
		case len(c.text) > 4*maxPage: // a number takes up to three times its bytes as text
			return errLargePage
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
	}
}
