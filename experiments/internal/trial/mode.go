// Package trial carries out the steps of a study: preparing a graph, one timed run,
// and scoring its partition. Each step is a process of its own. So a run starts from
// a fresh heap, can be killed at its timeout, and has a peak memory that is its alone.
package trial

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/linkage"
	"github.com/plouvain/plouvain/internal/ablation"
	"github.com/plouvain/plouvain/partition"
)

// Mode is a way to find communities: ours with its options, or a peer.
type Mode struct {
	// Name is the canonical spelling.
	Name string
	// Peer is true for another project's code.
	Peer bool
	// Serial modes run on one thread only.
	Serial bool
	// Note, if not empty, is what the user should know of the mode.
	Note string

	method   string // "" for the engine
	variant  string // "", or a key of variants
	problem  string // "", or the word that changes what is solved
	options  engine.Options
	ablation ablation.Choice
}

// The peers that need no command from the user, or that speak their own language.
const (
	gonumPeer       = "gonum"
	igraphLouvain   = "igraph-louvain"
	igraphLeiden    = "igraph-leiden"
	networKit       = "networkit" // PLM with refinement
	networKitPLM    = "networkit-plm"
	networKitLeiden = "networkit-leiden"
	gveLouvain      = "gve-louvain"
	gveLeiden       = "gve-leiden"
)

// Distributed is the mode that runs across MPI ranks.
const Distributed = "distributed"

// The words that change the problem.
const (
	cpm          = "cpm"
	directed     = "directed"
	wholeProcess = "whole"
	sizePrefix   = "size-"
)

var (
	knownPeers   = []string{gonumPeer, igraphLouvain, igraphLeiden, networKit, networKitPLM, networKitLeiden, gveLouvain, gveLeiden}
	otherMethods = []string{"walktrap", "cnm", "girvan-newman", "spectral", "linkage", "wu-huberman", Distributed}
	// variants gives the method that each of these words modifies.
	variants     = map[string]string{"balanced": "cnm", "single": "linkage", "complete": "linkage", "average": "linkage"}
	linkageRules = map[string]linkage.Rule{"single": linkage.Single, "complete": linkage.Complete} // and otherwise the average
)

// The aspects of a mode that a word can set, in the order of a canonical name.
const (
	methodWord = iota
	effortWord
	scheduleWord
	variantWord
	limitWord
	ruleWord
	orderWord
	problemWord
	aspects
)

// ParseMode reads the name of a peer, or words joined by "+" as in "leiden+colour",
// "best+2s", "no-growth", "degree-order" and "cnm+balanced". A name that has a command in peers
// is a peer too.
func ParseMode(text string, peers Peers) (Mode, error) {
	if peers.Commands[text] != "" || slices.Contains(knownPeers, text) {
		if _, err := parseOwnMode(text); err == nil {
			return Mode{}, fmt.Errorf("the peer %s needs a name that is not a mode of plouvain", text)
		}
		serial := text == gonumPeer || text == igraphLouvain || text == igraphLeiden
		return Mode{Name: text, Peer: true, Serial: serial, method: text}, nil
	}
	m, err := parseOwnMode(text)
	if err != nil {
		return Mode{}, fmt.Errorf("mode %q: %w", text, err)
	}
	return m, nil
}

func parseOwnMode(text string) (m Mode, err error) {
	var words [aspects]string
	for word := range strings.SplitSeq(strings.ReplaceAll(text, "color", "colour"), "+") {
		aspect, err := m.apply(word)
		if err != nil {
			return Mode{}, err
		}
		if words[aspect] != "" {
			return Mode{}, fmt.Errorf("%s and %s exclude each other", words[aspect], word)
		}
		words[aspect] = word
	}
	telling := slices.DeleteFunc(words[:], func(word string) bool {
		return word == "" || word == "louvain" || word == "default" || word == "chunks" || word == "average"
	})
	if m.Name = strings.Join(telling, "+"); m.Name == "" {
		m.Name = "default"
	}
	m.Serial = m.options.Schedule == engine.Sequential || m.method == "cnm" || m.variant == "single"
	switch {
	case m.variant != "" && m.method != variants[m.variant]:
		return Mode{}, fmt.Errorf("only %s can be %s", variants[m.variant], m.variant)
	case m.ablation.Order != "" && m.options.Schedule == engine.Colour:
		return Mode{}, errors.New("the colour schedule has an order of its own")
	case m.method != "" && m.Name != m.method && m.Name != m.method+"+"+m.variant:
		return Mode{}, fmt.Errorf("%s has no effort, schedule, time limit or other problem", m.method)
	}
	return m, m.options.Validate()
}

func (m *Mode) apply(word string) (aspect int, err error) {
	switch limit, notDuration := time.ParseDuration(word); {
	case choose(&m.options.Method, word, engine.Louvain, engine.Leiden):
		return methodWord, nil
	case choose(&m.options.Effort, word, engine.Default, engine.Fast, engine.Best):
		return effortWord, nil
	case choose(&m.options.Schedule, word, engine.Chunks, engine.Colour, engine.Sequential):
		return scheduleWord, nil
	case slices.Contains(otherMethods, word):
		m.method = word
		return methodWord, nil
	case variants[word] != "":
		m.variant = word
		return variantWord, nil
	case strings.HasPrefix(word, "no-"):
		m.ablation.Off = ablation.Rule(strings.TrimPrefix(word, "no-"))
		if slices.Contains(ablation.Retired, m.ablation.Off) {
			m.Note = fmt.Sprintf("the engine no longer has the rule %s, so %s switches nothing off", m.ablation.Off, word)
			return ruleWord, nil
		}
		return ruleWord, oneOf("rule", m.ablation.Off, ablation.Rules)
	case strings.HasSuffix(word, "-order"):
		m.ablation.Order = ablation.Order(strings.TrimSuffix(word, "-order"))
		return orderWord, oneOf("order", m.ablation.Order, ablation.Orders)
	case word == cpm || word == directed || word == wholeProcess || strings.HasPrefix(word, sizePrefix):
		return problemWord, m.setProblem(word)
	case notDuration == nil && limit > 0:
		m.options.TimeLimit = limit
		return limitWord, nil
	}
	return 0, fmt.Errorf("%q is no method, effort, schedule, time limit, problem or peer (%s)", word, strings.Join(knownPeers, ", "))
}

func (m *Mode) setProblem(word string) (err error) {
	if m.problem = word; word == cpm {
		m.options.Quality.Function = partition.CPM
	} else if size, limited := strings.CutPrefix(word, sizePrefix); limited {
		if m.options.MaxSize, err = strconv.Atoi(size); err != nil || m.options.MaxSize < 1 {
			return fmt.Errorf("a size limit is a whole number above 0, as in %s1000", sizePrefix)
		}
	}
	return nil
}

func oneOf[T ~string](kind string, name T, names []T) error {
	if !slices.Contains(names, name) {
		return fmt.Errorf("%q is no %s of the engine: choose from %s", name, kind, strings.Trim(fmt.Sprint(names), "[]"))
	}
	return nil
}

// choose sets target to the value whose name is word, if there is one.
func choose[T fmt.Stringer](target *T, word string, values ...T) bool {
	i := slices.IndexFunc(values, func(value T) bool { return value.String() == word })
	if i >= 0 {
		*target = values[i]
	}
	return i >= 0
}

// Meterable reports whether the model can say how the mode would scale. It cannot for
// a search, whose work depends on the time and the workers that it has.
func (m Mode) Meterable() bool {
	return !m.Peer && !m.Serial && m.Name != Distributed && m.options.Effort != engine.Best
}

// External reports whether the mode is another program, which reads Matrix Market.
func (m Mode) External() bool { return m.Peer && m.Name != gonumPeer }

// TakesResolution is false for a mode that knows only resolution 1.
func (m Mode) TakesResolution() bool { return !isGVE(m.Name) }
