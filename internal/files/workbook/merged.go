package workbook

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"

	"github.com/plouvain/plouvain/internal/files/table"
)

// mergedCells repeats the value of cells that are merged downwards, as pandas merges a repeated
// index. Only the top cell stores it. Cells that are merged sideways are titles, and stay as they are.
type mergedCells struct {
	lastRows map[position]int // by the top cell
	carried  []carried        // by column
	text     []byte
}

type position struct{ row, column int }

// carried is a cell's text, which holds down to lastRow.
type carried struct {
	text    []byte
	lastRow int
}

var mergeTag = regexp.MustCompile(`^(?:\w+:)?mergeCell\s[^>]*ref=["']([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})["']`)

// findMerged returns nil if no cells are merged downwards. Their list follows the rows, so it
// takes a pass of its own, which splits at the tags and is far faster than parsing them.
func (b *Book) findMerged(member string) (merged *mergedCells, err error) {
	lastRows, width := map[position]int{}, 0
	err = b.scan(member, func(s *scanner) error {
		for tags := bufio.NewReaderSize(s.member, table.ChunkSize); b.ctx.Err() == nil; {
			tag, err := tags.ReadSlice('<')
			if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
				return err
			}
			if !bytes.Contains(tag, []byte("mergeCell")) {
				continue
			}
			if match := mergeTag.FindStringSubmatch(string(tag)); match != nil && match[1] == match[3] {
				first, _ := strconv.Atoi(match[2]) // the pattern admits only numbers
				last, _ := strconv.Atoi(match[4])
				lastRows[position{first, columnOf(match[1])}], width = last, max(width, columnOf(match[1])+1)
			}
		}
		return b.ctx.Err()
	})
	if !errors.Is(err, io.EOF) {
		return nil, err
	}
	if len(lastRows) > 0 {
		merged = &mergedCells{lastRows: lastRows, carried: make([]carried, width)}
	}
	return merged, nil
}

// fill returns a row with the cells that are merged into it. ends has the end of each of its columns.
func (m *mergedCells) fill(number int, row []byte, ends []int) ([]byte, error) {
	m.text = m.text[:0]
	for column, start := 0, 0; column < max(len(ends), len(m.carried)); column++ {
		var cell []byte
		if column < len(ends) {
			cell, start = row[start:ends[column]], ends[column]+1
		}
		if lastRow := m.lastRows[position{number, column}]; lastRow > 0 {
			m.carried[column] = carried{slices.Clone(cell), lastRow}
		} else if len(cell) == 0 && column < len(m.carried) && number <= m.carried[column].lastRow {
			cell = m.carried[column].text
		}
		m.text = append(append(m.text, cell...), '\t')
		if len(m.text) > table.MaxRow {
			return nil, longRow(number)
		}
	}
	return append(row[:0], bytes.TrimRight(m.text, "\t")...), nil
}
