package report

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// maxName is the number of characters shown of a name or label.
const maxName = 40

// clip shortens text to limit characters. It replaces those that are invisible,
// or that would reverse the text around them.
func clip(text string, limit int) string {
	var shown []rune
	for _, r := range text {
		if len(shown) == limit {
			return string(shown[:limit-1]) + "…"
		}
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			r = unicode.ReplacementChar
		}
		shown = append(shown, r)
	}
	return string(shown)
}

// clipName shortens a name in the middle, as long names often share their start.
func clipName(name string) string {
	whole := []rune(clip(name, math.MaxInt))
	if len(whole) <= maxName {
		return string(whole)
	}
	return string(whole[:maxName/2-1]) + "…" + string(whole[len(whole)-maxName/2:])
}

// textWidth estimates the width of text in a sans-serif font of the given size.
func textWidth(text string, size float64) (width float64) {
	for _, r := range text {
		switch {
		case r >= '⺀': // Chinese, Japanese, Korean and emoji
			width += size
		case unicode.IsUpper(r):
			width += 0.7 * size
		default:
			width += 0.58 * size
		}
	}
	return width
}

// grouped writes a count as 1,234,567.
func grouped(count int) string {
	text := strconv.Itoa(count)
	for i := len(text) - 3; i > 0; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// counted writes "1 vertex" or "2 vertices".
func counted(count int, noun string) string {
	switch {
	case count == 1:
	case noun == "vertex":
		noun = "vertices"
	case strings.HasSuffix(noun, "y"):
		noun = strings.TrimSuffix(noun, "y") + "ies"
	default:
		noun += "s"
	}
	return grouped(count) + " " + noun
}

// undefined stands for NaN.
const undefined = "–"

func decimal(digits int, value float64) string {
	if math.IsNaN(value) {
		return undefined
	}
	return strconv.FormatFloat(value, 'f', digits, 64)
}

// amount writes a count in full, and any other weight to four digits.
func amount(value float64) string {
	if value < 1e15 && (value >= 1000 || value == math.Round(value)) {
		return grouped(round(value))
	}
	return strconv.FormatFloat(value, 'g', 4, 64)
}

// percent never rounds a part to nothing or to the whole.
func percent(share float64) string {
	switch {
	case math.IsNaN(share):
		return undefined
	case share > 0 && share < 0.001:
		return "<0.1%"
	case share < 1 && share > 0.999:
		return ">99.9%"
	}
	return decimal(1, 100*share) + "%"
}

// pack compresses text for the script to unpack when it is needed.
func pack(text []byte) string {
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	_, _ = writer.Write(text) // a buffer cannot fail
	_ = writer.Close()
	return base64.StdEncoding.EncodeToString(packed.Bytes())
}
