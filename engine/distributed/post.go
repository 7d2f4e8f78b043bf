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

// kind is a kind of note. A note is a name and a value of 32 or 64 bits, or none.
type kind int

const (
	labelNews     kind = iota // from the owner of a ghost: the name of its new label
	volumeChanges             // for the owner of a community: what to add to its volume
	subscriptions             // for the owner of a community: an audience for its volume
	volumeNews                // from the owner of a community: its volume
	wakeUps                   // for the owner of a vertex, whose neighbour has moved
	pieceNews                 // for the owner of a vertex: a name that has reached its piece
	kinds
)

// wordsOf is the length of each kind of note, in words of 32 bits.
var wordsOf = [kinds]int{labelNews: 2, volumeChanges: 3, subscriptions: 3, volumeNews: 3, wakeUps: 1, pieceNews: 2}

// audience is a set of ranks, with one bit for all ranks that are equal modulo 64. Of more than
// 64 ranks some thus get notes that they have no use for, but a vertex never needs more than a word.
type audience = uint64

const audienceBits = 64

func audienceOf(rank int) audience { return 1 << (rank % audienceBits) }

// totals is summed over the ranks by each delivery. Integers give the same sum however they are shared.
type totals struct{ Gain, Work, Moves int64 }

func (t totals) plus(other totals) totals {
	return totals{t.Gain + other.Gain, t.Work + other.Work, t.Moves + other.Moves}
}

// post collects the notes of a rank's workers, and delivers them.
type post struct {
	world    *collective.World
	team     *sched.Team
	outboxes []outbox // by worker
	// The buffers of one delivery serve the next.
	outgoing, incoming [][]uint32        // by rank
	inbox              [kinds][][]uint32 // what is incoming, in batches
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
			for rank := bits.TrailingZeros64(a); rank < len(p.outgoing); rank += audienceBits {
				if rank != p.world.Rank() && !yield(rank) {
					return
				}
			}
		}
	}
}

func (p *post) write(worker, rank int, k kind, name uint32, value uint64) {
	notes := &p.outboxes[worker].to[rank][k]
	if cap(*notes)-len(*notes) < 3 {
		*notes = slices.Grow(*notes, len(*notes)+batch) // append grows a long list too slowly
	}
	*notes = append(*notes, name, uint32(value), uint32(value>>32))[:len(*notes)+wordsOf[k]]
}

// count returns how many notes of a kind the last delivery has brought, or a few more.
func (p *post) count(k kind) int { return batch * len(p.inbox[k]) }

// read calls visit on all workers with the notes of a kind, up to a batch at a time.
func (p *post) read(k kind, visit func(names []uint32, values []uint64)) {
	p.team.Ranges(len(p.inbox[k]), level.VertexGrain/4/batch, func(_, lo, hi int) {
		names, values, words := make([]uint32, batch), make([]uint64, batch), wordsOf[k]
		for _, notes := range p.inbox[k][lo:hi] {
			count := len(notes) / words
			for i := range count {
				var note [3]uint32
				for j := range words {
					note[j] = notes[i*words+j]
				}
				names[i], values[i] = note[0], uint64(note[1])|uint64(note[2])<<32
			}
			visit(names[:count], values[:count])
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
	collective.Swap(p.world, collective.OneEach(sent), collective.OneEach(received))
	for k := range kinds {
		p.inbox[k] = p.inbox[k][:0]
	}
	for rank, e := range received {
		sum, written = sum.plus(e.Totals), written || e.Written
		length := 0
		for _, words := range e.Words {
			length += int(words)
		}
		p.incoming[rank] = slices.Grow(p.incoming[rank][:0], length)[:length]
		rest := p.incoming[rank]
		for k, words := range e.Words {
			p.inbox[k], rest = slices.AppendSeq(p.inbox[k], slices.Chunk(rest[:words], batch*wordsOf[k])), rest[words:]
		}
	}
	if written {
		collective.Swap(p.world, p.outgoing, p.incoming)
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
