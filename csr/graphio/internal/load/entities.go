package load

import (
	"html"
	"regexp"
	"strconv"
	"strings"
)

var entity = regexp.MustCompile(`&#?\w+;`)

// Unescape decodes entities such as &amp; and &#235;. A number is a code point,
// also from 128 to 159, where HTML would read it as Windows-1252.
func Unescape(text string) string {
	if !strings.Contains(text, "&") {
		return text
	}
	return entity.ReplaceAllStringFunc(text, func(entity string) string {
		digits, numeric := strings.CutPrefix(strings.ToLower(entity[:len(entity)-1]), "&#")
		base := 10
		if hex, found := strings.CutPrefix(digits, "x"); found {
			digits, base = hex, 16
		}
		if code, err := strconv.ParseInt(digits, base, 32); numeric && err == nil {
			return string(rune(code))
		}
		return html.UnescapeString(entity)
	})
}
