package shape

import (
	"slices"
	"strings"

	"github.com/plouvain/plouvain/internal/files/table"
)

// thingWords name kinds of thing that are linked to another kind more often than to their own.
var thingWords = []string{
	"item", "movie", "film", "product", "book", "isbn", "song", "track", "artist", "album", "playlist", "game", "app",
	"video", "anime", "paper", "article", "document", "doc", "course", "event", "tag", "topic", "group", "business",
	"restaurant", "venue", "recipe", "store", "order", "project", "repo", "disease", "drug", "term", "plant",
}

// roleWords name the part that a vertex plays in an edge between two of a kind.
var roleWords = []string{
	"source", "target", "src", "dst", "from", "to", "friend", "follow", "neighbo", "parent", "child", "manager", "boss",
	"supervisor", "mentor", "other", "peer", "partner", "contact", "sender", "receiver", "recipient", "caller", "cit",
	"ref", "winner", "loser", "left", "right", "first", "second", "next", "prev", "ego", "alter", "related", "similar",
}

// nameTwoKinds reports whether two column names are those of different kinds of
// thing, as userId and movieId are, and not two roles, as user_id and friend_id are.
func nameTwoKinds(source, target string) bool {
	a, b := strings.TrimSuffix(columnKey(source), "s"), strings.TrimSuffix(columnKey(target), "s")
	hasRole := func(word string) bool { return strings.HasPrefix(a, word) || strings.HasPrefix(b, word) }
	if strings.Contains(a, b) || strings.Contains(b, a) || slices.ContainsFunc(roleWords, hasRole) {
		return false
	}
	return isID(source) && isID(target) || slices.Contains(thingWords, a) || slices.Contains(thingWords, b)
}

// vertexWords name the first column of a node table, and attributeWords its others.
var (
	vertexWords    = []string{"id", "node", "vertex", "name", "label"}
	attributeWords = []string{
		"label", "name", "title", "group", "class", "community", "cluster", "modularityclass", "type", "category",
		"color", "colour", "size", "degree", "lat", "latitude", "lon", "longitude", "gender", "sex", "age", "department", "club",
	}
)

// isNodeTable reports whether each row describes a vertex: a key that never repeats, and then an attribute.
func (d *decider) isNodeTable(body []table.Row) bool {
	keys := columnKeys(d.Header)
	if d.Bipartite || len(body) < 3 || len(keys) < 2 || !slices.Contains(vertexWords, keys[0]) || !profile(body, 0).neverRepeats() {
		return false
	}
	describes := func(at int) bool {
		return at < len(keys) && (slices.Contains(attributeWords, keys[at]) || profile(body, at).kind == fractions)
	}
	return describes(1) || keys[0] == "id" && describes(2) && (!slices.Contains(vertexWords, keys[1]) || profile(body, 1).neverRepeats())
}

// CutJoined splits the name that Cytoscape gives an edge, "a (likes) b", at its last brackets that stand between two names.
func CutJoined(cell string) (source, target string, found bool) {
	if end := strings.LastIndex(cell, ") "); end > 0 {
		if start := strings.LastIndex(cell[:end], " ("); start > 0 {
			return cell[:start], cell[end+2:], true
		}
	}
	return "", "", false
}

// joinedColumn returns the column of a Cytoscape table that holds both ends, or Absent.
func (d *decider) joinedColumn(body []table.Row) int {
	for _, name := range []string{"name", "shared name"} {
		at := columnNamed(d.Header, name)
		if at >= 0 && allCells(body, at, func(cell string) bool { _, _, found := CutJoined(cell); return found }) {
			return at
		}
	}
	return Absent
}

// JoinWords makes one cell of each end of a row whose two names take so many cells each.
func JoinWords(fields []string, words int) []string {
	return append([]string{strings.Join(fields[:words], " "), strings.Join(fields[words:2*words], " ")}, fields[2*words:]...)
}

// joinSpacedNames handles names with spaces in rows that spaces separate, as
// networkx writes them. They can be told apart only if all have as many words.
func (d *decider) joinSpacedNames(rows []table.Row) ([]table.Row, error) {
	if d.Separator != table.Blanks || d.Source != "" || d.Target != "" || d.Tagged() {
		return rows, nil
	}
	hasData := func(row table.Row) bool { return strings.HasPrefix(row.Fields[len(row.Fields)-1], "{") }
	width := len(rows[0].Fields)
	even := width > 3 && !slices.ContainsFunc(rows, func(row table.Row) bool { return len(row.Fields) != width || table.IsNumber(row.Fields[0]) })
	if even {
		joined := slices.Clone(rows)
		for i, row := range rows {
			joined[i].Fields = JoinWords(row.Fields, width/2)
		}
		sources, targets := profile(joined, 0), profile(joined, 1)
		recur := shared(sources, targets) > max(1, shared(profile(rows, 0), profile(rows, 1))) && 2*loops(sources, targets) < len(rows)
		if recur || width%2 == 1 && hasData(rows[0]) && len(rows) >= fewRows {
			d.Words = width / 2
			d.because("every row has %d words before its data, which make two names", 2*d.Words)
			d.Notef("each name was taken to have %d words; --source and --target pick single columns", d.Words)
			return joined, nil
		}
	}
	if at := slices.IndexFunc(rows, func(row table.Row) bool {
		return len(row.Fields) > 3 && hasData(row) && (!table.IsNumber(row.Fields[0]) || !table.IsNumber(row.Fields[2]))
	}); at >= 0 {
		return nil, d.refuse(rows[at], `the names hold spaces, which also separate them; write the file with tabs, as in write_edgelist(G, path, delimiter="\t")`)
	}
	return rows, nil
}
