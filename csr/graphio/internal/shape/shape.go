// Package shape decides from a table's first rows what the table is, and which
// columns play which part. It is the only place that guesses: the readers in
// package tabular follow its [Plan], and hold every later row to it.
//
// A reading is chosen on evidence, which goes into the job's Layout. Where two
// readings are about as likely, the table is refused with the flags for each.
package shape

import (
	"context"
	"fmt"
	"strings"

	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/files/table"
)

// Kind is what a table is.
type Kind string

// The kinds of table that hold a graph.
const (
	EdgeTable       Kind = "edge table"       // an edge in each row
	AdjacencyList   Kind = "adjacency list"   // a vertex and its neighbours in each row
	SquareMatrix    Kind = "square matrix"    // rows and columns are the same vertices
	IncidenceMatrix Kind = "incidence matrix" // rows and columns are two sides
	EdgeIndex       Kind = "edge index"       // a row of sources above a row of targets
	// Matrix is either matrix. Which one shows only once all rows are read.
	Matrix Kind = "matrix"
)

// Absent is the column of something that a table does not have.
const Absent = -1

// Plan says how the rows of a table become edges.
type Plan struct {
	Kind Kind
	table.Dialect
	Lines    int      // the lines above the first row of data, which are consumed
	Header   []string // the names of the columns, or nil
	Mark     numeral.DecimalMark
	Declares load.Direction
	RowNames bool // in a matrix or an edge index, each row opens with its name

	// The columns of an edge table, from 0. Those of an edge index are its rows.
	SourceColumn, TargetColumn, WeightColumn int
	LayerColumn, TimeColumn                  int
	TimeMark                                 numeral.DecimalMark
	MinWidth, MaxWidth                       int
	WidthAdvice                              string // the likely mend for a row of another width

	Words      int  // unless 0, each end takes so many cells: its name has spaces
	JoinedEnds bool // the source column holds both ends, as "a (likes) b"
	VertexRows bool // a row without ends names a vertex in its first cell
	Colons     bool // in an adjacency list, a colon follows each row's vertex
	Packed     bool // in an adjacency list, a cell holds several neighbours: see [Unpack]
	// NoBareWords means that the names are numbers or in quotes, so that a bare NA is none of them.
	NoBareWords bool
	// HasWeights means that the column of weights is in use, so that an empty cell in it is a missing weight.
	HasWeights bool
	// TwoKinds means that the header names two kinds of thing, such as users and films.
	TwoKinds bool

	// CountLine is a first row that may count the vertices and edges instead of
	// being an edge. Only the end of the file can tell.
	CountLine       load.Line
	CountLineValues []int
	FirstWidth      int // of the row below it
	// GuessedWeight means that nothing but its place makes the column a weight.
	GuessedWeight bool
	// GuessedEnds says which columns were taken as the ends, if the user must hear it.
	GuessedEnds string
}

// decider holds the sample, and the plan so far.
type decider struct {
	*load.Job
	Plan
	guess    table.Guess
	whole    bool // the guess holds every row of the file
	detected bool // the kind was not asked for
}

// Decide returns the plan for the job's input, and consumes what stands above
// the data. If asked is not empty, the table is of that kind or refused.
func Decide(job *load.Job, asked Kind) (Plan, error) {
	d := &decider{Job: job, Plan: Plan{Kind: EdgeTable, TargetColumn: 1, WeightColumn: Absent, LayerColumn: Absent, TimeColumn: Absent, MinWidth: 2}}
	if err := d.takeSample(); err != nil {
		return d.Plan, err
	}
	if len(d.guess.Rows) == 0 {
		d.Input.Skip(d.guess.Declared)
		return d.Plan, d.checkRowless()
	}
	err := d.decide(asked)
	d.Layout.Shape = string(d.Kind)
	return d.Plan, err
}

// IsPlainEdgeList reports whether a table that opens with some text is read, without options, as a
// source, a target and perhaps a weight in each of its rows.
func IsPlainEdgeList(ctx context.Context, opening string, weighted bool) bool {
	input, err := table.NewInput(ctx, strings.NewReader(opening), "")
	if err != nil {
		return false
	}
	defer input.Close()
	job := &load.Job{Ctx: ctx, Input: input}
	if job.Sample, job.Complete, err = input.Sample(); err != nil {
		return false
	}
	plan, err := Decide(job, "")
	return err == nil && plan.Kind == EdgeTable && plan.Header == nil && plan.SourceColumn == 0 && plan.TargetColumn == 1 &&
		(!weighted || plan.WeightColumn == 2)
}

// decide tries the shapes from the one with the surest signs. What shows none is an edge table.
func (d *decider) decide(asked Kind) error {
	rows := d.guess.Rows
	if asked != "" && asked != EdgeTable {
		d.because("--format says so")
	}
	switch asked {
	case SquareMatrix, IncidenceMatrix:
		return d.planMatrix(asked, d.frameAsAsked(asked))
	case AdjacencyList:
		return d.planList()
	case EdgeIndex:
		return d.planEdgeIndex()
	}
	if d.Source != "" || d.Target != "" || d.Weight != "" || d.Tagged() {
		return d.planEdgeTable()
	}

	var err error
	d.detected = true
	if matrix, evidence := d.findMatrix(); evidence != "" {
		d.because("%s", evidence)
		err = d.planMatrix(Matrix, matrix)
	} else if d.HasHeader || d.namedHeaderRow() >= 0 {
		return d.planEdgeTable()
	} else if column := d.columnOfRowNames(); column != Absent {
		return d.refuse(rows[0], "the names on top come again in column %d, as in a matrix; put the rows' names first, and delete each row or column "+
			"that holds no numbers. --source 1 --target 2 reads an edge from each row", column+1)
	} else if isTriangle(rows) {
		return d.refuse(rows[0], "each row is one cell longer than the last, as in half a matrix; fill the other half with zeros")
	} else if evidence := d.edgeIndexEvidence(); evidence != "" {
		d.because("%s", evidence)
		err = d.planEdgeIndex()
	} else if evidence, sure := d.listEvidence(); sure {
		d.because("%s", evidence)
		err = d.planList()
	} else if evidence != "" {
		return d.refuse(rows[0], "%s, so this may be an adjacency list; --format adjlist reads it so, and --source 1 --target 2 reads an edge from each row", evidence)
	} else {
		return d.planEdgeTable()
	}
	if asked == EdgeTable {
		return d.refuse(rows[0], "this is no list of edges, since %s; --format auto reads it as what it is, and --source and --target pick the ends of an edge from each row", d.Layout.Evidence[0])
	}
	return err
}

// sampleLines is the fewest lines to judge by. Those of a matrix can be long.
const sampleLines = 8

func (d *decider) takeSample() (err error) {
	for size := 4 * table.ChunkSize; !d.Complete && size <= table.MaxRow && !hasLines(d.Sample, sampleLines); size *= 4 {
		if d.Sample, d.Complete, err = d.Input.SampleOf(size); err != nil {
			return err
		}
	}
	if d.KnownSeparator != 0 {
		d.guess = table.Split(d.Sample, table.Dialect{Separator: d.KnownSeparator})
	} else {
		d.guess = table.Sniff(d.Sample, d.namesColumns)
	}
	d.Dialect, d.Lines = d.guess.Dialect, min(d.guess.Declared, 1)
	d.whole = d.Complete && !d.guess.More
	return nil
}

func hasLines(text string, count int) bool {
	for ; count > 0 && text != ""; count-- {
		_, text = table.CutLine(text)
	}
	return count == 0
}

// checkRowless explains a sample without rows, unless the file is simply without edges.
func (d *decider) checkRowless() error {
	scanner := table.Scanner{Dialect: d.Dialect, Rest: d.Sample[d.guess.Declared:], Lines: d.Lines}
	if scanner.Next(); scanner.Err != nil {
		return d.Faultf(load.Line{Number: scanner.Line, Text: scanner.Text}, "%v", scanner.Err)
	} else if !d.Complete {
		return d.Faultf(load.Line{}, "the first %d KB hold no whole row; shorten the comments at the top", table.ChunkSize>>10)
	}
	return nil
}

// startAt consumes the input up to a row of the sample, or with past, up to its end.
func (d *decider) startAt(row table.Row, past bool) {
	scanner := table.Scanner{Dialect: d.Dialect, Rest: d.Sample[row.Start:], Lines: row.Line - 1}
	if past {
		scanner.Step()
	}
	d.Input.Skip(len(d.Sample) - len(scanner.Rest))
	d.Lines = scanner.Lines
}

// dropTitles returns the rows below so many titles.
func (d *decider) dropTitles(titles int) []table.Row {
	if titles > 0 {
		d.Notef("%s", table.TitleNote(d.guess.Rows[:titles]))
	}
	return d.guess.Rows[titles:]
}

// Comments returns the comment lines that open a sample.
func Comments(sample string) string {
	rest := sample
	for line, after := table.CutLine(rest); rest != "" && !load.IsContent(line, "#%"); line, after = table.CutLine(rest) {
		rest = after
	}
	return sample[:len(sample)-len(rest)]
}

func (d *decider) because(format string, arguments ...any) {
	d.Layout.Evidence = append(d.Layout.Evidence, fmt.Sprintf(format, arguments...))
}

func (d *decider) refuse(row table.Row, format string, arguments ...any) error {
	return d.Faultf(load.Line{Number: row.Line, Text: row.Text}, format, arguments...)
}
