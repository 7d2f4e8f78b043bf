package graphio

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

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
	{"konect", nil, konectSignature, readKONECT},
	{"dimacs", nil, regexp.MustCompile(`^(\s|[c%#][^\r\n]*[\r\n])*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+\s`), readDIMACS},
	{"pajek", nil, regexp.MustCompile(`(?i)^(\s|[%#][^\r\n]*[\r\n])*\*(vertices|network)\b`), readPajek},
	{"gml", []string{".gml"}, regexp.MustCompile(`(?i)^(\s|#[^\r\n]*[\r\n]|[a-z]\w*\s+("[^"]*"|[\d.]+\s))*graph\s*\[`), readGML},
	{"graphml", []string{".graphml"}, xmlSignature("graphml"), readGraphML},
	{"gexf", []string{".gexf"}, xmlSignature("gexf"), readGEXF},
	{"metis", []string{".graph", ".metis", ".mgraph", ".chaco"}, nil, readMETIS},
	{"edgelist", nil, nil, readEdgeList},
}

var konectSignature = regexp.MustCompile(`(?i)^\s*%[ \t]*(sym|asym|bip)[ \t]+\w`)

func xmlSignature(root string) *regexp.Regexp {
	return regexp.MustCompile(`(?s)^(\s|<!--.*?-->|<[?!][^>]*>|\]>)*<(\w+:)?` + root + `[\s>/]`)
}

// strangers are the files that are most often taken for a graph that can be read.
var strangers = []struct {
	signature *regexp.Regexp
	problem   string
}{
	{regexp.MustCompile(`(?i)^\s*<(!doctype html|html)`), "this is a web page, not a graph; did a download fail?"},
	{regexp.MustCompile(`^\s*<\?xml`), "this XML is neither GraphML nor GEXF; export the graph as one of them"},
	{regexp.MustCompile(`^\s*(\{\s*"|\[\s*[\[{])`), "JSON cannot be read; export the edges as CSV"},
	{regexp.MustCompile(`^\s*(/\*.*\*/\s*)?(strict\s+)?(di)?graph\b[^\r\n{]*\s*\{\s`), "the DOT language cannot be read; export the edges as CSV"},
	{regexp.MustCompile(`^(# \S+\r?\n([^#\s]+( [\d.e+-]+)?\r?\n)+){3}`), "this looks like LGL, which cannot be read; export the edges as NCOL, or force --format edgelist"},
	{regexp.MustCompile(`^(\d+([ \t]+[^\d\s].*)?\r?\n)+#\r?\n\d+[ \t]+\d`), "this looks like Trivial Graph Format; keep only the edges, which follow the line with #"},
	{regexp.MustCompile(`(?i)^\s*nodedef>`), "GDF cannot be read; export the graph as GEXF"},
	{regexp.MustCompile(`(?i)^\s*dl[\s,]+n[rc]?\s*=`), "UCINET's DL cannot be read; export the graph as Pajek"},
	{regexp.MustCompile(`^\s*(\[\(|\([^()\r\n]*,[^()\r\n]*\),?[ \t]*([\r\n]|$))`), "these look like printed tuples; write one edge a line without the brackets, or force --format edgelist"},
	{regexp.MustCompile(`^\s*(\d+:([ \t][^\r\n]*)?([\r\n]+|$)){2}`), "these look like lists of neighbours; write one edge a line, or force --format edgelist"},
	{regexp.MustCompile(`^\s*(\d+([ \t]+[\d.]+)+[;,]+[ \t]*([\r\n]+|$)){2}`), "blanks separate the numbers, but a ; or , ends the lines and would join the last; remove it"},
	{regexp.MustCompile(`^version https://git-lfs`), `this is a Git LFS pointer; get the file with "git lfs pull"`},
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
		if format = r.detectFormat(); format == "edgelist" {
			err = r.refuseStrangers()
		}
	case "csv", "tsv":
		format = "edgelist"
	}
	r.info.Format = format
	at := slices.IndexFunc(formatReaders, func(reader formatReader) bool { return reader.name == format })
	return formatReaders[at], cmp.Or(err, r.checkOptions())
}

func (r *reading) refuseStrangers() error {
	for _, stranger := range strangers {
		if stranger.signature.MatchString(r.sample) {
			first, _ := table.CutLine(r.sample)
			return r.faultf(line{1, first}, "%s", stranger.problem)
		}
	}
	return nil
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
