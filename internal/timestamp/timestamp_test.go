package timestamp

import (
	"math"
	"testing"
)

func TestParseDate(t *testing.T) {
	const midnight = 1704412800 // 5 January 2024
	for text, want := range map[string]float64{
		"2024-01-05": midnight, "2024-01": midnight - 4*Day, "2024-01-05T01:00": midnight + 3600, "2024-01-05 01:00:02": midnight + 3602,
		"2024-01-05T00:00:00.25Z": midnight + 0.25, "2024-01-05T01:00:00+01:00": midnight, "2024-01-05 01:00:00+0100": midnight,
		"2024-01-05 01:00:00+01": midnight, "2024-01-05 00:00:00 UTC": midnight, "1969-12-31": -Day, "2024/01/05": midnight,
		"2024-01-05 01:00:00 +0100": midnight, "2024-01-05 01:00:00.5 +01:00": midnight + 0.5, "2024-01-05 00:00:00 +0000 UTC": midnight,
	} {
		if got, isDate := ParseDate(text); !isDate || got != want {
			t.Errorf("%q gives %v, %v; want %v", text, got, isDate, want)
		}
	}
	for _, text := range []string{"", "2024", "05/01/2024", "2024-02-30", "2024-13", "2024-01-05T25:00", "2024-01-05 noon", "10:00:00"} {
		if got, isDate := ParseDate(text); isDate {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}

func TestStyle(t *testing.T) {
	for _, test := range []struct {
		times    []float64
		areDates bool
		want     string
	}{
		{[]float64{1.7e9}, false, "1700000000"},
		{[]float64{math.Copysign(0, -1)}, false, "0"},
		{[]float64{-Day, Day}, true, "1969-12-31"},
		{[]float64{0, 1}, true, "1970-01-01T00:00:00Z"},
		{[]float64{1704412800.123}, true, "2024-01-05T00:00:00.123Z"},
	} {
		if got := StyleOf(test.times, test.areDates).Format(test.times[0]); got != test.want {
			t.Errorf("%v gives %q, want %q", test.times, got, test.want)
		}
	}
}
