package numbered

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/plouvain/plouvain/csr/graphio/internal/emit"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/internal/files/table"
)

// Pajek has no escapes of its own. Some writers put &#235; for ë and &#34; for a quote;
// others, plouvain among them, write names as they are. The labels show which it was: a
// writer that escapes leaves only ASCII, and uses an entity because it needs one.

// literalMark, as a file's first line, says that its labels hold no entities.
const literalMark = "% literal labels"

var numericEntity = regexp.MustCompile(`&#(\d+|[xX][[:xdigit:]]+);`)

func isForeign(label string) bool { return utf8.RuneCountInString(label) < len(label) }

// needsEntity reports whether a label has an entity for a character that ASCII between quotes cannot hold.
func needsEntity(label string) bool {
	if !strings.Contains(label, "&#") {
		return false
	}
	return slices.ContainsFunc(numericEntity.FindAllString(label, -1), func(entity string) bool {
		character := load.Unescape(entity)
		return isForeign(character) || !fitsPajek([]byte(character))
	})
}

// decodeEntities rewrites the labels if their writer has escaped them.
func (p *pajekFile) decodeEntities(labels []string) {
	first, _ := table.CutLine(p.Sample)
	example := slices.IndexFunc(labels, needsEntity)
	if example < 0 || strings.TrimSpace(first) == literalMark || slices.ContainsFunc(labels, isForeign) {
		return
	}
	p.Notef("the entities in labels such as %s were decoded; a first line %q keeps them", table.Quote(labels[example]), literalMark)
	for v, label := range labels {
		labels[v] = numericEntity.ReplaceAllStringFunc(label, load.Unescape)
	}
}

// markLiteral writes literalMark if the names would pass for escaped.
func markLiteral(w *emit.Writer) {
	some := func(matches func(string) bool) bool {
		count, _ := w.FindNames(func(name []byte, _ int) bool { return matches(string(name)) })
		return count > 0
	}
	if some(needsEntity) && !some(isForeign) {
		w.Printf("%s\n", literalMark)
	}
}
