package convert

import (
	"context"
	"fmt"
	"io"
	"os"
	"runtime/debug"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/memlimit"
	"github.com/plouvain/plouvain/internal/plv"
)

// How --max-memory is shared out.
const (
	// heapShare is where the collector starts to work harder. The heap holds the names.
	heapShare = 0.6
	// bufferShare sorts the edges. More would hardly be faster.
	bufferShare = 0.2
	// memoryPerThread keeps the parsers' buffers to a small part of the limit.
	memoryPerThread = 32 << 20
)

// memoryLimitOf returns --max-memory in bytes, or 0.
func memoryLimitOf(c *cli.Context, format graphio.Format) (int64, error) {
	limit, err := cli.BytesOf(c, "max-memory")
	switch {
	case limit == 0:
		return 0, err
	case limit < cli.LeastMemory:
		return 0, cli.Usagef("--max-memory must be at least %dM, not %q", cli.LeastMemory>>20, c.String("max-memory"))
	case cli.AsksForLayers(c):
		return 0, cli.RefuseWithLayers("--max-memory", "a search holds their edges in memory in any case")
	case format != "plv":
		return 0, cli.Usagef("--max-memory builds only a .plv; make one first, and convert that to %s without it", format)
	}
	return limit, nil
}

func (done *conversion) onDisk(c *cli.Context, path string, out *cli.Output, limit int64) error {
	options, err := cli.GraphOptions(c)
	if err != nil {
		return err
	}
	source, closeSource, err := cli.OpenInput(path)
	if err != nil {
		return err
	}
	defer closeSource()
	options.Threads = int(min(int64(options.Threads), limit/memoryPerThread))
	workspace := graphio.Workspace{Memory: int64(bufferShare * float64(limit)), Folder: out.ScratchFolder()}
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(int64(heapShare * float64(limit))))

	ctx, cancel := context.WithCancelCause(c.Context)
	defer cancel(nil)
	if !isPLV(source) { // whose pages count as resident, though the system can drop them
		go watchMemory(ctx, limit, cancel)
	}
	cli.BeginReading(c, path)
	return out.Fill(func(w io.Writer) error {
		result, err := graphio.ConvertToPLV(ctx, w, source, cli.InputName(path), options, workspace)
		if err != nil && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		done.From, done.Vertices, done.Edges = result.Format, result.Vertices, result.Edges
		done.Layout = tableLayout(result.Layout)
		done.tell(c, result.Notes)
		cli.WarnAll(c, result.Warnings)
		return err
	})
}

func isPLV(file *os.File) bool {
	var start [len(plv.Magic)]byte
	_, _ = file.ReadAt(start[:], 0) // a pipe leaves it empty
	return string(start[:]) == plv.Magic
}

// watchMemory stops a conversion that outgrows its limit, before the system does so without a word.
func watchMemory(ctx context.Context, limit int64, stop context.CancelCauseFunc) {
	if memlimit.Exceeds(ctx, func() int64 { return limit - cli.PeakRSS() }) {
		stop(fmt.Errorf("the graph needs more than %s: its vertices' names must fit, and so must the edges unless "+
			"they are in an edge table, Matrix Market or DIMACS; raise --max-memory", cli.ByteSize(limit)))
	}
}
