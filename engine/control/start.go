package control

import (
	"fmt"
	"slices"

	"github.com/plouvain/plouvain/partition"
)

// Start is a labelled partition to start from, in which some vertices may be
// fixed. Give Communities and Fixed to [engine.Options] as Initial and Fixed.
type Start struct {
	Communities partition.Partition
	// Labels holds each community's label, or "" for a vertex that starts alone.
	Labels []string
	// Fixed marks the vertices that keep their communities. It is nil if none does.
	Fixed []bool

	reserved []string // further labels that no new community may get
}

// NewStart combines two partition files of one graph, either of which may be nil.
// The vertices that fixed labels are fixed. The others start where initial has
// them, or alone. A label means the same community in both files.
func NewStart(initial, fixed *partition.File) (*Start, error) {
	switch {
	case fixed == nil && initial == nil:
		return &Start{}, nil
	case fixed == nil:
		return &Start{Communities: initial.Communities, Labels: initial.Labels, reserved: initial.UnknownLabels}, nil
	case initial != nil && len(initial.Communities) != len(fixed.Communities):
		return nil, fmt.Errorf("the initial partition has %d vertices and the fixed one %d", len(initial.Communities), len(fixed.Communities))
	}
	s := startOf(len(fixed.Communities), func(v int) (string, bool) {
		label := fixed.Labels[fixed.Communities[v]]
		if label == "" && initial != nil {
			return initial.Labels[initial.Communities[v]], false
		}
		return label, label != ""
	})
	s.reserved = fixed.UnknownLabels
	if initial != nil {
		s.reserved = slices.Concat(s.reserved, initial.Labels, initial.UnknownLabels)
	}
	return s, nil
}

// startOf returns the start in which each vertex has the label that describe gives it.
func startOf(vertices int, describe func(v int) (label string, fixed bool)) *Start {
	s := &Start{Communities: make(partition.Partition, vertices)}
	numbers := make(map[string]uint32)
	for v := range vertices {
		label, fixed := describe(v)
		number, known := numbers[label]
		if !known || label == "" {
			number, s.Labels = uint32(len(s.Labels)), append(s.Labels, label)
			numbers[label] = number
		}
		s.Communities[v] = number
		if fixed {
			if s.Fixed == nil {
				s.Fixed = make([]bool, vertices)
			}
			s.Fixed[v] = true
		}
	}
	return s
}

// Carry labels the communities that were found from s. One that holds fixed
// vertices has their label, and the others are named by [partition.CarryLabels].
// A new community never gets a label that a file of [NewStart] holds, even if all
// its vertices have left the graph. Carry returns nil if s is empty.
func (s *Start) Carry(found partition.Partition) ([]string, error) {
	labels := slices.Concat(s.Labels, []string{""}, s.reserved)
	switch {
	case s.Communities == nil && s.reserved == nil:
		return nil, nil
	case s.Communities == nil:
		return partition.CarryLabels(found, make(partition.Partition, len(found)), labels)
	case s.Communities.Count() > len(s.Labels):
		return nil, fmt.Errorf("%d communities have only %d labels", s.Communities.Count(), len(s.Labels))
	case s.Fixed == nil || len(found) != len(s.Fixed):
		return partition.CarryLabels(found, s.Communities, labels)
	}
	foundFixed, labelFixed := make([]bool, found.Count()), make([]bool, len(s.Labels))
	for v, fixed := range s.Fixed {
		if fixed {
			foundFixed[found[v]], labelFixed[s.Communities[v]] = true, true
		}
	}
	// A free vertex counts as new wherever it could outvote the fixed ones.
	before, unlabelled := make(partition.Partition, len(found)), uint32(len(s.Labels))
	for v, old := range s.Communities {
		if before[v] = old; !s.Fixed[v] && (foundFixed[found[v]] || labelFixed[old]) {
			before[v] = unlabelled
		}
	}
	return partition.CarryLabels(found, before, labels)
}
