package partition_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

// barbell returns two triangles, joined by the edge from 2 to 3.
func barbell() *csr.Graph {
	g, err := csr.FromEdges([]csr.Edge{
		{From: 0, To: 1}, {From: 0, To: 2}, {From: 1, To: 2}, {From: 2, To: 3}, {From: 3, To: 4}, {From: 3, To: 5}, {From: 4, To: 5},
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	return g
}

func ExampleCountValues() {
	const people = "vertex,team\n0,red\n1,red\n2,red\n3,blue\n4,blue\n5,blue\n"
	ctx := context.Background()
	file, err := partition.ReadAttributes(ctx, strings.NewReader(people), "people.csv", barbell(), "")
	if err != nil {
		log.Fatal(err)
	}
	counts, err := partition.CountValues(ctx, partition.Partition{0, 0, 0, 1, 1, 1}.Members(), file.Attributes, 0)
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range counts {
		fmt.Printf("%d: %s in %d of %d, against %d of %d; %v\n", c.Community, c.Value, c.Count, c.Known, c.GraphCount, c.GraphKnown, c.StandsOut)
	}
	// Output:
	// 0: red in 3 of 3, against 3 of 6; true
	// 1: blue in 3 of 3, against 3 of 6; true
}

func TestReadAttributes(t *testing.T) {
	g := testgraph.Parse(t, "0-1 1-2", csr.Options{})
	for _, test := range []struct{ name, text, want string }{
		{"plain", "vertex,a,b\n2,x,\n0,y,1\n1,x,1\n", "a=y,x,x b=1,1, -0 +0"},
		{"names in a later column", "a;Node ID\nx;0\ny;2\nz;9\n", "a=x,,y -1 +1"},
		{"pandas' row numbers", ",id,a\n0,2,x\n1,7,y\n2,0,z\n", "a=z,,x -1 +1"},
		{"pandas' index", ",a\n0,x\n1,y\n2,z\n", "a=x,y,z -0 +0"},
		{"R's row names", "a,b\n0,x,p\n1,y,q\n", "a=x,y, b=p,q, -1 +0"},
		{"a label that is no name", "cell,label\n0,1\n1,1\n2,1\n", "label=1,1,1 -0 +0"},
		{"no header", "0 x\n1 y\n2 x\n", "column_2=x,y,x -0 +0"},
		{"gaps", "id,a\n0,NA\n1,\"NA\"\n2,#N/A\n", "a=,NA, -0 +0"},
		{"a value like a heading", "person,country\n0,NZ\n1,ID\n2,ID\n", "country=NZ,ID,ID -0 +0"},
		{"the same beyond the graph", "name,country\n0,NZ\n7,ID\n2,FR\n", "country=NZ,,FR -1 +1"},
		{"titles over the headings", "Who,Values\nname,a\n0,x\n1,y\n", "a=x,y, -1 +0"},
		{"a repeated row", "id,a\n0,x\n0,x\n", "a=x,, -2 +0"},
		{"JSON Lines", "{\"id\":0,\"a\":\"x\"}\n{\"id\":2,\"a\":null}\n", "a=x,, -1 +0"},
		{"two values", "id,a\n0,x\n0,y\n", `an earlier row gives "0" the "a" "x"`},
		{"another graph", "id,a\np,x\n", "none of its rows names a vertex"},
		{"only a header", "id,a\n", "none of its rows names a vertex"},
		{"only names", "id\n0\n1\n", "add a column for each attribute"},
		{"two of a name", "id,a,a\n0,x,y\n", `two columns are named "a"`},
		{"a long row", "id,a\n0,x\n1,y,z\n2,x\n", "3 cells and the header 2"},
		{"empty", "", "it has no row"},
		{"a graph", "graph [\n]\n", "from a table of vertices"},
	} {
		file, err := partition.ReadAttributes(t.Context(), strings.NewReader(test.text), "t", g, "")
		got := fmt.Sprint(err)
		if err == nil {
			got = ""
			for _, a := range file.Attributes {
				got += fmt.Sprintf("%s=%s,%s,%s ", a.Name, a.Values[a.Of[0]], a.Values[a.Of[1]], a.Values[a.Of[2]])
			}
			got += fmt.Sprintf("-%d +%d", file.Missing, file.Unknown)
		}
		if got != test.want && (err == nil || !strings.Contains(got, test.want)) {
			t.Errorf("%s: got %s, want %s", test.name, got, test.want)
		}
	}
}

func TestMeasurementsMayHaveDecimalCommas(t *testing.T) {
	a := attributeOf("height", 16, func(v int) string { return fmt.Sprint(v, []string{",5", ",125"}[v%2]) })
	counts, err := partition.CountValues(t.Context(), partition.Cover{{8, 9, 10, 11}}, []partition.Attribute{a}, 1)
	if err != nil || len(counts) != 1 || counts[0].Value != "8,5 to 11,125" {
		t.Errorf("got %+v, %v", counts, err)
	}
}

func attributeOf(name string, vertices int, value func(v int) string) partition.Attribute {
	a, numbers := partition.Attribute{Name: name, Values: []string{""}}, map[string]int{"": 0}
	for v := range vertices {
		text := value(v)
		if _, known := numbers[text]; !known {
			numbers[text], a.Values = len(a.Values), append(a.Values, text)
		}
		a.Of = append(a.Of, uint32(numbers[text]))
	}
	return a
}

// exactPValue is the hypergeometric tail in whole numbers.
func exactPValue(c partition.ValueCount) float64 {
	choose := func(n, k int) *big.Int { return new(big.Int).Binomial(int64(n), int64(k)) }
	ways := new(big.Int)
	for k := c.Count; k <= min(c.Known, c.GraphCount); k++ {
		ways.Add(ways, new(big.Int).Mul(choose(c.GraphCount, k), choose(c.GraphKnown-c.GraphCount, c.Known-k)))
	}
	p, _ := new(big.Rat).SetFrac(ways, choose(c.GraphKnown, c.Known)).Float64()
	return p
}

func TestPlantedValuesStandOutAndNoiseDoesNot(t *testing.T) {
	const n, groups = 600, 12
	random := rand.New(rand.NewPCG(1, 2))
	attributes := []partition.Attribute{
		attributeOf("noise", n, func(int) string { return []string{"", "a", "b", "c"}[random.IntN(4)] }),
		attributeOf("planted", n, func(v int) string { return strconv.Itoa([]int{v % groups, random.IntN(groups)}[random.IntN(2)]) }),
		attributeOf("name", n, func(v int) string { return fmt.Sprint("v", v) }),
		attributeOf("constant", n, func(int) string { return "same" }),
	}
	cover := labelled(n, func(v int) int { return v % groups }).Members()
	counts, err := partition.CountValues(t.Context(), cover, attributes, 1)
	if parallel, _ := partition.CountValues(t.Context(), cover, attributes, 7); err != nil || !slices.Equal(counts, parallel) {
		t.Fatalf("error %v, or other counts on 7 threads", err)
	}
	planted := 0
	for _, c := range counts {
		if want := exactPValue(c); math.Abs(c.PValue-want) > 1e-9*want {
			t.Errorf("%+v: want the p-value %v", c, want)
		}
		isPlanted := c.Attribute == "planted" && c.Value == strconv.Itoa(c.Community)
		if c.StandsOut != isPlanted || c.Attribute == "name" {
			t.Errorf("unexpected %+v", c)
		}
		if c.Attribute == "planted" {
			planted += c.Count
		}
	}
	if planted != n {
		t.Errorf("the counts add up to %d, not %d", planted, n)
	}
}

func TestMeasurementsAreCountedInRanges(t *testing.T) {
	const n = 40
	everyone := make(partition.Partition, n).Members()
	for want, value := range map[string]func(v int) string{
		"0.5 to 9.5:10 10.5 to 19.5:10 20.5 to 29.5:10 30.5 to 39.5:10": func(v int) string { return fmt.Sprint(v, ".5") },
		"0:20 20 to 29:10 30 to 39:10":                                  func(v int) string { return strconv.Itoa(v * (v / 20)) },
		"0:4 1:3 10:3 11:3 12:3 2:3 3:3 4:3 5:3 6:3 7:3 8:3 9:3":        func(v int) string { return strconv.Itoa(v % 13) },
	} {
		counts, err := partition.CountValues(t.Context(), everyone, []partition.Attribute{attributeOf("x", n, value)}, 1)
		var got []string
		for _, c := range counts {
			got = append(got, fmt.Sprint(c.Value, ":", c.Count))
		}
		if err != nil || strings.Join(got, " ") != want {
			t.Errorf("got %v, %v; want %s", got, err, want)
		}
	}
}
