// Package container finds the one graph or table inside a path: in an archive, a
// folder of part files, a workbook, Parquet or JSON Lines. It yields text, or the
// member's own bytes, so that the readers above it need know none of these.
// Nothing is unpacked to disk. docs/containers.md has the rules and the limits.
package container

import (
	"archive/zip"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/internal/files/table"
)

// The formats that [Content] names.
const (
	Parquet   = "parquet"
	XLSX      = "xlsx"
	NPZ       = "npz"
	JSONLines = "jsonl"
)

// Options says what is looked for.
type Options struct {
	// Graph passes over members and sheets whose names say that they hold no edges.
	Graph bool
	// Encoding names that of JSON Lines without a byte-order mark, or is empty.
	Encoding string
	// Threads is the number of workers; 0 means all cores.
	Threads int
}

// Content is what was found.
type Content struct {
	// Input has the content, under the member's name. It is tab-separated text
	// for Parquet and JSONLines, which have a header, and for XLSX.
	*table.Input
	// Format is Parquet, XLSX, NPZ, JSONLines, or "" if Input has a file's own bytes.
	Format string
	// Arrays are the members of an NPZ file, whose Input is not to be read.
	Arrays *zip.Reader
	// Packed says that the content was taken out of the source or converted, so the source's bytes are not the content's.
	Packed bool
	// Outer is the compression around an archive, a workbook or a Parquet file.
	Outer string
	// Notes are the choices that the user should hear of. Reading Input may add to them.
	Notes []string

	ctx     context.Context
	options Options
	wanted  string // the rest of a path that leads into the file
	limit   int64  // the most bytes that it may unpack to
	claimed int64  // the bytes that headers have declared so far
	inside  bool   // an archive has been entered
	closers []func()
	// locate, unless nil, turns a line of Input into a part and a line of that.
	locate func(line int) (name string, lineInPart int)
	// advice, unless nil, returns what to add to a fault in Input, or "".
	advice func() string
}

// OpenPath is [os.Open], except that a path that leads into a file, such as
// data.zip/edges.csv, opens that file. [Open] then follows the rest of the path.
func OpenPath(path string) (*os.File, error) { return os.Open(Outermost(path)) }

// Outermost returns the file that path leads into, the folder of a table such as data/train*, or else path.
func Outermost(path string) string {
	for end := len(path); end > 0; end = strings.LastIndexAny(path[:end], "/"+string(filepath.Separator)) {
		if status, err := os.Stat(path[:end]); err == nil {
			if status.Mode().IsRegular() || strings.HasSuffix(path, "*") && filepath.Clean(path[:end]) == filepath.Dir(path) {
				return path[:end]
			}
			break
		}
	}
	return path
}

// Open looks into source, which may be an open folder. Close must follow; it leaves source open.
func Open(ctx context.Context, source io.Reader, name string, options Options) (*Content, error) {
	c := &Content{ctx: ctx, options: options}
	if err := c.openSource(source, name); err != nil {
		c.Close()
		if fault := new(table.Error); errors.As(err, &fault) || ctx.Err() != nil {
			return nil, cmp.Or(ctx.Err(), c.Locate(err))
		}
		if c.Input != nil {
			name = c.Name
		}
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return c, nil
}

func (c *Content) openSource(source io.Reader, name string) error {
	if file, ok := source.(*os.File); ok {
		if rest, ok := strings.CutPrefix(filepath.ToSlash(name), filepath.ToSlash(file.Name())+"/"); ok {
			name, c.wanted = file.Name(), strings.Trim(rest, "/")
		}
		if status, err := file.Stat(); err == nil && status.IsDir() {
			return c.openFolder(file.Name(), name)
		}
	}
	stored := sectionOf(source)
	c.limit = limitFor(0) + maxHeld
	if stored != nil {
		c.limit = limitFor(stored.Size())
	}
	if err := c.open(source, stored, name); err != nil {
		return err
	}
	if c.wanted != "" {
		return fmt.Errorf("this is not an archive or a workbook, so it holds no %q", c.wanted)
	}
	return nil
}

// open reads one file. stored has the same bytes, unless it is nil.
func (c *Content) open(source io.Reader, stored *io.SectionReader, name string) error {
	if err := c.setInput(source, name); err != nil {
		return err
	}
	switch c.Binary {
	case "":
		return c.openText()
	case table.Tar:
		return c.openTar(stored)
	case table.Zip, table.Parquet:
		whole, err := c.whole(c.Input, stored)
		if err != nil {
			return err
		} else if c.Binary == table.Zip {
			return c.openZip(whole)
		}
		return c.openParquet(name, []member{{name: name, stored: whole}})
	}
	return refusals[c.Binary]
}

// refusals name the binary formats that are not read, and the way forward.
var refusals = map[table.Binary]error{
	table.Office: errors.New("this is an .xls workbook, or one with a password; save it as .xlsx or CSV"),
	table.HDF5: errors.New("this is an HDF5 file, which is not read; load it in Python (an .h5ad with anndata.read_h5ad) " +
		"and pass the object to the plouvain package, or save its matrix with scipy.sparse.save_npz"),
	table.Arrow: errors.New("this is an Arrow IPC (Feather) file, which is not read; in Python, save it as Parquet, " +
		"as pandas.read_feather(FILE).to_parquet(NEW) does, or pass the table to the plouvain package"),
	table.Pickle: errors.New("this is a Python pickle, which is not read; load it in Python " +
		"and pass the object to the plouvain package, or save it as Parquet, CSV or GraphML"),
}

// setInput makes source the content. It keeps the name of the outermost compression.
func (c *Content) setInput(source io.Reader, name string) error {
	input, err := table.NewInput(c.ctx, source, name)
	if err != nil {
		return err
	}
	if c.Input != nil {
		c.Packed, c.Outer = true, cmp.Or(c.Outer, c.Compression)
	}
	c.Input, c.closers = input, append(c.closers, input.Close)
	return nil
}

func (c *Content) notef(format string, arguments ...any) {
	c.Notes = append(c.Notes, fmt.Sprintf(format, arguments...))
}

// Locate makes a fault at a line of Input name the part that it is in, and adds what the container knows of its cause.
func (c *Content) Locate(err error) error {
	fault, isFault := errors.AsType[*table.Error](err)
	if isFault && c.locate != nil && fault.Line > 0 {
		fault.Name, fault.Line = c.locate(fault.Line)
	}
	if isFault && c.advice != nil {
		fault.Problem += c.advice()
	}
	return err
}

// Close frees the decompressors and closes the parts.
func (c *Content) Close() {
	for _, release := range slices.Backward(c.closers) {
		release()
	}
	c.closers = nil
}

// withoutPath drops the path from a failure of the file system, where the message has it already.
func withoutPath(err error) error {
	if failure := new(fs.PathError); errors.As(err, &failure) {
		return failure.Err
	}
	return err
}
