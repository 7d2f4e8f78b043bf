// Package collective is how the ranks of a distributed run talk: one all-to-all
// exchange, and the gathers and reductions that are built on it.
//
// Every rank must make the same calls in the same order, each from the one
// goroutine that was given its [World]. No call returns an error: a failure on
// any rank ends them all.
package collective

import (
	"errors"
	"slices"

	"github.com/plouvain/plouvain/internal/arena"
)

// Transport moves bytes between ranks. Package mpi has the real one, and
// [InProcess] a stand-in.
type Transport interface {
	// Rank returns this rank's number, from 0.
	Rank() int
	// Size returns the number of ranks.
	Size() int
	// AllToAll delivers send[r] to rank r, and fills receive[r] with what rank r
	// sends here. Both sides already agree on every length.
	AllToAll(send, receive [][]byte)
}

// Traffic is what one rank has sent.
type Traffic struct {
	// Rounds counts the all-to-all steps, in each of which ranks wait for each
	// other. An exchange of lists takes two: their lengths, then their contents.
	Rounds int64
	// Bytes counts what went to other ranks.
	Bytes int64
}

// World is one rank's view of all ranks.
type World struct {
	transport Transport
	traffic   Traffic
}

// NewWorld returns the world that a transport connects.
func NewWorld(transport Transport) *World { return &World{transport: transport} }

// Rank returns this rank's number, from 0.
func (w *World) Rank() int { return w.transport.Rank() }

// Size returns the number of ranks.
func (w *World) Size() int { return w.transport.Size() }

// Traffic returns what this rank has sent so far.
func (w *World) Traffic() Traffic { return w.traffic }

// Swap sends send[r] to rank r, and fills receive[r] with what rank r sends
// here, whose length the caller must know. It takes one round, and no memory.
// T must hold no pointers, here and in all other collectives.
func Swap[T any](w *World, send, receive [][]T) {
	requirePlain[T]()
	out, in := make([][]byte, w.Size()), make([][]byte, w.Size())
	for rank := range out {
		out[rank], in[rank] = memory(send[rank]), memory(receive[rank])
		if rank != w.Rank() {
			w.traffic.Bytes += int64(len(out[rank]))
		}
	}
	w.traffic.Rounds++
	w.transport.AllToAll(out, in)
}

// Exchange sends send[r] to rank r. It returns all that arrived, in the order of ranks, and where each rank's
// part starts. They lie in memory, or on the heap if that is nil.
func Exchange[T any](w *World, memory *arena.Arena, send [][]T) (all []T, starts []int64) {
	sending, starts := make([]int64, w.Size()), make([]int64, w.Size()+1)
	for rank := range sending {
		sending[rank] = int64(len(send[rank]))
	}
	Swap(w, OneEach(sending), OneEach(starts[1:]))
	for rank := range sending {
		starts[rank+1] += starts[rank]
	}
	if total := int(starts[w.Size()]); memory == nil {
		all = make([]T, total)
	} else {
		all = arena.Take[T](memory, total)
	}
	Swap(w, send, ByRank(all, starts))
	return all, starts
}

// Gather returns every rank's value on every rank, in one round.
func Gather[T any](w *World, value T) []T {
	values := make([]T, w.Size())
	Swap(w, toAll(w, []T{value}), OneEach(values))
	return values
}

// Reduce folds every rank's value in the order of ranks, so all get the same result.
func Reduce[T any](w *World, value T, fold func(T, T) T) T {
	values := Gather(w, value)
	result := values[0]
	for _, next := range values[1:] {
		result = fold(result, next)
	}
	return result
}

// Sum adds up every rank's value. It takes only integers, whose sum does not
// depend on how they are shared among the ranks.
func Sum[T ~int | ~int64 | ~uint64](w *World, value T) T {
	return Reduce(w, value, func(a, b T) T { return a + b })
}

// Concatenate returns all ranks' lists, one after another, on every rank.
func Concatenate[T any](w *World, list []T) []T {
	all, _ := Exchange(w, nil, toAll(w, list))
	return all
}

// ConcatenateAt is [Concatenate] for one rank only. The others get nothing.
func ConcatenateAt[T any](w *World, root int, list []T) []T {
	send := make([][]T, w.Size())
	send[root] = list
	all, _ := Exchange(w, nil, send)
	return all
}

// Broadcast returns root's list on every rank.
func Broadcast[T any](w *World, root int, list []T) []T {
	if w.Rank() != root {
		list = nil
	}
	return Concatenate(w, list)
}

// SharedError is an error that all ranks have met together.
type SharedError struct{ error }

// Unwrap returns the cause. On the ranks that were only told of it, that is its text.
func (e *SharedError) Unwrap() error { return e.error }

// Agree returns the error of the first rank that has one, as a [*SharedError] on
// every rank, or else nil.
func Agree(w *World, err error) error {
	first := slices.Index(Gather(w, err != nil), true)
	switch first {
	case -1:
		return nil
	case w.Rank():
		Broadcast(w, first, []byte(err.Error()))
		return &SharedError{err}
	}
	return &SharedError{errors.New(string(Broadcast[byte](w, first, nil)))}
}

func toAll[T any](w *World, list []T) [][]T {
	send := make([][]T, w.Size())
	for rank := range send {
		send[rank] = list
	}
	return send
}

// OneEach gives each rank one of the values, in place.
func OneEach[T any](values []T) [][]T { return slices.Collect(slices.Chunk(values, 1)) }

// ByRank cuts an array into the part for each rank, in place.
func ByRank[T any, Index uint32 | int64](array []T, starts []Index) [][]T {
	parts := make([][]T, len(starts)-1)
	for rank := range parts {
		parts[rank] = array[starts[rank]:starts[rank+1]]
	}
	return parts
}
