package policy

// WeightBits scales real weights to a total below 2^52, so that every sum of them is
// exact as a float64 too.
const WeightBits = 52

// HighestPrice keeps a price times two volumes finite. Nothing merges at it.
const HighestPrice = 1e250
