package graphio

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
)

type pair struct {
	From int32 `parquet:"src"`
	To   int64 `parquet:"dst"`
}

type reversedPair struct {
	To   int64 `parquet:"dst"`
	From int32 `parquet:"src"`
}

// parquetOf has parquet-go write the rows.
func parquetOf[Row comparable](tb testing.TB, rows []Row, options ...parquet.WriterOption) string {
	var file strings.Builder
	must(tb, parquet.Write(&file, rows, options...))
	return file.String()
}

// encodedRow has a column in each encoding, any two of which may be the ends.
type encodedRow struct {
	Plain    int64    `parquet:"plain,plain"`
	Nested   pair     `parquet:"nested"`
	Delta    int64    `parquet:"delta,delta"`
	Small    int32    `parquet:"small,delta"`
	Indexed  int64    `parquet:"indexed,dict"`
	Split    float64  `parquet:"split,split"`
	Text     string   `parquet:"text,plain"`
	Lengths  string   `parquet:"lengths"`
	Prefixes string   `parquet:"prefixes,delta"`
	Words    string   `parquet:"words,dict"`
	Flag     bool     `parquet:"flag"`
	Weight   *float32 `parquet:"w,optional"`
}

func encodedRows(count int) (rows []encodedRow, text string) {
	var lines strings.Builder
	lines.WriteString("plain,delta,small,indexed,split,text,lengths,prefixes,words,flag,w\n")
	for i := range count {
		a, b, weight, shown := i*7%311, i*i%293, float32(i%9+1)/10, ""
		row := encodedRow{int64(a), pair{}, int64(b) << 40, int32(-a), int64(b), float64(a), fmt.Sprint("#a ", a), fmt.Sprint("é\t", b),
			fmt.Sprint("name", a), fmt.Sprint(`"`, b), i%3 == 0, nil}
		if i%5 > 0 {
			row.Weight, shown = &weight, fmt.Sprint(weight)
		}
		rows = append(rows, row)
		fmt.Fprintf(&lines, "%d,%d,%d,%d,%d,\"%s\",\"%s\",%s,\"\"%s\",%t,%s\n", a, row.Delta, -a, b, a, row.Text, row.Lengths, row.Prefixes, row.Words, row.Flag, shown)
	}
	return rows, lines.String()
}

func spelled(t *testing.T, content string, options Options) string {
	t.Helper()
	g, _, err := Read(t.Context(), strings.NewReader(content), "g", options)
	must(t, err)
	return spell(g)
}

func TestParquetReadsAsItsCSV(t *testing.T) {
	rows, text := encodedRows(testgraph.Sized(200, 700))
	for i, codec := range []compress.Codec{&parquet.Uncompressed, &parquet.Snappy, &parquet.Gzip, &parquet.Zstd, &parquet.Lz4Raw, &parquet.Brotli} {
		file := parquetOf(t, rows, parquet.Compression(codec), parquet.DataPageVersion(1+i%2), parquet.MaxRowsPerRowGroup(150), parquet.PageBufferSize(512))
		for ends := range slices.Chunk([]string{"plain", "delta", "small", "indexed", "split", "flag", "text", "lengths", "prefixes", "words"}, 2) {
			options := Options{Source: ends[0], Target: ends[1], Weight: "w", Missing: MissingDrop, Directed: true, Threads: 1 + i}
			if got, want := spelled(t, file, options), spelled(t, text, options); got != want {
				t.Errorf("%v, %v:\ngot  %.200s\nwant %.200s", codec, ends, got, want)
			}
		}
	}
}

func TestParquetSamples(t *testing.T) {
	type indexed struct {
		From   string  `parquet:"from"`
		To     string  `parquet:"to"`
		Weight float64 `parquet:"weight"`
		Index  int     `parquet:"__index_level_0__"`
	}
	whole := parquetOf(t, []pair{{1, 2}, {2, 3}})
	checkSamples(t, "g", []sample{
		{title: "pandas' index", text: parquetOf(t, []indexed{{"a", "b", 2, 5}, {"b", "c", 0.5, 9}}), want: "a b c | a-b:2 b-c:0.5"},
		{
			title: "a named index comes first", options: Options{Source: "1", Target: "2", Unweighted: true}, want: pathGraph,
			text: parquetOf(t, []struct{ N, A, B int }{{7, 1, 2}, {8, 2, 3}}, parquet.KeyValueMetadata("pandas", `{"index_columns": ["A", "B"]}`)),
		},
		{title: "NA is a string", text: parquetOf(t, []indexed{{"NA", "null", 2, 0}}), options: Options{Missing: MissingDrop}, want: "NA null | NA-null:2"},
		{title: "a fault names its row", text: parquetOf(t, []indexed{{"a", "b", 2, 0}, {"b", "c", -1, 1}}), want: "!2:"},
		{title: "cut short", text: whole[:len(whole)-1], want: "! cannot read: the Parquet data is cut short"},
		{title: "only structs", text: parquetOf(t, []struct{ Edge pair }{{}}), want: "! cannot read: it has no column of plain values"},
		{title: "no header", text: whole, options: Options{Header: HeaderAbsent}, want: "! Parquet always names its columns"},
	})
}

func TestParquetPagesAreHeldToTheLimit(t *testing.T) {
	file := []byte(parquetOf(t, make([]struct{ A, B int64 }, 100), parquet.DefaultEncoding(&parquet.Plain)))
	header, err := thrift.Marshal(new(thrift.CompactProtocol), &format.PageHeader{Type: format.DataPage, UncompressedPageSize: 1 << 30})
	must(t, err)
	copy(file[len("PAR1"):], header)
	if _, _, err := Read(t.Context(), bytes.NewReader(file), "g", Options{}); err == nil || !strings.Contains(err.Error(), "a page is past the limit") {
		t.Errorf("got %v", err)
	}
}

func TestDuckDBsWideDeltas(t *testing.T) {
	folder := t.TempDir()
	duckDB(t, folder, `CREATE TABLE t AS SELECT (i * 2654435761 % 4294967296 - 2147483648)::INT AS source, (i * i * 40503 % 4294967296)::UINTEGER AS target
		FROM range(1, 5000) r(i); COPY t TO 'g.csv'; COPY t TO 'g.parquet' (PARQUET_VERSION v2); SELECT 1`)
	if got, want := outcome(t, filepath.Join(folder, "g.parquet"), Options{}), outcome(t, filepath.Join(folder, "g.csv"), Options{}); got != want {
		t.Errorf("got  %.200s\nwant %.200s", got, want)
	}
}

func writtenParquet(t *testing.T, g *csr.Graph) []byte {
	var file bytes.Buffer
	_, err := Write(t.Context(), &file, g, WriteOptions{Format: "parquet"})
	must(t, err)
	return file.Bytes()
}

func TestParquetIsWrittenInRowGroups(t *testing.T) {
	g := testgraph.Build(t, testgraph.WithWeights(testgraph.Torus(270), 1), csr.Options{})
	file := writtenParquet(t, g)
	peer, err := parquet.OpenFile(bytes.NewReader(file), int64(len(file)))
	must(t, err)
	back, _, err := Read(t.Context(), bytes.NewReader(file), "g", Options{Threads: 3})
	must(t, err)
	_, targets, weights := g.Rows()
	if _, gotTargets, gotWeights := back.Rows(); len(peer.RowGroups()) != 2 || !slices.Equal(gotTargets, targets) || !slices.Equal(gotWeights, weights) {
		t.Errorf("the graph does not come back from %d row groups", len(peer.RowGroups()))
	}
}

// duckDB runs statements in folder, and returns the last one's rows, a line each.
func duckDB(t *testing.T, folder, statements string) string {
	t.Helper()
	modules := os.Getenv("PLOUVAIN_DUCKDB")
	if modules == "" {
		t.Skip("no DuckDB here: set PLOUVAIN_DUCKDB to a folder in which npm has installed @duckdb/node-api")
	}
	node := exec.CommandContext(t.Context(), "node", "-e", `(async () => {
		const connection = await (await require("@duckdb/node-api").DuckDBInstance.create()).connect();
		for (const row of (await connection.runAndReadAll(process.argv[1])).getRows()) console.log(row.join("|"));
	})()`, statements)
	node.Dir, node.Env = folder, append(os.Environ(), "NODE_PATH="+filepath.Join(modules, "node_modules"))
	out, err := node.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return string(out)
}

func TestDuckDBReadsOurParquet(t *testing.T) {
	folder := folderOf(t,
		"named.parquet", string(writtenParquet(t, testgraph.Parse(t, "0-1:0.5 1-2:2", csr.Options{Names: csr.TextNames([]string{"007", "Zoë", "a\tb"})}))),
		"torus.parquet", string(writtenParquet(t, testgraph.Build(t, testgraph.Torus(300), csr.Options{}))),
		"empty.parquet", string(writtenParquet(t, testgraph.Parse(t, "", csr.Options{}))))
	got := duckDB(t, folder, `SELECT source, target, weight::TEXT FROM 'named.parquet'
		UNION ALL SELECT any_value(typeof(source)), count(*)::TEXT, sum(source + target)::TEXT FROM 'torus.parquet' WHERE source >= 0
		UNION ALL SELECT 'empty', '', count(*)::TEXT FROM 'empty.parquet'`)
	if want := fmt.Sprintf("007|Zoë|0.5\nZoë|a\tb|2.0\nBIGINT|180000|%d\nempty||0\n", int64(4*90000*89999/2)); got != want {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestDuckDBsParquetReadsAsItsCSV(t *testing.T) {
	folder, forms := t.TempDir(), []string{
		"COMPRESSION snappy, ROW_GROUP_SIZE 2048", "COMPRESSION zstd, PARQUET_VERSION v2", "COMPRESSION gzip", "COMPRESSION brotli", "COMPRESSION lz4",
		"PARTITION_BY (bucket)", "PER_THREAD_OUTPUT",
	}
	statements := `CREATE TABLE t AS SELECT i % 3 AS bucket, (i * 7 % 997)::INT AS a, (18446744073709551615 - i * i % 991)::UBIGINT AS huge, [i] AS list,
		'user, ' || (i % 61) AS name, md5((i % 89)::TEXT)::UUID AS id, DATE '1969-12-01' + (i % 70)::INT AS day, (i % 11 - 5)::DECIMAL(30, 2) / 1 AS signed,
		((i % 13 + 1) / 400)::DECIMAL(25, 4) AS amount, nullif(i % 7, 0) / 8 AS gaps FROM range(5000) r(i);
		COPY (SELECT * EXCLUDE (list) FROM t) TO 'text.csv';`
	for i, form := range forms {
		statements += fmt.Sprintf("COPY t TO 'form%d' (FORMAT parquet, %s);", i, form)
	}
	duckDB(t, folder, statements+"SELECT 1")
	edges := func(name string, options Options) string {
		options.SortNames, options.Duplicates = true, csr.DuplicatesCollapse // parts come in another order
		g, _, err := ReadFile(t.Context(), filepath.Join(folder, name), options)
		must(t, err)
		return spell(g)
	}
	for _, options := range []Options{{Source: "a", Target: "huge", Weight: "amount"}, {Source: "name", Target: "id", Weight: "gaps", Missing: MissingDrop}, {Source: "day", Target: "a", Weight: "signed", Negative: NegativeAbs}} {
		want := edges("text.csv", options)
		for i, form := range forms {
			if got := edges(fmt.Sprint("form", i), options); got != want {
				t.Errorf("%s:\ngot  %.200s\nwant %.200s", form, got, want)
			}
		}
	}
}

func FuzzParquet(f *testing.F) {
	rows, _ := encodedRows(12)
	f.Add(parquetOf(f, rows, parquet.DataPageVersion(1)))
	f.Add(parquetOf(f, rows, parquet.Compression(&parquet.Snappy)))
	f.Fuzz(checkAnyBytes)
}
