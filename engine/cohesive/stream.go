package cohesive

// Groups found in parallel reach one consumer in the order of their tasks, in
// bounded memory. The earliest unfinished task has the turn, and its worker calls
// the consumer. A later task that ends leaves its groups behind if there is room;
// otherwise, or when its buffer is full, it waits for the turn.

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/plouvain/plouvain/sched"
)

const (
	// bufferLength is how many numbers a worker gathers before it passes them on.
	bufferLength = 1 << 18
	// mostParked bounds the numbers that finished tasks leave behind, in all.
	mostParked = 1 << 23
)

// batch holds groups end to end, each as its size and then its members.
type batch []uint32

type stream struct {
	yield  func([]uint32) error
	err    error       // from yield; only the holder of the turn writes it
	closed atomic.Bool // by that error, or by a worker that is unwinding

	mutex        sync.Mutex
	changed      sync.Cond
	turn         int
	parked       map[int]batch
	parkedLength int
}

// outlet is one worker's end of a stream.
type outlet struct {
	stream *stream
	task   int
	buffer batch
}

// streamInOrder runs the tasks, and gives yield the groups that they add to their
// outlets. Each worker calls newWorker once, for the function that runs a task.
func streamInOrder(team *sched.Team, tasks int, yield func([]uint32) error, newWorker func(*outlet) func(task int)) error {
	s := &stream{yield: yield, parked: map[int]batch{}}
	s.changed.L = &s.mutex
	var claimed atomic.Int64 // not the team's count, which on cancellation may skip a task that others wait for
	team.Each(min(tasks, team.Workers()), func(_, _ int) {
		out, returned := &outlet{stream: s}, false
		defer func() {
			if !returned {
				s.close()
			}
		}()
		for work := newWorker(out); out.open(); {
			if out.task = int(claimed.Add(1)) - 1; out.task >= tasks {
				break
			}
			work(out.task)
			out.finish()
		}
		returned = true
	})
	return s.err
}

// open is false once further groups would be thrown away.
func (o *outlet) open() bool { return !o.stream.closed.Load() }

func (o *outlet) add(members []uint32) {
	if o.buffer = append(append(o.buffer, uint32(len(members))), members...); len(o.buffer) >= bufferLength {
		o.flush(false)
	}
}

// finish ends the present task. If it has the turn, it delivers the parked tasks
// that follow it too.
func (o *outlet) finish() {
	if !o.flush(true) {
		return
	}
	for groups, parked := o.stream.passTurn(); parked; groups, parked = o.stream.passTurn() {
		o.stream.deliver(groups)
	}
}

// flush empties the buffer, and reports whether the task has the turn.
func (o *outlet) flush(mayPark bool) (hasTurn bool) {
	if hasTurn = o.stream.awaitTurn(o.task, o.buffer, mayPark); hasTurn {
		o.stream.deliver(o.buffer)
	}
	o.buffer = o.buffer[:0]
	return hasTurn
}

// awaitTurn returns false if it parked the groups instead, or if the stream closed.
func (s *stream) awaitTurn(task int, groups batch, mayPark bool) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for ; !s.closed.Load(); s.changed.Wait() {
		if task == s.turn {
			return true
		}
		if mayPark && s.parkedLength+len(groups) <= mostParked {
			s.parked[task], s.parkedLength = slices.Clone(groups), s.parkedLength+len(groups)
			return false
		}
	}
	return false
}

// passTurn moves on to the next task, and returns its groups if they are parked.
func (s *stream) passTurn() (groups batch, parked bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.turn++
	groups, parked = s.parked[s.turn]
	delete(s.parked, s.turn)
	s.parkedLength -= len(groups)
	s.changed.Broadcast()
	return groups, parked && !s.closed.Load()
}

func (s *stream) deliver(groups batch) {
	for len(groups) > 0 {
		end := 1 + int(groups[0])
		if err := s.yield(groups[1:end:end]); err != nil {
			s.err = err
			s.close()
			return
		}
		groups = groups[end:]
	}
}

func (s *stream) close() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.closed.Store(true)
	s.changed.Broadcast()
}
