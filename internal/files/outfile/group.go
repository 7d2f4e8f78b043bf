package outfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// Group is the outputs of one run. It refuses an output that is also an input
// or another output, under whatever name.
type Group struct {
	// OnTemporary, unless nil, is told of each temporary file, so that another
	// process can remove it after a crash.
	OnTemporary func(path string)
	// Unnamed keeps files without a name until they are complete, where the file system
	// allows it. Then not even a process that is killed leaves a part behind.
	Unnamed bool
	// Inputs are the paths that the run reads. Empty ones are ignored.
	Inputs []string
	// Stdout stands in for os.Stdout if it is not nil.
	Stdout io.Writer

	files []*File
}

// Create is like the function [Create], for a member of the group.
func (g *Group) Create(path string) (*File, error) {
	stdout := g.Stdout
	if stdout == nil {
		stdout = os.Stdout
	}
	target, err := locate(path, stdout)
	f := &File{onTemporary: g.OnTemporary, unnamed: g.Unnamed && !target.direct, path: path, target: target}
	if err == nil {
		err = g.conflict(f)
	}
	if err == nil {
		err = f.prepare(stdout)
	}
	if err != nil {
		return nil, describe(path, err)
	}
	g.files = append(g.files, f)
	return f, nil
}

func (g *Group) conflict(f *File) error {
	for _, input := range g.Inputs {
		if info := statInput(input); info != nil && info.Mode().IsRegular() && os.SameFile(info, f.target.existing) {
			return errors.New("it is also an input: choose another name")
		}
	}
	for _, other := range g.files {
		if f.path == Standard && other.path == Standard {
			return errors.New("two outputs go there: send one to a file")
		}
		if f.target.same(other.target) {
			return fmt.Errorf("it is the same file as the output %s: choose another name", other.path)
		}
	}
	return nil
}

// statInput returns nil for a missing input, which is for its reader to report.
func statInput(path string) (info fs.FileInfo) {
	if path == Standard {
		info, _ = os.Stdin.Stat()
	} else {
		info, _ = os.Stat(path)
	}
	return info
}
