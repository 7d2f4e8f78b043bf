package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
)

// What the summaries and closing lines of several commands have in common.

// Figure is a number in a summary. It is null where it is undefined (NaN), as
// modularity is without edges.
type Figure float64

// MarshalJSON implements [json.Marshaler].
func (f Figure) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(f)) || math.IsInf(float64(f), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(f))
}

func (f Figure) String() string {
	if math.IsNaN(float64(f)) {
		return "undefined"
	}
	return fmt.Sprintf("%.6f", float64(f))
}

// Seconds is the time that each step of a command took.
type Seconds struct {
	Read   float64 `json:"read"`
	Detect float64 `json:"detect"`
	Score  float64 `json:"score"`
	Write  float64 `json:"write"`
	Total  float64 `json:"total"`
}

// Timed adds the seconds that step takes to total.
func Timed(total *float64, step func() error) error {
	start := time.Now()
	defer func() { *total += time.Since(start).Seconds() }()
	return step()
}

// SayTimes prints the last line of a run.
func SayTimes(c *Context, method string, seconds Seconds) {
	Say(c, "%s, %s; read %.2fs, detect %.2fs, total %.2fs",
		method, Counted(Threads(c), "thread", "threads"), seconds.Read, seconds.Detect, seconds.Total)
}

// OverlapSummary counts a cover's rows, the vertices in a group, and those in several.
type OverlapSummary struct {
	Memberships int `json:"memberships"`
	Covered     int `json:"covered"`
	Overlapping int `json:"overlapping"`
}

// Count takes in one more group. seen holds each vertex's groups so far, counted up to 2.
func (s *OverlapSummary) Count(members []uint32, seen []uint8) {
	s.Memberships += len(members)
	for _, v := range members {
		switch seen[v] {
		case 0:
			s.Covered++
		case 1:
			s.Overlapping++
		default:
			continue
		}
		seen[v]++
	}
}

// Counted returns, say, "1 vertex" or "2 vertices".
func Counted(count int, one, many string) string {
	if count == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", count, many)
}

// ByteSize prints a number of bytes for people, in powers of 1024.
func ByteSize(bytes int64) string {
	const prefixes = "KMGT"
	size, unit := float64(bytes)/1024, 0
	for ; size >= 1024 && unit < len(prefixes)-1; unit++ {
		size /= 1024
	}
	return fmt.Sprintf("%.1f %ciB", size, prefixes[unit])
}

// Aligned pads the tab-separated cells of some lines into columns.
func Aligned(lines []string) string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	_, _ = io.WriteString(table, strings.Join(lines, "\n")) // a builder cannot fail
	_ = table.Flush()
	return text.String()
}

// Rounded keeps so many significant digits of x.
func Rounded(x float64, digits int) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return x
}
