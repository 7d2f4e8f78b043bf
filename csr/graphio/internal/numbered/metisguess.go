package numbered

import (
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/files/table"
)

// LooksLikeMETIS reports whether the sample makes sense as lists of neighbours:
// they must fit the header, and either agree with each other or be too uneven for a table.
func LooksLikeMETIS(sample string, complete bool) bool {
	var text string
	for sample != "" && !load.IsContent(text, "%") {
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
			neighbour, err := numeral.ParseIndex(fields[i], "", min(header.vertices, csr.MaxVertices))
			if err != nil {
				return nil, false
			}
			list = append(list, int(neighbour))
		}
		lists = append(lists, list)
	}
	return lists, true
}
