package numeral

import (
	"strconv"
	"testing"
)

func TestLeadingDigits(t *testing.T) {
	const digits = "9081726354091827"
	for length := range len(digits) + 1 {
		want, _ := strconv.ParseUint(digits[:length], 10, 64)
		for next := range 256 {
			for _, tail := range []string{"", "55555555"} {
				value, end := LeadingDigits([]byte("x"+digits[:length]+string([]byte{byte(next)})+tail), 1)
				if (next < '0' || next > '9') && (value != want || end != 1+length) {
					t.Fatalf("%d digits before byte %d: %d up to %d", length, next, value, end)
				}
			}
		}
	}
}
