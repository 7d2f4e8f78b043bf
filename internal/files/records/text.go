package records

import (
	"context"
	"io"
	"math"
	"strconv"

	"github.com/plouvain/plouvain/internal/files/table"
	"github.com/plouvain/plouvain/internal/pipeline"
	"github.com/plouvain/plouvain/sched"
)

// blockRows makes a block of rows some tens of kilobytes: one cheap write, and little for each worker to hold.
const blockRows = 1 << 12

// rowLayout holds all of a file's text that does not depend on the row.
type rowLayout struct {
	*Quoter
	header        []byte
	cells         []cellLayout
	guardedLabels int
}

type cellLayout struct {
	Column
	prefix  []byte   // the separator, and in JSON the key
	encoded [][]byte // labels as they stand in the file
}

// rowBlock is the text of some rows, and scratch to reuse for the next ones.
type rowBlock struct {
	first         int // row
	text, scratch []byte
	guarded       int
}

func writeText(ctx context.Context, w io.Writer, rows int, columns []Column, options Options) (guarded int, err error) {
	layout := newRowLayout(columns, options)
	if _, err := w.Write(layout.header); err != nil {
		return 0, err
	}
	guarded = layout.guardedLabels
	err = sched.Run(ctx, options.Threads, func(team *sched.Team) error {
		blocks, taken := make([]rowBlock, team.Workers()), 0
		return pipeline.Run(ctx, team, pipeline.Stages{
			Take: func(worker int) bool {
				blocks[worker].first, taken = taken, taken+blockRows
				return blocks[worker].first < rows
			},
			Work: func(worker int) { blocks[worker] = layout.format(blocks[worker], rows) },
			Commit: func(worker int) error {
				guarded += blocks[worker].guarded
				_, err := w.Write(blocks[worker].text)
				return err
			},
		})
	})
	if err == nil && options.Format == JSON {
		_, err = io.WriteString(w, "\n]\n")
	}
	return guarded, err
}

func newRowLayout(columns []Column, options Options) *rowLayout {
	l := &rowLayout{Quoter: NewQuoter(columns[0], options)}
	for i, column := range columns {
		cell := cellLayout{Column: column}
		if i > 0 {
			cell.prefix = []byte{l.Separator()}
		}
		l.header, _ = l.Append(append(l.header, cell.prefix...), []byte(column.Name))
		if options.Format == JSON {
			cell.prefix = append(appendJSONString(cell.prefix, []byte(column.Name)), ':')
		}
		if column.kind == labels {
			cell.encoded = l.encodeLabels(column)
		}
		l.cells = append(l.cells, cell)
	}
	l.header = append(l.header, '\n')
	if options.Format == JSON {
		l.header = []byte("[")
	}
	return l
}

// encodeLabels keeps labels that are all integers of 32 bits as numbers, so that a JSON
// column has one type, and the same as without labels.
func (l *rowLayout) encodeLabels(c Column) [][]byte {
	integer := table.AsIntegers(c.count, c.appendText)
	numbers := integer != nil
	for i := 0; i < c.count && numbers; i++ {
		number := integer(i)
		numbers = number == int64(int32(number))
	}
	encoded := make([][]byte, c.count)
	for i := range encoded {
		text, guarded := c.appendText(nil, i), false
		if !numbers {
			text, guarded = l.Append(nil, text)
		}
		if guarded {
			l.guardedLabels++
		}
		encoded[i] = text
	}
	return encoded
}

// format returns the block with its rows filled in. It works on a copy, as workers' blocks share cache lines.
func (l *rowLayout) format(block rowBlock, rows int) rowBlock {
	text, isJSON := block.text[:0], l.Format == JSON
	block.guarded = 0
	for row := block.first; row < min(block.first+blockRows, rows); row++ {
		if isJSON {
			if row > 0 {
				text = append(text, ',')
			}
			text = append(text, "\n{"...)
		}
		for i := range l.cells {
			text = l.appendCell(text, &l.cells[i], row, &block)
		}
		if isJSON {
			text = append(text, '}')
		} else {
			text = append(text, '\n')
		}
	}
	block.text = text
	return block
}

func (l *rowLayout) appendCell(dst []byte, c *cellLayout, row int, block *rowBlock) []byte {
	dst = append(dst, c.prefix...)
	i := c.item(row)
	if i < 0 {
		return l.appendNull(dst)
	}
	switch c.kind {
	case indices:
		return strconv.AppendUint(dst, uint64(i), 10)
	case integers:
		return strconv.AppendInt(dst, c.integer(i), 10)
	case booleans:
		return strconv.AppendBool(dst, c.integer(i) != 0)
	case labels:
		return append(dst, c.encoded[i]...)
	case floats, figures:
		return l.appendFloat(dst, c.float(i), c.kind)
	}
	start := len(dst)
	dst = c.appendText(dst, i)
	if l.Format != JSON && !l.QuoteAmbiguous && isPlain(dst[start:]) {
		return dst
	}
	block.scratch = append(block.scratch[:0], dst[start:]...)
	dst, guarded := l.Append(dst[:start], block.scratch)
	if guarded {
		block.guarded++
	}
	return dst
}

func (l *rowLayout) appendNull(dst []byte) []byte {
	if l.Format == JSON {
		return append(dst, "null"...)
	}
	return dst
}

func (l *rowLayout) appendFloat(dst []byte, value float64, kind kind) []byte {
	const leastPlain, mostPlain = 1e-10, 1 << 63 // Unix times in nanoseconds are still plain
	size := math.Abs(value)
	switch {
	case math.IsNaN(value) && kind == figures, l.Format == JSON && (math.IsNaN(value) || math.IsInf(value, 0)):
		return l.appendNull(dst)
	case kind == figures && size < mostPlain && value == math.Trunc(value): // many are 0 or 1, and this is faster
		return strconv.AppendInt(dst, int64(value), 10)
	case kind == figures && size >= leastPlain && size < mostPlain:
		return strconv.AppendFloat(dst, value, 'f', -1, 64)
	}
	return strconv.AppendFloat(dst, value, 'g', -1, 64)
}
