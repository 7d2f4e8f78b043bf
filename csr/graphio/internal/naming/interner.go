package naming

import (
	"hash/maphash"
	"slices"
	"sync"

	"github.com/puzpuzpuz/xsync/v3"

	"github.com/plouvain/plouvain/internal/table"
)

const (
	// shards is enough that many workers seldom want the same one, and few enough
	// that a chunk has a long run of words for each.
	shards = 256
	// shortWord is what fits a slot of half a cache line.
	shortWord = 27
)

// Interner numbers words for many workers at once, in no fixed order.
//
// Looking up a word in an ordinary map waits for memory three times in a row. So
// short words lie inside the slots of an open table, and a worker looks up all its
// words of one shard under one lock, which lets the waits overlap.
type Interner struct {
	seed  maphash.Seed
	short [shards]shard
	long  *xsync.MapOf[string, uint32]

	mutex sync.Mutex
	words []string
}

type shard struct {
	sync.Mutex
	slots []slot // a power of two of them, at most half full
	used  int
}

type slot struct {
	letters [shortWord]byte
	length  uint8 // 0 in an empty slot
	number  uint32
}

func newInterner() *Interner {
	return &Interner{seed: maphash.MakeSeed(), long: xsync.NewMapOf[string, uint32]()}
}

// Known returns the words so far, by number.
func (in *Interner) Known() []string {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	return in.words
}

func (in *Interner) enter(word string) uint32 {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	in.words = append(in.words, word)
	return uint32(len(in.words) - 1)
}

// WordList is one worker's words, which are not empty, and its scratch for interning them.
type WordList struct {
	Words   []string
	Numbers []uint32
	byShard [][]request
	kept    table.Slab // new words, so as not to hold on to their chunk
}

type request struct{ word, hash uint32 }

// InternAll fills in the numbers of the list's words.
func (in *Interner) InternAll(list *WordList) {
	if list.byShard == nil {
		list.byShard = make([][]request, shards)
	}
	list.Numbers = slices.Grow(list.Numbers[:0], len(list.Words))[:len(list.Words)]
	var hash uint64
	for i, word := range list.Words {
		if len(word) > shortWord {
			list.Numbers[i] = in.internLong(word, &list.kept)
			continue
		}
		hash = maphash.String(in.seed, word)
		list.byShard[hash%shards] = append(list.byShard[hash%shards], request{uint32(i), uint32(hash >> 32)})
	}
	for i := range uint64(shards) {
		at := (hash + i) % shards // workers start apart
		in.serve(&in.short[at], list.byShard[at], list)
		list.byShard[at] = list.byShard[at][:0]
	}
}

func (in *Interner) internLong(word string, kept *table.Slab) uint32 {
	number, found := in.long.Load(word)
	if !found {
		word = kept.Clone(word)
		number, _ = in.long.LoadOrCompute(word, func() uint32 { return in.enter(word) })
	}
	return number
}

func (in *Interner) serve(s *shard, requests []request, list *WordList) {
	s.Lock()
	defer s.Unlock()
	for 2*(s.used+len(requests)) > len(s.slots) {
		s.grow(in.seed)
	}
	// This loop has no branch to mispredict, so it draws many slots into the cache at a time.
	for _, r := range requests {
		list.Numbers[r.word] = s.slots[int(r.hash)&(len(s.slots)-1)].number
	}
	for _, r := range requests {
		word := list.Words[r.word]
		found := s.find(word, r.hash)
		if found.length == 0 {
			found.length, found.number = uint8(copy(found.letters[:], word)), in.enter(list.kept.Clone(word))
			s.used++
		}
		list.Numbers[r.word] = found.number
	}
}

// find returns the slot that holds word, or the empty one where it belongs.
func (s *shard) find(word string, hash uint32) *slot {
	for at := int(hash); ; at++ {
		if found := &s.slots[at&(len(s.slots)-1)]; found.length == 0 || string(found.letters[:found.length]) == word {
			return found
		}
	}
}

func (s *shard) grow(seed maphash.Seed) {
	old := s.slots
	s.slots = make([]slot, max(2, 2*len(old)))
	for _, moved := range old {
		if word := moved.letters[:moved.length]; len(word) > 0 {
			*s.find(string(word), uint32(maphash.Bytes(seed, word)>>32)) = moved
		}
	}
}
