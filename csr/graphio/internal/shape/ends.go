package shape

import (
	"fmt"
	"slices"
	"strconv"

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
	source, target, named := headerEnds(d.Header, body)
	picked := d.Source != "" && d.Target != ""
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
		if source, target, err = d.guessEnds(first, body); err != nil {
			return err
		}
	}
	if err := d.applyPicks(source, target, first); err != nil {
		return err
	}
	_, _, known := namedEnds(d.Header, slices.Concat(endWords, letterWords))
	if !picked && !known && d.Words == 0 && len(body) > 0 && max(len(d.Header), len(body[len(body)/2].Fields), len(body[len(body)-1].Fields)) > 2 {
		d.GuessedEnds = fmt.Sprintf("columns %s and %s were taken as the ends", d.columnName(d.SourceColumn), d.columnName(d.TargetColumn))
	}
	if max(d.SourceColumn, d.TargetColumn) < len(d.Header) {
		sourceName, targetName := d.Header[d.SourceColumn], d.Header[d.TargetColumn]
		d.TwoKinds = !d.Bipartite && twinStem(sourceName, targetName) == "" && nameTwoKinds(sourceName, targetName)
		d.VertexRows = d.Header[0] == "_id" && sourceName == "_start" // Neo4j exports nodes and relationships as one table
	}
	return nil
}

// headerEnds returns the columns that a header names as the ends.
func headerEnds(header []string, body []table.Row) (source, target int, named bool) {
	if source, target, named = namedEnds(header, slices.Concat(endWords, letterWords)); named {
		return source, target, true
	}
	return twinEnds(header, body)
}

// judgedColumns is how many columns from the left may be the ends without a header that says so.
const judgedColumns = 5

// guessEnds judges by their values the columns that the header leaves possible.
func (d *decider) guessEnds(first table.Row, body []table.Row) (source, target int, err error) {
	possible := d.possibleEnds(first)
	switch {
	case len(possible) < 2 && len(d.Header) > 1:
		return 0, 0, d.refuse(first, "the header names no two ends; is a column missing? --source and --target pick them")
	case len(possible) < 2:
		return 0, 1, nil
	case d.Source != "" || d.Target != "" || len(body) == 0:
		return possible[0], possible[1], nil
	case d.isNodeTable(body, possible[0], possible[1]):
		return 0, 0, d.refuse(first, "this is a node table: each row describes a vertex, and none an edge; give the file of edges, "+
			"or --source 1 --target 2 to link each vertex to its value")
	case d.Header == nil:
		if err := d.refuseRelation(body); err != nil {
			return 0, 0, err
		}
	}
	var columns []*column
	for _, at := range possible[:min(len(possible), judgedColumns)] {
		columns = append(columns, profile(body, at))
	}
	found := findEnds(columns, d.Bipartite)
	if found.doubtful {
		return 0, 0, d.refuse(first, "%s, so the ends are in doubt; give %s, or else %s",
			found.evidence, d.flagsFor(found.source.at, found.target.at, body), d.flagsFor(possible[0], possible[1], body))
	}
	if found.evidence == "" {
		found.evidence = "nothing speaks against the first two columns that could be the ends"
		if common := shared(found.source, found.target); common > 0 {
			found.evidence = fmt.Sprintf("columns %d and %d share their names", found.source.at+1, found.target.at+1)
		}
	}
	d.because("%s", found.evidence)
	return found.source.at, found.target.at, nil
}

// flagsFor returns the flags that read these ends, and the weight that goes with them.
func (d *decider) flagsFor(source, target int, body []table.Row) string {
	flags := fmt.Sprintf("--source %d --target %d", source+1, target+1)
	if d.Header == nil && target > 1 && !d.Unweighted && endsWithWeight(body, target+1) {
		flags += fmt.Sprint(" --weight ", target+2)
	}
	return flags
}

// possibleEnds lists the columns that the header does not call a weight, a time or an index of the rows.
func (d *decider) possibleEnds(first table.Row) (columns []int) {
	keys := columnKeys(d.Header)
	for at := range max(len(keys), len(first.Fields)) {
		if at >= len(keys) || keys[at] != "weight" && columnNamed(d.Header, d.Weight) != at || d.Header[at] == "" {
			columns = append(columns, at)
		}
	}
	if d.Header == nil {
		return columns
	}
	if len(columns) > 2 && slices.Contains(indexWords, keys[columns[0]]) {
		d.because("the header marks column %d as an index", columns[0]+1)
		columns = columns[1:]
	}
	if at := slices.IndexFunc(columns, func(at int) bool { return slices.Contains(timeWords, keys[at]) }); at >= 0 && at < 2 && len(columns) > 2 && keys[columns[0]] != "s" {
		d.because("the header calls column %d a time", columns[at]+1)
		columns = slices.Delete(columns, at, at+1)
	}
	return columns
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
