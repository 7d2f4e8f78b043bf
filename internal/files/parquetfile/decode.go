package parquetfile

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/dsnet/compress/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/encoding/delta"
	"github.com/parquet-go/parquet-go/encoding/plain"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

var errPageSize = errors.New("a page does not hold what its header says")

func unsupported(method fmt.Stringer) error {
	return fmt.Errorf("%v data is not read (%w); write the file with the default encoding, and Snappy or zstd", method, errors.ErrUnsupported)
}

// zstdDecoder may be used by several workers at once.
var zstdDecoder = sync.OnceValues(func() (*zstd.Decoder, error) {
	return zstd.NewReader(nil, zstd.WithDecoderConcurrency(0), zstd.WithDecodeAllCapLimit(true))
})

// decompress fills page, which has the size that the header states.
func decompress(codec format.CompressionCodec, stored, page []byte) (filled []byte, err error) {
	var stream io.Reader
	size := 0
	switch codec {
	case format.Uncompressed:
		size = copy(page, stored)
	case format.Snappy:
		if size, err = snappy.DecodedLen(stored); size == len(page) {
			_, err = snappy.Decode(page, stored)
		}
	case format.Zstd:
		var decoder *zstd.Decoder
		if decoder, err = zstdDecoder(); err == nil {
			filled, err = decoder.DecodeAll(stored, page[:0:len(page)])
			size = copy(page, filled)
		}
	case format.Lz4, format.Lz4Raw:
		const hadoopFrame = 8 // two lengths, which only some writers put first
		if codec == format.Lz4 && len(stored) >= hadoopFrame && int(binary.BigEndian.Uint32(stored[4:])) == len(stored)-hadoopFrame {
			stored = stored[hadoopFrame:]
		}
		size, err = lz4.UncompressBlock(stored, page)
	case format.Gzip:
		stream, err = gzip.NewReader(bytes.NewReader(stored))
	case format.Brotli:
		stream, err = brotli.NewReader(bytes.NewReader(stored), nil)
	default:
		return nil, unsupported(codec)
	}
	if stream != nil && err == nil {
		size, err = io.ReadFull(stream, page)
	}
	if size != len(page) {
		err = cmp.Or(err, errPageSize)
	}
	return page, err
}

// decodeRuns reads count numbers of so many bits, in Parquet's mix of repeats and packed groups of eight.
func decodeRuns(numbers []uint32, data []byte, bits, count int) ([]uint32, error) {
	numbers = resized(numbers, count)
	for at := 0; at < count; {
		header, used := binary.Uvarint(data)
		if used <= 0 || bits > 32 {
			return nil, errPageSize
		}
		data = data[used:]
		length := int(min(header>>1, maxPageValues))
		if header&1 == 0 {
			var value [4]byte
			data = data[copy(value[:], data[:(bits+7)/8]):]
			for end := min(at+length, count); at < end; at++ {
				numbers[at] = binary.LittleEndian.Uint32(value[:])
			}
			continue
		}
		var held uint64
		for end, next, heldBits := min(at+8*length, count), 0, 0; at < end; at++ {
			for ; heldBits < bits; heldBits, next = heldBits+8, next+1 {
				held |= uint64(data[next]) << heldBits
			}
			numbers[at], held, heldBits = uint32(held&(1<<bits-1)), held>>bits, heldBits-bits
		}
		data = data[min(length*bits, len(data)):]
	}
	return numbers, nil
}

// values is a list of byte strings. Numbers are little-endian, and a boolean is a byte.
type values struct {
	bytes []byte
	width int      // of each, or 0 if they differ:
	ends  []uint32 // then value i is bytes[ends[i]:ends[i+1]]
}

func (v *values) at(i int) []byte {
	if v.width > 0 {
		return v.bytes[i*v.width : (i+1)*v.width]
	}
	return v.bytes[v.ends[i]:v.ends[i+1]]
}

var widths = map[format.Type]int{format.Boolean: 1, format.Int32: 4, format.Int64: 8, format.Int96: 12, format.Float: 4, format.Double: 8}

// decode reads count values of a column.
func (v *values) decode(column format.SchemaElement, encoding format.Encoding, data []byte, count int) (err error) {
	v.bytes, v.width = v.bytes[:0], widths[column.Type.V]
	if column.Type.V == format.FixedLenByteArray {
		v.width = int(column.TypeLength.V)
	}
	switch {
	case column.Type.V == format.Boolean:
		err = v.decodeBooleans(encoding, data, count)
	case encoding == format.Plain && v.width > 0:
		v.bytes = append(v.bytes, data...)
	case encoding == format.Plain:
		v.bytes, v.ends, err = decodePlainTexts(v.bytes, v.ends, data, count)
	case encoding == format.ByteStreamSplit && count*v.width == len(data):
		for i := range data {
			v.bytes = append(v.bytes, data[i%v.width*count+i/v.width])
		}
	case encoding == format.DeltaBinaryPacked, encoding == format.DeltaLengthByteArray, encoding == format.DeltaByteArray:
		err = v.decodeDeltas(encoding, data, count)
	default:
		return unsupported(encoding)
	}
	if err == nil && (len(v.bytes) < count*v.width || v.width == 0 && len(v.ends) <= count) {
		return errPageSize
	}
	return err
}

// decodePlainTexts stops after count, since some writers pad their pages.
func decodePlainTexts(text []byte, ends []uint32, data []byte, count int) (_ []byte, _ []uint32, err error) {
	ends = append(ends[:0], 0)
	for value := []byte(nil); len(ends) <= count && err == nil; ends = append(ends, uint32(len(text))) {
		value, data, err = plain.NextByteArray(data)
		text = append(text, value...)
	}
	return text, ends, err
}

func (v *values) decodeBooleans(encoding format.Encoding, data []byte, count int) (err error) {
	if encoding == format.RLE {
		data = data[4:] // their length
	} else { // one packed run
		data = append(binary.AppendUvarint(nil, uint64(count)<<1|1), data...)
	}
	v.ends, err = decodeRuns(v.ends, data, 1, count)
	for _, bit := range v.ends {
		v.bytes = append(v.bytes, byte(bit))
	}
	return err
}

func (v *values) decodeDeltas(encoding format.Encoding, data []byte, count int) (err error) {
	header, stated := bytes.NewReader(data), uint64(0)
	for range 3 { // the sizes of the blocks, and then the count
		stated, _ = binary.ReadUvarint(header)
	}
	switch {
	case stated != uint64(count):
		return errPageSize
	case encoding == format.DeltaLengthByteArray:
		v.bytes, v.ends, err = new(delta.LengthByteArrayEncoding).DecodeByteArray(v.bytes, data, v.ends)
	case encoding == format.DeltaByteArray:
		v.bytes, v.ends, err = new(delta.ByteArrayEncoding).DecodeByteArray(v.bytes, data, v.ends)
	case v.width == 4:
		var numbers []int32
		if numbers, err = new(delta.BinaryPackedEncoding).DecodeInt32(nil, data); err == nil {
			v.bytes, err = binary.Append(v.bytes, binary.LittleEndian, numbers)
		}
	default:
		var numbers []int64
		if numbers, err = new(delta.BinaryPackedEncoding).DecodeInt64(nil, data); err == nil {
			v.bytes, err = binary.Append(v.bytes, binary.LittleEndian, numbers)
		}
	}
	return err
}
