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
	g, quality, isOneLayer := network.Graph(), options.Quality, len(model.Prices) == 1 && model.Signed == nil && network.Windows() == nil
	switch {
	case model.Total == 0:
		return Detect(ctx, g, options)
	case isOneLayer && !model.Counted:
		options.Quality.Resolution = model.Resolution
		return Detect(ctx, g, options)
	case isOneLayer: // as all layers without signs are under CPM
		options.Quality.Resolution = model.Prices[0]
		result, err := Detect(ctx, g, options)
		if result != nil {
			result.network, result.options.Quality = network, quality
		}
		return result, err
	}
	return detect(ctx, g, network, model, options)
}
