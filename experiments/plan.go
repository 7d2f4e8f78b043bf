// Package experiments runs studies of speed, scaling and quality, and draws their
// tables and plots. It is the library behind "plouvain bench"; docs/harness.md
// describes plans, rows and peers.
package experiments

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/experiments/internal/record"
)

// Plan says what a study runs. Its JSON form is a plan file.
type Plan struct {
	// Sweep is the study or, if there are Parts, what they have in common.
	Sweep
	// Parts are sweeps that take from Sweep whatever they leave out.
	Parts []Sweep `json:"parts"`
	// WarmUp is the number of unrecorded runs before the first on each graph; nil means 1.
	WarmUp *int `json:"warm_up"`
	// Against lists the modes that the tables compare speed with; none means every peer.
	Against []string `json:"against"`
	// Read says how graph files are read.
	Read graphio.Options `json:"-"`
}

// Sweep is every combination of its lists.
type Sweep struct {
	Graphs []Graph `json:"graphs"`
	// Modes holds peers, and our modes as in "leiden+colour". The default is
	// "sequential" and "default".
	Modes []string `json:"modes"`
	// Threads defaults to the powers of two below the number of cores, and that number,
	// which 0 also stands for. A serial mode runs once, on one thread.
	Threads     []int     `json:"threads"`
	Resolutions []float64 `json:"resolutions"` // the default is 1
	Seeds       []uint64  `json:"seeds"`       // the default is 1
	Repeats     int       `json:"repeats"`     // for each seed; 0 means 3, or 1 with several seeds
	// Timeout, such as "90s", limits each run's whole process.
	Timeout string `json:"timeout"`
	// Weak multiplies the vertices of each generated graph by the threads.
	Weak bool `json:"weak"`
	// Project adds a run that projects the time on each number of ProjectCores. Those
	// default to 2, 4, ... 128.
	Project      bool  `json:"project"`
	ProjectCores []int `json:"project_cores"`
	// Ranks lists the numbers of MPI ranks for the mode "distributed", and adds that mode.
	// Each rank has Threads. The default is 1.
	Ranks []int `json:"ranks"`
	// Pin binds the workers to processors: "compact" or "spread". Empty leaves them to the system.
	Pin string `json:"pin"`
}

// Graph is a file or a generated graph. In a plan file, a string stands for its Source.
type Graph struct {
	// Source is a path, or a description for [generate.New] that has a colon.
	Source string `json:"source"`
	// Name is for tables; the default comes from Source.
	Name string `json:"name"`
	// Truth is the path of a file's true communities.
	Truth string `json:"truth"`
}

// UnmarshalJSON takes an object or a string.
func (g *Graph) UnmarshalJSON(text []byte) error {
	if bytes.HasPrefix(text, []byte(`"`)) {
		return json.Unmarshal(text, &g.Source)
	}
	type fields Graph
	return decodeStrictly(text, (*fields)(g))
}

// ReadPlan reads a plan file. Its paths may hold environment variables, and count
// from the file's folder.
func ReadPlan(path string) (Plan, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return Plan{}, err
	}
	var file struct {
		Plan
		About      string `json:"about"`
		Directed   bool   `json:"directed"`
		Unweighted bool   `json:"unweighted"`
		DropLoops  bool   `json:"drop_loops"`
	}
	if err := decodeStrictly(text, &file); err != nil {
		return Plan{}, fmt.Errorf("%s: %s", path, strings.TrimPrefix(err.Error(), "json: "))
	}
	file.Read = graphio.Options{Directed: file.Directed, Unweighted: file.Unweighted, DropLoops: file.DropLoops}
	for _, sweep := range append([]Sweep{file.Sweep}, file.Parts...) {
		for i := range sweep.Graphs {
			if err := sweep.Graphs[i].locate(filepath.Dir(path)); err != nil {
				return Plan{}, fmt.Errorf("%s: %w", path, err)
			}
		}
	}
	return file.Plan, nil
}

// decodeStrictly refuses unknown keys: a misspelt one would silently change a study.
func decodeStrictly[T any](text []byte, into *T) error {
	var syntax *json.SyntaxError
	if err := json.Unmarshal(text, new(json.RawMessage)); errors.As(err, &syntax) {
		return fmt.Errorf("line %d: %w", 1+bytes.Count(text[:syntax.Offset], []byte("\n")), err)
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	return decoder.Decode(into)
}

func (g *Graph) locate(folder string) (err error) {
	for _, path := range []*string{&g.Source, &g.Truth} {
		*path = os.Expand(*path, func(name string) string {
			if os.Getenv(name) == "" {
				err = fmt.Errorf("the variable %s is not set", name)
			}
			return os.Getenv(name)
		})
		if *path != "" && !isSynthetic(*path) && !filepath.IsAbs(*path) {
			*path = filepath.Join(folder, *path)
		}
	}
	return err
}

// sweeps returns the parts, completed by the plan's own sweep and by the defaults.
func (p Plan) sweeps(cores int) (all []Sweep) {
	defaults := Sweep{Modes: []string{"sequential", "default"}, Resolutions: []float64{1}, Seeds: []uint64{1}, Repeats: 3}
	defaults.Threads, defaults.ProjectCores = doublingTo(cores), doublingTo(record.MaxProjected)[1:]
	for _, part := range orElse(p.Parts, []Sweep{{}}) {
		if part = part.over(p.Sweep); part.Repeats == 0 && len(part.Seeds) > 1 {
			part.Repeats = 1
		}
		all = append(all, part.over(defaults))
	}
	return all
}

func (s Sweep) over(base Sweep) Sweep {
	return Sweep{
		Graphs: orElse(s.Graphs, base.Graphs), Modes: orElse(s.Modes, base.Modes), Threads: orElse(s.Threads, base.Threads),
		Resolutions: orElse(s.Resolutions, base.Resolutions), Seeds: orElse(s.Seeds, base.Seeds),
		Repeats: cmp.Or(s.Repeats, base.Repeats), Timeout: cmp.Or(s.Timeout, base.Timeout),
		Weak: s.Weak || base.Weak, Project: s.Project || base.Project,
		ProjectCores: orElse(s.ProjectCores, base.ProjectCores), Ranks: orElse(s.Ranks, base.Ranks), Pin: cmp.Or(s.Pin, base.Pin),
	}
}

func orElse[T any](list, fallback []T) []T {
	if len(list) == 0 {
		return fallback
	}
	return list
}
