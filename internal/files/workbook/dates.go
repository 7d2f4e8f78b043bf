package workbook

import (
	"math"
	"regexp"
	"strconv"
	"time"
)

// calendar knows which numbers are dates. A date is stored as a count of days, and only its style marks it.
type calendar struct {
	isDate   []bool // by style
	from1904 bool
}

var (
	// formatLiteral matches the parts of a number format that are no placeholders: text, colours and padding.
	formatLiteral = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)
	// datePlaceholder matches a day, a year or a month's name. Times alone stay numbers, since a duration may be a weight.
	datePlaceholder = regexp.MustCompile(`(?i)[dy]|mmm`)
)

// isBuiltInDate knows the formats that a workbook need not spell out (ECMA-376, 18.8.30).
func isBuiltInDate(format int) bool {
	return format >= 14 && format <= 17 || format == 22 || format >= 27 && format <= 31 || format == 36 || format >= 50 && format <= 58
}

func (b *Book) readStyles(member string) error {
	type numberFormat struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var sheet struct {
		Formats []numberFormat `xml:"numFmts>numFmt"`
		Styles  []numberFormat `xml:"cellXfs>xf"`
	}
	if err := b.decode(member, &sheet); err != nil {
		return err
	}
	spelled := map[int]bool{}
	for _, format := range sheet.Formats {
		spelled[format.ID] = datePlaceholder.MatchString(formatLiteral.ReplaceAllString(format.Code, ""))
	}
	b.isDate = make([]bool, len(sheet.Styles))
	for i, style := range sheet.Styles {
		isDate, isSpelled := spelled[style.ID]
		b.isDate[i] = isDate || !isSpelled && isBuiltInDate(style.ID)
	}
	return nil
}

// asDate returns number as a date if its style says so, and otherwise as it is. It may overwrite number.
func (c *calendar) asDate(number []byte, style string) []byte {
	const lastDay, leapDayOf1900, millisecondsPerDay = 2958465, 60, 24 * 60 * 60 * 1000
	if style == "" {
		return number
	}
	at, err := strconv.Atoi(style)
	if err != nil || at < 0 || at >= len(c.isDate) || !c.isDate[at] {
		return number
	}
	days, err := strconv.ParseFloat(string(number), 64)
	if err != nil || !(days >= 0 && days < lastDay+1) {
		return number
	}
	start := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if c.from1904 {
		start = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	} else if days < leapDayOf1900 { // which Excel counts, though there was none
		days++
	}
	layout := time.RFC3339Nano
	if days == math.Trunc(days) {
		layout = time.DateOnly
	}
	return time.UnixMilli(start.UnixMilli()+int64(math.Round(days*millisecondsPerDay))).UTC().AppendFormat(number[:0], layout)
}
