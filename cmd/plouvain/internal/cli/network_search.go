package cli

import (
	"context"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/partition"
)

// Detect searches the network, or g if that is a plain graph.
func (n *Network) Detect(ctx context.Context, g *csr.Graph, options engine.Options) (*engine.Result, error) {
	if n == nil {
		return engine.Detect(ctx, g, options)
	}
	return engine.DetectLayers(ctx, n.Network, options)
}

// Quality scores a partition of the network, or of g if that is a plain graph.
func (n *Network) Quality(ctx context.Context, g *csr.Graph, quality partition.Quality, p partition.Partition, threads int) (float64, error) {
	if n == nil {
		return quality.Score(ctx, g, p, threads)
	}
	return n.Score(quality, p)
}
