package generate

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/random"
)

// Kind describes a family of graphs.
type Kind struct {
	Name    string
	Summary string
	// Defaults lists every setting that the kind takes, in the notation of [New].
	Defaults string

	plan func(settings, *random.Source) (layout, error)
}

// Kinds returns the families that [New] knows.
func Kinds() []Kind {
	const common = ",shuffle=false,seed=1"
	return []Kind{
		{"lfr", "Lancichinetti-Fortunato-Radicchi benchmark, with truth",
			"vertices=10000,degree=20,max-degree=50,degree-exponent=2,mixing=0.3," +
				"min-size=20,max-size=100,size-exponent=1,overlap=0,memberships=2" + common, planLFR},
		{"power-law", "degree-corrected blocks of power-law size, with truth",
			"vertices=100000,degree=20,max-degree=3000,degree-exponent=2.5,mixing=0.3," +
				"min-size=20,max-size=5000,size-exponent=1.6,hubs=0,weighted=false" + common, planPowerLaw},
		{"web", "web-like: sites of power-law size in crawl order, with truth",
			"vertices=100000,degree=17,max-degree=3000,mixing=0.03," +
				"min-size=20,max-size=5000,size-exponent=1.6" + common, planWeb},
		{"planted", "equal blocks (stochastic block model), with truth",
			"vertices=10000,degree=20,mixing=0.3,communities=100" + common, planPlanted},
		{"two-scale", "half in small tight blocks, half in a few large loose ones, with truth",
			"vertices=30000,degree=14,mixing=0.3,communities=15,size=20" + common, planTwoScale},
		{"ratings", "two-sided: users rate items of their own taste and others, with truth",
			"vertices=17000,items=2000,degree=20,mixing=0.45,communities=30,seed=1", planRatings},
		{"nearest", "nearest or shared neighbours in a Gaussian mixture, with truth",
			"vertices=10000,neighbours=15,dimensions=4,communities=40,spread=3,shared=false" + common, planNearest},
		{"correlation", "complete and weighted: correlations of noisy series, with truth",
			"vertices=500,dimensions=60,communities=12,spread=0.6" + common, planCorrelation},
		{"citation", "papers that cite a recent one and copy its references",
			"vertices=10000,degree=16" + common, planCitation},
		{"rmat", "R-MAT with the Graph500 probabilities",
			"vertices=65536,degree=32,shuffle=true,seed=1", planRMAT},
		{"geometric", "random points in a square, joined when near",
			"vertices=10000,degree=12" + common, planGeometric},
		{"grid", "lattice, thinned at random below a degree of twice its dimensions",
			"vertices=10000,degree=4,dimensions=2" + common, planGrid},
		{"erdos-renyi", "every pair joined with the same probability",
			"vertices=10000,degree=10" + common, planErdosRenyi},
		{"ring", "ring of cliques, with truth",
			"communities=30,size=5" + common, planRing},
	}
}

// settings holds the values of all kinds; each reads those in its Defaults.
type settings struct {
	vertices, communities, size  int
	maxDegree, minSize, maxSize  int
	items, hubs, memberships     int
	neighbours, dimensions       int
	degree, mixing               float64
	overlap, spread              float64
	degreeExponent, sizeExponent float64
	shuffle, weighted, shared    bool
	seed                         uint64
}

func parse(description string) (Kind, settings, error) {
	name, given, _ := strings.Cut(description, ":")
	kind, err := findKind(name)
	if err != nil {
		return Kind{}, settings{}, err
	}
	var s settings
	for pair := range strings.SplitSeq(strings.TrimSuffix(kind.Defaults+","+given, ","), ",") {
		key, value, _ := strings.Cut(pair, "=")
		if !strings.Contains(","+kind.Defaults, ","+key+"=") {
			return Kind{}, settings{}, fmt.Errorf("%s graphs have no setting %q; theirs are %s", name, key, kind.Defaults)
		}
		if err := s.set(key, value); err != nil {
			return Kind{}, settings{}, fmt.Errorf("%s is %q but %w", key, value, err)
		}
	}
	if s.vertices > 0 && s.degree > float64(s.vertices-1) && name != "grid" {
		return Kind{}, settings{}, fmt.Errorf("%d vertices cannot have a mean degree of %g", s.vertices, s.degree)
	}
	if s.minSize > s.maxSize {
		return Kind{}, settings{}, fmt.Errorf("min-size %d is above max-size %d", s.minSize, s.maxSize)
	}
	return kind, s, nil
}

func findKind(name string) (Kind, error) {
	var names []string
	for _, kind := range Kinds() {
		names = append(names, kind.Name)
	}
	if i := slices.Index(names, name); i >= 0 {
		return Kinds()[i], nil
	}
	return Kind{}, fmt.Errorf("unknown kind of graph %q; the kinds are %s", name, strings.Join(names, ", "))
}

const (
	// maxExponent is far beyond any real power law, and keeps its powers finite.
	maxExponent = 10
	// maxSpread is far beyond the point where clusters no longer touch.
	maxSpread = 1000
)

func (s *settings) set(key, text string) (err error) {
	counts := map[string]*int{
		"vertices": &s.vertices, "communities": &s.communities, "size": &s.size,
		"max-degree": &s.maxDegree, "min-size": &s.minSize, "max-size": &s.maxSize,
		"items": &s.items, "memberships": &s.memberships, "neighbours": &s.neighbours, "dimensions": &s.dimensions,
	}
	switches := map[string]*bool{"shuffle": &s.shuffle, "weighted": &s.weighted, "shared": &s.shared}
	switch key {
	case "degree":
		s.degree, err = number(text, 0, csr.MaxVertices)
	case "mixing":
		s.mixing, err = number(text, 0, 1)
	case "degree-exponent":
		s.degreeExponent, err = number(text, 0, maxExponent)
	case "size-exponent":
		s.sizeExponent, err = number(text, 0, maxExponent)
	case "overlap":
		s.overlap, err = number(text, 0, 1)
	case "spread":
		s.spread, err = number(text, 0, maxSpread)
	case "hubs":
		s.hubs, err = wholeNumber(text, 0)
	case "shuffle", "weighted", "shared":
		if *switches[key], err = strconv.ParseBool(text); err != nil {
			err = fmt.Errorf("must be %t or %t", true, false)
		}
	case "seed":
		if s.seed, err = strconv.ParseUint(text, 10, 64); err != nil {
			err = fmt.Errorf("must be a whole number from 0 to %d", uint64(math.MaxUint64))
		}
	default:
		*counts[key], err = wholeNumber(text, 1)
	}
	return err
}

func wholeNumber(text string, low float64) (int, error) {
	value, err := number(text, low, csr.MaxVertices)
	if err != nil || value != math.Trunc(value) {
		return 0, fmt.Errorf("must be a whole number from %.0f to %d", low, csr.MaxVertices)
	}
	return int(value), nil
}

func number(text string, low, high float64) (float64, error) {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !(value >= low && value <= high) {
		return 0, fmt.Errorf("must be a number from %.0f to %.0f", low, high)
	}
	return value, nil
}

// Check reports an unknown kind or setting, or a value out of range, without the
// memory that [New] takes. New may still find that the settings do not fit together.
func Check(description string) error {
	_, _, err := parse(description)
	return err
}
