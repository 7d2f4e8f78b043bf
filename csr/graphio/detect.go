package graphio

import (
	"cmp"
	"math"
	"regexp"
	"slices"

	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/numbered"
	"github.com/plouvain/plouvain/internal/files/table"
)

// unreadable are the files that are most often taken for a graph that can be read.
var unreadable = []struct {
	signature *regexp.Regexp
	problem   string
}{
	{regexp.MustCompile(`(?i)^\s*<(!doctype html|html)`), "this is a web page, not a graph; did a download fail?"},
	{regexp.MustCompile(`^\s*<\?xml`), "this XML is neither GraphML nor GEXF; export the graph as one of them"},
	{regexp.MustCompile(`^\s*(/\*.*\*/\s*)?(strict\s+)?(di)?graph\b[^\r\n{]*\s*\{\s`), "the DOT language cannot be read; export the edges as CSV"},
	{regexp.MustCompile(`^(# \S+\r?\n([^#\s]+( [\d.e+-]+)?\r?\n)+){3}`), "this looks like LGL, which cannot be read; export the edges as NCOL. If each line is an edge, use --format edgelist"},
	{regexp.MustCompile(`^(\d+([ \t]+[^\d\s].*)?\r?\n)+#\r?\n\d+[ \t]+\d`), "this looks like Trivial Graph Format; keep only the edges, which follow the line with #"},
	{regexp.MustCompile(`(?i)^\s*nodedef>`), "GDF cannot be read; export the graph as GEXF"},
	{regexp.MustCompile(`(?i)^\s*dl[\s,]+n[rc]?\s*=`), "UCINET's DL cannot be read; export the graph as Pajek"},
	{regexp.MustCompile(`^\s*(\[\(|\([^()\r\n]*,[^()\r\n]*\),?[ \t]*([\r\n]|$))`), "these look like printed tuples; write one edge a line without the brackets"},
	{regexp.MustCompile(`^\s*(\d+:[ \t]*[\r\n]+)*(\d+:[ \t]+\d+[\r\n]+)*\d+:[ \t]+(\d+,|[\[{])`), "these look like lists of neighbours; leave only blanks between the numbers"},
	{regexp.MustCompile(`^\s*(\d+([ \t]+[\d.]+)+[;,]+[ \t]*([\r\n]+|$)){2}`), "blanks separate the numbers, but a ; or , ends the lines and would join the last; remove it"},
	{regexp.MustCompile(`^version https://git-lfs`), `this is a Git LFS pointer; get the file with "git lfs pull"`},
}

// anyTable is the format of a table whose shape and separator are yet to be found.
const anyTable Format = "csv"

func (r *reader) chooseFormat() (codec, error) {
	format, err := ParseFormat(string(r.asked))
	if err != nil {
		return codec{}, err
	}
	if format, err = r.checkStored(format); err != nil {
		return codec{}, err
	}
	if format == "" {
		if format = r.detectFormat(); format == anyTable {
			err = r.refuseUnreadable()
		}
	}
	if r.Format = string(format); format == "csv" || format == "tsv" {
		r.Format = "edgelist" // until the table's shape says otherwise
	}
	return format.codec(), cmp.Or(err, r.checkOptions())
}

func (r *reader) refuseUnreadable() error {
	for _, kind := range unreadable {
		if kind.signature.MatchString(r.Sample) {
			first, _ := table.CutLine(r.Sample)
			return r.Faultf(load.Line{Number: 1, Text: first}, "%s", kind.problem)
		}
	}
	return nil
}

// checkOptions refuses an option that the format cannot honour.
func (r *reader) checkOptions() error {
	format := Format(r.Format)
	switch {
	case r.Unweighted && r.Weight != "":
		return r.Faultf(load.Line{}, "--weight and --unweighted contradict each other")
	case !(r.MinWeight >= 0) || math.IsInf(r.MinWeight, 0):
		return r.Faultf(load.Line{}, "--min-weight must be a finite number from 0 up, not %v", r.MinWeight)
	case r.Attribute != "" && !format.codec().hasAttributes:
		return r.Faultf(load.Line{}, "%s has no vertex attributes, so none is named %s", format, table.Quote(r.Attribute))
	case format.codec().hasColumns:
		return nil
	case r.Tagged() && format != "plv" && !format.codec().hasAttributes:
		return r.Faultf(load.Line{}, "--layer and --time pick columns or edge attributes, and %s has none; leave them out, or use --format edgelist", format)
	case r.Source != "" || r.Target != "" || (r.HasHeader || r.NoHeader) && !format.codec().hasHeader:
		return r.Faultf(load.Line{}, "--source, --target, --header and --no-header are for edge tables, but this is %s; leave them out, or use --format edgelist", format)
	case r.Weight != "" && !format.codec().hasAttributes:
		return r.Faultf(load.Line{}, "%s has no columns or attributes for --weight to pick; leave it out", format)
	}
	return nil
}

// detectFormat believes a signature first, then an extension, then the shape of the lines.
func (r *reader) detectFormat() Format {
	for _, c := range codecs {
		if c.signature != nil && c.signature.MatchString(r.Sample) {
			return c.name
		}
	}
	for _, c := range codecs {
		if slices.Contains(c.readFrom, r.Extension()) {
			return c.name
		}
	}
	if r.Source == "" && r.Target == "" && r.Weight == "" && !r.Tagged() && !r.HasHeader && !r.NoHeader && !r.Bipartite && r.Extension() != ".adjlist" && numbered.LooksLikeMETIS(r.Sample, r.Complete) {
		r.Notef("the lines were taken as METIS lists of neighbours; --format edgelist reads each as an edge")
		return "metis"
	}
	return anyTable
}
