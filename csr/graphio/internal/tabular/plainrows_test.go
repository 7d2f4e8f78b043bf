package tabular

import (
	"fmt"
	"testing"

	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/csr/graphio/internal/shape"
	"github.com/plouvain/plouvain/internal/table"
)

// FuzzFastPath holds the fast path to the scanner's reading of the same row.
func FuzzFastPath(f *testing.F) {
	for i, row := range []string{"1 2\n", "12345678\t4294967295 2.5e1 \r\n", "0,10,3,4\n", "1;2;1.000\n"} {
		f.Add(row, uint8(i))
	}
	f.Fuzz(func(t *testing.T, text string, flags uint8) {
		form := layout{Plan: shape.Plan{TargetColumn: 1, WeightColumn: 2, MinWidth: 2 + int(flags>>2&1), MaxWidth: 4, Mark: numeral.DecimalMark("\x00.,,"[flags>>3&3])}}
		form.Separator = "  ,;"[flags&3]
		fast, slow := rowParser{layout: form}, rowParser{Job: &load.Job{}, layout: form}
		length := fast.parsePlain([]byte(text), 0)
		for slow.scanner = (table.Scanner{Dialect: form.Dialect, Rest: text[:length]}); slow.scanner.Rest != ""; {
			if err := slow.scanRow(); err != nil {
				t.Fatal(err)
			}
		}
		result := func(p rowParser) string { return fmt.Sprint(p.edges, p.weights, p.counts, p.scanner.Lines) }
		if result(fast) != result(slow) {
			t.Fatalf("fast %s, slow %s", result(fast), result(slow))
		}
	})
}
