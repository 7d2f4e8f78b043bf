package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// The library is a public package and, after the dashes, an internal one.
const library = `package lib
import "m/internal/deep"
const Limit = 10
const Kind uint8 = 1
var Events chan int
func Run(name string, each func(step int), more ...int) error { return nil }
func Least[T ~int | ~uint](a T) T { return a }
type Reader interface{ closer; Read() }
type closer interface{ Close() }
type Shape interface{ seal() }
type Square int
func (Square) seal() {}
type Options struct {
	Size int ` + "`json:\"size\"`" + `
	*base
	secret int
}
type base struct{ Depth int; *Options }
func (base) Reset() {}
func (Options) Check() {}
type Row = deep.Row
func Open() *deep.File { return nil }
---package deep
type Row struct{ Cells [2]int }
type File struct{ Mode mode }
type mode int8
func (*File) Sync() {}
func Unreachable() {}
`

type importerOf struct{ deep *types.Package }

func (i importerOf) Import(string) (*types.Package, error) { return i.deep, nil }

func describeSource(t *testing.T, source string) []string {
	t.Helper()
	compile := func(path, text string, deep *types.Package) *types.Package {
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, "", text, 0)
		if err != nil {
			t.Fatal(err)
		}
		pkg, err := (&types.Config{Importer: importerOf{deep}}).Check(path, files, []*ast.File{file}, nil)
		if err != nil {
			t.Fatal(err)
		}
		return pkg
	}
	public, internal, _ := strings.Cut(source, "---")
	return describe("m", []*types.Package{compile("m/lib", public, compile("m/internal/deep", internal, nil))})
}

func TestChangesToALibrary(t *testing.T) {
	const same, added, broken = "", "scripts/api.sh record", "would break"
	for name, c := range map[string]struct{ before, after, want string }{
		"a parameter's name":          {"step int", "count int", same},
		"an alias for a type":         {"Kind uint8", "Kind byte", same},
		"an unexported field":         {"secret int", "secret, other string", same},
		"a name that nothing exposes": {"Unreachable", "Gone", same},
		"the name behind an alias":    {"deep.Row\nfunc Open() *deep.File { return nil }\n---package deep\ntype Row", "deep.Line\nfunc Open() *deep.File { return nil }\n---package deep\ntype Line", same},
		"a new function":              {"func Open", "func New() {}\nfunc Open", added},
		"a new field":                 {"secret int", "Shown int", added},
		"a removed function":          {"func Run", "func run", broken},
		"a constant's value":          {"Limit = 10", "Limit = 11", broken},
		"a constant's type":           {"Limit = 10", "Limit int = 10", broken},
		"a variable's type":           {"chan int", "<-chan int", broken},
		"a callback's type":           {"step int", "step int64", broken},
		"a variadic parameter":        {"...int", "[]int", broken},
		"a constraint":                {"~int | ~uint", "~int | uint", broken},
		"an interface's new method":   {"Close()", "Close(); Flush()", broken},
		"an interface that is sealed": {"Read()", "Read(); seal()", broken},
		"an implementation":           {"(Square) seal", "(*Square) seal", broken},
		"comparability":               {"secret int", "secret []int", broken},
		"a tag":                       {`"size"`, `"length"`, broken},
		"a promoted field":            {"Depth int", "depth int", broken},
		"an ambiguous field":          {"secret int\n}", "other\n}\ntype other struct{ Depth int }", broken},
		"a promoted method":           {"Reset", "reset", broken},
		"a receiver":                  {"(Options) Check", "(*Options) Check", broken},
		"a field behind an alias":     {"[2]int", "[3]int", broken},
		"an internal type's method":   {"Sync()", "Sync(int)", broken},
		"a type two steps away":       {"mode int8", "mode string", broken},
	} {
		t.Run(name, func(t *testing.T) {
			if !strings.Contains(library, c.before) {
				t.Fatalf("the library has no %q", c.before)
			}
			file := filepath.Join(t.TempDir(), "api.txt")
			before, after := describeSource(t, library), describeSource(t, strings.Replace(library, c.before, c.after, 1))
			if err := os.WriteFile(file, []byte(strings.Join(before, "\n")), 0o644); err != nil {
				t.Fatal(err)
			}
			err := check(file, after, false)
			if (err == nil) != (c.want == same) || err != nil && !strings.Contains(err.Error(), c.want) {
				t.Fatalf("the check says %v, want %q", err, c.want)
			}

			err, want := check(file, after, true), after
			if c.want == broken {
				want = before
			}
			text, _ := os.ReadFile(file)
			if (err != nil) != (c.want == broken) || !slices.Equal(lines(text), want) {
				t.Errorf("recording says %v, and leaves\n%s", err, text)
			}
		})
	}
}
