package container

import (
	"cmp"
	"maps"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/internal/files/parquetfile"
)

// partNames are how programs name the parts of a table. The group "table" tells tables in one
// folder apart, and "total" is the number of parts. Each group "number" or "hex" counts from 0.
var partNames = []*regexp.Regexp{
	regexp.MustCompile(`^(?<table>.*)-(?<number>\d{5})-of-(?<total>\d{5})([-.].*)?$`),                         // Hugging Face, Beam
	regexp.MustCompile(`^part[-._]([mr]-)?(?<number>\d+)`),                                                    // Spark, Hadoop, Dask, Arrow
	regexp.MustCompile(`^(?<number>\d+)\.part(\.|$)`),                                                         // Dask's text
	regexp.MustCompile(`^(?<table>.*?)(?<number>\d{4})_part_(?<number>\d\d+)(\.|$)`),                          // Redshift
	regexp.MustCompile(`^(?<number>\d{6})_\d`),                                                                // Hive
	regexp.MustCompile(`^data_(?<number>\d+)\.`),                                                              // DuckDB
	regexp.MustCompile(`^(?<table>data(_[[:xdigit:]-]{36})?)_(?<number>\d+)_(?<number>\d+)_(?<number>\d+)\.`), // Snowflake
	regexp.MustCompile(`^(?<table>.+)_0_(?<number>\d+)_(?<number>\d+)\.(csv\.gz|json\.gz|snappy\.parquet)$`),  // Snowflake, with a prefix
	regexp.MustCompile(`^(?<table>.*\D)?(?<number>0{6}\d{6})(\.|$)`),                                          // BigQuery
	regexp.MustCompile(`^(?<hex>00[0-9a-f]{6})\.parquet$`),                                                    // polars
	regexp.MustCompile(`^(?<number>0\d{3})\.parquet$`),                                                        // Hugging Face's conversions
	regexp.MustCompile(`^[[:xdigit:]]{32}-(?<number>\d+)\.parquet$`),                                          // Arrow, through pandas
}

// partName is what the name of a part says.
type partName struct {
	table   string
	numbers []int // the most significant first
	total   int   // 0 if it is not stated
}

// parsePart reports whether name is that of a part. Parquet files in a key=value folder are parts under any name.
func parsePart(name string) (part partName, isPart bool) {
	inKeyFolder := strings.Contains(path.Base(path.Dir(name)), "=")
	for _, pattern := range partNames {
		match := pattern.FindStringSubmatch(path.Base(name))
		if match == nil {
			continue
		}
		for i, group := range pattern.SubexpNames() {
			switch group {
			case "table":
				part.table = match[i]
			case "total":
				part.total, _ = strconv.Atoi(match[i])
			case "number", "hex":
				number, _ := strconv.ParseInt(match[i], map[string]int{"number": 10, "hex": 16}[group], 32) // one that is too large leaves a gap
				part.numbers = append(part.numbers, int(number))
			}
		}
		if inKeyFolder {
			return partName{}, true // a job's tasks write only to some of the folders, so the numbers have gaps
		}
		return part, true
	}
	return part, inKeyFolder && path.Ext(name) == ".parquet"
}

func isPart(name string) bool {
	_, is := parsePart(name)
	return is
}

// tableNames returns, for each member that is a part, the name of its table: the folder
// above any key=value folders, or "folder/train*" where that folder holds several tables.
func tableNames(members []member) map[string]string {
	tables, prefixes, shared := map[string]string{}, map[string]string{}, map[string]bool{}
	for _, m := range members {
		if part, is := parsePart(m.name); is {
			folder := tableFolder(m.name)
			earlier, seen := prefixes[folder]
			shared[folder] = shared[folder] || seen && earlier != part.table
			tables[m.name], prefixes[folder] = part.table, part.table
		}
	}
	for name, prefix := range tables {
		tables[name] = tableFolder(name)
		if shared[tables[name]] {
			tables[name] = path.Join(tables[name], prefix+"*")
		}
	}
	return tables
}

func tableFolder(part string) string {
	folder := path.Dir(part)
	for strings.Contains(path.Base(folder), "=") {
		folder = path.Dir(folder)
	}
	return folder
}

// noteGap says where the numbers of the parts first skip one, since a copy or a download may have stopped short.
func (c *Content) noteGap(parts []member) {
	names := map[string]partName{}
	for _, m := range parts {
		if part, _ := parsePart(m.name); part.numbers != nil {
			names[path.Base(m.name)] = part
		}
	}
	var previous []int
	for _, name := range slices.SortedFunc(maps.Keys(names), func(a, b string) int {
		return cmp.Or(slices.Compare(names[a].numbers, names[b].numbers), strings.Compare(a, b))
	}) {
		switch part := names[name]; {
		case part.total > len(names):
			c.notef("there are only %d of the %d parts that %q speaks of; the graph lacks the others", len(names), part.total, name)
			return
		case part.total == 0 && !follows(previous, part.numbers):
			c.notef("the numbers of the parts have a gap before %q; if a part is lost, the graph lacks its rows", name)
			return
		}
		previous = names[name].numbers
	}
}

// follows reports whether next repeats previous, or adds 1 to one number and starts the later ones at 0.
func follows(previous, next []int) bool {
	for i, number := range next {
		if i < len(previous) && number == previous[i] {
			continue
		}
		if i < len(previous) && number == previous[i]+1 {
			i++
		}
		return !slices.ContainsFunc(next[i:], func(later int) bool { return later != 0 })
	}
	return true
}

// folderKeys returns the keys of the key=value folders in a path, as Hive spells them.
func folderKeys(below string) (keys []parquetfile.Key) {
	for folder := range strings.SplitSeq(path.Dir(below), "/") {
		name, value, found := strings.Cut(folder, "=")
		if !found {
			continue
		}
		if unescaped, err := url.PathUnescape(value); err == nil {
			value = unescaped
		}
		if value == "__HIVE_DEFAULT_PARTITION__" || value == "NULL" {
			value = ""
		}
		keys = append(keys, parquetfile.Key{Name: name, Value: value})
	}
	return keys
}
