package trial

import (
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// SystemFact returns what pattern's group matches in a file, or "".
func SystemFact(root fs.FS, path, pattern string) string {
	text, _ := fs.ReadFile(root, path) // only Linux has these files
	if match := regexp.MustCompile(pattern).FindSubmatch(text); match != nil {
		return string(match[1])
	}
	return ""
}

// Affinity returns the processors that this process may run on, as in "0-15,32-47", or "".
func Affinity(root fs.FS) string {
	return SystemFact(root, "proc/self/status", `Cpus_allowed_list:\s*(\S+)`)
}

// loadAverage returns the load of the last minute, or 0 if it is unknown.
func loadAverage(root fs.FS) float64 {
	load, _ := strconv.ParseFloat(SystemFact(root, "proc/loadavg", `^(\S+)`), 64)
	return load
}

// ticksPerSecond is the unit of /proc/stat, on every Linux that Go supports.
const ticksPerSecond = 100

// busyTicks returns the time that the processors of an affinity have given to all programs,
// and to other virtual machines. It is 0 if that is unknown.
func busyTicks(root fs.FS, affinity string) (ticks int64) {
	text, _ := fs.ReadFile(root, "proc/stat")
	spans := strings.Split(affinity, ",")
	for line := range strings.Lines(string(text)) {
		if strings.HasPrefix(line, "cpu ") { // the sum of all processors
			continue
		}
		var cpu, user, nice, system, idle, disk, interrupts, softInterrupts, stolen int64
		_, err := fmt.Sscanf(line, "cpu%d %d %d %d %d %d %d %d %d", &cpu, &user, &nice, &system, &idle, &disk, &interrupts, &softInterrupts, &stolen)
		if err == nil && slices.ContainsFunc(spans, func(span string) bool { return spanHolds(span, cpu) }) {
			ticks += user + nice + system + interrupts + softInterrupts + stolen
		}
	}
	return ticks
}

// spanHolds reports whether a span such as "3" or "0-15" holds a processor.
func spanHolds(span string, cpu int64) bool {
	var first, last int64
	found, _ := fmt.Sscanf(span, "%d-%d", &first, &last)
	return found > 0 && first <= cpu && cpu <= max(first, last)
}
