package collective_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/internal/testgraph"
)

func TestCollectives(t *testing.T) {
	type note struct{ From, To int32 }
	err := collective.InProcess(3, func(w *collective.World) error {
		me := int32(w.Rank())
		send := make([][]note, 3)
		for to := range send {
			send[to] = slices.Repeat([]note{{me, int32(to)}}, w.Rank())
		}
		own := slices.Repeat([]int32{me}, w.Rank())
		got := fmt.Sprint(collective.ByRank(collective.Exchange(w, nil, send)), w.Traffic(), collective.Gather(w, me), collective.Sum(w, w.Rank()+1),
			collective.Concatenate(w, own), collective.Broadcast(w, 2, own), len(collective.ConcatenateAt(w, 1, own)))
		want := fmt.Sprintf("[[] [{1 %d}] [{2 %[1]d} {2 %[1]d}]] {2 %d} [0 1 2] 6 [1 2 2] [2 2] %d", me, 16+16*me, me%2*3)
		if got != want {
			return fmt.Errorf("got %s, want %s", got, want)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestAFailureEndsAllRanks(t *testing.T) {
	for want, fault := range map[string]func(*collective.World) error{
		"full disk":       func(*collective.World) error { return errors.New("full disk") },
		"rank 1: bug":     func(*collective.World) error { panic("bug") },
		"rank 1 has left": func(*collective.World) error { return nil },
		"bytes, not":      func(w *collective.World) error { collective.Gather(w, true); return nil },
		"holds a pointer": func(w *collective.World) error { collective.Gather(w, struct{ s string }{}); return nil },
	} {
		err := collective.InProcess(3, func(w *collective.World) error {
			if w.Rank() == 1 {
				return fault(w)
			}
			collective.Sum(w, 1)
			return nil
		})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestPartsMakeUpTheGraph(t *testing.T) {
	g := testgraph.Parse(t, testgraph.Barbell, csr.Options{})
	_, targets, _ := g.Rows()
	for _, ranks := range []int{1, 2, 9} {
		err := collective.InProcess(ranks, func(w *collective.World) error {
			part := collective.Cut(w, g)
			for v := part.Lo; v < part.Hi; v++ {
				row, _ := g.Row(v)
				if part.Bounds.Owner(v) != w.Rank() || !slices.Equal(row, part.Targets[part.Offsets[v-part.Lo]:part.Offsets[v-part.Lo+1]]) {
					return fmt.Errorf("vertex %d is wrong in %+v", v, part)
				}
			}
			if !slices.Equal(collective.Concatenate(w, part.Targets), targets) || ranks == 2 && part.Hi-part.Lo != 3 {
				return fmt.Errorf("the bounds %v are wrong", part.Bounds)
			}
			return nil
		})
		if err != nil {
			t.Error(err)
		}
	}
}
