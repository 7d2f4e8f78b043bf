package load

import "github.com/plouvain/plouvain/csr"

// Options are those of graphio.Options, which documents them.
type Options struct {
	Directed, Unweighted, DropLoops, Bipartite bool

	// DropNegative, AbsNegative and MinWeight act on each weight as the file lists it.
	DropNegative, AbsNegative bool
	MinWeight                 float64
	// StripWeights drops the weights once those three have used them.
	StripWeights bool
	// Signed keeps negative weights, and OnlySigns then makes each weight 1 or -1.
	Signed, OnlySigns bool

	// DropMissing passes over the edges that lack an end or a weight.
	DropMissing bool

	SortNames bool
	Attribute string

	Duplicates             csr.Duplicates
	Source, Target, Weight string
	Layer, Time            string
	HasHeader, NoHeader    bool
	// KnownSeparator, unless 0, is known to separate the cells of a table.
	KnownSeparator byte
	Threads        int
}
