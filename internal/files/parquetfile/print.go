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

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"github.com/plouvain/plouvain/internal/files/table"
)

// printer appends a value that is not null, as an export to CSV would spell it.
type printer func(dst, value []byte) []byte

const (
	// maxScale is the most decimal places that any writer uses.
	maxScale = 76
	// julianEpoch is the Julian day of 1970-01-01.
	julianEpoch = 2440588
	day         = 24 * 60 * 60
)

func unsigned(value []byte) uint64 {
	if len(value) == 4 {
		return uint64(binary.LittleEndian.Uint32(value))
	}
	return binary.LittleEndian.Uint64(value)
}

func signed(value []byte) int64 {
	if len(value) == 4 {
		return int64(int32(unsigned(value)))
	}
	return int64(unsigned(value))
}

func printerOf(column format.SchemaElement) printer {
	if printValue := logicalPrinter(column); printValue != nil {
		return printValue
	}
	switch column.Type.V {
	case format.Boolean:
		return func(dst, value []byte) []byte { return strconv.AppendBool(dst, value[0] != 0) }
	case format.Int32, format.Int64:
		return func(dst, value []byte) []byte { return strconv.AppendInt(dst, signed(value), 10) }
	case format.Int96: // Spark's timestamps: nanoseconds, then a Julian day
		return func(dst, value []byte) []byte {
			return appendTime(dst, time.Unix((signed(value[8:])-julianEpoch)*day, signed(value[:8])))
		}
	case format.Float:
		return func(dst, value []byte) []byte {
			return appendFloat(dst, float64(math.Float32frombits(uint32(unsigned(value)))), 32)
		}
	case format.Double:
		return func(dst, value []byte) []byte { return appendFloat(dst, math.Float64frombits(unsigned(value)), 64) }
	}
	return appendBytes
}

// logicalType returns the column's, which older writers give as a "converted type".
func logicalType(column format.SchemaElement) format.LogicalTypeValue {
	if column.LogicalType.Value != nil || !column.ConvertedType.Valid {
		return column.LogicalType.Value
	}
	switch column.ConvertedType.V {
	case deprecated.Uint32, deprecated.Uint64:
		return &format.IntType{}
	case deprecated.Decimal:
		return &format.DecimalType{Scale: column.Scale.V}
	case deprecated.Date:
		return &format.DateType{}
	case deprecated.TimestampMillis:
		return &format.TimestampType{Unit: format.TimeUnit{Value: &format.MilliSeconds{}}}
	case deprecated.TimestampMicros:
		return &format.TimestampType{Unit: format.TimeUnit{Value: &format.MicroSeconds{}}}
	}
	return nil
}

// logicalPrinter returns nil where the physical type says all.
func logicalPrinter(column format.SchemaElement) printer {
	switch logical := logicalType(column).(type) {
	case *format.IntType:
		if !logical.IsSigned {
			return func(dst, value []byte) []byte { return strconv.AppendUint(dst, unsigned(value), 10) }
		}
	case *format.DecimalType:
		return decimalPrinter(int(min(max(logical.Scale, 0), maxScale)), column.Type.V)
	case *format.DateType:
		return func(dst, value []byte) []byte {
			return time.Unix(signed(value)*day, 0).UTC().AppendFormat(dst, time.DateOnly)
		}
	case *format.TimestampType:
		unit := int64(logical.Unit.Value.Duration())
		perSecond := int64(time.Second) / unit
		return func(dst, value []byte) []byte {
			return appendTime(dst, time.Unix(signed(value)/perSecond, signed(value)%perSecond*unit))
		}
	case *format.UUIDType:
		return func(dst, b []byte) []byte {
			return fmt.Appendf(dst, "%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
		}
	case *format.Float16Type:
		return func(dst, value []byte) []byte {
			return appendFloat(dst, halfFloat(binary.LittleEndian.Uint16(value)), 32)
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
func decimalPrinter(scale int, physical format.Type) printer {
	var number, modulus big.Int
	var digits []byte
	return func(dst, value []byte) []byte {
		if physical == format.Int32 || physical == format.Int64 {
			number.SetInt64(signed(value))
		} else if number.SetBytes(value); len(value) > 0 && value[0] >= 0x80 { // two's complement, big end first
			number.Sub(&number, modulus.Lsh(modulus.SetInt64(1), uint(8*len(value))))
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
