package cli

import (
	"cmp"
	"slices"

	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/files/outfile"
)

// WritableFormats lists the formats in which a graph can be written.
func WritableFormats() (words []string) {
	for _, format := range graphio.WriteFormats() {
		words = append(words, string(format))
	}
	return words
}

// TargetFormat returns the graph format that --to or the name of an output asks for.
func TargetFormat(c *Context, path string) (graphio.Format, error) {
	format := cmp.Or(graphio.Format(c.String("to")), graphio.WriteFormatOf(path))
	switch {
	case path == "":
		return "", Usagef("OUT is empty; give a file name, or - for standard output")
	case format == "" && path == outfile.Standard:
		return "edgelist", nil
	case format == "":
		return "", Usagef("cannot tell a format from the name %s; add --to with %s", path, Either(WritableFormats()))
	}
	return format, nil
}

// PromisesOtherFormat reports whether path's extension names a format in which no partition is written.
func PromisesOtherFormat(path string) bool {
	return slices.Contains([]graphio.Format{"metis", "mtx", "dimacs", "pajek", "plv"}, graphio.WriteFormatOf(path)) ||
		slices.Contains([]string{".xlsx", ".xls", ".ods", ".clu", ".html", ".xml", ".dot", ".png", ".svg", ".pdf"}, outfile.Extension(path))
}
