package record

import (
	"cmp"
	"reflect"
	"slices"
)

// Origin is the build and the machine that made a row, and the user's name for them.
// Rows of different origins are never pooled.
type Origin struct {
	Label, Machine, Commit, Build, Go, Vector string
	Cores                                     int
	Layout
}

// Origin returns the part of the setting that keeps rows apart.
func (s Setting) Origin() Origin {
	return Origin{s.Label, s.Machine, s.Commit, s.Build, s.Go, s.Vector, s.Cores, s.Layout}
}

// attempt identifies the tries of one run.
type attempt struct {
	Key
	Origin
}

func (r Row) attempt() attempt { return attempt{r.Key, r.Origin()} }

// Distinct drops the copies of a row, as when a file is merged twice. Two measurements of
// one run both stay.
func Distinct(rows []Row) (kept []Row) {
	seen := map[attempt][]Row{}
	for _, row := range rows {
		if !slices.ContainsFunc(seen[row.attempt()], func(other Row) bool { return reflect.DeepEqual(row, other) }) {
			seen[row.attempt()] = append(seen[row.attempt()], row)
			kept = append(kept, row)
		}
	}
	return kept
}

// Current returns the rows to summarise. It drops copies, and the failures of a run that
// has a later row or one that did not fail.
func Current(rows []Row) (kept []Row) {
	rows = Distinct(rows)
	standing := map[attempt]int{}
	for i, row := range rows {
		if earlier, seen := standing[row.attempt()]; !seen || rows[earlier].Status == Failed {
			standing[row.attempt()] = i
		}
	}
	for i, row := range rows {
		if row.Status != Failed || standing[row.attempt()] == i {
			kept = append(kept, row)
		}
	}
	return kept
}

// Clash returns the name of a graph that stands for two different inputs, or "". Failed
// runs do not count, so that a bad file can be mended and its study resumed.
func Clash(rows []Row) string {
	fingerprints := map[string]string{}
	for _, row := range rows {
		if row.Status == Failed || row.Fingerprint == "" {
			continue
		}
		fingerprints[row.Graph] = cmp.Or(fingerprints[row.Graph], row.Fingerprint)
		if fingerprints[row.Graph] != row.Fingerprint {
			return row.Graph
		}
	}
	return ""
}
