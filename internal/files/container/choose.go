package container

import (
	"cmp"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/plouvain/plouvain/internal/files/table"
)

var (
	// clutter is what no reader takes: hidden files, documents, pictures and programs.
	clutter = regexp.MustCompile(`(?i)(^|/)(\.|__MACOSX/|_[^/=]*(/|$))|(^|/)(thumbs\.db|desktop\.ini)$|` +
		`\.(md|rst|html?|pdf|docx?|bib|png|jpe?g|svg|py|ipynb|r|m|sh|crc|md5|sha256|ya?ml|cff)$`)
	// paperName is how the papers that come with a data set start, as do citations.csv and license_links.txt.
	paperName = regexp.MustCompile(`(?i)^(read_?me|(licen[cs]e|copying|citation|changelog)([^a-z]|$))`)
	// graphName is a name that only graphs have. KONECT's start with "out.".
	graphName = regexp.MustCompile(`(?i)(\.(mtx|gml|graphml|gexf|net|paj|edges|edgelist|graph|metis|plv|npz)|(^|/)out\.[^/]+)(\.(gz|zstd?|bz2|xz))?$`)
	// tableName is a name that a graph may well have.
	tableName = regexp.MustCompile(`(?i)\.(csv|tsv|parquet|xlsx|jsonl?|ndjson)(\.(gz|zstd?|bz2|xz))?$`)

	edgeWords  = []string{"edge", "link", "arc", "graph", "network", "adjacency", "matrix", "interaction", "relationship"}
	otherWords = []string{"node", "vertex", "vertice", "label", "attribute", "feature", "target", "meta", "metadata", "ent", "note", "readme", "license", "licence", "changelog"}
)

func isClutter(name string) bool {
	return clutter.MatchString(name) ||
		paperName.MatchString(path.Base(name)) && !tableName.MatchString(name) && !graphName.MatchString(name) && !hasWord(name, edgeWords)
}

// choose returns one member, or the parts of one table.
func (c *Content) choose(name string, all []member) ([]member, error) {
	members := slices.DeleteFunc(slices.Clone(all), func(m member) bool { return isClutter(m.name) && !leadsInto(c.wanted, m.name) })
	tables := tableNames(members)
	delete(tables, c.wanted)
	var names []string // each a member, or a table in parts
	grouped := map[string][]member{}
	for _, m := range members {
		group := cmp.Or(tables[m.name], m.name)
		if grouped[group] == nil {
			names = append(names, group)
		} else if group == m.name { // tar --append adds a newer copy
			grouped[group] = nil
		}
		grouped[group] = append(grouped[group], m)
	}
	chosen, err := c.pick(name, "file", names)
	if err != nil {
		return nil, err
	}
	if first := grouped[chosen][0].name; first != chosen {
		c.noteGap(grouped[chosen])
		return grouped[chosen], checkMarks(first, all)
	}
	return grouped[chosen], nil
}

func leadsInto(wanted, name string) bool {
	return wanted == name || strings.HasPrefix(wanted, name+"/")
}

// pick returns the one among names that is wanted, or the only one that can be
// meant. kind is what they are, within the container called name.
func (c *Content) pick(name, kind string, names []string) (string, error) {
	if len(names) == 0 {
		return "", fmt.Errorf("it holds no %s with data", kind)
	}
	if c.wanted != "" {
		at := slices.IndexFunc(names, func(name string) bool { return leadsInto(c.wanted, name) })
		if at < 0 {
			return "", fmt.Errorf("it holds no %s %q, only %s", kind, c.wanted, listOf(names))
		}
		c.wanted = strings.TrimPrefix(c.wanted[len(names[at]):], "/")
		return names[at], nil
	}
	likely := names
	if c.options.Graph {
		likely = unlessAll(unlessAll(likely, holdsNoEdges), companionTest(likely))
		likely = onlyEdges(likely)
	}
	if len(likely) > 1 {
		return "", fmt.Errorf("it holds several %ss: %s; name one, as in %q", kind, listOf(likely), path.Join(name, likely[0]))
	}
	if others := slices.DeleteFunc(slices.Clone(names), func(other string) bool { return other == likely[0] }); len(others) > 0 {
		c.notef("the %s %q was read, and not %s; to read another, name it as in %q", kind, likely[0], listOf(others), path.Join(name, others[0]))
	}
	return likely[0], nil
}

// unlessAll drops the names that match, unless none would be left.
func unlessAll(names []string, match func(string) bool) []string {
	if rest := slices.DeleteFunc(slices.Clone(names), match); len(rest) > 0 {
		return rest
	}
	return names
}

func wordsOf(name string) []string {
	return strings.FieldsFunc(strings.ToLower(path.Base(name)), func(r rune) bool { return !unicode.IsLetter(r) })
}

func hasWord(name string, wanted []string) bool {
	return slices.ContainsFunc(wordsOf(name), func(word string) bool { return slices.Contains(wanted, strings.TrimSuffix(word, "s")) })
}

// holdsNoEdges is true of names such as nodes.csv, "Node labels" and meta.karate.
func holdsNoEdges(name string) bool {
	return hasWord(name, otherWords) && !hasWord(name, edgeWords) && !graphName.MatchString(name)
}

// onlyEdges keeps a name such as edges.csv or "Links" alone, if no other name speaks of a graph.
func onlyEdges(names []string) []string {
	graphs := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !hasWord(name, edgeWords) && !graphName.MatchString(name) })
	if len(graphs) != 1 {
		return names
	}
	stem, _, _ := strings.Cut(strings.ToLower(path.Base(graphs[0])), ".")
	if slices.Contains(edgeWords, strings.TrimSuffix(stem, "s")) {
		return graphs
	}
	return names
}

// companionTest recognises the files that are named after a graph and describe
// it: x.txt beside x.gml, and SuiteSparse's x/x_coord.mtx beside x/x.mtx.
func companionTest(names []string) func(string) bool {
	at := slices.IndexFunc(names, func(name string) bool { return name == path.Join(path.Dir(name), path.Base(path.Dir(name))+".mtx") })
	suiteSparse := at >= 0
	if !suiteSparse {
		if at = slices.IndexFunc(names, graphName.MatchString); at < 0 {
			return func(string) bool { return false }
		}
	}
	graph := names[at]
	stem := strings.TrimPrefix(path.Base(graph), "out.")
	if stem == path.Base(graph) {
		stem = strings.TrimSuffix(stem, path.Ext(stem))
	}
	return func(name string) bool {
		base := strings.TrimPrefix(strings.TrimPrefix(path.Base(name), "meta."), "ent.")
		if name == graph || base != stem && !strings.HasPrefix(base, stem+".") && !strings.HasPrefix(base, stem+"_") {
			return false
		}
		return suiteSparse || !graphName.MatchString(name) && !tableName.MatchString(name)
	}
}

// listOf fits names into one line.
func listOf(names []string) string {
	const most = 12
	quoted := make([]string, min(len(names), most))
	for i := range quoted {
		quoted[i] = table.Quote(names[i])
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(names)-most)
	}
	return strings.Join(quoted, ", ")
}
