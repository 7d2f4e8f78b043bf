package detect

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/internal/files/container"
	"github.com/plouvain/plouvain/internal/files/outfile"
)

// batchGraph is one graph of a batch.
type batchGraph struct {
	name, input, output string

	// What the input was like before it was read. A folder or a pipe is not small.
	small    bool
	bytes    int64
	modified time.Time // zero if it is missing
}

// nameGraphs gives each distinct input an output in folder, named as the input without
// its extension. Inputs that would share a name are named by their paths instead.
func nameGraphs(inputs []string, folder, extension string) (graphs []batchGraph, err error) {
	var paths []string
	listed := make(map[string]bool)
	tableStem := strings.TrimSuffix(tableName, extension)
	namesakes := make(map[string][]string) // in lower case, as some file systems have it
	for _, input := range inputs {
		path, err := filepath.Abs(input)
		if err != nil {
			return nil, err
		}
		if !listed[path] {
			graph := describeInput(input)
			graph.name = stemOf(path)
			key := strings.ToLower(graph.name)
			listed[path], namesakes[key] = true, append(namesakes[key], path)
			graphs, paths = append(graphs, graph), append(paths, path)
		}
	}
	roots := make(map[string]string)
	for key, paths := range namesakes {
		if len(paths) > 1 || key == tableStem {
			roots[key] = commonFolder(paths)
		}
	}
	owners := map[string]string{tableName: "the table of results"}
	for i := range graphs {
		graph := &graphs[i]
		if root, shared := roots[strings.ToLower(graph.name)]; shared {
			graph.name = strings.ReplaceAll(strings.TrimPrefix(paths[i], root), string(filepath.Separator), "_")
		}
		file := graph.name + extension
		graph.output = filepath.Join(folder, file)
		if owner, taken := owners[file]; taken {
			return nil, cli.Usagef("%s and %s would both be written to %s: rename one", owner, graph.input, graph.output)
		}
		owners[file] = graph.input
	}
	return graphs, nil
}

// describeInput gives a folder the total size and the latest time of what it holds, because
// a change to a file does not show on its folder.
func describeInput(input string) batchGraph {
	graph, root := batchGraph{input: input}, container.Outermost(input)
	info, err := os.Stat(root)
	if err != nil {
		return graph // its reader will say why
	}
	graph.small = info.Mode().IsRegular() && info.Size() <= smallFileBytes
	graph.bytes, graph.modified = info.Size(), info.ModTime()
	_ = fs.WalkDir(os.DirFS(root), ".", func(path string, _ fs.DirEntry, _ error) error {
		if inner, err := os.Stat(filepath.Join(root, path)); err == nil && path != "." {
			graph.bytes += inner.Size()
			if inner.ModTime().After(graph.modified) {
				graph.modified = inner.ModTime()
			}
		}
		return nil
	})
	return graph
}

// stemOf returns a file's name without its extension and compression: "web" for "data/web.txt.gz".
func stemOf(path string) string {
	name := filepath.Base(path)
	extension := outfile.Extension(name)
	for {
		last := filepath.Ext(name)
		if last == "" || last == name {
			return name
		}
		name = strings.TrimSuffix(name, last)
		if strings.EqualFold(last, extension) {
			return name
		}
	}
}

// commonFolder returns the deepest folder that holds all the paths, with its last separator.
func commonFolder(paths []string) string {
	folder, _ := filepath.Split(paths[0])
	for _, path := range paths {
		for !strings.HasPrefix(path, folder) {
			folder, _ = filepath.Split(folder[:len(folder)-1])
		}
	}
	return folder
}
