package layers

// Edges returns the number of edges in all layers and windows, after repeats are merged and without the couplings.
func (n *Network) Edges() (count int) {
	for _, l := range n.links {
		count += len(l.Edges)
	}
	return count
}
