package trial

import (
	"context"
	"math"
	"time"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/experiments/internal/record"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// score judges the labels that a run left, whoever made them.
func (j *job) score(ctx context.Context) (score record.Score, err error) {
	g, err := loadGraph(ctx, j.Graph.PLV, 0)
	if err != nil {
		return score, err
	}
	p, err := j.found(ctx, g)
	if err != nil {
		return score, err
	}
	verdict, err := check(ctx, g, p, partition.Quality{Resolution: j.Resolution})
	if err != nil {
		return score, err
	}
	score = record.Score{
		Modularity: record.Defined(verdict.Quality), Checked: true,
		Communities: &verdict.Communities, Disconnected: &verdict.Disconnected,
	}
	if j.Graph.Truth != "" {
		truth, err := readLabels(j.Graph.Truth, g.Vertices())
		if err != nil {
			return score, err
		}
		comparison, err := partition.Compare(ctx, p, truth, 0)
		if err != nil {
			return score, err
		}
		score.NMI = record.Defined(comparison.NMI)
	}
	if !j.Metered && g.Directed() == j.Graph.Directed {
		score.SweepSeconds, err = timeSweep(ctx, g, p, j.Threads)
	}
	return score, err
}

// found reads the run's partition. Isolated vertices, which an edge list lacks, are alone.
func (j *job) found(ctx context.Context, g *csr.Graph) (partition.Partition, error) {
	if !j.Named {
		return readLabels(j.Labels, g.Vertices())
	}
	file, err := readPartition(ctx, j.Labels, g)
	if err != nil {
		return nil, err
	}
	if file.Unknown+file.Conflicts > 0 {
		return nil, file.Mismatch()
	}
	return file.Communities, nil
}

// largestChecked is the size, in vertices and edges, above which the serial checker
// would take most of a study's time.
const largestChecked = 1 << 22

func check(ctx context.Context, g *csr.Graph, p partition.Partition, quality partition.Quality) (partition.Verdict, error) {
	if g.Vertices()+g.Edges() > largestChecked {
		return checkInParallel(ctx, g, p, quality)
	}
	return partition.Check(g, p, quality)
}

func checkInParallel(ctx context.Context, g *csr.Graph, p partition.Partition, quality partition.Quality) (verdict partition.Verdict, err error) {
	measures, err := partition.Measure(ctx, g, p, 0)
	if err != nil {
		return verdict, err
	}
	for _, community := range measures.Communities {
		verdict.Communities += min(1, community.Size)
		if community.Pieces > 1 {
			verdict.Disconnected++
		}
	}
	verdict.Quality, err = quality.Score(ctx, g, p, 0)
	return verdict, err
}

// timeSweep returns the best time of a loop that only reads each neighbour's
// community: the least that one sweep of local moving could cost.
func timeSweep(ctx context.Context, g *csr.Graph, p partition.Partition, threads int) (best float64, err error) {
	const tries, arcsPerChunk = 3, 1 << 14
	offsets, targets, _ := g.Rows()
	best = math.Inf(1)
	err = sched.Run(ctx, threads, func(team *sched.Team) error {
		chunks := sched.Split(team, offsets, arcsPerChunk)
		sums := make([]uint32, len(chunks)) // stored, so that the loads cannot be optimised away
		for range tries {
			start := time.Now()
			team.Each(len(chunks), func(_, i int) {
				var sum uint32
				for _, u := range targets[offsets[chunks[i].Lo]:offsets[chunks[i].Hi]] {
					sum += p[u]
				}
				sums[i] = sum
			})
			best = min(best, record.Seconds(time.Since(start)))
		}
		return nil
	})
	return best, err
}
