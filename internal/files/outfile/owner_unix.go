//go:build unix

package outfile

import (
	"io/fs"
	"os"
	"syscall"
)

// inheritOwner gives file the group and the owner of old, as far as this user may.
func inheritOwner(file *os.File, old fs.FileInfo) {
	if status, ok := old.Sys().(*syscall.Stat_t); ok {
		_ = file.Chown(-1, int(status.Gid))
		_ = file.Chown(int(status.Uid), -1)
	}
}
