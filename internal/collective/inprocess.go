package collective

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
)

// errEnded unwinds a rank that waits for one that has failed.
var errEnded = errors.New("another rank has failed")

// InProcess stands in for MPI in tests: it runs job once for each rank, each on
// a goroutine. An error or a panic on one rank ends the others at their next
// collective, and is the result. So is a collective that the ranks disagree on.
func InProcess(ranks int, job func(*World) error) error {
	ctx, fail := context.WithCancelCause(context.Background())
	defer fail(nil)
	links := make([][]chan []byte, ranks)
	for from := range links {
		for range ranks {
			links[from] = append(links[from], make(chan []byte, 1))
		}
	}
	var running sync.WaitGroup
	for rank := range ranks {
		running.Go(func() {
			defer func() {
				if value := recover(); value != nil {
					fail(fmt.Errorf("rank %d: %v\n%s", rank, value, debug.Stack()))
				}
				for _, link := range links[rank] {
					close(link)
				}
			}()
			if err := job(NewWorld(&channels{rank, links, ctx.Done()})); err != nil {
				fail(err)
			}
		})
	}
	running.Wait()
	return context.Cause(ctx)
}

// channels is a transport with a channel from each rank to each rank.
type channels struct {
	rank   int
	links  [][]chan []byte
	failed <-chan struct{}
}

func (c *channels) Rank() int { return c.rank }
func (c *channels) Size() int { return len(c.links) }

func (c *channels) AllToAll(send, receive [][]byte) {
	for to, link := range c.links[c.rank] {
		select {
		case link <- append([]byte(nil), send[to]...):
		case <-c.failed:
			panic(errEnded)
		}
	}
	for from, links := range c.links {
		select {
		case message, open := <-links[c.rank]:
			if !open {
				panic(fmt.Sprintf("rank %d has left before this collective", from))
			}
			if len(message) != len(receive[from]) {
				panic(fmt.Sprintf("rank %d sent %d bytes, not %d", from, len(message), len(receive[from])))
			}
			copy(receive[from], message)
		case <-c.failed:
			panic(errEnded)
		}
	}
}
