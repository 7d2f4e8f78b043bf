package record

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// column is a column of the CSV form.
type column struct {
	name  string
	place []int  // of its field in a Row
	added string // the tag that orders the generations of columns
	// sparse columns, those tagged omitzero, are empty where the field is zero.
	sparse bool
}

// columns lists them in the order of the file, and widths the number of them that each
// release wrote, in increasing order.
var (
	columns = sortedColumns()
	header  = columnNames()
	widths  = generationWidths()
)

func sortedColumns() []column {
	all := columnsOf(reflect.TypeFor[Row](), column{})
	slices.SortStableFunc(all, func(a, b column) int { return strings.Compare(a.added, b.added) })
	return all
}

// columnsOf flattens a struct. The name of a nested struct is the prefix of its own columns.
func columnsOf(structure reflect.Type, parent column) (all []column) {
	for field := range structure.Fields() {
		name, option, _ := strings.Cut(field.Tag.Get("json"), ",")
		c := column{name, slices.Concat(parent.place, field.Index), cmp.Or(field.Tag.Get("added"), parent.added), option == "omitzero"}
		if field.Type.Kind() == reflect.Struct {
			all = append(all, columnsOf(field.Type, c)...)
			continue
		}
		if parent.name != "" {
			c.name = parent.name + "_" + name
		}
		all = append(all, c)
	}
	return all
}

func columnNames() (names []string) {
	for _, c := range columns {
		names = append(names, c.name)
	}
	return names
}

func generationWidths() (widths []int) {
	for i, c := range columns {
		if i+1 == len(columns) || columns[i+1].added != c.added {
			widths = append(widths, i+1)
		}
	}
	return widths
}

// encodeCSV returns one line. A cell is plain text or else a JSON value.
func encodeCSV(row Row) ([]byte, error) {
	cells, fields := make([]string, len(columns)), reflect.ValueOf(row)
	for i, c := range columns {
		switch field := fields.FieldByIndex(c.place); {
		case field.Kind() == reflect.String:
			cells[i] = strings.ReplaceAll(field.String(), "\n", " ")
		case !c.sparse || !field.IsZero():
			value, err := json.Marshal(field.Interface())
			if err != nil {
				return nil, err
			}
			cells[i] = strings.TrimPrefix(string(value), "null")
		}
	}
	var line bytes.Buffer
	err := csv.NewWriter(&line).WriteAll([][]string{cells})
	return line.Bytes(), err
}

func decodeCSV(line []byte, row *Row) error {
	cells, err := csv.NewReader(bytes.NewReader(line)).Read()
	if err != nil || !slices.Contains(widths, len(cells)) {
		return fmt.Errorf("not a row of %d values", len(columns))
	}
	for i, cell := range cells {
		field := reflect.ValueOf(row).Elem().FieldByIndex(columns[i].place)
		if field.Kind() == reflect.String {
			field.SetString(cell)
		} else if cell != "" && json.Unmarshal([]byte(cell), field.Addr().Interface()) != nil {
			return fmt.Errorf("%s cannot be %q", header[i], cell)
		}
	}
	return nil
}
