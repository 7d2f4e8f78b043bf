package graphio

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/table"
)

// Format names a file format: "edgelist", "konect", "metis", "mtx", "dimacs",
// "pajek", "gml", "graphml", "gexf" or "plv". "csv", "tsv" and "snap" are kinds
// of "edgelist".
type Format string

// formatReader is how one format is recognised and read.
type formatReader struct {
	name       Format
	extensions []string
	signature  *regexp.Regexp // matches the start of a file; nil if the format has no sure sign
	read       func(*reading) error
}

var formatReaders = []formatReader{
	{"mtx", nil, regexp.MustCompile(`(?i)^\s*%+\s*MatrixMarket\s`), readMatrixMarket},
	//MORE
	{"metis", []string{".graph", ".metis", ".mgraph", ".chaco"}, nil, readMETIS},
	{"edgelist", nil, nil, readEdgeList},
}

// ParseFormat returns the format that a user's word names, in any case.
func ParseFormat(word string) (Format, error) {
	format := Format(strings.ToLower(word))
	switch format {
	case "", "plv", "csv", "tsv":
		return format, nil
	case "auto":
		return "", nil
	case "snap", "edges", "txt":
		return "edgelist", nil
	case "matrixmarket", "matrix-market":
		return "mtx", nil
	}
	names := []string{"csv", "tsv", "plv"}
	for _, reader := range formatReaders {
		if reader.name == format {
			return format, nil
		}
		names = append(names, string(reader.name))
	}
	slices.Sort(names)
	return "", fmt.Errorf("unknown format %q; the formats are %s", word, strings.Join(names, ", "))
}

func (r *reading) chooseFormat() (formatReader, error) {
	format, err := ParseFormat(string(r.Format))
	if err != nil {
		return formatReader{}, err
	}
	switch format {
	case "":
		format = r.detectFormat()
	case "csv", "tsv":
		format = "edgelist"
	}
	r.info.Format = format
	at := slices.IndexFunc(formatReaders, func(reader formatReader) bool { return reader.name == format })
	return formatReaders[at], r.checkOptions()
}

// checkOptions refuses an option that the format cannot honour.
func (r *reading) checkOptions() error {
	format := r.info.Format
	switch {
	case r.Unweighted && r.Weight != "":
		return r.faultf(line{}, "--weight and --unweighted contradict each other")
	case format == "edgelist":
		return nil
	case r.Source != "" || r.Target != "" || r.Header != HeaderAuto:
		return r.faultf(line{}, "--source, --target, --header and --no-header are for edge tables, but this is %s; leave them out, or use --format edgelist", format)
	case r.Weight != "" && !slices.Contains([]Format{"gml", "graphml", "gexf"}, format):
		return r.faultf(line{}, "%s has no columns or attributes for --weight to pick; leave it out", format)
	}
	return nil
}

// extension returns the extension of the file's name, past that of any compression.
func (r *reading) extension() string {
	name := strings.ToLower(r.input.Name)
	if slices.Contains([]string{".gz", ".zst", ".zstd", ".bz2", ".xz"}, filepath.Ext(name)) {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	return filepath.Ext(name)
}

// detectFormat believes a signature first, then an extension, then the shape of the lines.
func (r *reading) detectFormat() Format {
	for _, reader := range formatReaders {
		if reader.signature != nil && reader.signature.MatchString(r.sample) {
			return reader.name
		}
	}
	for _, reader := range formatReaders {
		if slices.Contains(reader.extensions, r.extension()) {
			return reader.name
		}
	}
	if r.Source == "" && r.Target == "" && r.Weight == "" && r.Header == HeaderAuto && !r.Bipartite && looksLikeMETIS(r.sample, r.complete) {
		r.notef("the lines were taken as METIS lists of neighbours; --format edgelist reads each as an edge")
		return "metis"
	}
	return "edgelist"
}

// looksLikeMETIS reports whether the sample makes sense as lists of neighbours:
// they must fit the header, and either agree with each other or be too uneven for a table.
func looksLikeMETIS(sample string, complete bool) bool {
	var text string
	for sample != "" && !isContent(text, "%") {
		text, sample = table.CutLine(sample)
	}
	header, ok := parseMETISHeader(text)
	if !ok {
		return false
	}
	lists, ok := sampleLists(header, sample)
	if !ok || len(lists) == 0 {
		return false
	}
	entries, widths := map[csr.Edge]bool{}, map[int]int{}
	for v, list := range lists {
		widths[len(list)]++
		for _, neighbour := range list {
			entries[csr.Edge{From: uint32(v), To: uint32(neighbour)}] = true
		}
	}
	paired, unpaired := 0, 0
	for edge := range entries {
		if edge.From != edge.To && entries[csr.Edge{From: edge.To, To: edge.From}] {
			paired++
		} else if edge.From != edge.To && int(edge.To) < len(lists) {
			unpaired++
		}
	}
	if complete && len(entries) == 0 {
		return header.edges == 0 && len(lists) == header.vertices
	}
	delete(widths, 0)
	return unpaired == 0 && paired > 0 && (!complete || paired == 2*header.edges || len(widths) > 1) ||
		len(widths) > 3 || len(widths) == 1 && widths[2] == 0 && !complete && header.vertices*len(lists[0]) == 2*header.edges
}

// sampleLists returns the lists of neighbours, from 0, if the lines fit the header.
func sampleLists(header metisHeader, sample string) (lists [][]int, ok bool) {
	step := 1
	if header.edgeWeights {
		step = 2
	}
	for sample != "" {
		var text string
		if text, sample = table.CutLine(sample); strings.HasPrefix(text, "%") {
			continue
		}
		fields := strings.Fields(text)
		if len(lists) == header.vertices && len(fields) == 0 {
			continue
		}
		fields = fields[min(header.vertexValues, len(fields)):]
		if len(lists) == header.vertices || len(fields)%step != 0 {
			return nil, false
		}
		var list []int
		for i := 0; i < len(fields); i += step {
			neighbour, err := parseIndex(fields[i], "", min(header.vertices, csr.MaxVertices))
			if err != nil {
				return nil, false
			}
			list = append(list, int(neighbour))
		}
		lists = append(lists, list)
	}
	return lists, true
}
