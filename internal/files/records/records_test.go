package records_test

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/plouvain/plouvain/internal/files/records"
)

func written(t *testing.T, rows int, columns []records.Column, options records.Options) []byte {
	t.Helper()
	var out bytes.Buffer
	if _, err := records.Write(t.Context(), &out, rows, columns, options); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// everyKind has a row without a label and a figure, and then two with them, and so on.
func everyKind(rows int) []records.Column {
	return []records.Column{
		records.Texts("name", rows, func(dst []byte, i int) []byte { return strconv.AppendInt(append(dst, 'v'), int64(i), 10) }),
		records.Integers("size", func(i int) int { return -i }),
		records.Booleans("odd", func(i int) bool { return i%2 == 1 }),
		records.Figures("weight", func(i int) float64 { return []float64{math.NaN(), 1234567.5, 1e-20}[i%3] }),
		records.Labels("label", []string{"7", "8"}).Optional(func(i int) int { return i%3 - 1 }),
	}
}

func TestText(t *testing.T) {
	for format, want := range map[records.Format]string{
		records.CSV: "name,size,odd,weight,label\nv0,0,false,,\nv1,-1,true,1234567.5,7\nv2,-2,false,1e-20,8\n",
		records.JSON: `[
{"name":"v0","size":0,"odd":false,"weight":null,"label":null},
{"name":"v1","size":-1,"odd":true,"weight":1234567.5,"label":7},
{"name":"v2","size":-2,"odd":false,"weight":1e-20,"label":8}
]
`,
	} {
		if got := written(t, 3, everyKind(3), records.Options{Format: format}); string(got) != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestNumPyTellsNoItemFromMinusOne(t *testing.T) {
	for label, wantEnd := range map[string][]byte{
		"5":  binary.LittleEndian.AppendUint64(bytes.Repeat([]byte{0xff}, 8), 5),
		"-1": []byte("\n\x00\x00-1"),
	} {
		column := records.Labels("label", []string{label}).Optional(func(i int) int { return i - 1 })
		if got := written(t, 2, []records.Column{column}, records.Options{Format: records.NPY}); !bytes.HasSuffix(got, wantEnd) {
			t.Errorf("label %s: got %q", label, got)
		}
	}
}

func TestParquetIsTheSameAtAnyThreadCount(t *testing.T) {
	for _, rows := range []int{0, 3, 1<<17 + 1500} {
		file := written(t, rows, everyKind(rows), records.Options{Format: records.Parquet, Threads: 4})
		if !slices.Equal(file, written(t, rows, everyKind(rows), records.Options{Format: records.Parquet, Threads: 1})) {
			t.Errorf("%d rows: other bytes on one thread", rows)
		}
		got, err := parquet.Read[struct {
			Name  string `parquet:"name"`
			Odd   bool   `parquet:"odd"`
			Label *int64 `parquet:"label"`
		}](bytes.NewReader(file), int64(len(file)))
		if err != nil || len(got) != rows {
			t.Fatalf("read %d of %d rows: %v", len(got), rows, err)
		}
		for i, row := range got {
			if strings.TrimPrefix(row.Name, "v") != strconv.Itoa(i) || row.Odd != (i%2 == 1) ||
				(row.Label == nil) != (i%3 == 0) || row.Label != nil && *row.Label != int64(6+i%3) {
				t.Fatalf("row %d is %+v", i, row)
			}
		}
	}
}
