package outfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// inFolder moves to a new folder that holds the file "old".
func inFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("old", []byte("before"), 0o600))
}

func start(t *testing.T, group *Group, path string) *File {
	t.Helper()
	f, err := group.Create(path)
	must(t, err)
	t.Cleanup(f.Discard)
	_, err = io.WriteString(f, "after")
	must(t, err)
	return f
}

func wantText(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func wantFiles(t *testing.T, want ...string) {
	t.Helper()
	entries, err := os.ReadDir(".")
	must(t, err)
	var got []string
	for _, entry := range entries {
		got = append(got, entry.Name())
	}
	if !slices.Equal(got, want) {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got error %v, want %q", err, text)
	}
}

func needLinux(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("needs Linux's links and devices")
	}
}

func TestTargetChangesOnlyAtCommit(t *testing.T) {
	inFolder(t)
	start(t, &Group{}, "old").Discard()
	start(t, &Group{}, "new").Discard()
	empty, err := Create("empty")
	must(t, err)
	wantFiles(t, "old")

	f := start(t, &Group{}, "old")
	wantText(t, "old", "before")
	must(t, errors.Join(f.Commit(), empty.Commit()))
	f.Discard()
	wantText(t, "old", "after")
	wantFiles(t, "empty", "old")
}

func TestUnwritablePathFailsAtCreate(t *testing.T) {
	inFolder(t)
	for path, cause := range map[string]string{
		"missing/x": "the folder missing does not exist", "missing/": "does not exist", ".": "is a folder",
		"": "empty", "old/x": "cannot write old/x", "x.bz2": "bzip2", strings.Repeat("n", 300): "cannot write",
	} {
		_, err := Create(path)
		wantError(t, err, cause)
	}
	wantFiles(t, "old")
}

func TestWriteProtectionIsRespected(t *testing.T) {
	if os.Geteuid() == 0 {
		t.Skip("root may write anything")
	}
	inFolder(t)
	must(t, os.Chmod("old", 0o400))
	if _, err := Create("old"); !errors.Is(err, os.ErrPermission) {
		t.Errorf("got %v, want a permission error", err)
	}
}

func TestLinksAndPermissionsSurvive(t *testing.T) {
	needLinux(t)
	inFolder(t)
	must(t, errors.Join(os.Chmod("old", 0o662), os.Symlink("old", "link"), os.Symlink("new", "dangling")))
	must(t, errors.Join(start(t, &Group{}, "link").Commit(), start(t, &Group{}, "dangling").Commit()))
	wantText(t, "old", "after")
	wantText(t, "new", "after")
	if info, err := os.Stat("old"); err != nil || info.Mode() != 0o662 {
		t.Errorf("the mode changed: %v, %v", info, err)
	}
}

func TestConflictsAreRefused(t *testing.T) {
	needLinux(t)
	inFolder(t)
	must(t, errors.Join(os.Symlink("old", "soft"), os.Link("old", "hard"), os.Symlink("new", "dangling")))
	group := Group{Inputs: []string{"", "absent", "old", os.DevNull}, Stdout: io.Discard}
	for _, path := range []string{"new", "-", os.DevNull, os.DevNull} {
		start(t, &group, path)
	}
	for path, cause := range map[string]string{
		"old": "also an input", "soft": "also an input", "hard": "also an input",
		"./new": "same file", "dangling": "same file", "-": "two outputs",
	} {
		_, err := group.Create(path)
		wantError(t, err, cause)
	}
}

func TestFullDiskCommitsNothing(t *testing.T) {
	needLinux(t)
	inFolder(t)
	var group Group
	other := start(t, &group, "old")
	wantError(t, start(t, &group, "/dev/full").Commit(), "cannot write /dev/full: no space left on device")
	other.Discard()
	wantText(t, "old", "before")
	wantFiles(t, "old")
}

func TestClosedPipe(t *testing.T) {
	needLinux(t)
	reader, writer, err := os.Pipe()
	must(t, err)
	must(t, reader.Close())
	if err := start(t, &Group{Stdout: writer}, "-").Commit(); !errors.Is(err, ErrClosedPipe) {
		t.Errorf("got %v, want a closed pipe", err)
	}
	must(t, writer.Close())
}

func TestDescriptorIsAppendedTo(t *testing.T) {
	needLinux(t)
	inFolder(t)
	file, err := os.OpenFile("old", os.O_WRONLY|os.O_APPEND, 0)
	must(t, err)
	must(t, start(t, &Group{}, fmt.Sprint("/dev/fd/", file.Fd())).Commit())
	must(t, file.Close())
	wantText(t, "old", "beforeafter")
}

func TestCompression(t *testing.T) {
	inFolder(t)
	for path, open := range map[string]func(io.Reader) (io.Reader, error){
		"a.CSV.GZ":   func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) },
		"a.csv.zst":  func(r io.Reader) (io.Reader, error) { return zstd.NewReader(r) },
		"a.csv.zstd": func(r io.Reader) (io.Reader, error) { return zstd.NewReader(r) },
		"a.csv.xz":   func(r io.Reader) (io.Reader, error) { return xz.NewReader(r) },
	} {
		must(t, start(t, &Group{}, path).Commit())
		packed, err := os.ReadFile(path)
		must(t, err)
		reader, err := open(bytes.NewReader(packed))
		must(t, err)
		if text, err := io.ReadAll(reader); err != nil || string(text) != "after" || Extension(path) != ".csv" {
			t.Errorf("%s: text %q, error %v, extension %q", path, text, err, Extension(path))
		}
	}
}
