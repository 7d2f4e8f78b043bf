package cli

// Under --distributed the program is one rank of an MPI job. Rank 0 leads: it alone
// writes files and tells what all ranks know. The others speak only of a failure of their own.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"time"

	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/internal/mpi"
)

// joinEarly joins the job before the flags are parsed, so that a slip in them is told once.
func (s *Session) joinEarly(ctx context.Context, args []string) error {
	if mpi.Available && slices.Contains(beforeSeparator(args), "--distributed") {
		return s.join(ctx)
	}
	return nil
}

// IsRank reports whether the process has joined an MPI job.
func IsRank(c *Context) bool { return sessionOf(c).job != nil }

// JoinRanks makes the process a rank that maps a .plv, and gives all ranks the leader's drawn seed.
func JoinRanks(c *Context) (*collective.World, error) {
	s := sessionOf(c)
	if err := s.join(c.Context); err != nil {
		return nil, err
	}
	world := collective.NewWorld(s.job)
	s.drawnSeed = collective.Gather(world, s.drawnSeed)[0]
	s.memory.mapped.Store(true)
	return world, nil
}

// join makes the process a rank, unless it is one.
func (s *Session) join(ctx context.Context) error {
	switch {
	case s.job != nil:
		return nil
	case !mpi.Available:
		return Usagef(`--distributed needs a build with MPI: install Open MPI or MPICH, and run "go build -tags mpi ./cmd/plouvain"`)
	}
	job, err := mpi.Start(func() {
		if ctx.Err() != nil {
			os.Exit(s.end(ctx, ctx.Err()))
		}
	})
	if err != nil {
		return err
	}
	s.BecomeRank(job)
	if launched, _ := launch(); job.Size() == 1 && launched > 1 {
		return Usagef("%d processes were started, but each is alone: use the mpirun of the MPI that plouvain was built with, or srun --mpi=pmix", launched)
	}
	return nil
}

// launch returns how many processes mpirun or srun has started, or 0, and which of them this is.
func launch() (processes, own int) {
	processes, _ = strconv.Atoi(cmp.Or(os.Getenv("OMPI_COMM_WORLD_SIZE"), os.Getenv("PMI_SIZE"), os.Getenv("SLURM_STEP_NUM_TASKS")))
	own, _ = strconv.Atoi(cmp.Or(os.Getenv("OMPI_COMM_WORLD_RANK"), os.Getenv("PMI_RANK"), os.Getenv("SLURM_PROCID")))
	return processes, own
}

// WarnIfLaunchedMany has the first of a launcher's processes say that they do not work together.
func WarnIfLaunchedMany(c *Context) {
	if processes, own := launch(); processes > 1 && own == 0 {
		Warn(c, "%d processes were started, and each does the whole work by itself; add --distributed to share one graph among them", processes)
	}
}

// BecomeRank makes the process a rank of job.
func (s *Session) BecomeRank(job mpi.Job) {
	s.job, s.files.Unnamed = job, true // a launcher may kill the leader without warning
	s.follower.Store(job.Rank() > 0)
}

// allRanksEnd reports whether every rank ends as this one does, with err or nil.
func allRanksEnd(err error) bool {
	_, shared := errors.AsType[*collective.SharedError](err)
	_, usage := errors.AsType[*usageError](err)
	return err == nil || shared || usage
}

// ownMessage returns what this process has to say of its end, which may be nothing.
func (s *Session) ownMessage(message string, code int, err error) string {
	switch {
	case !s.follower.Load():
		return message
	case allRanksEnd(err) || code == ExitInterrupted:
		return ""
	}
	return fmt.Sprintf("rank %d: %s", s.job.Rank(), message)
}

// leave leaves the job, if there is one, and ends the ranks that would wait for this one.
func (s *Session) leave(code int, err error) {
	switch {
	case s.job == nil:
	case allRanksEnd(err):
		s.job.Finish()
	default:
		if s.follower.Load() && code == ExitInterrupted {
			time.Sleep(stopGrace / 2) // the leader may have had the signal too, and has files to remove
		}
		s.job.Abort(code)
	}
}
