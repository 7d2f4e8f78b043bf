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
				"min-size=20,max-size=100,size-exponent=1" + common, planLFR},
		{"web", "web-like: sites of power-law size in crawl order, with truth",
			"vertices=100000,degree=17,max-degree=3000,mixing=0.03," +
				"min-size=20,max-size=5000,size-exponent=1.6" + common, planWeb},
		{"planted", "equal blocks (stochastic block model), with truth",
			"vertices=10000,degree=20,mixing=0.3,communities=100" + common, planPlanted},
		{"rmat", "R-MAT with the Graph500 probabilities",
			"vertices=65536,degree=32,shuffle=true,seed=1", planRMAT},
		{"geometric", "random points in a square, joined when near",
			"vertices=10000,degree=12" + common, planGeometric},
		{"grid", "square grid, thinned at random below degree 4",
			"vertices=10000,degree=4" + common, planGrid},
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
	degree, mixing               float64
	degreeExponent, sizeExponent float64
	shuffle                      bool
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

// maxExponent is far beyond any real power law, and keeps its powers finite.
const maxExponent = 10

func (s *settings) set(key, text string) (err error) {
	counts := map[string]*int{
		"vertices": &s.vertices, "communities": &s.communities, "size": &s.size,
		"max-degree": &s.maxDegree, "min-size": &s.minSize, "max-size": &s.maxSize,
	}
	switch key {
	case "degree":
		s.degree, err = number(text, 0, csr.MaxVertices)
	case "mixing":
		s.mixing, err = number(text, 0, 1)
	case "degree-exponent":
		s.degreeExponent, err = number(text, 0, maxExponent)
	case "size-exponent":
		s.sizeExponent, err = number(text, 0, maxExponent)
	case "shuffle":
		if s.shuffle, err = strconv.ParseBool(text); err != nil {
			err = fmt.Errorf("must be %t or %t", true, false)
		}
	case "seed":
		if s.seed, err = strconv.ParseUint(text, 10, 64); err != nil {
			err = fmt.Errorf("must be a whole number from 0 to %d", uint64(math.MaxUint64))
		}
	default:
		count, invalid := number(text, 1, csr.MaxVertices)
		if invalid != nil || count != math.Trunc(count) {
			return fmt.Errorf("must be a whole number from 1 to %d", csr.MaxVertices)
		}
		*counts[key] = int(count)
	}
	return err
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
