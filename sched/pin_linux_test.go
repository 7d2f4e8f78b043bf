package sched

import (
	"context"
	"fmt"
	"log"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/plouvain/plouvain/internal/placement"
)

func allowedHere(t *testing.T) []placement.Processor {
	allowed, err := placement.Allowed()
	if err != nil {
		t.Error(err)
	}
	return allowed
}

func TestPinnedWorkersEachHaveOneProcessor(t *testing.T) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	before := allowedHere(t)
	want := placement.Order(before, true)[:min(len(before), 4)]
	ctx := WithPinning(t.Context(), Spread, func(note string) { t.Error(note) })
	for range 2 { // the first team gives its processors back
		got := make([]placement.Processor, len(want))
		var arrived sync.WaitGroup
		arrived.Add(len(want))
		err := Run(ctx, len(want), func(team *Team) error {
			team.Each(len(want), func(worker, _ int) {
				if allowed := allowedHere(t); len(allowed) == 1 {
					got[worker] = allowed[0]
				}
				arrived.Done()
				arrived.Wait() // so that every worker gets a task
			})
			return nil
		})
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("got %v and %v, want %v", got, err, want)
		}
	}
	if after := allowedHere(t); !slices.Equal(after, before) {
		t.Errorf("the caller is left with %v, and had %v", after, before)
	}
}

func TestARunThatCannotBePlacedGoesOnWithANote(t *testing.T) {
	var notes []string
	ctx := WithPinning(t.Context(), Compact, func(note string) { notes = append(notes, note) })
	run := func(workers int, wantNote string, job func(*Team)) {
		t.Helper()
		notes = nil
		for range 2 {
			if err := Run(ctx, workers, func(team *Team) error { job(team); return nil }); err != nil {
				t.Error(err)
			}
		}
		if !slices.ContainsFunc(notes, func(note string) bool { return strings.Contains(note, wantNote) }) || len(notes) > 2 {
			t.Errorf("got the notes %q, want one with %q", notes, wantNote)
		}
	}
	tooMany := len(allowedHere(t)) + 1
	run(tooMany, fmt.Sprint("there are ", tooMany), func(*Team) {})

	p := ctx.Value(pinnerKey{}).(*pinner)
	p.order, p.taken = []placement.Processor{{ID: 1022, Node: 900}, {ID: 1023, Node: 901}}, make([]bool, 2) // no machine has these
	run(1, notPinned, func(*Team) {})
	run(2, notInterleaved, func(team *Team) { team.Interleave(make([]byte, 1<<16)) })
}

func ExampleWithPinning() {
	ctx := WithPinning(context.Background(), Compact, func(note string) { log.Print(note) })
	err := Run(ctx, 1, func(team *Team) error { // engine.Detect takes such a context too
		fmt.Println(Sum(team, 100, 10, func(_, lo, hi int) int { return hi - lo }))
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output: 100
}
