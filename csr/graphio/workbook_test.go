package graphio

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

// bookOf returns a workbook whose one sheet has these rows of XML.
func bookOf(tb testing.TB, rows string) string {
	return zipped(tb,
		"xl/workbook.xml", `<workbook xmlns:r="r"><sheets><sheet name="S" r:id="1"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="1" Type="a/worksheet" Target="/xl/s.xml"/>`+
			`<Relationship Id="2" Type="a/sharedStrings" Target="t.xml"/></Relationships>`,
		"xl/t.xml", `<sst><si><r><t>Zo</t></r><r><t>ë</t></r><rPh><t>hint</t></rPh></si><si><t> a_x000A_b </t></si></sst>`,
		"xl/s.xml", "<worksheet><sheetData>"+rows+"</sheetData></worksheet>")
}

func sheetXML(from, to int) string {
	return fmt.Sprintf("<row><c><v>%d</v></c><c><v>%d</v></c></row>", from, to)
}

const richRow = `<row r="3"><c r="B3" t="s"><v>0</v></c><c r="C3" t="s"><v>1</v></c><c r="D3"><f>1+1</f><v>2</v></c></row>` +
	`<row r="5"><c r="A5" s="1"/><c r="B5" t="inlineStr"><is><t>#x &amp; y</t></is></c><c r="C5" t="s"><v>0</v></c><c r="D5"><v>5E-1</v></c></row>`

func TestSheetSamples(t *testing.T) {
	checkSamples(t, "g", []sample{
		{title: "kinds of cell", text: bookOf(t, richRow), want: "Zoë a\nb #x & y | Zoë-a\nb:2 Zoë-#x & y:0.5", notes: says("column 3")},
		{title: "a fault names its row", text: bookOf(t, sheetXML(1, 2)+`<row r="5"><c><v>1</v></c></row>`), want: "!5:"},
		{title: "broken XML", text: bookOf(t, sheetXML(1, 2)+"<row><c><v>2<"), want: "! the workbook is cut short or damaged"},
		{title: "a lost string", text: bookOf(t, `<row><c t="s"><v>9</v></c></row>`), want: "! the workbook is cut short or damaged (row 1 refers"},
		{title: "past the last row", text: bookOf(t, `<row r="2000000"/>`), want: "! the workbook is cut short or damaged (row 2000000"},
		{title: "an error", text: bookOf(t, sheetXML(1, 2)+`<row><c t="e"><v>#SPILL!</v></c><c><v>1</v></c></row>`), want: `!2: "#N/A\t1": an edge needs two ends`},
		{title: "emoji", text: bookOf(t, `<row><c t="str"><v>_xD83D__xDE00_</v></c><c t="str"><v>_xD83D__xDE22_</v></c></row>`), options: Options{Header: HeaderAbsent}, want: "😀 😢 | 😀-😢"},
		{
			title: "a formula without a result", options: Options{Missing: MissingDrop}, want: "1 2 3 | 1-2", notes: says("cell B2 has no stored result", "missing end"),
			text: bookOf(t, sheetXML(1, 2)+`<row><c><v>3</v></c><c><f>A1</f><v/></c></row>`),
		},
		{title: "empty", text: bookOf(t, ""), want: "! it holds no sheet with data"},
	})
}

func TestSheetsAreChosen(t *testing.T) {
	book, path := excelize.NewFile(), filepath.Join(t.TempDir(), "g.xlsx")
	add := func(sheet string, rows ...[]string) {
		_, err := book.NewSheet(sheet)
		for i, row := range rows {
			must(t, err, book.SetSheetRow(sheet, fmt.Sprint("A", i+1), &row))
		}
	}
	check := func(inside, want string) {
		t.Helper()
		must(t, book.SaveAs(path))
		if got := outcome(t, path+inside, Options{}); !strings.Contains(got, want) {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
	add("Nodes", []string{"Id", "Label"}, []string{"1", "one"})
	add("May", []string{"Source", "Target"}, []string{"1", "2"}, []string{"2", "3"})
	check("", pathGraph+`; the sheet "May" was read, and not "Nodes"`)
	add("June", []string{"Source", "Target"}, []string{"a", "b"})
	check("", `several sheets: "May", "June"`)
	must(t, book.SetSheetVisible("June", false))
	check("", pathGraph)
	check("/June", "a b | a-b")
}

func TestDatesAndMergedCells(t *testing.T) {
	for _, from1904 := range []bool{false, true} {
		book := excelize.NewFile()
		custom := `[Red]0.0 "days"`
		plain, err := book.NewStyle(&excelize.Style{CustomNumFmt: &custom})
		must(t, err, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
		for i, row := range [][]any{
			{"source", "target", "weight"},
			{"a", time.Date(2020, 1, 2, 0, 0, 0, 0, time.UTC), 2},
			{nil, time.Date(2020, 1, 2, 3, 4, 5, 0, time.UTC)},
			{"b", "a", 1},
		} {
			must(t, book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row))
		}
		var file strings.Builder
		must(t, book.MergeCell("Sheet1", "A2", "A3"), book.MergeCell("Sheet1", "C2", "C3"), book.SetCellStyle("Sheet1", "C2", "C4", plain), book.Write(&file))
		if got := spelled(t, file.String(), Options{}); got != "a 2020-01-02 2020-01-02T03:04:05Z b | a-2020-01-02:2 a-2020-01-02T03:04:05Z:2 a-b" {
			t.Errorf("from 1904 %v: got %s", from1904, got)
		}
	}
}

func TestBinaryTablesTakeAnyShape(t *testing.T) {
	type row struct {
		A, B  float64
		Index string `parquet:"__index_level_0__"`
	}
	cells := func(a, b, c int) string {
		return strings.Replace(sheetXML(a, b), "</row>", fmt.Sprintf("<c><v>%d</v></c></row>", c), 1)
	}
	if got := spelled(t, parquetOf(t, []row{{0, 2, "A"}, {2, 0, "B"}}), Options{}); got != "A B | A-B:2" {
		t.Errorf("a data frame of adjacency: got %s", got)
	}
	if got, want := spelled(t, bookOf(t, cells(0, 1, 0)+cells(1, 0, 2)+cells(0, 2, 0)), Options{Format: "adjacency"}),
		spelled(t, "0,1,0\n1,0,2\n0,2,0\n", Options{Format: "adjacency"}); got != want {
		t.Errorf("a sheet of adjacency: got %s, want %s", got, want)
	}
}

func FuzzSheet(f *testing.F) {
	f.Add(richRow)
	f.Fuzz(func(t *testing.T, rows string) { checkAnyBytes(t, bookOf(t, rows)) })
}
