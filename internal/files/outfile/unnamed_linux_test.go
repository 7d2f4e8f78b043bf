package outfile

import (
	"fmt"
	"os"
	"testing"

	"golang.org/x/sys/unix"
)

// needUnnamedFiles asks the system itself, so that a fault in this package cannot skip a test.
func needUnnamedFiles(t *testing.T) {
	t.Helper()
	folder := t.TempDir()
	file, err := os.OpenFile(folder, os.O_WRONLY|unix.O_TMPFILE, 0o600)
	if err == nil {
		err = unix.Linkat(unix.AT_FDCWD, fmt.Sprint("/proc/self/fd/", file.Fd()), unix.AT_FDCWD, folder+"/named", unix.AT_SYMLINK_FOLLOW)
		must(t, file.Close())
	}
	if err != nil {
		t.Skipf("needs a file system with unnamed files: %v", err)
	}
}

func TestUnnamedFileAppearsOnlyWhenComplete(t *testing.T) {
	needUnnamedFiles(t)
	inFolder(t)
	group := &Group{Unnamed: true}
	old, added := start(t, group, "old"), start(t, group, "new")
	wantFiles(t, "old")
	must(t, old.Commit())
	must(t, added.Commit())
	wantFiles(t, "new", "old")
	wantText(t, "old", "after")
}
