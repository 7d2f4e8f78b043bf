package dendro

// Queue is a priority queue of small numbers whose keys can change. The lowest
// key comes first, and among equal keys the lowest number.
type Queue struct {
	heap     []entry
	position []uint32 // one more than an item's index in heap; 0 if absent
}

type entry struct {
	key  float64
	item uint32
}

func (e entry) before(other entry) bool {
	return e.key < other.key || e.key == other.key && e.item < other.item
}

// NewQueue returns an empty queue for the numbers below items.
func NewQueue(items int) *Queue { return &Queue{position: make([]uint32, items)} }

// Len returns the number of items in the queue.
func (q *Queue) Len() int { return len(q.heap) }

// First returns the first item, and leaves it in the queue.
func (q *Queue) First() uint32 { return q.heap[0].item }

// Set adds an item or changes its key.
func (q *Queue) Set(item uint32, key float64) {
	if q.position[item] == 0 {
		q.heap = append(q.heap, entry{})
		q.position[item] = uint32(len(q.heap))
	}
	q.settle(int(q.position[item])-1, entry{key, item})
}

// Remove takes an item out, if it is there.
func (q *Queue) Remove(item uint32) {
	hole := int(q.position[item]) - 1
	if hole < 0 {
		return
	}
	last := q.heap[len(q.heap)-1]
	q.heap, q.position[item] = q.heap[:len(q.heap)-1], 0
	if hole < len(q.heap) {
		q.settle(hole, last)
	}
}

// settle moves a hole up or down the heap until e fits in it.
func (q *Queue) settle(hole int, e entry) {
	for hole > 0 && e.before(q.heap[(hole-1)/2]) {
		q.put(hole, q.heap[(hole-1)/2])
		hole = (hole - 1) / 2
	}
	for child := 2*hole + 1; child < len(q.heap); hole, child = child, 2*child+1 {
		if child+1 < len(q.heap) && q.heap[child+1].before(q.heap[child]) {
			child++
		}
		if !q.heap[child].before(e) {
			break
		}
		q.put(hole, q.heap[child])
	}
	q.put(hole, e)
}

func (q *Queue) put(index int, e entry) { q.heap[index], q.position[e.item] = e, uint32(index+1) }
