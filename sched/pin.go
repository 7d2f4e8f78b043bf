package sched

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/plouvain/plouvain/internal/placement"
)

// Pinning is a way to bind workers to processors. The zero value binds none.
type Pinning int

// The pinnings. Both prefer a free core to the second hardware thread of a busy one.
const (
	// Compact fills one NUMA node before it uses the next.
	Compact Pinning = iota + 1
	// Spread takes processors from the NUMA nodes in turn.
	Spread
)

// WithPinning returns a context under which each worker of a [Run] stays on a processor of its own. If those lie on
// several NUMA nodes, the engine interleaves its shared arrays over them. Teams that run at the same time
// share the processors out, and one that finds too few free is not bound.
//
// Where the system refuses, the run goes on unbound. Then note, if it is not nil, is told once for each cause, from any goroutine.
func WithPinning(ctx context.Context, pinning Pinning, note func(string)) context.Context {
	if pinning == 0 {
		return ctx
	}
	p := &pinner{note: note}
	allowed, err := placement.Allowed()
	if err != nil {
		p.noteOnce(notPinned, err)
		return ctx
	}
	p.order, p.taken = placement.Order(allowed, pinning == Spread), make([]bool, len(allowed))
	return context.WithValue(ctx, pinnerKey{}, p)
}

const notPinned, notInterleaved = "workers are not pinned", "memory is not interleaved"

type pinnerKey struct{}

// pinner hands processors out to teams.
type pinner struct {
	order []placement.Processor
	note  func(string)

	mutex sync.Mutex
	taken []bool // by place in the order
	noted []string
}

func (p *pinner) noteOnce(what string, cause error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if text := fmt.Sprintf("%s: %v", what, cause); p.note != nil && !slices.Contains(p.noted, text) {
		p.noted = append(p.noted, text)
		p.note(text)
	}
}

// seats is the processors of one team, by worker. A nil one binds nothing.
type seats struct {
	*pinner
	processors []placement.Processor
	nodes      []int
}

// takeSeats returns nil unless the context pins workers, and enough processors are free.
func takeSeats(ctx context.Context, workers int) *seats {
	p, found := ctx.Value(pinnerKey{}).(*pinner)
	if !found {
		return nil
	}
	if workers > len(p.order) {
		p.noteOnce(notPinned, fmt.Errorf("there are %d of them for %d processors", workers, len(p.order)))
		return nil
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	s := &seats{pinner: p}
	for place, processor := range p.order {
		if !p.taken[place] && len(s.processors) < workers {
			s.processors = append(s.processors, processor)
		}
	}
	if len(s.processors) < workers {
		return nil
	}
	s.nodes = placement.Nodes(s.processors)
	s.markTaken(true)
	return s
}

func (s *seats) markTaken(taken bool) {
	for _, processor := range s.processors {
		s.taken[slices.Index(s.order, processor)] = taken
	}
}

func (s *seats) giveBack() {
	if s != nil {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.markTaken(false)
	}
}

// sit binds the calling goroutine to a worker's processor, until it calls leave.
func (s *seats) sit(worker int) (leave func()) {
	if s == nil {
		return func() {}
	}
	leave, err := placement.Bind(s.processors[worker])
	if err != nil {
		s.noteOnce(notPinned, err)
		return func() {}
	}
	return leave
}

// Interleave spreads the pages of an untouched mapping over the NUMA nodes of a pinned team, if there
// are several. Memory that all workers read is then equally far from each, and no node serves it alone.
func (t *Team) Interleave(mapping []byte) {
	if t.crew == nil || t.crew.seats == nil || len(t.crew.seats.nodes) < 2 {
		return
	}
	if err := placement.Interleave(mapping, t.crew.seats.nodes); err != nil {
		t.crew.seats.noteOnce(notInterleaved, err)
	}
}
