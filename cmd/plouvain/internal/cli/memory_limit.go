package cli

// What the program does under a limit on its memory: see docs/memory.md.
//
// Go's runtime reserves 0.7 to 1.3 GiB of address space. So the program cannot even start below
// about 750 MiB of ulimit -v (1.4 GiB in a build with cgo), or 100 MiB of ulimit -d.

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync/atomic"
	"syscall"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/internal/files/table"
	"github.com/plouvain/plouvain/internal/memlimit"
	"github.com/plouvain/plouvain/internal/plv"
)

const (
	// LeastMemory is twice what the program needs before the first edge.
	LeastMemory = 64 << 20
	// sampleBytes is how much of a text is read to project its number of lines.
	sampleBytes = 4 << 20
	// What reading and detecting take for a line of an edge list, without and with a weight.
	bytesPerPair   = 28
	bytesPerTriple = 52
	// bytesPerFileByte is more than the best packed edge list needs.
	bytesPerFileByte = 64
	// leastBytesPerVertex is less than any search and its scores take beside the graph.
	leastBytesPerVertex = 16
)

// memoryGuard knows the limits and what the job needs, and so what to say if it does not fit.
type memoryGuard struct {
	limits []memlimit.Limit // tightest first
	need   atomic.Int64     // 0 while it is unknown
	mapped atomic.Bool      // the graph is a .plv, so converting it would save nothing
	parent *parentLink      // nil unless the program is supervised
}

// guardMemory starts to keep the collector within the limits. Near a cgroup's it
// removes the unfinished outputs and ends the process.
func (s *Session) guardMemory(limits []memlimit.Limit, parent *parentLink) {
	s.memory.limits, s.memory.parent, s.files.OnTemporary = limits, parent, parent.removeOnCrash
	if len(limits) == 0 {
		return
	}
	s.memory.expect(0)
	go func() {
		message := s.memory.shortage(*memlimit.Watch(context.Background(), limits))
		s.discardOutputs()
		_, _ = fmt.Fprintln(os.Stderr, "plouvain:", message)
		os.Exit(ExitFailed)
	}()
}

// expect records an estimate of all the bytes that the job takes.
func (m *memoryGuard) expect(need int64) {
	if m.need.Store(need); len(m.limits) > 0 {
		m.parent.sayOnCrash(m.shortage(m.limits[0]))
	}
}

func (m *memoryGuard) expectGraph(g *csr.Graph) {
	m.mapped.Store(g.Mapped())
	if len(m.limits) > 0 {
		need, _ := searchNeed(g, m.limits[0].Kind)
		m.expect(need)
	}
}

// searchNeed returns the likely and the least bytes that g and a search of it count against a
// kind of limit. The least has no share for contracted graphs, which strong communities make tiny.
func searchNeed(g *csr.Graph, kind memlimit.Kind) (likely, least int64) {
	estimate := engine.EstimateMemory(g)
	likely, least = estimate.Detect, leastBytesPerVertex*int64(g.Vertices())
	switch {
	case !g.Mapped():
		least += estimate.Graph
	case kind == memlimit.AddressSpace:
		likely, least = likely+estimate.Graph, least+estimate.Graph
	}
	return likely, least
}

// admitSearch refuses a search of g that cannot fit. One that may is left to try.
func (m *memoryGuard) admitSearch(g *csr.Graph) error {
	for _, limit := range m.limits {
		if likely, least := searchNeed(g, limit.Kind); least > limit.Room+limit.Swap {
			m.need.Store(likely)
			return errors.New(m.shortage(limit))
		}
	}
	return nil
}

// expectFile projects the need from the start of a text, where the limit may matter.
func (m *memoryGuard) expectFile(ctx context.Context, path string) {
	status, err := os.Stat(path)
	if len(m.limits) == 0 || err != nil || !status.Mode().IsRegular() || status.Size() < m.limits[0].Room/bytesPerFileByte {
		return
	}
	file, err := os.Open(path)
	if err != nil {
		return // the reader will say why
	}
	defer func() { _ = file.Close() }() // it is only read
	magic := make([]byte, len(plv.Magic))
	if _, err := file.ReadAt(magic, 0); err == nil && string(magic) == plv.Magic {
		m.mapped.Store(true) // already, since the mapping itself may fail
		m.expect(0)
		return
	}
	input, err := table.NewInput(ctx, file, path)
	if err != nil {
		return
	}
	defer input.Close()
	sample, _ := input.Peek(sampleBytes)
	consumed, _ := file.Seek(0, io.SeekCurrent)
	lines := bytes.Count(sample, []byte{'\n'})
	_, middle := table.CutLine(sample[len(sample)/2:]) // past any header
	middle, _ = table.CutLine(middle)
	perLine := bytesPerPair
	if len(bytes.FieldsFunc(middle, func(r rune) bool { return strings.ContainsRune(" \t,;", r) })) > 2 {
		perLine = bytesPerTriple
	}
	if consumed > 0 && bytes.IndexByte(sample, 0) < 0 {
		m.expect(int64(float64(perLine*lines) * float64(status.Size()) / float64(consumed)))
	}
}

// explain replaces the error of a mapping that the limit refused, which is no bug to report.
func (m *memoryGuard) explain(err error) error {
	if len(m.limits) > 0 && strings.Contains(err.Error(), syscall.ENOMEM.Error()) { // a worker's panic keeps only the text
		return errors.New(m.shortage(m.limits[0]))
	}
	return err
}

func (m *memoryGuard) shortage(limit memlimit.Limit) string {
	need := "more than that"
	if estimate := m.need.Load(); estimate > limit.Room {
		need = "about " + ByteSize(estimate)
	}
	message := fmt.Sprintf("not enough memory: the limit of %s (%s) leaves %s, and this job needs %s; raise the limit",
		ByteSize(limit.Bytes), limit.Kind, ByteSize(limit.Room), need)
	if m.mapped.Load() {
		return message
	}
	return fmt.Sprintf(`%s, or first make a .plv, which needs less, with "plouvain convert --max-memory %dM GRAPH graph.plv"`,
		message, max(limit.Room/2, LeastMemory)>>20)
}

// ExpectGraph tells the memory guard of a graph that has been read.
func ExpectGraph(c *Context, g *csr.Graph) { sessionOf(c).memory.expectGraph(g) }

// AdmitSearch refuses a search of g that cannot fit in memory.
func AdmitSearch(c *Context, g *csr.Graph) error { return sessionOf(c).memory.admitSearch(g) }
