package partition_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

func TestGroupsAreToldFromTables(t *testing.T) {
	g := testgraph.Parse(t, testgraph.Barbell, csr.Options{})
	for _, test := range []struct {
		text    string
		options partition.ReadOptions
		want    []uint32
	}{
		{text: "0\t4\t5\n3\t1\t2\n", want: []uint32{0, 1, 1, 1, 0, 0}},
		{text: "0 1\n2 3\n4 5\n", want: []uint32{0, 0, 1, 1, 2, 2}},
		{text: "0,1,,\n2,3,4,5\n", want: []uint32{0, 0, 1, 1, 1, 1}},
		{text: "0\n1\n2\n3\t4\t5\n", want: []uint32{0, 1, 2, 3, 3, 3}},
		{text: "5 4 3 2 1 0", want: []uint32{0, 0, 0, 0, 0, 0}},
		{text: "0\n1\n2\n3\n4\n4\n", want: []uint32{0, 1, 2, 3, 4, 4}},
		// Tables whose labels are also the names of vertices.
		{text: "0 0\n1 0\n2 0\n3 3\n4 3\n5 3\n", want: []uint32{0, 0, 0, 1, 1, 1}},
		{text: "0 1\n1 2\n2 3\n3 4\n4 5\n5 0\n", want: []uint32{0, 1, 2, 3, 4, 5}},
		{text: "0 1 0\n1 1 0\n2 2 0\n3 3 1\n4 3 1\n5 3 1\n", want: []uint32{0, 0, 1, 2, 2, 2}},
		{text: "0 1 a\n1 1 a\n2 2 a\n3 3 b\n4 3 b\n5 3 b\n", options: partition.ReadOptions{Column: "3"}, want: []uint32{0, 0, 0, 1, 1, 1}},
		// R gives its row names no heading.
		{text: "age club\n0 9 a\n1 8 a\n2 7 a\n3 9 b\n4 8 b\n5 7 b\n", options: partition.ReadOptions{Column: "club"}, want: []uint32{0, 0, 0, 1, 1, 1}},
	} {
		file, err := read(t, test.text, g, test.options)
		if err != nil || file.Mismatch() != nil || !slices.Equal(file.Communities, partition.FromLabels(test.want)) {
			t.Errorf("%q: got %+v, %v", test.text, file, err)
		}
	}
}

func TestGroupsPastTheSampleNeedTheOption(t *testing.T) {
	const pairs = 2000
	g := testgraph.Build(t, csr.Batch{}, csr.Options{Vertices: 2*pairs + 3})
	text := "1 0\n"
	for pair := range pairs {
		text += fmt.Sprintln(2*pair, 2*pair+1)
	}
	text += fmt.Sprintln(2*pairs, 2*pairs+1, 2*pairs+2)
	if _, err := read(t, text, g, partition.ReadOptions{}); err == nil || !strings.Contains(err.Error(), "--groups") {
		t.Errorf("got %v", err)
	}
	if file, err := read(t, text, g, partition.ReadOptions{Groups: true}); err != nil || file.Communities.Count() != pairs+1 {
		t.Errorf("got %v", err)
	}
}

func TestVertexWithSeveralLabels(t *testing.T) {
	g := testgraph.Parse(t, testgraph.Barbell, csr.Options{})
	file, err := read(t, "0\t1 \n1\t1 \n2\t1 2 \n3\t2 \n4\t2 \n5\t2 \n", g, partition.ReadOptions{})
	if err != nil || file.Conflicts != 1 || !slices.Equal(file.Communities, partition.Partition{0, 0, 0, 1, 1, 1}) {
		t.Errorf("got %+v, %v", file, err)
	}
}

func TestComparable(t *testing.T) {
	g := testgraph.Parse(t, testgraph.Barbell, csr.Options{})
	for text, want := range map[string]string{
		"0 a\n1 a\n2 b\n":                      "",
		"0 1 2 6\n3 4 5\n":                     "",
		"0 1 2 6 7 8 9\n3 4 5 10 11 12\n":      "leave out 7 of its 13 names",
		"1 a\n2 a\n3 a\n4 b\n5 b\n6 b\n":       "1 name is not in the graph",
		"0 10 11\n1 12 13\n2 14 15\n3 16 17\n": "leave out 8 of its 12 names",
	} {
		file, err := read(t, text, g, partition.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		if err := file.Comparable(); (err == nil) != (want == "") || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
