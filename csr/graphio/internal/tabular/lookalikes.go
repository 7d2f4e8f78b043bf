package tabular

import (
	"strings"
	"unicode/utf8"

	"github.com/puzpuzpuz/xsync/v3"
	"golang.org/x/text/unicode/norm"

	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
)

// unseen undoes what pasting from a web page leaves in a name.
var unseen = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u200b", "", "\u00ad", "", "\ufeff", "")

// noteLookalikes points out two names that differ only in what no screen shows:
// the kind of a space, or whether an accent is composed.
func (t *edgeTable) noteLookalikes(names *naming.Texts) {
	unusual := xsync.NewMapOf[string, int]() // the last name that has each usual spelling
	names.Each(t.Team, func(i int, name string) {
		if utf8.RuneCountInString(name) == len(name) {
			return
		}
		if usual := norm.NFC.String(unseen.Replace(name)); usual != name {
			unusual.Compute(usual, func(last int, _ bool) (_ int, remove bool) { return max(last, i), false })
		}
	})
	if unusual.Size() == 0 {
		return
	}
	if twins, name := names.Count(t.Team, func(name string) bool { _, found := unusual.Load(name); return found }); twins > 0 {
		twin, _ := unusual.Load(name)
		t.Notef("the names %+q and %+q look alike but are two vertices; spell them the same if they are one", name, names.At(twin))
	}
}
