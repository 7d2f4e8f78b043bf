package outfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

// maxLinks is the longest chain of symbolic links that Linux follows.
const maxLinks = 40

// target is where a path leads.
type target struct {
	path     string      // with symbolic links followed; empty if direct
	existing fs.FileInfo // nil if there is no such file yet
	direct   bool        // cannot be replaced by renaming
}

func locate(path string, stdout io.Writer) (t target, err error) {
	switch path {
	case "":
		return t, errors.New("the name is empty")
	case Standard:
		if file, ok := stdout.(*os.File); ok {
			t.existing, _ = file.Stat() // without it there is only less to compare
		}
		t.direct = true
		return t, nil
	}
	t.existing, err = os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return t, err
	case t.existing.IsDir():
		return t, errors.New("it is a folder")
	case !t.existing.Mode().IsRegular():
		t.direct = true
		return t, nil
	}
	t.path, t.direct, err = followLinks(path)
	return t, err
}

// followLinks also follows a link to a file that does not exist yet. It stops at
// a descriptor such as /dev/stdout, whose owner would not see a renamed file.
func followLinks(path string) (resolved string, descriptor bool, err error) {
	for range maxLinks {
		given, name := filepath.Split(path)
		folder, err := filepath.EvalSymlinks(cmp.Or(given, "."))
		if errors.Is(err, fs.ErrNotExist) {
			return "", false, fmt.Errorf("the folder %s does not exist", filepath.Clean(given))
		} else if err != nil {
			return "", false, err
		}
		if folder == "/dev/fd" || strings.HasPrefix(folder, "/proc/") && strings.HasSuffix(folder, "/fd") {
			return "", true, nil
		}
		resolved = filepath.Join(folder, name)
		if path, _ = os.Readlink(resolved); path == "" {
			return resolved, false, nil
		}
		if !filepath.IsAbs(path) {
			path = folder + string(filepath.Separator) + path // Join would resolve ".." before links
		}
	}
	return "", false, errors.New("too many levels of symbolic links")
}

func (t target) folder() string { return filepath.Dir(t.path) }

// same reports whether two outputs would overwrite or garble each other.
// Terminals and the null device can be shared.
func (t target) same(other target) bool {
	if t.existing != nil || other.existing != nil {
		return os.SameFile(t.existing, other.existing) && t.existing.Mode()&fs.ModeCharDevice == 0
	}
	if t.direct || other.direct || filepath.Base(t.path) != filepath.Base(other.path) {
		return false
	}
	folder, _ := os.Stat(t.folder())
	otherFolder, _ := os.Stat(other.folder())
	return os.SameFile(folder, otherFolder)
}

// probe fails if the target is write-protected or its folder takes no new file.
func (t target) probe() error {
	if t.existing != nil {
		file, err := os.OpenFile(t.path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		_ = file.Close() // nothing was written
	}
	file, err := t.createBeside(false)
	if err != nil {
		return err
	}
	return cmp.Or(file.Close(), os.Remove(file.Name()))
}

// takesUnnamed reports whether a file in the target's folder can get its name after it is written.
func (t target) takesUnnamed() bool {
	file, err := t.createBeside(true)
	if err != nil {
		return false
	}
	name := t.hiddenName()
	return cmp.Or(giveName(file, name), file.Close(), os.Remove(name)) == nil
}

func (t target) hiddenName() string {
	return filepath.Join(t.folder(), fmt.Sprintf(".plouvain-%016x.tmp", rand.Uint64()))
}

// createBeside makes a hidden or unnamed file in the target's folder, with the
// target's permissions or else those of a new file.
func (t target) createBeside(unnamed bool) (file *os.File, err error) {
	mode := fs.FileMode(0o666)
	if t.existing != nil {
		mode = t.existing.Mode().Perm()
	}
	if unnamed {
		file, err = createUnnamed(t.folder(), mode)
	} else {
		file, err = os.OpenFile(t.hiddenName(), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	}
	if err == nil && t.existing != nil {
		inheritOwner(file, t.existing)
		_ = file.Chmod(mode) // undoes the umask, on file systems that have permissions
	}
	return file, err
}
