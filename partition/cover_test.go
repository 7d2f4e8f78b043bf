package partition_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/partition"
)

func TestCanonicalCover(t *testing.T) {
	cover := partition.Cover{{2, 3}, {}, {0, 1, 2}, {1, 3}, {2, 3}}.Canonical()
	if want := (partition.Cover{{0, 1, 2}, {1, 3}, {2, 3}}); !reflect.DeepEqual(cover, want) {
		t.Errorf("canonical form %v, want %v", cover, want)
	}
	if got, want := cover.Memberships(5), [][]uint32{{0}, {0, 1}, {0, 2}, {1, 2}, {}}; !reflect.DeepEqual(got, want) {
		t.Errorf("memberships %v, want %v", got, want)
	}
}

func writtenCover(tb testing.TB, g *csr.Graph, cover partition.Cover, options partition.CoverWriteOptions) string {
	tb.Helper()
	var text strings.Builder
	w, err := partition.NewCoverWriter(&text, g, options)
	for i := 0; err == nil && i < len(cover); i++ {
		err = w.Add(cover[i])
	}
	if err == nil {
		_, err = w.Finish()
	}
	if err != nil {
		tb.Fatal(err)
	}
	return text.String()
}

func TestCoverWriter(t *testing.T) {
	g, cover := namedGraph(t, "a", "b,c", "=d"), partition.Cover{{0, 1}, {}, {1, 2}}
	for options, want := range map[partition.CoverWriteOptions]string{
		{}:                                    "vertex\tcommunity\na\t0\nb,c\t0\nb,c\t2\n=d\t2\n",
		{Lines: true}:                         "a\tb,c\nb,c\t=d\n",
		{Format: partition.CSV}:               "vertex,community\na,0\n\"b,c\",0\n\"b,c\",2\n\"'=d\",2\n",
		{Format: partition.JSON, Lines: true}: "[\n[\"a\",\"b,c\"],\n[\"b,c\",\"=d\"]\n]\n",
		{Format: partition.JSON}: `[
{"vertex":"a","community":0},
{"vertex":"b,c","community":0},
{"vertex":"b,c","community":2},
{"vertex":"=d","community":2}
]
`,
	} {
		if got := writtenCover(t, g, cover, options); got != want {
			t.Errorf("%+v wrote\n%s\nwant\n%s", options, got, want)
		}
	}
}

func TestCoversAreReadBack(t *testing.T) {
	names := slices.DeleteFunc(slices.Clone(awkwardNames), func(name string) bool { return name == "" })
	g, cover := namedGraph(t, names...), make(partition.Cover, 2)
	for v := range uint32(len(names)) {
		cover[0], cover[1] = append(cover[0], v), append(cover[1], v)
		if v > 0 {
			cover = append(cover, []uint32{v - 1, v})
		}
	}
	cover[1] = cover[1][3:]
	for _, options := range []partition.CoverWriteOptions{
		{}, {Format: partition.CSV}, {Format: partition.JSON}, {Format: partition.NPY}, {Format: partition.Parquet},
		{Lines: true}, {Format: partition.CSV, Lines: true}, {Format: partition.JSON, Lines: true},
	} {
		file, err := read(t, writtenCover(t, g, cover, options), g, partition.ReadOptions{Groups: options.Lines})
		if err != nil {
			t.Errorf("%+v: %v", options, err)
		} else if got, labels := file.Cover(); !reflect.DeepEqual(got, cover) || labels[1] != "1" || file.CoverMismatch() != nil {
			t.Errorf("%+v: read %v with labels %v; %v", options, got, labels, file.CoverMismatch())
		}
	}
}
