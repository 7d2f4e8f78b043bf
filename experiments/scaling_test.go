package experiments

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/plouvain/plouvain/experiments/internal/record"
)

func TestOtherProblemsRunAndAreScored(t *testing.T) {
	rows, _ := runStudy(t, ringPlan("whole", "colour+cpm", "size-5", "directed"), testOptions(t))
	requireCliques(t, rows[:3])
	if limited, directed := rows[2], rows[3]; *limited.Communities != 30 || directed.Status != record.Done || *directed.Modularity < 0.8 || directed.SweepSeconds != 0 {
		t.Errorf("got %+v and %+v", limited, directed)
	}
}

func TestAProjectionHasAPassForEachNumberOfCores(t *testing.T) {
	plan := ringPlan("whole")
	plan.Graphs = []Graph{{Source: "grid:vertices=4e4,degree=2.6"}} // with isolated vertices, which an edge list lacks
	plan.Project, plan.ProjectCores = true, []int{96, 4}
	rows, failed := runStudy(t, plan, testOptions(t))
	if failed > 0 || len(rows) != 2 {
		t.Fatalf("got %+v", rows)
	}
	row := rows[1]
	if four, many := row.Modelled[0], row.Modelled[1]; four.Cores != 4 || many.Cores != 96 || many.Loops == 0 || many.Work <= many.Serial ||
		!slices.Equal(row.Projected, []float64{row.Seconds, 0, four.Seconds, 0, 0, 0, 0, 0}) || *row.Modularity < 0.9 {
		t.Errorf("got %+v", row)
	}
}

// pretendRanks stands in for "mpirun -n RANKS plouvain detect", and puts each clique of the ring apart.
func pretendRanks(ranks string, arguments []string) error {
	flag := func(name string) string { return arguments[slices.Index(arguments, name)+1] }
	var labels strings.Builder
	for v := range 150 {
		fmt.Fprintf(&labels, "%d\t%d\n", v, v/5)
	}
	summary := fmt.Sprintf(`{"seconds": {"detect": 1e-6}, "peak_rss_bytes": 77, "distributed": {"ranks": %s, "rounds": 9, "bytes_sent": %s}}`,
		strings.Replace(ranks, "3", "1", 1), flag("--threads"))
	return errors.Join(os.WriteFile(flag("-o"), []byte("vertex\tcommunity\n"+labels.String()), 0o666), os.WriteFile(flag("--summary"), []byte(summary), 0o666))
}

func TestRanksAreADimension(t *testing.T) {
	plan, options := ringPlan("fast"), testOptions(t)
	plan.Ranks, options.Launcher = []int{4, 3}, []string{os.Args[0], "launcher", "{ranks}"}
	rows, _ := runStudy(t, plan, options)
	requireCliques(t, rows[:2])
	if row := rows[1]; rows[0].Ranks != 0 || row.Mode != "distributed" || row.Ranks != 4 || row.Rounds != 9 || row.BytesSent != 2 || row.PeakBytes != 77 {
		t.Errorf("got %+v", rows)
	}
	if !strings.Contains(rows[2].Error, "had 1 ranks, not 3") {
		t.Errorf("a launcher of another MPI: %+v", rows[2])
	}
}

func TestTheDefaultStudyFitsTheMachine(t *testing.T) {
	for _, machine := range []struct {
		cores  int
		memory int64
		lfr    string
	}{{1, 0, "=120000,"}, {9, 64 << 30, "=540000,"}, {128, 512 << 30, "=7680000,"}, {384, 1 << 40, "=7680000,"}, {128, 1280e6, "=1000000,"}} {
		plan := planFor(machine.cores, machine.memory)
		rounds, err := plan.rounds(Options{}.peers(), machine.cores)
		onAll := slices.ContainsFunc(slices.Concat(rounds...), func(r run) bool { return r.Threads == machine.cores })
		if err != nil || !onAll || !strings.Contains(plan.Graphs[0].Source, machine.lfr) {
			t.Errorf("%+v: %s, runs on all cores %v, error %v", machine, plan.Graphs[0].Source, onAll, err)
		}
	}
}

func TestLayoutOfATwoSocketMachine(t *testing.T) {
	root := fstest.MapFS{"sys/kernel/mm/transparent_hugepage/enabled": {Data: []byte("always [madvise] never\n")}}
	for cpu := range 16 {
		folder := fmt.Sprintf("sys/devices/system/cpu/cpu%d/topology/", cpu)
		root[folder+"physical_package_id"] = &fstest.MapFile{Data: fmt.Appendln(nil, cpu%8/4)}
		root[folder+"thread_siblings_list"] = &fstest.MapFile{Data: fmt.Appendf(nil, "%d,%d\n", cpu%8, cpu%8+8)}
		root[fmt.Sprintf("sys/devices/system/node/node%d/cpulist", cpu%4)] = &fstest.MapFile{}
	}
	if got, want := layoutOf(root), (record.Layout{Sockets: 2, NUMANodes: 4, ThreadsPerCore: 2, HugePages: "madvise"}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if got := layoutOf(fstest.MapFS{}); got != (record.Layout{}) {
		t.Errorf("without /sys: %+v", got)
	}
}
