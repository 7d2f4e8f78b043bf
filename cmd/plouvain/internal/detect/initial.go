package detect

import (
	"os"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/engine/control"
	"github.com/plouvain/plouvain/partition"
)

// readStart reads --initial and --fixed.
func (d *detection) readStart() error {
	initial, err := d.readInitial()
	if err != nil {
		return err
	}
	d.initial = initial
	if d.nested {
		initial = nil // d.earlier has it
	}
	fixed, err := d.readLabels(d.c.String("fixed"), d.readPartition)
	if err != nil {
		return err
	}
	if fixed != nil && fixed.Unknown > 0 {
		cli.Warn(d.c, "%s: ignored %s not in the graph", cli.InputName(d.c.String("fixed")), cli.Counted(fixed.Unknown, "name that is", "names that are"))
	}
	d.start, err = control.NewStart(initial, fixed)
	return err
}

// readInitial reads a partition of an earlier version of the graph.
func (d *detection) readInitial() (*partition.File, error) {
	path, read := d.c.String("initial"), d.readPartition
	if d.nested {
		read = d.readNesting
	}
	file, err := d.readLabels(path, read)
	if file == nil {
		return nil, err
	}
	if file.Missing > 0 {
		cli.Note(d.c, "%s: %s alone", cli.InputName(path), cli.Counted(file.Missing, "new vertex starts", "new vertices start"))
	}
	if file.Unknown > 0 {
		cli.Note(d.c, "%s: ignored %s no longer in the graph", cli.InputName(path), cli.Counted(file.Unknown, "vertex that is", "vertices that are"))
	}
	return file, nil
}

// readLabels reads a file that need not name every vertex. An empty path gives nil.
func (d *detection) readLabels(path string, read func(r *os.File, name string) (*partition.File, error)) (*partition.File, error) {
	if path == "" {
		return nil, nil
	}
	file, err := cli.ReadInput(d.c, path, read)
	if err != nil {
		return nil, err
	}
	if file.Conflicts > 0 {
		return nil, file.Mismatch()
	}
	cli.NoteOfInput(d.c, path, file.Notes)
	return file, nil
}

func (d *detection) readPartition(r *os.File, name string) (*partition.File, error) {
	return partition.Read(d.c.Context, r, name, d.graph, d.readOptions())
}

func (d *detection) readNesting(r *os.File, name string) (file *partition.File, err error) {
	d.earlier, file, err = control.ReadNesting(d.c.Context, r, name, d.graph, d.readOptions())
	return file, err
}

func (d *detection) readOptions() partition.ReadOptions {
	return partition.ReadOptions{Encoding: d.c.String("encoding"), Missing: cli.MissingRule(d.c), Times: d.network.Times()}
}
