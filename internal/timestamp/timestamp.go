// Package timestamp reads and writes the times of edges. A date is held as seconds since 1970 in UTC.
package timestamp

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Day is the length of a day in seconds.
const Day = 24 * 60 * 60

// layouts are the forms of ISO 8601 that tables hold, the usual ones first. Package time also takes a fraction after the seconds.
var layouts = []string{
	"2006-01-02T15:04:05", time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05Z07",
	"2006-01-02T15:04", "2006-01-02T15:04Z07:00", "2006-01", "2006-01-02T15:04:05 Z0700", "2006-01-02T15:04:05 Z07:00",
}

// ParseDate reads an ISO date, which may have a time of day after a T or a space. Without an offset it is in UTC.
func ParseDate(text string) (seconds float64, isDate bool) {
	if len(text) >= len(time.DateOnly) && text[len("2006")] == '/' { // with the year first, slashes leave no doubt
		text = strings.Replace(text, "/", "-", 2)
	}
	if len(text) < len("2006-01") || text[len("2006")] != '-' {
		return 0, false
	}
	tried := layouts
	if len(text) == len(time.DateOnly) {
		tried = []string{time.DateOnly}
	}
	text = strings.Replace(strings.TrimSuffix(text, " UTC"), " ", "T", 1)
	for _, layout := range tried {
		if moment, err := time.Parse(layout, text); err == nil {
			return float64(moment.Unix()) + float64(moment.Nanosecond())/1e9, true
		}
	}
	return 0, false
}

// Parse reads what a [Style] writes.
func Parse(text string) (value float64, isTime bool) {
	if seconds, isDate := ParseDate(text); isDate {
		return seconds, true
	}
	value, err := strconv.ParseFloat(text, 64)
	return value, err == nil
}

// Style writes the times of one column in one form. The zero value writes numbers.
type Style struct{ layout string }

// StyleOf returns the style for some times. Dates get a time of day only if one of them needs it.
func StyleOf(times []float64, areDates bool) Style {
	switch {
	case !areDates:
		return Style{}
	case slices.ContainsFunc(times, func(t float64) bool { return math.Mod(t, Day) != 0 }):
		return Style{time.RFC3339Nano}
	}
	return Style{time.DateOnly}
}

// Append appends a time to dst. A date is rounded to the microsecond, which is as much as it holds.
func (s Style) Append(dst []byte, t float64) []byte {
	if s.layout == "" {
		return strconv.AppendFloat(dst, t+0, 'f', -1, 64) // adding 0 turns -0 into 0
	}
	whole := math.Floor(t)
	return time.Unix(int64(whole), 1000*int64(math.Round((t-whole)*1e6))).UTC().AppendFormat(dst, s.layout)
}

// Format returns the text of a time.
func (s Style) Format(t float64) string { return string(s.Append(nil, t)) }
