package parquetfile

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/plouvain/plouvain/internal/files/table"
)

// printer appends a value that is not null, as an export to CSV would spell it.
type printer func(dst []byte, v *parquet.Value) []byte

const (
	// maxScale is the most decimal places that any writer uses.
	maxScale = 76
	// julianEpoch is the Julian day of 1970-01-01.
	julianEpoch = 2440588
	day         = 24 * 60 * 60
)

func printerOf(column parquet.Type) printer {
	if printValue := logicalPrinter(column); printValue != nil {
		return printValue
	}
	switch column.Kind() {
	case parquet.Boolean:
		return func(dst []byte, v *parquet.Value) []byte { return strconv.AppendBool(dst, v.Boolean()) }
	case parquet.Int32, parquet.Int64:
		signed := signedOf(column)
		return func(dst []byte, v *parquet.Value) []byte { return strconv.AppendInt(dst, signed(v), 10) }
	case parquet.Int96: // Spark's timestamps: nanoseconds, then a Julian day
		return func(dst []byte, v *parquet.Value) []byte {
			stamp := v.Int96()
			return appendTime(dst, time.Unix((int64(int32(stamp[2]))-julianEpoch)*day, stamp.Int64()))
		}
	case parquet.Float:
		return func(dst []byte, v *parquet.Value) []byte { return appendFloat(dst, float64(v.Float()), 32) }
	case parquet.Double:
		return func(dst []byte, v *parquet.Value) []byte { return appendFloat(dst, v.Double(), 64) }
	}
	return func(dst []byte, v *parquet.Value) []byte { return appendBytes(dst, v.ByteArray()) }
}

// signedOf goes by the column's type and not by the value's, which is wider for deltas.
func signedOf(column parquet.Type) func(*parquet.Value) int64 {
	if column.Kind() == parquet.Int32 {
		return func(v *parquet.Value) int64 { return int64(v.Int32()) }
	}
	return func(v *parquet.Value) int64 { return v.Int64() }
}

// logicalPrinter returns nil where the physical type says all.
func logicalPrinter(column parquet.Type) printer {
	if column.LogicalType() == nil {
		return nil
	}
	signed := signedOf(column)
	moment := func(v *parquet.Value, unit format.TimeUnit) time.Time {
		nanoseconds := int64(unit.Value.Duration())
		perSecond := int64(time.Second) / nanoseconds
		return time.Unix(signed(v)/perSecond, signed(v)%perSecond*nanoseconds).UTC()
	}
	switch logical := column.LogicalType().Value.(type) {
	case *format.IntType:
		if !logical.IsSigned {
			mask := uint64(math.MaxUint64) >> (64 - max(int(logical.BitWidth), 32))
			return func(dst []byte, v *parquet.Value) []byte { return strconv.AppendUint(dst, v.Uint64()&mask, 10) }
		}
	case *format.DecimalType:
		return decimalPrinter(int(min(max(logical.Scale, 0), maxScale)), column)
	case *format.DateType:
		return func(dst []byte, v *parquet.Value) []byte {
			return time.Unix(signed(v)*day, 0).UTC().AppendFormat(dst, time.DateOnly)
		}
	case *format.TimestampType:
		return func(dst []byte, v *parquet.Value) []byte { return appendTime(dst, moment(v, logical.Unit)) }
	case *format.TimeType:
		return func(dst []byte, v *parquet.Value) []byte {
			return moment(v, logical.Unit).AppendFormat(dst, "15:04:05.999999999")
		}
	case *format.UUIDType:
		return func(dst []byte, v *parquet.Value) []byte {
			b := v.ByteArray()
			return fmt.Appendf(dst, "%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
		}
	case *format.Float16Type:
		return func(dst []byte, v *parquet.Value) []byte {
			return appendFloat(dst, halfFloat(binary.LittleEndian.Uint16(v.ByteArray())), 32)
		}
	}
	return nil
}

func appendTime(dst []byte, t time.Time) []byte { return t.UTC().AppendFormat(dst, time.RFC3339Nano) }

// appendFloat prints whole numbers as integers: pandas makes floats of ids that have gaps.
func appendFloat(dst []byte, value float64, bits int) []byte {
	if math.Abs(value) < 1<<63 && value == math.Trunc(value) {
		return strconv.AppendInt(dst, int64(value), 10)
	}
	return strconv.AppendFloat(dst, value, 'g', -1, bits)
}

// halfFloat decodes a sign, 5 bits of exponent and 10 of fraction.
func halfFloat(bits uint16) float64 {
	exponent, fraction := int(bits>>10&31), float64(bits&1023)
	value := math.Ldexp(1024+fraction, exponent-25)
	switch exponent {
	case 0:
		value = math.Ldexp(fraction, -24)
	case 31:
		value = math.NaN()
	}
	if bits>>15 == 1 {
		return -value
	}
	return value
}

// appendBytes prints bytes as text if they are that, and otherwise in hexadecimal.
func appendBytes(dst, value []byte) []byte {
	if utf8.Valid(value) && bytes.IndexByte(value, 0) < 0 {
		return table.AppendTSV(dst, value)
	}
	return hex.AppendEncode(append(dst, "0x"...), value)
}

// decimalPrinter prints an integer with scale digits after the point. It is for one goroutine.
func decimalPrinter(scale int, column parquet.Type) printer {
	var number, modulus big.Int
	var digits []byte
	signed, isInteger := signedOf(column), column.Kind() == parquet.Int32 || column.Kind() == parquet.Int64
	return func(dst []byte, v *parquet.Value) []byte {
		if isInteger {
			number.SetInt64(signed(v))
		} else {
			value := v.ByteArray() // two's complement, big end first
			number.SetBytes(value)
			if len(value) > 0 && value[0] >= 0x80 {
				number.Sub(&number, modulus.Lsh(modulus.SetInt64(1), uint(8*len(value))))
			}
		}
		if number.Sign() < 0 {
			dst = append(dst, '-')
		}
		digits = number.Abs(&number).Append(digits[:0], 10)
		for range scale + 1 - len(digits) {
			dst = append(dst, '0')
		}
		dst = append(dst, digits...)
		if scale == 0 {
			return dst
		}
		return slices.Insert(dst, len(dst)-scale, '.')
	}
}
