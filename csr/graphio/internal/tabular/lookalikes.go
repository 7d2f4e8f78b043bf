package tabular

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// unseen undoes what pasting from a web page leaves in a name.
var unseen = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u200b", "", "\u00ad", "", "\ufeff", "")

// noteLookalikes points out two names that differ only in what no screen shows:
// the kind of a space, or whether an accent is composed.
func (t *edgeTable) noteLookalikes(names []string) {
	unusual := map[string]string{} // by their usual spelling
	for i, name := range names {
		if i%(1<<16) == 0 {
			t.Team.Check()
		}
		if utf8.RuneCountInString(name) == len(name) {
			continue
		}
		if usual := norm.NFC.String(unseen.Replace(name)); usual != name {
			unusual[usual] = name
		}
	}
	for _, name := range names {
		if twin, found := unusual[name]; found {
			t.Notef("the names %+q and %+q look alike but are two vertices; spell them the same if they are one", name, twin)
			return
		}
	}
}
