package parquetfile

import (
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

	"github.com/plouvain/plouvain/internal/table"
)

// printer appends a value that is not null, as an export to CSV would spell it.
type printer func(dst []byte, value parquet.Value) []byte

const (
	// maxScale is the most decimal places that any writer uses.
	maxScale = 76
	// julianEpoch is the Julian day of 1970-01-01.
	julianEpoch = 2440588
	day         = 24 * 60 * 60
)

func printerOf(t parquet.Type) printer {
	if logical := t.LogicalType(); logical != nil {
		if printValue := logicalPrinter(logical.Value, t.Kind()); printValue != nil {
			return printValue
		}
	}
	switch t.Kind() {
	case parquet.Boolean:
		return func(dst []byte, v parquet.Value) []byte { return strconv.AppendBool(dst, v.Boolean()) }
	case parquet.Int32:
		return func(dst []byte, v parquet.Value) []byte { return strconv.AppendInt(dst, int64(v.Int32()), 10) }
	case parquet.Int64:
		return func(dst []byte, v parquet.Value) []byte { return strconv.AppendInt(dst, v.Int64(), 10) }
	case parquet.Int96: // Spark's timestamps: nanoseconds, then a Julian day
		return func(dst []byte, v parquet.Value) []byte {
			words := v.Int96()
			return appendTime(dst, time.Unix((int64(words[2])-julianEpoch)*day, int64(words[1])<<32|int64(words[0])))
		}
	case parquet.Float:
		return func(dst []byte, v parquet.Value) []byte { return appendFloat(dst, float64(v.Float()), 32) }
	case parquet.Double:
		return func(dst []byte, v parquet.Value) []byte { return appendFloat(dst, v.Double(), 64) }
	default:
		return appendBytes
	}
}

// logicalPrinter returns nil where the physical type says all.
func logicalPrinter(logical format.LogicalTypeValue, kind parquet.Kind) printer {
	switch logical := logical.(type) {
	case *format.StringType, *format.EnumType:
		return func(dst []byte, v parquet.Value) []byte { return table.AppendTSV(dst, v.ByteArray()) }
	case *format.IntType:
		if !logical.IsSigned && kind == parquet.Int32 {
			return func(dst []byte, v parquet.Value) []byte { return strconv.AppendUint(dst, uint64(v.Uint32()), 10) }
		} else if !logical.IsSigned {
			return func(dst []byte, v parquet.Value) []byte { return strconv.AppendUint(dst, v.Uint64(), 10) }
		}
	case *format.DecimalType:
		return decimalPrinter(int(min(max(logical.Scale, 0), maxScale)))
	case *format.DateType:
		return func(dst []byte, v parquet.Value) []byte {
			return time.Unix(int64(v.Int32())*day, 0).UTC().AppendFormat(dst, time.DateOnly)
		}
	case *format.TimestampType:
		unit := int64(logical.Unit.Value.Duration())
		perSecond := int64(time.Second) / unit
		return func(dst []byte, v parquet.Value) []byte {
			return appendTime(dst, time.Unix(v.Int64()/perSecond, v.Int64()%perSecond*unit))
		}
	case *format.UUIDType:
		return func(dst []byte, v parquet.Value) []byte {
			b := v.ByteArray()
			return fmt.Appendf(dst, "%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
		}
	case *format.Float16Type:
		return func(dst []byte, v parquet.Value) []byte {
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
	return math.Copysign(value, -float64(bits>>15))
}

// appendBytes prints bytes as text if they are that, and otherwise in hexadecimal.
func appendBytes(dst []byte, value parquet.Value) []byte {
	content := value.ByteArray()
	isText := utf8.Valid(content)
	for _, b := range content {
		isText = isText && b != 0
	}
	if isText {
		return table.AppendTSV(dst, content)
	}
	return hex.AppendEncode(append(dst, "0x"...), content)
}

// decimalPrinter prints an integer with scale digits after the point. It is for one goroutine.
func decimalPrinter(scale int) printer {
	var number, modulus big.Int
	var digits []byte
	return func(dst []byte, v parquet.Value) []byte {
		switch v.Kind() {
		case parquet.Int32:
			number.SetInt64(int64(v.Int32()))
		case parquet.Int64:
			number.SetInt64(v.Int64())
		default: // two's complement, big end first
			content := v.ByteArray()
			if number.SetBytes(content); len(content) > 0 && content[0] >= 0x80 {
				number.Sub(&number, modulus.Lsh(modulus.SetInt64(1), uint(8*len(content))))
			}
		}
		if number.Sign() < 0 {
			dst = append(dst, '-')
		}
		digits = number.Abs(&number).Append(digits[:0], 10)
		for range scale + 1 - len(digits) {
			dst = append(dst, '0')
		}
		if dst = append(dst, digits...); scale == 0 {
			return dst
		}
		return slices.Insert(dst, len(dst)-scale, '.')
	}
}
