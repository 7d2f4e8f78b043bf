// Command api holds the module's exported API to a record in text. scripts/api.sh runs it.
package main

import (
	"errors"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"log"
	"os"
	"os/exec"
	"slices"
	"strings"
)

const module, record = "github.com/plouvain/plouvain", ".ci/api.txt"

func main() {
	log.SetFlags(0)
	recordsAdditions := slices.Equal(os.Args[1:], []string{"record"})
	if len(os.Args) > 1 && !recordsAdditions {
		log.Fatal("usage: scripts/api.sh [record]")
	}
	packages, err := load()
	if err != nil {
		log.Fatal(err)
	}
	if err := check(record, describe(module, packages), recordsAdditions); err != nil {
		log.Fatal(err)
	}
}

// load compiles the module, and returns the packages that another module can import.
func load() (packages []*types.Package, err error) {
	list := exec.Command("go", "list", "-export", "-f", `{{if ne .Name "main"}}{{.ImportPath}} {{.Export}}{{"\n"}}{{end}}`, "./...")
	list.Stderr = os.Stderr
	listing, err := list.Output()
	if err != nil {
		return nil, err
	}

	exports := map[string]string{}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	for _, line := range lines(listing) {
		path, export, _ := strings.Cut(line, " ")
		if isInternal(path) {
			continue
		}
		exports[path] = export
		pkg, err := compiled.Import(path)
		if err != nil {
			return nil, err
		}
		packages = append(packages, pkg)
	}
	return packages, nil
}

// check compares the present lines with those in a file. It never lets a recorded line go.
func check(file string, present []string, recordsAdditions bool) error {
	text, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	recorded := lines(text)
	lost, added := listMissing("-", recorded, present), listMissing("+", present, recorded)
	switch {
	case lost != "":
		return errors.New(lost + added + "The lines with - are gone or changed, which would break programs that use the library.")
	case recordsAdditions:
		return os.WriteFile(file, []byte(strings.Join(present, "\n")+"\n"), 0o644)
	case added != "":
		return errors.New(added + "Every exported name is kept for good. If these are meant, run: scripts/api.sh record")
	}
	return nil
}

func lines(text []byte) []string {
	return strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
}

// listMissing lists, each after a mark, the lines that are not among others.
func listMissing(mark string, lines, others []string) (list string) {
	for _, line := range lines {
		if !slices.Contains(others, line) {
			list += fmt.Sprintln(mark, line)
		}
	}
	return list
}
