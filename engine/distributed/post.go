package distributed

// The notes that ranks send each other. Workers write them in any order and read them in
// any order, so what one note does must commute with what the others of its delivery do.

import (
	"iter"
	"math/bits"
	"slices"

	"golang.org/x/sys/cpu"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/sched"
)

// kind is a column of a delivery: a list of 32-bit words.
type kind int

const (
	ghostNames    kind = iota // vertices that the receiver has as ghosts
	ghostValues               // for each of those, its new label or other value
	volumeChanges             // for a community's owner: its name, and 64 bits to add
	subscriptions             // for a community's owner: its name, and 64 bits of an audience
	volumeNews                // from a community's owner: its name, and 64 bits of volume
	wakeUps                   // vertices of the receiver whose neighbour has moved
	kinds
)

// audience is a set of ranks, with one bit for all ranks that are equal modulo 64. Of more than
// 64 ranks some thus get notes that they have no use for, but a vertex never needs more than a word.
type audience = uint64

func audienceOf(rank int) audience { return 1 << (rank % 64) }

// totals is summed over the ranks by each delivery. Integers give the same sum however they are shared.
type totals struct{ Gain, Work, Moved int64 }

func (t totals) plus(other totals) totals {
	return totals{t.Gain + other.Gain, t.Work + other.Work, t.Moved + other.Moved}
}

// post collects the notes of a rank's workers, and delivers them.
type post struct {
	world    *collective.World
	team     *sched.Team
	outboxes []outbox // by worker
	// The buffers of one delivery serve the next.
	outgoing, incoming [][]uint32 // by rank
	inbox              [kinds][]uint32
}

// outbox is what one worker has to send.
type outbox struct {
	to [][kinds][]uint32 // by rank
	totals
	_ cpu.CacheLinePad
}

func newPost(world *collective.World, team *sched.Team) *post {
	p := &post{world: world, team: team, outboxes: make([]outbox, team.Workers())}
	p.outgoing, p.incoming = make([][]uint32, world.Size()), make([][]uint32, world.Size())
	for worker := range p.outboxes {
		p.outboxes[worker].to = make([][kinds][]uint32, world.Size())
	}
	return p
}

// others returns the ranks of an audience, without this one.
func (p *post) others(a audience) iter.Seq[int] {
	return func(yield func(int) bool) {
		for ; a != 0; a &= a - 1 {
			for rank := bits.TrailingZeros64(a); rank < len(p.outgoing); rank += 64 {
				if rank != p.world.Rank() && !yield(rank) {
					return
				}
			}
		}
	}
}

func (p *post) write(worker, rank int, k kind, word uint32) {
	column := &p.outboxes[worker].to[rank][k]
	*column = append(*column, word)
}

// writeWide writes a note of a name and 64 bits.
func (p *post) writeWide(worker, rank int, k kind, name uint32, value uint64) {
	column := &p.outboxes[worker].to[rank][k]
	*column = append(*column, name, uint32(value), uint32(value>>32))
}

// readWide calls read for each note of a name and 64 bits, on all workers.
func (p *post) readWide(k kind, read func(name uint32, value uint64)) {
	words := p.inbox[k]
	p.team.Ranges(len(words)/3, level.VertexGrain/4, func(_, lo, hi int) {
		for at := 3 * lo; at < 3*hi; at += 3 {
			read(words[at], uint64(words[at+1])|uint64(words[at+2])<<32)
		}
	})
}

// envelope is what a rank tells another before the notes.
type envelope struct {
	Words   [kinds]int64
	Totals  totals
	Written bool // to any rank
}

// deliver empties all outboxes into the inboxes, and returns the totals of all ranks, and whether any
// had a note. It takes one round for the envelopes and, if there are notes, one for those.
func (p *post) deliver() (sum totals, written bool) {
	sent, received := p.seal(), make([]envelope, p.world.Size())
	collective.Swap(p.world, slices.Collect(slices.Chunk(sent, 1)), slices.Collect(slices.Chunk(received, 1)))
	var lengths [kinds]int64
	starts := make([][kinds]int64, len(received))
	for rank, e := range received {
		sum, written, starts[rank] = sum.plus(e.Totals), written || e.Written, lengths
		var all int64
		for k, words := range e.Words {
			lengths[k], all = lengths[k]+words, all+words
		}
		p.incoming[rank] = resized(p.incoming[rank], all)
	}
	for k, length := range lengths {
		p.inbox[k] = resized(p.inbox[k], length)
	}
	if written {
		collective.Swap(p.world, p.outgoing, p.incoming)
		p.team.Each(len(received), func(_, rank int) {
			rest := p.incoming[rank]
			for k, words := range received[rank].Words {
				rest = rest[copy(p.inbox[k][starts[rank][k]:], rest[:words]):]
			}
		})
	}
	return sum, written
}

// seal joins the workers' notes for each rank, and returns their envelopes.
func (p *post) seal() []envelope {
	envelopes := make([]envelope, p.world.Size())
	p.team.Each(len(envelopes), func(_, rank int) {
		words := p.outgoing[rank][:0]
		for k := range kinds {
			for worker := range p.outboxes {
				column := &p.outboxes[worker].to[rank][k]
				envelopes[rank].Words[k] += int64(len(*column))
				words, *column = append(words, *column...), (*column)[:0]
			}
		}
		p.outgoing[rank] = words
	})
	var sum totals
	for worker := range p.outboxes {
		sum, p.outboxes[worker].totals = sum.plus(p.outboxes[worker].totals), totals{}
	}
	written := slices.ContainsFunc(p.outgoing, func(words []uint32) bool { return len(words) > 0 })
	for rank := range envelopes {
		envelopes[rank].Totals, envelopes[rank].Written = sum, written
	}
	return envelopes
}

func resized(buffer []uint32, length int64) []uint32 {
	return slices.Grow(buffer[:0], int(length))[:length]
}
