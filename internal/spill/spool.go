package spill

import "cmp"

// Spool keeps edges in temporary files until their ends have final numbers.
type Spool[E Edge] struct {
	edges   tape[uint64]
	weights tape[float64] // empty until an edge has a weight
}

// NewSpool returns an empty Spool whose files will be in folder. Close must follow.
func NewSpool[E Edge](folder string) *Spool[E] {
	return &Spool[E]{newTape[uint64](folder), newTape[float64](folder)}
}

// Add appends a batch, which it neither changes nor keeps.
func (s *Spool[E]) Add(edges []E, weights []float64) error {
	if weights != nil {
		s.weights.fill(s.edges.length(), 1)
	}
	for _, weight := range weights {
		s.weights.add(weight)
	}
	for _, edge := range edges {
		s.edges.add(arcKey(ends(edge).From, ends(edge).To))
	}
	return cmp.Or(s.edges.err, s.weights.err)
}

// Replay passes all edges to visit, in order. It may change a batch's edges, but not keep them.
func (s *Spool[E]) Replay(visit func(edges []E, weights []float64) error) error {
	if s.weights.length() > 0 {
		s.weights.fill(s.edges.length(), 1)
	}
	keyScratch, weightScratch := make([]uint64, tapeBuffer), make([]float64, tapeBuffer)
	edges := make([]E, tapeBuffer)
	for first := 0; first < s.edges.length(); first += tapeBuffer {
		keys, keyErr := s.edges.piece(first, keyScratch)
		weights, weightErr := s.weights.piece(first, weightScratch)
		if err := cmp.Or(keyErr, weightErr); err != nil {
			return err
		}
		for i, key := range keys {
			edges[i] = E{From: uint32(key >> 32), To: uint32(key)}
		}
		if err := visit(edges[:len(keys)], weights); err != nil {
			return err
		}
	}
	return nil
}

// Close removes the files.
func (s *Spool[E]) Close() {
	s.edges.file.remove()
	s.weights.file.remove()
}
