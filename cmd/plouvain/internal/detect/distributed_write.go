package detect

// The leader writes the whole partition, so that every format, compression and pipe
// works as in one process. It fetches the rows from their owners, a page at a time.

import (
	"io"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/internal/plv"
	"github.com/plouvain/plouvain/partition"
)

const (
	// pageRows makes a page a few megabytes, which hides the rounds that it takes.
	pageRows = 1 << 17
	// noMorePages is the leader's last request.
	noMorePages = -1
)

func (d *rankDetection) write() error {
	cli.EndProgress(d.c)
	rows := &remoteRows{
		world: d.world, bounds: d.part.Bounds, pageRows: pageRows,
		own: rowPage{d.part.Lo, d.part.Names(), d.result.Communities},
	}
	if d.world.Rank() > 0 {
		rows.serve()
	}
	return d.lead(func() error {
		format := partition.FormatOf(partitionExtension(d.c))
		err := d.files.partition.FillRows(d.c, format, func(w io.Writer, options partition.WriteOptions) (int, error) {
			return partition.WriteRows(d.c.Context, w, rows, options)
		})
		rows.dismiss()
		return err
	})
}

// rowPage is the rows of the vertices from first on.
type rowPage struct {
	first       int
	names       plv.Names
	communities []uint32
}

// remoteRows is the [partition.Rows] of all ranks, on the leader. The others serve it.
type remoteRows struct {
	world     *collective.World
	bounds    collective.Bounds
	pageRows  int
	own, page rowPage
}

func (r *remoteRows) Vertices() int { return r.bounds.Vertices() }

func (r *remoteRows) AppendName(dst []byte, v int) []byte {
	r.turnTo(v)
	return r.page.names.Append(dst, v-r.page.first)
}

func (r *remoteRows) Community(v int) uint32 {
	r.turnTo(v)
	return r.page.communities[v-r.page.first]
}

func (r *remoteRows) turnTo(v int) {
	if v < r.page.first || v >= r.page.first+len(r.page.communities) {
		r.page = r.transfer(r.request(v))
	}
}

// serve sends the leader the pages that it asks for, until it calls dismiss.
func (r *remoteRows) serve() {
	for first := r.request(0); first != noMorePages; first = r.request(0) {
		r.transfer(first)
	}
}

func (r *remoteRows) dismiss() { r.request(noMorePages) }

// request returns the leader's argument on all ranks.
func (r *remoteRows) request(first int) int { return collective.Gather(r.world, first)[0] }

// transfer brings the page that starts at a vertex from its owner to the leader.
func (r *remoteRows) transfer(first int) rowPage {
	var page rowPage
	if r.bounds.Owner(first) == r.world.Rank() {
		lo := first - r.own.first
		hi := min(lo+r.pageRows, len(r.own.communities))
		page.communities, page.names.Ends = r.own.communities[lo:hi], make([]int64, hi-lo)
		for i := range page.names.Ends {
			page.names.Text = r.own.names.Append(page.names.Text, lo+i)
			page.names.Ends[i] = int64(len(page.names.Text))
		}
	}
	return rowPage{
		first,
		plv.Names{Text: collective.ConcatenateAt(r.world, 0, page.names.Text), Ends: collective.ConcatenateAt(r.world, 0, page.names.Ends)},
		collective.ConcatenateAt(r.world, 0, page.communities),
	}
}
