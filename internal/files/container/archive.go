package container

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/internal/files/parquetfile"
	"github.com/plouvain/plouvain/internal/files/table"
	"github.com/plouvain/plouvain/internal/files/workbook"
)

// member is a file in an archive or a folder.
type member struct {
	name   string // with slashes, below the archive or the folder
	open   func() (io.ReadCloser, error)
	stored *io.SectionReader // in place of open, for a file that is open already
	keys   []parquetfile.Key // of the key=value folders that it lies in
}

var errNested = errors.New("this is an archive inside an archive; unpack the outer one")

func damagedArchive(kind table.Binary, err error) error {
	return fmt.Errorf("the %s archive is cut short or damaged (%w); fetch it again", kind, err)
}

func memberName(name string) string {
	return strings.TrimPrefix(path.Clean("/"+strings.ReplaceAll(name, `\`, "/")), "/")
}

// openZip reads a workbook, SciPy's arrays, or an archive of files.
func (c *Content) openZip(whole *io.SectionReader) error {
	archive, err := zip.NewReader(whole, whole.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no path is ever written to
		return damagedArchive(table.Zip, err)
	}
	if len(archive.File) > maxMembers {
		return errManyMembers
	}
	var members []member
	for _, file := range archive.File {
		if err := c.claim(int64(file.UncompressedSize64)); err != nil {
			return err
		}
		if file.Mode()&(fs.ModeDir|fs.ModeSymlink) == 0 { // what zip takes from a pipe has the mode of a pipe
			members = append(members, member{name: memberName(file.Name), open: func() (io.ReadCloser, error) { return openZipped(file) }})
		}
	}
	has := func(name string) bool {
		return slices.ContainsFunc(members, func(m member) bool { return strings.EqualFold(m.name, name) })
	}
	switch {
	case has("xl/workbook.bin"), has("mimetype") && has("content.xml"):
		return errors.New("of spreadsheets only .xlsx is read; save it as .xlsx or CSV")
	case workbook.Is(archive):
		return c.openWorkbook(archive)
	case len(members) > 0 && !slices.ContainsFunc(members, func(m member) bool { return path.Ext(m.name) != ".npy" }):
		c.Format, c.Arrays, c.Packed = NPZ, archive, true
		return nil
	}
	return c.openArchive(members)
}

func openZipped(file *zip.File) (io.ReadCloser, error) {
	const encrypted = 1
	if file.Flags&encrypted != 0 {
		return nil, errors.New("it has a password; unpack the archive")
	}
	content, err := file.Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return nil, fmt.Errorf("its compression, method %d, is not read; unpack the archive", file.Method)
	}
	return content, err
}

func (c *Content) openArchive(members []member) error {
	if c.inside {
		return errNested
	}
	c.inside = true
	return c.openMembers(c.Name, members)
}

// openMembers reads the one file, or the one table in parts, among members.
func (c *Content) openMembers(name string, members []member) error {
	chosen, err := c.choose(name, members)
	if err != nil {
		return err
	}
	areParts := len(chosen) > 1 || isPart(chosen[0].name)
	for i := range chosen {
		chosen[i].keys = folderKeys(chosen[i].name)
		chosen[i].name = name + "/" + chosen[i].name
	}
	if areParts {
		return c.openParts(name, chosen)
	}
	source, stored, release, err := chosen[0].start()
	if err != nil {
		return err
	}
	c.closers = append(c.closers, release)
	return c.open(source, stored, chosen[0].name)
}

// start opens the member. stored is as for [Content.open].
func (m member) start() (source io.Reader, stored *io.SectionReader, release func(), err error) {
	if m.stored != nil {
		return table.Steady{Reader: io.NewSectionReader(m.stored, 0, m.stored.Size())}, m.stored, func() {}, nil
	}
	file, err := m.open()
	if err != nil {
		return nil, nil, nil, &table.Error{Name: m.name, Problem: "cannot open: " + withoutPath(err).Error()}
	}
	return table.Steady{Reader: file}, sectionOf(file), func() { _ = file.Close() }, nil // it is only read
}
