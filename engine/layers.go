package engine

import (
	"context"
	"errors"

	"github.com/plouvain/plouvain/layers"
)

// DetectLayers is [Detect] for a network of layers, signs or times. Its partitions, Initial and Fixed are of the vertices of
// [layers.Network.Graph], and [layers.Network.Score] gives their quality. Communities are connected in that graph, unless
// a weight is negative: vertices that have the same enemies may then belong together without an edge.
func DetectLayers(ctx context.Context, network *layers.Network, options Options) (*Result, error) {
	if network == nil {
		return nil, errors.New("the network is nil")
	}
	model, err := network.Model(options.Quality)
	if err != nil {
		return nil, err
	}
	isOneLayer := len(model.Prices) == 1 && model.Signed == nil && network.Windows() == nil // as are all unsigned layers under CPM
	if !isOneLayer && model.Total != 0 {
		return detect(ctx, network.Graph(), network, model, options)
	}

	// The network is a plain graph at the model's resolution, which is faster to search.
	plain := options
	plain.Quality.Resolution = model.Resolution
	if model.Counted {
		plain.Quality.Resolution = model.Prices[0]
	}
	result, err := Detect(ctx, network.Graph(), plain)
	if result != nil && model.Counted { // the levels are repaired by modularity, for which the layers differ
		result.network, result.options = network, options
	}
	return result, err
}
