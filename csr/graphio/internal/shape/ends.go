package shape

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/files/table"
)

// pickedColumn finds the column that an option picks, or returns otherwise.
func (d *decider) pickedColumn(flag, choice string, otherwise int, first table.Row) (int, error) {
	if choice == "" {
		return otherwise, nil
	}
	if column := columnNamed(d.Header, choice); column >= 0 {
		return column, nil
	}
	width := max(len(d.Header), len(first.Fields))
	if number, err := strconv.Atoi(choice); err == nil && number >= 1 && number <= max(width, 3) {
		return number - 1, nil
	}
	return 0, d.refuse(first, "--%s: there is no column %s; give a name from the header, or a number from 1 to %d",
		flag, table.Quote(choice), width)
}

// chooseEnds believes the options first, then the header, then the values.
func (d *decider) chooseEnds(first table.Row, body []table.Row) (err error) {
	source, target, named := namedEnds(d.Header, slices.Concat(endWords, letterWords))
	named = named && (len(d.Header) < 4 || profile(body, source).kind != dates) // in a wide table, "start" and "end" may be dates
	named = named && !d.isTag(source) && !d.isTag(target)
	picked, reason := d.Source != "" && d.Target != "", ""
	switch joined := d.joinedColumn(body); {
	case picked:
		d.because("--source and --target pick the ends")
	case named:
		d.because("the header names the ends")
	case joined != Absent && d.Source == "" && d.Target == "":
		d.SourceColumn, d.TargetColumn, d.JoinedEnds = joined, joined, true
		d.because(`every cell of column %s is like "a (relation) b"`, d.columnName(joined))
		d.Notef(`the ends were taken from column %s, whose cells are like "a (relation) b"; --source and --target pick others`, d.columnName(joined))
		return nil
	default:
		ends, err := d.guessEnds(first, body)
		if err != nil {
			return err
		}
		source, target, reason = ends.a.at, ends.b.at, ends.reason
		if slices.Contains(endWords, differingWords(ends.b.heading, ends.a.heading)) { // "to" stands before "from"
			source, target = target, source
		}
		d.because("columns %d and %d %s", source+1, target+1, reason)
	}
	if err := d.applyPicks(source, target, first); err != nil {
		return err
	}
	if reason != "" && d.Words == 0 && len(body) > 0 && max(len(d.Header), len(body[len(body)/2].Fields), len(body[len(body)-1].Fields)) > 2 {
		d.GuessedEnds = fmt.Sprintf("columns %s and %s were taken as the ends", d.columnName(d.SourceColumn), d.columnName(d.TargetColumn))
		if d.Source == "" && d.Target == "" && (d.Header != nil || target > 1) {
			d.GuessedEnds += ", since they " + reason
		}
	}
	if max(d.SourceColumn, d.TargetColumn) < len(d.Header) {
		sourceName, targetName := d.Header[d.SourceColumn], d.Header[d.TargetColumn]
		_, opposed := compareHeadings(sourceName, targetName)
		d.TwoKinds = !d.Bipartite && !opposed && nameTwoKinds(sourceName, targetName)
		d.VertexRows = d.Header[0] == "_id" && sourceName == "_start" // Neo4j exports nodes and relationships as one table
	}
	return nil
}

// guessEnds returns the one pair of columns that the values bear out, or refuses with the flags for the likely pairs.
func (d *decider) guessEnds(first table.Row, body []table.Row) (pair, error) {
	if d.Header == nil && d.Source == "" && d.Target == "" && !d.Tagged() {
		if err := d.refuseRelation(body); err != nil {
			return pair{}, err
		}
	} else if len(d.Header) == 2 && slices.Contains(columnKeys(d.Header), "weight") {
		return pair{}, d.refuse(first, "the header names no two ends; is a column missing? --source and --target pick them")
	}
	pairs, sure := d.likelyEnds(body)
	if !d.whole && len(body) > 0 && d.Words == 0 && (!sure || pairs[0].b.at > 1 || pairs[0].a.distinct() == 1 && len(body[0].Fields) > 2) {
		pairs, sure = d.likelyEnds(d.moreRows(body))
	}
	switch best := pairs[0]; {
	case d.Source != "" || d.Target != "":
		return best, nil
	case (!sure || !best.mutual || !best.twins && best.a.kind != words) && d.isNodeTable(body):
		return best, d.refuse(first, "this is a node table: each row describes a vertex, and none an edge; give the file of edges, "+
			"or --source 1 --target 2 to link each vertex to its value")
	case sure:
		return best, nil
	}
	var advice []string
	for _, p := range pairs[:min(len(pairs), advisedPairs)] {
		advice = append(advice, d.flagsFor(p, body))
	}
	return pair{}, d.refuse(first, "the ends are in doubt: no header names them, and no single pair of columns stands out by names that recur or that both hold; give %s", strings.Join(advice, ", or "))
}

const (
	judgedColumns = 128     // how many columns from the left may be the ends without a header that says so
	advisedPairs  = 4       // how many a refusal lists
	longSample    = 4 << 20 // the bytes that are judged before any but the first two columns are taken
)

// moreRows returns the rows of a longer sample. The first thousand of a sorted or a sparse table show few names twice.
func (d *decider) moreRows(body []table.Row) (rows []table.Row) {
	sample, _, err := d.Input.SampleOf(max(longSample, len(d.Sample)))
	if err != nil {
		return body // the reader of the rows will meet the fault and name it
	}
	for scanner := (table.Scanner{Dialect: d.Dialect, Rest: sample[body[0].Start:]}); len(rows) < 64*table.SampleRows && scanner.Next(); {
		if !slices.Equal(scanner.Fields, d.Header) {
			rows = append(rows, table.Row{Fields: slices.Clone(scanner.Fields)})
		}
	}
	return rows
}

// likelyEnds returns one pair or more, best first, and whether the first may be taken.
func (d *decider) likelyEnds(rows []table.Row) (pairs []pair, sure bool) {
	width := max(2, len(d.Header))
	if len(rows) > 0 {
		width = max(width, len(rows[0].Fields))
	}
	var all []*column
	for at := range min(width, judgedColumns) {
		all = append(all, profile(rows, at))
		all[at].heading = table.CellAt(d.Header, at)
	}
	unproven := pair{a: all[0], b: all[1], reason: "come first, and no others are likelier"}
	columns := d.columnsOfNames(all)
	if d.Tagged() {
		isTag := func(c *column) bool { return d.isTag(c.at) }
		all, columns = slices.DeleteFunc(all, isTag), slices.DeleteFunc(columns, isTag)
		if len(all) < 2 {
			return []pair{unproven}, true // which checkTags refuses
		}
		unproven.a, unproven.b = all[0], all[1]
		if len(all) == 2 {
			unproven.reason = "are the only others"
			return []pair{unproven}, len(columns) == 2 || min(all[0].filled, all[1].filled) == 0
		}
	}
	if len(columns) < 2 || width == 2 {
		lacksEnds := width == 2 && min(all[0].filled, all[1].filled) == 0 // which the reader of the rows explains better
		return []pair{unproven}, len(columns) == 2 || lacksEnds || len(rows) < 2 || len(rows) < fewRows && (d.Header == nil || width == 2)
	}
	unproven.a, unproven.b = columns[0], columns[1]
	pairs, sure = d.weighPairs(columns)
	if !slices.ContainsFunc(pairs, func(p pair) bool { return p.leading }) {
		pairs = append(pairs, unproven)
	}
	return pairs, sure
}

// weighPairs is [rank], but passes over the first two columns if one of them is a row index or a quantity.
// If no pair has evidence, sure says whether the first two columns may be taken all the same.
func (d *decider) weighPairs(columns []*column) (pairs []pair, sure bool) {
	a, b := columns[0], columns[1]
	lead := judge(a, b, true)
	measure := b.at > 1 && b.kind < a.kind && !isID(b.heading) && !slices.Contains(thingWords, columnKey(b.heading)) && !lead.mutual // as in date, product, quantity
	if measure || len(columns) > 2 && isRowIndex(a, b, columns[2]) {
		pairs, sure = rank(columns, pair{})
		sure = sure && (pairs[0].mutual || !lead.mutual)
	}
	if len(pairs) == 0 && !measure {
		pairs, sure = rank(columns, lead)
	}
	switch {
	case len(pairs) == 0:
		return nil, !measure && d.needsNoRecurrence(columns)
	case d.Header == nil && !pairs[0].leading: // without a header, only columns 2 and 3 may win, and only if column 1 is no end
		return pairs, sure && pairs[0].a == b && pairs[0].b == columns[2] && (a.kind != words || !a.recurs())
	}
	return pairs, sure
}

// needsNoRecurrence reports whether the first two columns may be the ends although their names do not recur.
// That holds for stars, matchings, tiny graphs and tables without headings, but not for a key beside its values.
func (d *decider) needsNoRecurrence(columns []*column) bool {
	a, b := columns[0], columns[1]
	inwardStar := b.distinct() == 1 && (len(columns) == 2 || columns[2].kind != words)
	keyed := a.neverRepeats() && (a.kind != b.kind || !b.neverRepeats() && !inwardStar) && namedWeight(d.Header) == Absent
	return countsColumns(d.Header) || d.Bipartite || len(a.cells) < fewRows || a.distinct() == 1 && b.neverRepeats() || len(columns) <= 3 && !keyed
}

// columnsOfNames leaves out the columns that hold fractions or times, and those that the header calls a weight, a time or an index.
func (d *decider) columnsOfNames(all []*column) []*column {
	columns := slices.DeleteFunc(slices.Clone(all), func(c *column) bool {
		key, parts := columnKey(c.heading), headingWords(c.heading)
		switch {
		case c.kind == fractions: // such as 0704.0001, which names a paper
			return c.at > 1 || all[1-c.at].kind != fractions || 4*shared(all[0], all[1]) < min(all[0].distinct(), all[1].distinct())
		case c.kind == dates, c.filled == 0 && len(c.cells) > 0:
			return true
		case d.Header == nil || len(all) == 2:
			return false
		case c.at == 0 && slices.Contains(indexWords, key):
			return all[1].heading != "" && (key == "" || !judge(c, all[1], true).mutual || c.countsRows())
		}
		return key == "weight" || c.at > 1 && c.kind != words && slices.Contains(weightWords, key) && key != "0" || d.Weight != "" && columnNamed(d.Header, d.Weight) == c.at ||
			len(parts) > 0 && slices.Contains(timeWords, parts[len(parts)-1]) && all[0].heading != "s"
	})
	// Ids of ten digits look like Unix times, so those need a better pair beside them.
	at := slices.IndexFunc(columns, (*column).holdsTimes)
	if at < 0 || at > 1 || len(columns) < 3 || columns[1-at].holdsTimes() {
		return columns
	}
	a, b := columns[1-at], columns[2]
	if couldBeEnds(a, b) && alike(a, b) || at == 0 && columns[0].rising && (couldBeEnds(a, b) || b.kind == words) {
		return slices.Delete(columns, at, at+1)
	}
	return columns
}

// flagsFor returns the flags that read these ends, and the weight that goes with them.
func (d *decider) flagsFor(p pair, body []table.Row) string {
	flags := fmt.Sprintf("--source %d --target %d", p.a.at+1, p.b.at+1)
	if d.Header != nil {
		return fmt.Sprintf("%s for %s and %s", flags, d.columnName(p.a.at), d.columnName(p.b.at))
	} else if p.b.at > 1 && !d.Unweighted && endsWithWeight(body, p.b.at+1) {
		flags += fmt.Sprint(" --weight ", p.b.at+2)
	}
	return flags
}

// applyPicks sets the ends, of which the options may replace one or both.
func (d *decider) applyPicks(source, target int, first table.Row) (err error) {
	if d.SourceColumn, err = d.pickedColumn("source", d.Source, source, first); err != nil {
		return err
	}
	if d.TargetColumn, err = d.pickedColumn("target", d.Target, target, first); err != nil {
		return err
	}
	switch {
	case d.SourceColumn != d.TargetColumn:
	case d.Source == "":
		d.SourceColumn = target
	case d.Target == "":
		d.TargetColumn = source
	default:
		return d.Faultf(load.Line{}, "--source and --target pick the same column")
	}
	return nil
}

// refuseRelation keeps the middle of rows like "a -> b" or "a likes b" from becoming a vertex.
func (d *decider) refuseRelation(rows []table.Row) error {
	if len(rows) < 2 || slices.ContainsFunc(rows, func(row table.Row) bool { return len(row.Fields) < 3 || row.Fields[1] != rows[0].Fields[1] }) {
		return nil
	}
	middle := rows[0].Fields[1]
	if middle == "" || table.IsNumber(middle) || columnKey(middle) != "" && numeral.MayBeWeight(rows[0].Fields[2]) {
		return nil
	}
	if thirds := profile(rows, 2); columnKey(middle) != "" && shared(profile(rows, 0), thirds) == 0 && thirds.distinct() <= max(3, len(rows)/10) {
		return nil // a star, with a label on each edge
	}
	return d.refuse(rows[0], "every row has %s in column 2, which hardly is a vertex; pick the ends, as in --source 1 --target 3", table.Quote(middle))
}

func (d *decider) columnName(column int) string {
	if column < len(d.Header) && d.Header[column] != "" {
		return table.Quote(d.Header[column])
	}
	return strconv.Itoa(column + 1)
}
