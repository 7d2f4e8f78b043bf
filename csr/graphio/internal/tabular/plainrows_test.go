package tabular

import (
	"fmt"
	"testing"
	"unicode/utf8"

	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/csr/graphio/internal/shape"
	"github.com/plouvain/plouvain/internal/files/table"
	"github.com/plouvain/plouvain/sched"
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

// FuzzNamedPath does the same for the fast path of interned names.
func FuzzNamedPath(f *testing.F) {
	for i, row := range []string{
		"ann bo\nann\t\"c y\" 2.5\r\nann #x\n", "é\tb c\t3\tx\nb\tc \n", "\"a,b\",\"'=c\"\n", "from;to\n", "a b\n// c\n", "a\tb\u00a0\n", "\ufeffa,b\n", "a;b;1,5\n",
		"a b {'weight':2}\n", "a\tb\t\t\n", "a,\"b\"\"c\"\n", "an unusually long name;b;4\n",
	} {
		f.Add(row, uint8(i))
		f.Add(row, uint8(i|16))
	}
	f.Fuzz(func(t *testing.T, text string, flags uint8) {
		form := layout{Plan: shape.Plan{TargetColumn: 1, WeightColumn: 2, MinWidth: 2, MaxWidth: 4, Header: []string{"from", "to"}}}
		form.Separator, form.TagWidth, form.Mark = " \t,;"[flags&3], int(flags>>6), numeral.DecimalMark(".,"[flags>>5&1])
		if flags&16 != 0 {
			form.SourceColumn, form.TargetColumn = 1, 0
		}
		length := 0
		fast := readNamed(t, form, func(p *rowParser) error {
			if length = 0; utf8.ValidString(text) {
				length = p.parseNamed([]byte(text), 0)
			}
			return nil
		})
		slow := readNamed(t, form, func(p *rowParser) (err error) {
			for p.scanner.Rest = text[:length]; p.scanner.Rest != "" && err == nil; {
				err = p.scanRow()
			}
			return err
		})
		if fast != slow {
			t.Fatalf("fast %s, slow %s", fast, slow)
		}
	})
}

// readNamed describes the batch that fill adds.
func readNamed(t *testing.T, form layout, fill func(*rowParser) error) (result string) {
	err := sched.Run(t.Context(), 1, func(team *sched.Team) error {
		names := naming.NewIndex(team, false)
		defer names.Words.Free()
		p := &rowParser{Job: &load.Job{Team: team}, layout: form, interner: names.Words, interned: true, total: new(rowCounts)}
		defer p.Store.Free()
		p.deliver = func(batch *naming.RawBatch) error {
			names.Admit(batch)
			result = fmt.Sprint(batch.Batch, *p.total, p.scanner.Lines, names.Number(nil))
			return nil
		}
		for {
			p.scanner = table.Scanner{Dialect: form.Dialect}
			switch parsed := p.gather(0, func() error { return fill(p) }); {
			case parsed.Err != nil:
				return parsed.Err
			case parsed.Commit != nil:
				return parsed.Commit(0)
			default:
				parsed.Prepare()
			}
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return result
}
