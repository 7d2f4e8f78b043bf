package shape

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/files/table"
)

// endWords are the usual names of the two ends' columns, as [columnKey] writes
// them, with the surest first.
var endWords = [][2]string{
	{"source", "target"}, {"from", "to"}, {"src", "dst"}, {"start", "end"}, {"source", "destination"},
	{"src", "dest"}, {"src", "tgt"}, {"src", "trg"}, {"source", "dest"}, {"origin", "destination"}, {"origin", "dest"},
	{"sender", "receiver"}, {"sender", "recipient"}, {"tail", "head"}, {"parent", "child"}, {"citing", "cited"},
	{"follower", "followee"}, {"quelle", "ziel"}, {"von", "nach"}, {"source", "cible"}, {"origen", "destino"},
}

// surePairs of the endWords are a header even below rows that could be edges.
const surePairs = 3

// letterWords name ends only if they name no vertex.
var letterWords = [][2]string{{"u", "v"}, {"i", "j"}, {"row", "col"}, {"row", "column"}, {"user", "item"}}

// weightWords are names of a column of weights, with the surest first.
var weightWords = []string{
	"weight", "weights", "edgeweight", "w", "wt", "gewicht", "poids", "peso",
	"value", "strength", "count", "frequency", "freq", "score", "combinedscore", "similarity",
}

// timeWords and indexWords name columns that are no ends.
var (
	timeWords  = []string{"time", "timestamp", "ts", "t", "date", "datetime"}
	indexWords = []string{"", "id", "index", "idx", "unnamed", "unnamed0", "edge", "row"}
)

// columnKey reduces "Source ID", "FromNodeId", ":START_ID(Person)" and
// "weight:float" to source, from, start and weight.
func columnKey(name string) string {
	name, _, _ = strings.Cut(strings.ToLower(name), "(")
	if before, after, typed := strings.Cut(name, ":"); typed && strings.HasSuffix(after, "_id") {
		name = after
	} else if before != "" {
		name = before
	}
	name = lettersAndDigits(name)
	for _, suffix := range []string{"id", "name", "node", "vertex"} {
		if stem := strings.TrimSuffix(name, suffix); stem != "" {
			name = stem
		}
	}
	return name
}

func columnKeys(fields []string) []string {
	keys := make([]string, len(fields))
	for i, field := range fields {
		keys[i] = columnKey(field)
	}
	return keys
}

// searchedColumns bounds the search for names in a row, which in an edge index has millions of cells.
const searchedColumns = 1 << 12

// namedEnds finds the columns that a header names as source and target.
func namedEnds(fields []string, pairs [][2]string) (source, target int, found bool) {
	keys := columnKeys(fields[:min(len(fields), searchedColumns)])
	for _, pair := range pairs {
		if source, target = slices.Index(keys, pair[0]), slices.Index(keys, pair[1]); source >= 0 && target >= 0 {
			return source, target, true
		}
	}
	return 0, 1, false
}

// twinEnds finds two columns whose names differ only in a 1 and a 2, or an a and
// a b, as protein1 and protein2 or "Gene A id" and "Gene B id" do. It takes the
// first pair that the rows do not speak against.
func twinEnds(fields []string, rows []table.Row) (source, target int, found bool) {
	fields = fields[:min(len(fields), inspected)]
	for source = range fields {
		for target = source + 1; target < len(fields); target++ {
			if twinStem(fields[source], fields[target]) != "" && holdNames(rows, source, target) {
				return source, target, true
			}
		}
	}
	return 0, 1, false
}

// twinStem returns what two twin names share before their marks, or "".
func twinStem(first, second string) string {
	first = strings.TrimLeft(first, "#% ")
	a, b, at := strings.ToLower(first), strings.ToLower(second), 0
	for at < min(len(a), len(b)) && a[at] == b[at] {
		at++
	}
	if len(a) != len(b) || len(a) != len(first) || at == len(a) || at == 0 || a[at+1:] != b[at+1:] || numeral.IsDigits(a[:at]) {
		return ""
	}
	ended := at+1 == len(a) || strings.IndexByte(" _.-)", a[at+1]) >= 0
	if marks := string([]byte{a[at], b[at]}); ended && (marks == "12" || marks == "ab" && at > 1) {
		return first[:at]
	}
	return ""
}

// holdNames is false of twin columns of scores, of classes, or of ids that some rows lack.
func holdNames(rows []table.Row, source, target int) bool {
	a, b := profile(rows, source), profile(rows, target)
	lacking := a.counts["-"]+b.counts["-"] > 0 || min(a.filled, b.filled) < len(rows)
	return a.kind != fractions && b.kind != fractions && !lacking && (len(rows) < fewRows || source == 0 || 3*loops(a, b) < len(rows))
}

func lettersAndDigits(text string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) {
			return c
		}
		return -1
	}, text)
}

// namedWeight finds the column that a header names as the weight.
func namedWeight(fields []string) int {
	keys := columnKeys(fields)
	for _, word := range weightWords {
		if column := slices.Index(keys, word); column >= 0 {
			return column
		}
	}
	return Absent
}

func columnNamed(fields []string, name string) int {
	if column := slices.Index(fields, name); column >= 0 {
		return column
	}
	return slices.IndexFunc(fields, func(field string) bool { return strings.EqualFold(field, name) })
}

// namesColumns reports whether fields hold the usual names of the ends, or the names that the user picks.
func (d *decider) namesColumns(fields []string) bool {
	if d.NoHeader {
		return false
	}
	for _, choice := range []string{d.Source, d.Target, d.Weight} {
		if choice != "" && !numeral.IsDigits(choice) && len(fields) > 1 && columnNamed(fields, choice) >= 0 {
			return true
		}
	}
	_, _, found := namedEnds(fields, endWords)
	return found
}

// recurs reports whether some field of rows satisfies match.
func recurs(rows []table.Row, match func(field string) bool) bool {
	return slices.ContainsFunc(rows, func(row table.Row) bool { return slices.ContainsFunc(row.Fields, match) })
}

// isVertex reports whether rows use name as a value.
func isVertex(name string, rows []table.Row) bool {
	return recurs(rows, func(field string) bool { return field == name })
}

// looksLikeHeader judges a first row that lacks the usual names by how it differs from the rows below.
func looksLikeHeader(fields []string, below []table.Row) bool {
	if len(below) == 0 || len(fields) < 2 {
		return false
	}
	if fields[0] == "" && len(fields) > 2 && (!isVertex(fields[1], below) || countsColumns(fields[1:])) { // above the index that pandas writes
		return true
	}
	if countsColumns(fields) {
		sources, _ := countCells(below, 0, table.IsNumber)
		targets, _ := countCells(below, 1, table.IsNumber)
		return sources+targets == 0
	}
	if slices.ContainsFunc(fields, table.IsNumber) {
		return false
	}
	wordsAboveNumbers := func(column int) bool {
		return !numeral.IsWeightWord(fields[column]) && allCells(below, column, table.IsNumber)
	}
	if wordsAboveNumbers(0) && wordsAboveNumbers(1) || profile(below, 0).kind == dates && !dateOrTime.MatchString(fields[0]) && len(fields) > 2 {
		return true
	}
	if isVertex(fields[0], below) || isVertex(fields[1], below) {
		return false
	}
	if _, _, found := namedEnds(fields, letterWords); found {
		return len(fields[0]) > 1 || !recurs(below, func(field string) bool { return len(field) == 1 && !numeral.IsDigits(field) })
	}
	if source, target, found := twinEnds(fields, nil); found {
		stem := twinStem(fields[source], fields[target])
		if !recurs(below, func(field string) bool { return strings.HasPrefix(field, stem) }) {
			return true
		}
	}
	for column := range fields {
		if wordsAboveNumbers(column) {
			return true
		}
	}
	return false
}

// countsColumns recognises the 0,1 that pandas writes above columns without names.
func countsColumns(fields []string) bool {
	for column, field := range fields {
		if field != strconv.Itoa(column) {
			return false
		}
	}
	return true
}

// allCells reports whether a column has cells that are not empty, and all of them pass.
func allCells(rows []table.Row, column int, pass func(cell string) bool) bool {
	passed, filled := countCells(rows, column, pass)
	return filled > 0 && passed == filled
}

func countCells(rows []table.Row, column int, pass func(cell string) bool) (passed, filled int) {
	for _, row := range rows {
		if column < len(row.Fields) && row.Fields[column] != "" {
			filled++
			if pass(row.Fields[column]) {
				passed++
			}
		}
	}
	return passed, filled
}
