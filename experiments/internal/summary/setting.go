package summary

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/experiments/internal/record"
)

// setting is what rows must share to be pooled, or to give each other a speed-up.
type setting struct {
	record.Origin
	pin string
}

func settingOf(r record.Row) setting { return setting{r.Origin(), r.Pin} }

// tagsOf names each setting by the first facets that tell it from the others. The only
// setting of a study has no tag.
func tagsOf(rows []record.Row) map[setting]string {
	settings := Distinct(rows, settingOf)
	machines := Distinct(settings, func(s setting) string { return s.Machine })
	facets := []func(setting) string{
		func(s setting) string { return cmp.Or(s.Label, "unlabelled") },
		func(s setting) string { return fmt.Sprint("machine ", 1+slices.Index(machines, s.Machine)) },
		func(s setting) string { return plural(s.Cores, "core") },
		func(s setting) string { return s.Commit },
		func(s setting) string { return cmp.Or(s.pin, "unpinned") },
		func(s setting) string { return s.Go },
		func(s setting) string { return "build " + cmp.Or(s.Build, "unknown") },
		func(s setting) string { return cmp.Or(s.Vector, "unknown vector path") },
		func(s setting) string { return "huge pages " + cmp.Or(s.HugePages, "unknown") },
		func(s setting) string { return plural(s.Sockets, "socket") },
		func(s setting) string { return plural(s.NUMANodes, "NUMA node") },
		func(s setting) string { return plural(s.ThreadsPerCore, "thread") + " a core" },
	}
	tags := map[setting]string{}
	for _, facet := range facets {
		for _, namesakes := range GroupBy(settings, func(s setting) string { return tags[s] }) {
			if len(GroupBy(namesakes, facet)) == 1 {
				continue
			}
			for _, s := range namesakes {
				tags[s] = strings.TrimPrefix(tags[s]+", "+facet(s), ", ")
			}
		}
	}
	return tags
}

// Tag names the setting of a row, or is "" if the study has only one.
func (s Study) Tag(r record.Row) string { return s.tags[settingOf(r)] }

// Names lists the study's settings.
func (s Study) Names() []string {
	return Distinct(s.Rows, func(r record.Row) string { return cmp.Or(s.Tag(r), r.Label, "unlabelled") })
}

func (s Study) settings() table {
	t := table{"Setting", "Every run is a process of its own. Cores are those that the study could use.", [][]string{{
		"Name", "Machine", "Cores", "Affinity", "Pinning", "Sockets", "NUMA nodes", "Threads a core", "Huge pages",
		"Vector path", "Commit", "Go", "Peers", "From", "Runs",
	}}}
	if len(s.tags) > 1 {
		t.caption += "\nThe rows come from several settings, which are kept apart. Each one's name follows its modes in square brackets."
	}
	count := func(n int) string { return fixed(positive(float64(n)), 0) }
	for _, rows := range GroupBy(s.Rows, settingOf) {
		distinct := func(field func(record.Row) string) string {
			return strings.Join(Filter(Distinct(rows, field), func(value string) bool { return value != "" }), "; ")
		}
		r := rows[0]
		line := []string{
			cmp.Or(s.Tag(r), r.Label), r.Machine, count(r.Cores), distinct(func(r record.Row) string { return r.Affinity }), r.Pin,
			count(r.Sockets), count(r.NUMANodes), count(r.ThreadsPerCore), r.HugePages, r.Vector, r.Commit, r.Go,
			distinct(func(r record.Row) string { return r.PeerVersion }), r.Started, strconv.Itoa(len(rows)),
		}
		for i := range line {
			line[i] = cmp.Or(line[i], unknown)
		}
		t.rows = append(t.rows, line)
	}
	return t
}

// The machine was busy if other programs took more than busyCores, or on a large machine
// more than busyShare of its cores. The system counts CPU time in ticks, so countingError is forgiven.
const (
	busyCores     = 0.3
	busyShare     = 0.02
	countingError = 0.05 // seconds
)

// disturbance returns the mean number of cores that other programs took during some runs,
// and whether that makes the machine busy.
func disturbance(rows []record.Row) (cores float64, busy bool) {
	var others, seconds float64
	for _, r := range rows {
		others += r.MachineCPUSeconds - r.ProcessCPUSeconds
		seconds += r.ProcessSeconds
	}
	return others / seconds, others-countingError > seconds*max(busyCores, busyShare*float64(rows[0].Cores))
}

// warnings tells of what makes times untrustworthy: a busy machine, and what the system refused.
func (s Study) warnings() (sentences []string) {
	for _, rows := range GroupBy(Filter(s.Rows, func(r record.Row) bool { return r.Status == record.Done }), settingOf) {
		graphs := GroupBy(rows, func(r record.Row) string { return r.Graph })
		disturbed := Filter(graphs, func(runs []record.Row) bool { _, busy := disturbance(runs); return busy })
		if _, busy := disturbance(rows); busy && len(disturbed) == 0 {
			disturbed = graphs // each graph's runs were too short to tell
		}
		if len(disturbed) > 0 {
			cores, _ := disturbance(slices.Concat(disturbed...))
			sentences = append(sentences, fmt.Sprintf("Warning: the machine was busy%s. Other programs took %s of its cores during the runs on %d of %s.",
				bracketed(s.Tag(rows[0])), fixed(cores, 1), len(disturbed), plural(len(graphs), "graph")))
		}
	}
	for _, rows := range GroupBy(Filter(s.Rows, func(r record.Row) bool { return r.Note != "" }), func(r record.Row) string { return r.Note }) {
		sentences = append(sentences, fmt.Sprintf("Warning, in %s: %s.", plural(len(rows), "run"), rows[0].Note))
	}
	return sentences
}

func bracketed(tag string) string {
	if tag == "" {
		return ""
	}
	return " [" + tag + "]"
}
