package container

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// unreadableFolders mark a folder whose part files are not simply the table.
var unreadableFolders = map[string]error{
	"_temporary": errors.New("this folder has _temporary, so the job that writes it has not finished; wait for it, or run it again"),
	"_delta_log": errors.New("this is a Delta Lake table, whose files may hold deleted rows; export it as plain Parquet"),
	".hoodie":    errors.New("this is a Hudi table, whose files may hold deleted rows; export it as plain Parquet"),
}

// checkMarks refuses a part that lies in or below a folder with one of the unreadableFolders.
func checkMarks(part string, members []member) error {
	for _, m := range members {
		for mark, refusal := range unreadableFolders {
			if parent, _, found := strings.Cut("/"+m.name, "/"+mark+"/"); found && strings.HasPrefix("/"+part, parent+"/") {
				return refusal
			}
		}
	}
	return nil
}

// listing gathers the files of a folder, and those of its key=value folders. It follows symbolic links.
type listing struct {
	content *Content
	root    string
	entered map[string]string // the folders below root, by their real paths
	members []member
	size    int64
}

func (c *Content) openFolder(folder, name string) error {
	l := &listing{content: c, root: folder, entered: map[string]string{}}
	if err := l.enter("."); err != nil {
		return err
	}
	c.limit, c.Packed = limitFor(l.size), true
	return c.openMembers(strings.TrimRight(name, "/"), l.members)
}

func (l *listing) enter(below string) error {
	folder, err := filepath.Abs(filepath.Join(l.root, below))
	if err == nil {
		folder, err = filepath.EvalSymlinks(folder)
	}
	if err != nil {
		return err
	}
	if earlier := l.entered[folder]; earlier != "" {
		return fmt.Errorf("%q and %q are the same folder, whose rows would count twice; remove the link", earlier, below)
	}
	l.entered[folder] = below
	entries, err := os.ReadDir(folder)
	for i := 0; i < len(entries) && err == nil; i++ {
		err = l.add(path.Join(below, entries[i].Name()))
	}
	return err
}

func (l *listing) add(name string) error {
	if len(l.members) == maxMembers {
		return errManyMembers
	}
	file, isKey := filepath.Join(l.root, name), strings.Contains(path.Base(name), "=")
	status, err := os.Stat(file)
	switch {
	case err != nil && isKey:
		return fmt.Errorf("cannot open %q: %w", name, withoutPath(err))
	case err != nil: // a broken link is an error if it is read
	case status.IsDir() && isKey:
		return l.enter(name)
	case status.IsDir():
		return unreadableFolders[path.Base(name)]
	case status.Mode().IsRegular():
		l.size += status.Size()
	default:
		return nil
	}
	l.members = append(l.members, member{name: name, open: func() (io.ReadCloser, error) { return os.Open(file) }})
	return l.content.ctx.Err()
}
