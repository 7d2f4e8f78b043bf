package projection_test

import (
	"cmp"
	"compress/gzip"
	"encoding/csv"
	"math"
	"os"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/projection"
	"github.com/plouvain/plouvain/internal/testgraph"
)

func recommend(tb testing.TB, g *csr.Graph, options projection.RecommendOptions) []projection.Recommendation {
	tb.Helper()
	lists, err := projection.Recommend(tb.Context(), g, options)
	if err != nil {
		tb.Fatal(err)
	}
	return lists
}

func TestRecommendationsAgainstTheDefinition(t *testing.T) {
	const top, neighbours = 4, 3
	for seed := range uint64(10) {
		m := randomDense(70, 40, seed)
		lists := recommend(t, m.graph(t, false, 1), projection.RecommendOptions{Top: top, Neighbours: neighbours})
		for user, similarities := range m.similarities(projection.Cosine) {
			votes := make([]float64, len(m[user]))
			for _, voter := range highest(similarities, neighbours) {
				for item, weight := range m[voter] {
					if m[user][item] == 0 {
						votes[item] += float64(similarities[voter] * weight)
					}
				}
			}
			same := slices.EqualFunc(lists[user].Items, highest(votes, top), func(got projection.Item, want int) bool {
				return got.Name == strconv.Itoa(want) && math.Abs(got.Score-votes[want]) < 1e-12
			})
			if !same || lists[user].User != strconv.Itoa(user) {
				t.Fatalf("seed %d, user %d: %v from the votes %v", seed, user, lists[user], votes)
			}
		}
	}
}

func TestFriendsVote(t *testing.T) {
	// a and b are alike, with a cosine of 1/2. c is like nobody, and d has no items.
	g := testgraph.Parse(t, "0-3 1-3 1-4 1-5 1-6 2-7", csr.Options{
		Directed: true, Names: csr.TextNames([]string{"a", "b", "c", "tea", "jam", "milk", "rye", "oil"}),
	})
	social := testgraph.Parse(t, "0-1:4 1-2:1 2-3:2", csr.Options{Names: csr.TextNames([]string{"d", "c", "a", "b"})})
	want := []projection.Recommendation{
		{User: "a", Items: []projection.Item{{"jam", 1}, {"milk", 1}, {"rye", 1}, {"oil", 0.25}}},
		{User: "b", Items: []projection.Item{}},
		{User: "c", Items: []projection.Item{{"tea", 0.25}}},
		{User: "d", Items: []projection.Item{{"oil", 1}}},
	}
	if got := recommend(t, g, projection.RecommendOptions{Social: social}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	strangers := testgraph.Parse(t, "0-1", csr.Options{})
	if _, err := projection.Recommend(t.Context(), g, projection.RecommendOptions{Social: strangers}); err == nil {
		t.Error("a graph of friends without any user was accepted")
	}
}

type rating struct{ user, film, time int }

func movieLens(tb testing.TB) (ratings []rating) {
	tb.Helper()
	must := func(err error) {
		if err != nil {
			tb.Fatal(err)
		}
	}
	file, err := os.Open(testgraph.DataFile(tb, "graphs/movielens-ratings.csv.gz"))
	must(err)
	defer func() { must(file.Close()) }()
	text, err := gzip.NewReader(file)
	must(err)
	rows, err := csv.NewReader(text).ReadAll()
	must(err)
	number := func(cell string) int {
		n, err := strconv.Atoi(cell)
		must(err)
		return n
	}
	for _, row := range rows[1:] {
		ratings = append(ratings, rating{number(row[0]), number(row[1]), number(row[3])})
	}
	return ratings
}

// Each user's last five ratings, by time and then film, are held out.
func TestRecallOnMovieLens(t *testing.T) {
	const heldPerUser = 5
	ratings := movieLens(t)
	slices.SortFunc(ratings, func(a, b rating) int { return cmp.Or(a.user-b.user, a.time-b.time, a.film-b.film) })
	var known csr.Batch
	held := map[[2]string]bool{}
	for i, r := range ratings {
		if i+heldPerUser < len(ratings) && ratings[i+heldPerUser].user == r.user {
			known.Edges = append(known.Edges, csr.Edge{From: uint32(r.user), To: uint32(r.film)})
		} else {
			held[[2]string{strconv.Itoa(r.user), strconv.Itoa(r.film)}] = true
		}
	}
	hits := 0
	for _, list := range recommend(t, testgraph.Build(t, known, csr.Options{Directed: true}), projection.RecommendOptions{}) {
		for _, item := range list.Items {
			if held[[2]string{list.User, item.Name}] {
				hits++
			}
		}
	}
	recall := float64(hits) / float64(len(held))
	if t.Logf("recall at 10: %.4f", recall); recall < 0.068 {
		t.Error("the recall is below 0.068")
	}
}
