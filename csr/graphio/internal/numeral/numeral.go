// Package numeral parses the numbers of graph files: counts, indices and weights.
package numeral

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/internal/files/table"
)

// LeadingDigits reads up to 16 digits at text[at:] and returns their value and
// their end, which is at if there are none.
func LeadingDigits(text []byte, at int) (value uint64, end int) {
	end = at
	if at+8 <= len(text) {
		// Eight bytes at once: find the first that is no digit, shift it and all
		// after it out, and add up neighbours in three steps.
		word := binary.LittleEndian.Uint64(text[at:]) ^ 0x3030303030303030
		digits := bits.TrailingZeros64((word+0x7676767676767676|word)&0x8080808080808080) >> 3
		word <<= uint(64 - 8*digits)
		word = word * 2561 >> 8 & 0x00ff00ff00ff00ff
		word = word * 6553601 >> 16 & 0x0000ffff0000ffff
		value, end = word*42949672960001>>32, at+digits
		if digits < 8 {
			return value, end
		}
	}
	for ; end < min(len(text), at+16) && text[end]-'0' <= 9; end++ {
		value = 10*value + uint64(text[end]-'0')
	}
	return value, end
}

// SmallName returns the number that name is the one plain spelling of, if it fits 32 bits.
func SmallName(name string) (uint32, bool) {
	if !IsDigits(name) || len(name) > 10 || len(name) > 1 && name[0] == '0' {
		return 0, false
	}
	value, _ := strconv.ParseUint(name, 10, 64)
	return uint32(value), value <= math.MaxUint32
}

// IsDigits reports whether text is one digit or more.
func IsDigits(text string) bool {
	for i := range len(text) {
		if text[i]-'0' > 9 {
			return false
		}
	}
	return text != ""
}

// IsInteger is [IsDigits] with an optional minus sign.
func IsInteger(text string) bool { return IsDigits(strings.TrimPrefix(text, "-")) }

// ParseCounts reads fields as sizes, or returns nil.
func ParseCounts(fields []string) []int {
	var counts []int
	for _, field := range fields {
		count, err := strconv.ParseUint(field, 10, 56) // leaves room to multiply
		if err != nil {
			return nil
		}
		counts = append(counts, int(count))
	}
	return counts
}

// ParseIndex reads the number, from 1, of one of count things, and returns it from 0.
func ParseIndex(field, thing string, count int) (uint32, error) {
	number, err := strconv.Atoi(field)
	if err != nil || number < 1 || number > count {
		return 0, fmt.Errorf("%s %s is not a whole number from 1 to %d, as the header demands; mend one of the two", thing, table.Quote(field), count)
	}
	return uint32(number - 1), nil
}

// parsePointed reads a weight that is written with a decimal point.
func parsePointed(field string) (float64, error) {
	weight, err := strconv.ParseFloat(field, 64)
	return checkWeight(field, weight, err)
}

func checkWeight(field string, weight float64, err error) (float64, error) {
	var problem string
	switch {
	case err != nil && !errors.Is(err, strconv.ErrRange), strings.ContainsAny(field, "xX_"):
		problem = "is not a number"
	case math.IsNaN(weight) || math.IsInf(weight, 0):
		problem = "is not a finite number"
	case weight == 0 && strings.ContainsAny(field[:strings.IndexAny(field+"e", "eE")], "123456789"):
		problem = "is too small to tell from 0"
	default:
		return weight, nil
	}
	return 0, fmt.Errorf("the weight %s %s; mend it, or ignore weights with --unweighted", table.Quote(field), problem)
}

// DecimalMark is how a table writes fractions, if its sample shows.
type DecimalMark byte

// MarkOf returns the decimal mark that field must have, or 0 if it has none or
// could be a whole number in groups of three, as 1,234 could.
func MarkOf(field string) DecimalMark {
	last := strings.LastIndexAny(field, ".,")
	if last < 0 || strings.Count(field, field[last:last+1]) > 1 {
		return 0
	}
	if _, grouped := ungroup(field, field[last:last+1]); grouped {
		return 0
	}
	return DecimalMark(field[last])
}

// ungroup returns the digits of a whole number written in groups of three.
func ungroup(field, separator string) (string, bool) {
	first, rest, found := strings.Cut(field, separator)
	if !found || !IsDigits(first) || len(first) > 3 || first[0] == '0' {
		return field, false
	}
	for group := range strings.SplitSeq(rest, separator) {
		if len(group) != 3 || !IsDigits(group) {
			return field, false
		}
	}
	return strings.ReplaceAll(field, separator, ""), true
}

// ParseWeight reads a finite number of either sign, with either decimal mark and any grouping of thousands.
func (m DecimalMark) ParseWeight(field string) (float64, error) {
	if strings.ContainsFunc(field, func(c rune) bool { return c < '+' || c > 'z' }) {
		return parsePointed(closeUp(field))
	}
	if m != ',' && strings.IndexByte(field, ',') < 0 && strings.Count(field, ".") < 2 {
		return parsePointed(field)
	}
	mark := MarkOf(field)
	if mark == 0 && strings.Count(field, ",")+strings.Count(field, ".") == 1 {
		if m == 0 {
			return 0, fmt.Errorf("the weight %s may be a fraction or in thousands; write it with a decimal point, or without the comma", table.Quote(field))
		}
		mark = m
	}
	whole, fraction, split := strings.Cut(field, string(rune(mark)))
	whole, _ = ungroup(whole, ",")
	whole, _ = ungroup(whole, ".")
	if split {
		whole += "." + fraction
	}
	weight, err := strconv.ParseFloat(whole, 64)
	return checkWeight(field, weight, err)
}

// closeUp rewrites 1 234,5 and 1'234.5 as 1234.5, and returns anything else as it is.
func closeUp(field string) string {
	end := strings.IndexAny(field+".", ".,")
	for _, space := range []string{" ", "\u00a0", "\u202f", "'", "’"} {
		if whole, grouped := ungroup(field[:end], space); grouped {
			return whole + strings.Replace(field[end:], ",", ".", 1)
		}
	}
	return field
}

// IsWeightWord reports whether field is a word that tools write in place of a number.
func IsWeightWord(field string) bool {
	return slices.Contains([]string{"nan", "inf", "infinity", "na", "n/a", "#n/a", "null", "none"}, strings.TrimLeft(strings.ToLower(field), "+-"))
}

// IsMissing is [table.IsMissing] for a cell that must be a number, where more marks can mean nothing else.
func IsMissing(cell string) bool {
	return table.IsMissing(cell) || cell == "-" || cell == "." || IsWeightWord(cell) && !strings.Contains(strings.ToLower(cell), "inf")
}

// IsNumber is [table.IsNumber], but also accepts thousands in groups, as in 1 200,50.
func IsNumber(cell string) bool {
	if table.IsNumber(cell) {
		return true
	} else if cell == "" || !IsDigits(cell[:1]) {
		return false
	}
	_, err := DecimalMark('.').ParseWeight(cell)
	return err == nil
}

// MayBeWeight reports whether a cell is meant as a weight, valid or not.
func MayBeWeight(cell string) bool {
	_, err := DecimalMark('.').ParseWeight(cell)
	return err == nil || table.IsNumber(cell) || IsWeightWord(cell) || cell != "" && table.IsMissing(cell) || strings.HasPrefix(cell, "{")
}

// FromFortran rewrites an exponent such as that of 1.5D+00.
func FromFortran(field string) string {
	if at := strings.IndexAny(field, "dD"); at > 0 && table.IsNumber(field[:at]) {
		return field[:at] + "e" + field[at+1:]
	}
	return field
}

// WholeNumber returns the plain spelling of an integer, or of a float such as 7.0
// or 7e0 that is exactly one. Leading zeros stay, since 007 is not 7.
func WholeNumber(text string) (plain string, whole bool) {
	if IsInteger(text) {
		return text, true
	}
	digits := strings.TrimPrefix(text, "-")
	if !table.IsNumber(text) || !strings.ContainsAny(text, ".eE") || digits[0] == '+' || digits[0] == '0' && len(digits) > 1 && digits[1]-'0' <= 9 {
		return "", false
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || value != math.Trunc(value) || math.Abs(value) >= 1<<53 {
		return "", false
	}
	return strconv.FormatInt(int64(value), 10), true
}
