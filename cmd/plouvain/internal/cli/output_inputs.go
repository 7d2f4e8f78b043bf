package cli

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/plouvain/plouvain/internal/files/container"
	"github.com/plouvain/plouvain/internal/files/outfile"
)

// ProtectInputs refuses an output that would replace one of inputs, or a file
// anywhere inside one that is a folder, under whatever name.
func ProtectInputs(outputs, inputs []string) error {
	search := outputSearch{existing: make(map[fileStamp][]existingOutput), entered: make(map[string]bool)}
	for _, path := range outputs {
		if info := statReplaced(path); info != nil {
			search.existing[stampOf(info)] = append(search.existing[stampOf(info)], existingOutput{path, info})
		}
	}
	if len(search.existing) == 0 {
		return nil
	}
	for _, input := range inputs {
		if input == "" || input == outfile.Standard {
			continue
		}
		input = container.Outermost(input)
		switch output, at := search.find(input); {
		case at == input:
			return fmt.Errorf("cannot write %s: it is also an input: choose another name", output)
		case at != "":
			return fmt.Errorf("cannot write %s: it is a file in the folder %s, which is an input: choose another name", output, input)
		}
	}
	return nil
}

// statReplaced returns the file whose content an output would change, or nil.
func statReplaced(path string) fs.FileInfo {
	info, err := os.Stat(path)
	if path == outfile.Standard {
		info, err = os.Stdout.Stat()
	}
	if err != nil || !info.Mode().IsRegular() || path == outfile.Standard && info.Size() == 0 { // the shell has just made it
		return nil
	}
	return info
}

// fileStamp is the same for all names of a file, and seldom for two files.
type fileStamp struct{ size, modified int64 }

func stampOf(info fs.FileInfo) fileStamp { return fileStamp{info.Size(), info.ModTime().UnixNano()} }

type existingOutput struct {
	path string
	info fs.FileInfo
}

// outputSearch looks for outputs among inputs. It follows symbolic links, as the readers do.
type outputSearch struct {
	existing map[fileStamp][]existingOutput
	entered  map[string]bool // the folders, so that a link to an ancestor ends
}

// find returns an output that is at or below path, and where it is. It passes over
// what cannot be read, which is for the reader to report.
func (s outputSearch) find(path string) (output, at string) {
	info, err := os.Stat(path)
	if err != nil {
		return "", ""
	}
	for _, existing := range s.existing[stampOf(info)] {
		if os.SameFile(info, existing.info) {
			return existing.path, path
		}
	}
	if !info.IsDir() {
		return "", ""
	}
	folder, err := filepath.EvalSymlinks(path)
	if err != nil || s.entered[folder] {
		return "", ""
	}
	s.entered[folder] = true
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		output, at = s.find(filepath.Join(folder, entry.Name()))
		if at != "" {
			break
		}
	}
	return output, at
}
