package shape

import (
	"regexp"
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

// surePairs is how many of the first endWords mark a header even below rows that could be edges.
const surePairs = 3

// letterWords are headings of the ends that could also be vertices. They count only if no vertex has these names.
var letterWords = [][2]string{{"u", "v"}, {"i", "j"}, {"row", "col"}, {"row", "column"}, {"user", "item"}}

// weightWords are names of a column of weights, with the surest first.
var weightWords = []string{
	"weight", "weights", "edgeweight", "w", "wt", "gewicht", "poids", "peso",
	"value", "strength", "count", "frequency", "freq", "score", "combinedscore", "similarity",
	"0", // as pandas calls a series without a name
}

// timeWords and indexWords name columns that are no ends.
var (
	timeWords  = []string{"time", "timestamp", "ts", "t", "date", "datetime", "at"}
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

// opposedWords tell the two ends apart in headings that are otherwise the same, as the endWords do too.
var opposedWords = [][2]string{
	{"1", "2"}, {"a", "b"}, {"x", "y"}, {"i", "j"}, {"l", "r"}, {"left", "right"}, {"w", "h"}, {"o", "d"}, {"pu", "do"}, {"pickup", "dropoff"},
	{"orig", "dest"}, {"dep", "arr"}, {"departure", "arrival"}, {"home", "away"}, {"home", "work"}, {"winner", "loser"}, {"payer", "payee"},
	{"caller", "callee"}, {"buyer", "seller"}, {"lender", "borrower"}, {"exporter", "importer"},
}

var headingWord, capitalised = regexp.MustCompile(`\pL+|\d+`), regexp.MustCompile(`\p{Lu}\p{Ll}+`)

// headingWords splits "PULocationID" and "user_id2" into their words, in lower case.
func headingWords(heading string) []string {
	return headingWord.FindAllString(strings.ToLower(capitalised.ReplaceAllString(heading, " $0 ")), -1)
}

// differingWords returns the one word in which two headings differ, from each, or else two empty words.
func differingWords(first, second string) (differing [2]string) {
	a, b := headingWords(first), headingWords(second)
	for i := 0; i < len(a) && len(a) == len(b); i++ {
		if a[i] != b[i] && differing[0] != "" {
			return [2]string{}
		} else if a[i] != b[i] {
			differing = [2]string{a[i], b[i]}
		}
	}
	return differing
}

// compareHeadings reports whether two headings differ in one of several words, as user_id and friend_id do,
// and whether they differ in words that are opposites, as in from_address and to_address, or in nodea and nodeb.
func compareHeadings(first, second string) (parallel, opposed bool) {
	pair := differingWords(first, second)
	stem, marked := strings.CutSuffix(pair[0], "a")
	opposed = marked && len(stem) > 1 && pair[1] == stem+"b" || slices.ContainsFunc(slices.Concat(endWords, opposedWords), func(known [2]string) bool {
		return known == pair || known == [2]string{pair[1], pair[0]}
	})
	parallel = pair[0] != "" && len(headingWords(first)) > 1
	return parallel, opposed && (parallel || len(pair[0]) > 1)
}

// headerEnds returns the columns that a row would name as the ends if it were the header,
// or else the first two whose headings differ in opposite words.
func headerEnds(fields []string) (source, target int, named bool) {
	if source, target, named = namedEnds(fields, slices.Concat(endWords, letterWords)); named {
		return source, target, true
	}
	fields = fields[:min(len(fields), 32)]
	for source, first := range fields {
		for target := source + 1; target < len(fields); target++ {
			if _, opposed := compareHeadings(first, fields[target]); opposed {
				return source, target, true
			}
		}
	}
	return 0, 1, false
}

func isID(heading string) bool { return strings.HasSuffix(strings.ToLower(heading), "id") }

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
	for _, choice := range []string{d.Source, d.Target, d.Weight, d.Layer, d.Time} {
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
	aboveValues := func(column int) bool { // a word above numbers or dates
		values := profile(below, column)
		return values.kind != words && values.filled > 0 && !numeral.IsWeightWord(fields[column]) && !numeral.IsMissing(fields[column]) && !dateOrTime.MatchString(fields[column])
	}
	if aboveValues(0) && (aboveValues(1) || len(fields) > 2 && dateOrTime.MatchString(cellAt(below[0], 0))) {
		return true
	}
	if isVertex(fields[0], below) || isVertex(fields[1], below) {
		return false
	}
	if _, _, found := namedEnds(fields, letterWords); found {
		return len(fields[0]) > 1 || !recurs(below, func(field string) bool { return len(field) == 1 && !numeral.IsDigits(field) })
	}
	if source, target, found := headerEnds(fields); found {
		// Vertices such as node1 and node2 are twins too, but then the names below start as they do.
		stem := strings.TrimLeft(fields[source], "#% ")
		stem = stem[:max(0, min(len(stem)-1, 4))]
		if !recurs(below, func(field string) bool { return strings.HasPrefix(field, stem) }) && !isVertex(fields[target], below) {
			return true
		}
	}
	for column := range min(len(fields), judgedColumns) {
		if aboveValues(column) {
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
