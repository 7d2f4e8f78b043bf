package load

import "github.com/plouvain/plouvain/csr"

// Options are those of graphio.Options, which documents them.
type Options struct {
	Directed, Unweighted, DropLoops, Bipartite bool

	Duplicates             csr.Duplicates
	Source, Target, Weight string
	HasHeader, NoHeader    bool
	// KnownSeparator, unless 0, is known to separate the cells of a table.
	KnownSeparator byte
	Threads        int
}
