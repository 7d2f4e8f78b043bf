package spill

import (
	"cmp"

	"github.com/plouvain/plouvain/csr"
)

// Spool keeps edges in temporary files until their ends have final numbers.
type Spool struct {
	edges   tape[uint64]
	weights tape[float64] // empty until an edge has a weight
}

// NewSpool returns an empty Spool whose files will be in folder. Close must follow.
func NewSpool(folder string) *Spool { return &Spool{newTape[uint64](folder), newTape[float64](folder)} }

// Add appends a batch, which it neither changes nor keeps.
func (s *Spool) Add(batch csr.Batch) error {
	if batch.Weights != nil {
		s.weights.fill(s.edges.length(), 1)
	}
	for _, weight := range batch.Weights {
		s.weights.add(weight)
	}
	for _, edge := range batch.Edges {
		s.edges.add(arcKey(edge.From, edge.To))
	}
	return cmp.Or(s.edges.err, s.weights.err)
}

// Replay passes all edges to visit, in order. It may change a batch's edges, but not keep them.
func (s *Spool) Replay(visit func(csr.Batch) error) error {
	if s.weights.length() > 0 {
		s.weights.fill(s.edges.length(), 1)
	}
	keyScratch, weightScratch := make([]uint64, tapeBuffer), make([]float64, tapeBuffer)
	edges := make([]csr.Edge, tapeBuffer)
	for first := 0; first < s.edges.length(); first += tapeBuffer {
		keys, keyErr := s.edges.piece(first, keyScratch)
		weights, weightErr := s.weights.piece(first, weightScratch)
		if err := cmp.Or(keyErr, weightErr); err != nil {
			return err
		}
		for i, key := range keys {
			edges[i] = csr.Edge{From: uint32(key >> 32), To: uint32(key)}
		}
		if err := visit(csr.Batch{Edges: edges[:len(keys)], Weights: weights}); err != nil {
			return err
		}
	}
	return nil
}

// Close removes the files.
func (s *Spool) Close() {
	s.edges.file.remove()
	s.weights.file.remove()
}
