package graphio

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr/graphio/internal/emit"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/markup"
	"github.com/plouvain/plouvain/csr/graphio/internal/npz"
	"github.com/plouvain/plouvain/csr/graphio/internal/numbered"
	"github.com/plouvain/plouvain/csr/graphio/internal/shape"
	"github.com/plouvain/plouvain/csr/graphio/internal/tabular"
	"github.com/plouvain/plouvain/internal/files/outfile"
)

// Format names a file format: "edgelist", "adjacency", "incidence", "adjlist",
// "edgeindex", "konect", "metis", "mtx", "dimacs", "pajek", "gml", "graphml",
// "gexf", "json", "jsonl", "npz", "parquet", "xlsx" or "plv". "snap" is "edgelist", and
// "csv" and "tsv" are tables of any shape.
type Format string

// codec is how one format is recognised, read and written.
type codec struct {
	name Format

	read       func(*load.Job) error
	signature  *regexp.Regexp // matches the start of a file; nil if the format has no sure sign
	readFrom   []string       // extensions that are believed where no signature matches
	hasColumns bool           // --source, --target and the header flags apply
	hasHeader  bool           // only the header flags apply

	write     func(*emit.Writer) error // nil if the format is only read
	writtenTo []string                 // extensions that choose the format for output

	hasAttributes bool // vertices and edges carry named values
}

// codecs lists every format. A new one needs only an entry here.
var codecs = []codec{
	{
		name: "edgelist", read: tabular.Reader(shape.EdgeTable), hasColumns: true,
		write: tabular.WriteEdgeList, writtenTo: []string{".txt", ".el", ".edges", ".edgelist"},
	},
	{name: "tsv", read: tabular.Reader(""), hasColumns: true, write: tabular.WriteEdgeList, writtenTo: []string{".tsv", ".tab"}},
	{name: "csv", read: tabular.Reader(""), hasColumns: true, write: tabular.WriteEdgeList, writtenTo: []string{".csv"}},
	{name: "adjacency", read: tabular.Reader(shape.SquareMatrix), hasHeader: true},
	{name: "incidence", read: tabular.Reader(shape.IncidenceMatrix), hasHeader: true},
	{name: "adjlist", read: tabular.Reader(shape.AdjacencyList), hasHeader: true},
	{name: "edgeindex", read: tabular.Reader(shape.EdgeIndex), hasHeader: true},
	{name: "konect", read: tabular.ReadKONECT, signature: tabular.KONECTSignature},
	{
		name: "metis", read: numbered.ReadMETIS, readFrom: []string{".graph", ".metis", ".mgraph", ".chaco"},
		write: numbered.WriteMETIS, writtenTo: []string{".graph", ".metis"},
	},
	{
		name: "mtx", read: numbered.ReadMatrixMarket, signature: regexp.MustCompile(`(?i)^\s*%+\s*MatrixMarket\s`),
		write: numbered.WriteMatrixMarket, writtenTo: []string{".mtx"},
	},
	{
		name: "dimacs", read: numbered.ReadDIMACS,
		signature: regexp.MustCompile(`^(\s|[c%#][^\r\n]*[\r\n])*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+\s`),
		write:     numbered.WriteDIMACS, writtenTo: []string{".dimacs", ".col", ".clq", ".gr"},
	},
	{
		name: "pajek", read: numbered.ReadPajek,
		signature: regexp.MustCompile(`(?i)^(\s|[%#][^\r\n]*[\r\n])*(\*(vertices|network|partition|vector)\b|([^\r\n*,;\t]+[\r\n]+){1,5}\*(vertices +\d|network\b))`),
		write:     numbered.WritePajek, writtenTo: []string{".net", ".pajek"},
	},
	{
		name: "gml", read: markup.ReadGML, readFrom: []string{".gml"}, hasAttributes: true,
		signature: regexp.MustCompile(`(?i)^(\s|#[^\r\n]*[\r\n]|[a-z]\w*\s+("[^"]*"|[\d.]+\s))*graph\s*\[`),
		write:     markup.WriteGML, writtenTo: []string{".gml"},
	},
	{
		name: "graphml", read: markup.ReadGraphML, signature: xmlSignature("graphml"), readFrom: []string{".graphml"}, hasAttributes: true,
		write: markup.WriteGraphML, writtenTo: []string{".graphml"},
	},
	{
		name: "gexf", read: markup.ReadGEXF, signature: xmlSignature("gexf"), readFrom: []string{".gexf"}, hasAttributes: true,
		write: markup.WriteGEXF, writtenTo: []string{".gexf"},
	},
	{name: "json", read: markup.ReadJSON, signature: markup.JSONSignature, hasAttributes: true},
	{name: "jsonl", read: tabular.Reader(""), hasColumns: true},
	{name: "npz", read: npz.Read},
	{name: "parquet", read: tabular.Reader(""), hasColumns: true, write: tabular.WriteParquet, writtenTo: []string{".parquet", ".pq"}},
	{name: "xlsx", read: tabular.Reader(""), hasColumns: true},
	{name: "plv", write: writePLV, writtenTo: []string{".plv"}}, // mapped, not parsed: see plv.go
}

func xmlSignature(root string) *regexp.Regexp {
	return regexp.MustCompile(`(?s)^(\s|<!--.*?-->|<[?!][^>]*>|\]>)*<(\w+:)?` + root + `[\s>/]`)
}

// codec returns the format's entry, or the zero value.
func (f Format) codec() codec {
	if at := slices.IndexFunc(codecs, func(c codec) bool { return c.name == f }); at >= 0 {
		return codecs[at]
	}
	return codec{}
}

// ParseFormat returns the format that a user's word names, in any case.
func ParseFormat(word string) (Format, error) {
	format := Format(strings.ToLower(word))
	switch format {
	case "", "auto":
		return "", nil
	case "snap", "edges", "txt":
		return "edgelist", nil
	case "ndjson":
		return "jsonl", nil
	case "matrixmarket", "matrix-market":
		return "mtx", nil
	case format.codec().name:
		return format, nil
	}
	var names []string
	for _, c := range codecs {
		names = append(names, string(c.name))
	}
	slices.Sort(names)
	return "", fmt.Errorf("unknown format %q; the formats are %s", word, strings.Join(names, ", "))
}

// WriteFormats returns the formats that [Write] knows.
func WriteFormats() (formats []Format) {
	for _, c := range codecs {
		if c.write != nil {
			formats = append(formats, c.name)
		}
	}
	return formats
}

// WriteFormatOf returns the format that path's extension names, under any
// compression, or "".
func WriteFormatOf(path string) Format {
	for _, c := range codecs {
		if slices.Contains(c.writtenTo, outfile.Extension(path)) {
			return c.name
		}
	}
	return ""
}

// HoldsAttributes reports whether [Write] can put attributes in a file of this format.
func (f Format) HoldsAttributes() bool { return f.codec().hasAttributes && f.codec().write != nil }
