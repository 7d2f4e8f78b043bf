package partition_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/partition"
)

// labelsOf takes a letter for each vertex's label, and a dot where it is absent.
func labelsOf(letters string) (labels []string) {
	for _, letter := range letters {
		labels = append(labels, strings.Trim(string(letter), "."))
	}
	return labels
}

func TestChanges(t *testing.T) {
	for _, test := range []struct{ before, after, want string }{
		{"aaabbb", "aaabbb", "[]"},
		{"aaabbb", "aabbbb", "[]"}, // one vertex moves
		{"aaa...", "aaabbb", "[{born  b 3}]"},
		{"aaabbb", "aaa...", "[{died b  3}]"},
		{"aaabbb", "aaaa..", "[{died b  3}]"}, // most of b has left
		{"aaabb", "aaaaa", "[{merged a a 3} {merged b a 2}]"},
		{"aaabb", "ccccc", "[{merged a c 3} {merged b c 2}]"},
		{"aaaaaa", "aaabbb", "[{split a a 3} {split a b 3}]"},
		{"aaa", "bbb", "[{born  b 3} {died a  3}]"},
		{"aaaaabb", "aaabbbb", "[]"},
		{"aaaaaab", "aaabbbb", "[{merged a b 3} {merged b b 1} {split a a 3} {split a b 3}]"},
		{"aa..", "..aa", "[]"},
	} {
		changes, err := partition.Changes(labelsOf(test.before), labelsOf(test.after))
		if got := fmt.Sprint(changes); err != nil || got != test.want {
			t.Errorf("%s to %s gives %s, %v; want %s", test.before, test.after, got, err, test.want)
		}
	}
	if _, err := partition.Changes(labelsOf("a"), nil); err == nil {
		t.Error("lists of two lengths were compared")
	}
}

func TestReadByVertexAndTime(t *testing.T) {
	g, _, err := csr.Build(t.Context(), nil, csr.Options{Names: csr.TextNames([]string{"a", "b", "a", "c"})})
	if err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		text, want       string
		missing, unknown int
	}{
		{"vertex,time,community\na,86400,y\nb,0,x\na,0,x\nc,8.64e4,z\n", "xxyz", 0, 0},
		{"id,Time,found\na,1970-01-02,y\nb,1970-01-02,x\na,1970-01-01T00:00:00Z,x\n", "x.y.", 2, 1},
		{`[{"vertex":"a","time":0,"community":"x"},{"vertex":"a","time":86400,"community":"y"}]`, "x.y.", 2, 0},
		{"vertex,community\na,x\nc,y\nd,y\n", "x.xy", 1, 1},
	} {
		file, err := partition.Read(t.Context(), strings.NewReader(test.text), "input", g, partition.ReadOptions{Times: &partition.Times{OfVertex: []float64{0, 0, 86400, 86400}}})
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, community := range file.Communities {
			got = append(got, file.Labels[community])
		}
		if !slices.Equal(got, labelsOf(test.want)) || file.Missing != test.missing || file.Unknown != test.unknown || file.Conflicts > 0 {
			t.Errorf("%q gives %q and %v", test.text, got, file.Mismatch())
		}
	}
}

func ExampleChanges() {
	before := []string{"red", "red", "red", "blue", "blue", "", ""}
	after := []string{"red", "red", "red", "red", "red", "green", "green"}
	changes, _ := partition.Changes(before, after)
	for _, change := range changes {
		fmt.Printf("%s: %q to %q, %d vertices\n", change.Event, change.From, change.To, change.Vertices)
	}
	// Output:
	// born: "" to "green", 2 vertices
	// merged: "red" to "red", 3 vertices
	// merged: "blue" to "red", 2 vertices
}
