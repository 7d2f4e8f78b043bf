package graphio

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/internal/files/table"
)

// The helpers that pack files take names and contents in turn.

func must(tb testing.TB, errs ...error) {
	tb.Helper()
	if err := errors.Join(errs...); err != nil {
		tb.Fatal(err)
	}
}

func zipped(tb testing.TB, files ...string) string {
	var packed strings.Builder
	archive := zip.NewWriter(&packed)
	for file := range slices.Chunk(files, 2) {
		member, err := archive.Create(file[0])
		must(tb, err)
		_, err = io.WriteString(member, file[1])
		must(tb, err)
	}
	must(tb, archive.Close())
	return packed.String()
}

func tarred(tb testing.TB, format tar.Format, files ...string) string {
	var packed strings.Builder
	archive := tar.NewWriter(&packed)
	for file := range slices.Chunk(files, 2) {
		must(tb, archive.WriteHeader(&tar.Header{Name: file[0], Size: int64(len(file[1])), Format: format}))
		_, err := io.WriteString(archive, file[1])
		must(tb, err)
	}
	must(tb, archive.Close())
	return packed.String()
}

func squeezed[W io.WriteCloser](tb testing.TB, newWriter func(io.Writer) W, text string) string {
	var packed strings.Builder
	compressor := newWriter(&packed)
	_, err := io.WriteString(compressor, text)
	must(tb, err, compressor.Close())
	return packed.String()
}

func folderOf(tb testing.TB, files ...string) string {
	folder := tb.TempDir()
	for file := range slices.Chunk(files, 2) {
		path := filepath.Join(folder, file[0])
		must(tb, os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(file[1]), 0o600))
	}
	return folder
}

// outcome is the graph at path as spell writes it, with its notes, or else the error.
func outcome(t *testing.T, path string, options Options) string {
	g, info, err := ReadFile(t.Context(), path, options)
	if err != nil {
		return filepath.ToSlash(err.Error())
	}
	return strings.Join(append([]string{spell(g)}, info.Notes...), "; ")
}

const (
	pathGraph = "1 2 3 | 1-2 2-3"
	pathText  = "1 2\n2 3\n"
	pathGML   = "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 ] edge [ source 2 target 3 ] ]"
	pathMTX   = "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n"
)

// Every kind of archive, and a folder, holds the same files to the same effect.
func TestMembersAreChosen(t *testing.T) {
	long := strings.Repeat("deep/", 30)
	for _, test := range []struct {
		files        []string
		inside, want string
		notInFolder  bool
	}{
		{files: []string{"readme.html", "<html>", "g.edges", pathText, ".DS_Store", "x", "__MACOSX/._g.edges", "x"}, want: pathGraph},
		{files: []string{"g.txt", "About this graph", "g.gml", pathGML}, want: pathGraph + `; the file "g.gml" was read, and not "g.txt"`},
		{files: []string{"g/g_coord.mtx", "x", "g/g.mtx", pathMTX}, want: pathGraph + "; the file", notInFolder: true},
		{files: []string{"README.g", "x", "meta.g", "x", "out.g", "% sym unweighted\n" + pathText}, want: pathGraph + "; the file"},
		{files: []string{"nodes.csv", "id\n1\n", "edges.csv", "source,target\n1,2\n2,3\n"}, want: pathGraph + `; the file "edges.csv"`},
		{files: []string{long + "g.txt.gz", squeezed(t, gzip.NewWriter, pathText)}, want: pathGraph, notInFolder: true},
		{files: []string{"a.txt", "7 8\n", "b.txt", pathText}, want: `several files: "a.txt", "b.txt"; name one, as in "`},
		{files: []string{"g.gml", pathGML, "g_2.gml", pathGML}, want: "several files"},
		{files: []string{"a.txt", "7 8\n", "b.txt", pathText}, inside: "/b.txt", want: pathGraph},
		{files: []string{"a.txt", "7 8\n"}, inside: "/c.txt", want: `no file "c.txt", only "a.txt"`, notInFolder: true},
		{files: []string{"README", "x"}, want: "no file with data"},
		{files: []string{"g.txt", "1 2\n2 3 x y z\"\n\"4"}, want: "/g.txt:"},
		{files: []string{"g.zip", zipped(t, "g.txt", pathText)}, want: "an archive inside an archive", notInFolder: true},
		{files: []string{"g.parquet", parquetOf(t, []pair{{1, 2}, {2, 3}})}, want: pathGraph},

		{files: []string{"_SUCCESS", "", "part-00000.csv", "src,dst\n1,2", "part-00001.csv", "", ".part-00001.csv.crc", "x", "part-00002.csv", "src,dst\n2,3\n"}, want: pathGraph},
		{files: []string{"part-r-00000.gz", squeezed(t, gzip.NewWriter, "1\t2\n"), "part-r-00001.deflate", squeezed(t, zlib.NewWriter, "2\t3\n")}, want: pathGraph},
		{files: []string{"part-0", "a b 2\n", "part-1", "a b 2\n"}, want: "a b | a-b:4"},
		{files: []string{"day=1/part-0.csv", "src,dst\n1,2\n", "day=2/part-0.csv", "src,dst\n2,3\n"}, want: pathGraph + `; column "day" holds numbers`},
		{files: []string{"day=1/part-0.csv", "1,2\n", "day=2/part-0.csv", "2,3\n"}, want: pathGraph + `; the column "day" is only`},
		{files: []string{"source=1/part-0.csv", "target,weight\r\n2,1\r\n", "source=2/part-0.csv", "target,weight\r\n\r\n3,1"}, want: pathGraph},
		{files: []string{"source=a%2C/part-0.csv", "target,note\nb,\"x\ny\"\n", "source=b/part-0.csv", "target,note\nc,z\n"}, want: "a, b c | a,-b b-c"},
		{files: []string{"part-0.csv", "src,dst\n1,2\n", "part-1.csv", "dst,src\n3,2\n"}, want: `part-1.csv: its header is "dst,src"`},
		{files: []string{"part-0.csv", "src,dst,weight\n1,2,1\n", "part-1.csv", "src,dst,weight\n2,3,1\n3,4,-1\n"}, want: "/part-1.csv:3:"},
		{files: []string{"part-0.parquet", parquetOf(t, []pair{{1, 2}}), "part-1.parquet", parquetOf(t, []pair{}), "part-2.parquet", parquetOf(t, []reversedPair{{3, 2}})}, want: pathGraph},
		{files: []string{"part-0.parquet", parquetOf(t, []pair{{1, 2}}), "part-1.parquet", parquetOf(t, []struct{ A, B int }{{3, 2}})}, want: `part-1.parquet: its columns are "A, B"`},
		{files: []string{"part-0.parquet", parquetOf(t, []pair{{1, 2}}), "part-1", pathText}, want: "part-1: it is not Parquet"},
		{files: []string{"part-0.snappy", "x"}, want: ".snappy parts are not read"},
		{files: []string{"part-0", "ARROW1\x00\x00"}, want: "part-0: this is an Arrow IPC"},
		{files: []string{"part-0.json", `{"src":"a","dst":"b"}`, "part-1.json", "{\"dst\":\"c\",\"src\":\"b\"}\n{\"src\":\"c\"}"}, want: "part-1.json:2:"},
		{files: []string{"src=a%20b/x.parquet", parquetOf(t, []struct{ Dst string }{{"c"}}), "src=c/x.parquet", parquetOf(t, []struct{ Dst string }{{"d"}})}, want: "a b c d | a b-c c-d"},
		{files: []string{"src=9/x.parquet", parquetOf(t, []pair{{1, 2}, {2, 3}})}, want: pathGraph},
		{files: []string{"part-0", pathText, "_delta_log/0.json", "{}"}, want: "Delta Lake"},
		{files: []string{"t/d=1/part-0", pathText, "t/_temporary/0/x", ""}, want: "has not finished", notInFolder: true},
		{files: []string{"t/part-0", "7 8\n", "t/_delta_log/0.json", "{}", "u/part-0", pathText}, inside: "/u", want: pathGraph},
		{files: []string{"test-00000-of-00001.txt", "7 8\n", "train-00000-of-00001.txt", pathText}, want: `several files: "test*", "train*"`},
		{files: []string{"test-00000-of-00001.txt", "7 8\n", "train-00000-of-00001.txt", pathText}, inside: "/train*", want: pathGraph},
		{files: []string{"lfr_100_1_1.txt", "7 8\n", "lfr_100_1_2.txt", pathText}, want: "several files"},
		{files: []string{"202401011200.txt", "7 8\n", "202401011300.txt", pathText}, want: "several files"},

		{files: []string{"citations.csv", "src,dst\n1,2\n2,3\n", "CITATION.cff", "x", "LICENSE-MIT", "x", "README.txt", "x"}, want: pathGraph},
		{files: []string{"citation_links.txt", pathText, "CITATION.txt", "x"}, want: pathGraph},
		{files: []string{"citations.txt", pathText, "papers.txt", "1 2001\n"}, want: `several files: "citations.txt", "papers.txt"`},
		{files: []string{"edges.txt", pathText, "papers.txt", "1 2001\n"}, want: pathGraph + `; the file "edges.txt" was read`},
	} {
		folder := folderOf(t, "zip", zipped(t, test.files...), "pax", tarred(t, tar.FormatPAX, test.files...),
			"gnu.gz", squeezed(t, gzip.NewWriter, tarred(t, tar.FormatGNU, test.files...)))
		paths := []string{filepath.Join(folder, "zip"), filepath.Join(folder, "pax"), filepath.Join(folder, "gnu.gz")}
		if !test.notInFolder {
			paths = append(paths, folderOf(t, test.files...))
		}
		for _, path := range paths {
			if got := outcome(t, path+test.inside, Options{}); !strings.Contains(got, test.want) || test.want == pathGraph && got != pathGraph {
				t.Errorf("%s with %q:\ngot  %s\nwant %s", filepath.Base(path), test.files[0], got, test.want)
			}
		}
	}
}

func TestFoldersThatAreNotSimplyATable(t *testing.T) {
	for mark, want := range map[string]string{"_temporary/0": "has not finished", "_delta_log/0.json": "Delta Lake"} {
		if got := outcome(t, folderOf(t, "part-0", pathText, mark, ""), Options{}); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestPartsAreOneTableAndGapsAreNoted(t *testing.T) {
	for _, names := range [][3]string{ // the first, the second, and a later one
		{"part-00000-a-c000.csv", "part-00001-a-c000.csv", "part-00002-a-c000.csv"},
		{"part.0.parquet", "part.1.parquet", "part.10.parquet"},
		{"0.part", "1.part", "2.part"},
		{"data_0_0_0.csv", "data_0_1_0.csv", "data_0_1_1.csv"},
		{"edges_0_0_0.csv.gz", "edges_0_0_1.csv.gz", "edges_0_2_0.csv.gz"},
		{"edges-000000000000.csv", "edges-000000000001.csv", "edges-000000000002.csv"},
		{"0000_part_00", "0001_part_00", "0002_part_00"},
		{"edges0000_part_00.gz", "edges0000_part_01.gz", "edges0001_part_01.gz"},
		{"train-00000-of-00002.parquet", "train-00001-of-00002.parquet", "train-00001-of-00003.parquet"},
		{"00000000.parquet", "00000001.parquet", "0000000a.parquet"},
	} {
		if got := outcome(t, folderOf(t, names[0], "1 2\n", names[1], "2 3\n"), Options{}); got != pathGraph {
			t.Errorf("%s and %s: got %s", names[0], names[1], got)
		}
		if got := outcome(t, folderOf(t, names[0], "1 2\n", names[2], "2 3\n"), Options{}); !strings.HasPrefix(got, pathGraph) || !strings.Contains(got, "the graph lacks") {
			t.Errorf("%s and %s: got %s", names[0], names[2], got)
		}
	}
}

func TestLinksToFoldersAreFollowed(t *testing.T) {
	folder, elsewhere := folderOf(t, "day=1/part-0.parquet", parquetOf(t, []pair{{1, 2}})), folderOf(t, "part-0.parquet", parquetOf(t, []pair{{2, 3}}))
	if os.Symlink(elsewhere, filepath.Join(folder, "day=2")) != nil {
		t.Skip("no symbolic links here")
	}
	if got := outcome(t, folder, Options{}); !strings.HasPrefix(got, pathGraph) {
		t.Errorf("got %s", got)
	}
	for target, want := range map[string]string{folder: "the same folder", elsewhere: "the same folder", "lost": `cannot open "day=3"`} {
		link := filepath.Join(folder, "day=3")
		must(t, os.Symlink(target, link))
		if got := outcome(t, folder, Options{}); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
		must(t, os.Remove(link))
	}
}

func TestEndsOfArchivesAndStreams(t *testing.T) {
	member, archive := squeezed(t, gzip.NewWriter, pathText), tarred(t, tar.FormatUSTAR, "g.txt", pathText)
	bgzip := func(text string) string {
		packed := []byte(squeezed(t, func(w io.Writer) *gzip.Writer {
			compressor := gzip.NewWriter(w)
			compressor.Extra = []byte("BC\x02\x00\x00\x00")
			return compressor
		}, text))
		packed[16] = byte(len(packed) - 1)
		return string(packed)
	}
	var piped strings.Builder
	zipper, header := zip.NewWriter(&piped), &zip.FileHeader{Name: "-"}
	header.SetMode(os.ModeNamedPipe)
	content, err := zipper.CreateHeader(header)
	must(t, err)
	_, err = io.WriteString(content, pathText)
	must(t, err, zipper.Close())
	zeros := strings.Repeat("\x00", len(member))
	checkSamples(t, "g", []sample{
		{title: "a zeroed member", text: member + zeros + member, want: "! the gzip data is cut short or damaged (zeros stand"},
		{title: "bgzip", text: bgzip(pathText) + bgzip("") + zeros, want: pathGraph},
		{title: "bgzip, cut", text: bgzip(pathText), want: "! the gzip data is cut short or damaged (bgzip's end marker"},
		{title: "bgzip, zeroed to its end", text: bgzip(pathText) + zeros, want: "! the gzip data is cut short or damaged (bgzip's end marker"},
		{title: "tar with one last block", text: archive[:3*512], want: pathGraph},
		{title: "tar, cut after a member", text: archive[:2*512], want: "! the tar archive is cut short"},
		{title: "zip from a pipe", text: piped.String(), want: pathGraph},
	})
}

func TestContainersThroughAPipe(t *testing.T) {
	for _, packed := range containerSeeds(t) {
		g, _, err := Read(t.Context(), io.MultiReader(strings.NewReader(packed)), "-", Options{})
		if err != nil || spell(g) != pathGraph {
			t.Errorf("%.20q: got %v", packed, err)
		}
	}
}

func TestPackedPLVIsLoaded(t *testing.T) {
	g, _, err := Read(t.Context(), strings.NewReader(pathText), "g", Options{})
	var stored bytes.Buffer
	must(t, err, g.WritePLV(t.Context(), &stored))
	if got := outcome(t, filepath.Join(folderOf(t, "g.tar", tarred(t, tar.FormatUSTAR, "g.plv", stored.String())), "g.tar"), Options{}); got != pathGraph {
		t.Error(got)
	}
}

func TestClaimsPastTheLimitAreRefusedUnread(t *testing.T) {
	var zipBomb, tarBomb strings.Builder
	archive := zip.NewWriter(&zipBomb)
	_, err := archive.CreateRaw(&zip.FileHeader{Name: "g.txt", Method: zip.Deflate, UncompressedSize64: 1 << 40})
	must(t, err, archive.Close(), tar.NewWriter(&tarBomb).WriteHeader(&tar.Header{Name: "g.txt", Size: 1 << 40}))
	checkSamples(t, "g", []sample{
		{title: "zip", text: zipBomb.String(), want: "! it unpacks to more than the limit of 64 MiB"},
		{title: "tar", text: tarBomb.String(), want: "! it unpacks to more than the limit of 64 MiB"},
		{title: "xls", text: "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", want: "! this is an .xls workbook"},
		{title: "HDF5", text: "\x89HDF\r\n\x1a\n\x00", want: "! this is an HDF5 file"},
		{title: "Feather", text: "ARROW1\x00\x00\xff", want: "! this is an Arrow IPC"},
		{title: "Arrow's stream", text: "\xff\xff\xff\xff\xa8\x00\x00\x00", want: "! this is an Arrow IPC"},
		{title: "pickle", text: squeezed(t, gzip.NewWriter, "\x80\x04\x95"), want: "! this is a Python pickle"},
		{title: "ods", text: zipped(t, "mimetype", "", "content.xml", ""), want: "! of spreadsheets only .xlsx"},
		{title: "a gene", text: "PAR1\tF2R\n", want: "PAR1 F2R | PAR1-F2R"},
		{title: "forced", text: pathText, options: Options{Format: "parquet"}, want: "! this file is text, not parquet"},
	})
}

// containerSeeds returns pathGraph in each kind of container.
func containerSeeds(tb testing.TB) []string {
	return []string{
		zipped(tb, "g.txt", pathText), tarred(tb, tar.FormatPAX, "é/part-0", "1 2\n", "é/part-1", "2 3\n"),
		parquetOf(tb, []pair{{1, 2}, {2, 3}}), bookOf(tb, sheetXML(1, 2)+sheetXML(2, 3)),
		npzOf(tb, "format", "edges", "shape", []int64{3, 3}, "row", []int32{0, 1}, "col", []int32{1, 2}, "names", []string{"1", "2", "3"}),
	}
}

func TestNoCutGivesASmallerGraph(t *testing.T) {
	for _, packed := range containerSeeds(t) {
		for length := 300; length < len(packed); length += 7 {
			if g, _, err := Read(t.Context(), strings.NewReader(packed[:length]), "g", Options{}); err == nil && spell(g) != pathGraph {
				t.Errorf("%.8q cut at %d: read %s", packed, length, spell(g))
			}
		}
	}
}

// checkAnyBytes demands a sound graph or a refusal of one line, and never a worker's panic.
func checkAnyBytes(t *testing.T, content string) {
	g, _, err := Read(t.Context(), strings.NewReader(content), "g", Options{})
	if err == nil {
		checkSound(t, g)
	} else if message := fmt.Sprint(err); strings.Contains(message, "worker failed") || errors.As(err, new(*table.Error)) && strings.Contains(message, "\n") {
		t.Fatal(err)
	}
}

func FuzzContainers(f *testing.F) {
	for _, packed := range containerSeeds(f) {
		f.Add(packed)
	}
	f.Fuzz(checkAnyBytes)
}
