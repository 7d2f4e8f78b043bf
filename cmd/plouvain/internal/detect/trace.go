package detect

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/internal/files/table"
)

// traceDecimals is the precision of Q in Viennot's exercise.
const traceDecimals = 5

func traceCommand() *cli.Command {
	return &cli.Command{
		Name:      "trace",
		Usage:     "follow the sequential algorithm move by move, in exact arithmetic",
		UsageText: "plouvain trace COMMAND GRAPH [ARGUMENT...]",
		Description: `Every vertex starts alone, in a community that has the vertex's name.

Examples:
  plouvain trace delta examples/cliques.txt 0 1
  plouvain trace phase examples/cliques.txt`,
		Subcommands: []*cli.Command{
			traceView("delta", "GRAPH U V", "print (2m)²Q before and after U joins V's community", (*tracer).delta),
			traceView("delta12321", "GRAPH U V C",
				"print (2m)²Q at the start, as U and then V join community C, and as they go home", (*tracer).delta12321),
			traceView("moves", "GRAPH FILE", `print Q after the moves in FILE, each a row "vertex community"`,
				(*tracer).moves, "deplacements"), //nolint:misspell // the exercise's French name
			traceView("phase", "GRAPH", "print Q after each sweep of the first phase", (*tracer).phase),
		},
	}
}

// tracer prints the states of an engine.Trace, and knows vertices by name.
type tracer struct {
	*engine.Trace
	c         *cli.Context
	graphName string
	byName    map[string]int
}

// traceView makes a subcommand, whose view gets the arguments after GRAPH.
func traceView(name, arguments, usage string, view func(*tracer, []string) error, aliases ...string) *cli.Command {
	return &cli.Command{
		Name: name, Aliases: aliases, Usage: usage,
		UsageText: "plouvain trace " + name + " " + arguments,
		Flags:     cli.GraphFlags(),
		Action: func(c *cli.Context) error {
			args, err := cli.Operands(c, strings.Fields(arguments)...)
			if err != nil {
				return err
			}
			if c.Bool("directed") {
				return cli.Usagef("trace follows the undirected algorithm: leave out --directed")
			}
			if name == "moves" {
				if err := cli.CheckInputs(args...); err != nil {
					return err
				}
			}
			g, err := cli.LoadGraph(c, args[0])
			if err != nil {
				return err
			}
			trace, err := engine.NewTrace(c.Context, g)
			if err != nil {
				return fmt.Errorf("%s: %w", cli.InputName(args[0]), err)
			}
			return view(&tracer{trace, c, cli.InputName(args[0]), verticesByName(g)}, args[1:])
		},
	}
}

func verticesByName(g *csr.Graph) map[string]int {
	byName := make(map[string]int, g.Vertices())
	for v := range g.Vertices() {
		byName[g.Name(v)] = v
	}
	return byName
}

func (t *tracer) find(names []string) ([]int, error) {
	vertices := make([]int, len(names))
	for i, name := range names {
		var known bool
		if vertices[i], known = t.byName[name]; !known {
			return nil, fmt.Errorf("%s has no vertex named %s", t.graphName, table.Quote(name))
		}
	}
	return vertices, nil
}

func (t *tracer) delta(names []string) error {
	vertices, err := t.find(names)
	if err != nil {
		return err
	}
	u, v := vertices[0], vertices[1]
	return t.printMoves([][2]int{{u, t.Community(v)}})
}

func (t *tracer) delta12321(names []string) error {
	vertices, err := t.find(names)
	if err != nil {
		return err
	}
	u, v, community := vertices[0], vertices[1], vertices[2]
	return t.printMoves([][2]int{{u, community}, {v, community}, {u, u}, {v, v}})
}

// printMoves prints (2m)²Q now and after each move of a vertex to a community.
func (t *tracer) printMoves(moves [][2]int) error {
	values := []string{t.Scaled().String()}
	for _, move := range moves {
		t.Move(move[0], move[1])
		values = append(values, t.Scaled().String())
	}
	_, err := fmt.Fprintln(t.c.App.Writer, strings.Join(values, "\n"))
	return err
}

func (t *tracer) printModularity() error {
	_, err := fmt.Fprintln(t.c.App.Writer, t.Modularity().FloatString(traceDecimals))
	return err
}

func (t *tracer) phase([]string) error {
	for {
		moved, err := t.Sweep(t.c.Context)
		if err != nil {
			return err
		}
		if err := t.printModularity(); err != nil || !moved {
			return err
		}
	}
}

func (t *tracer) moves(paths []string) error {
	file, done, err := cli.OpenInput(paths[0])
	if err != nil {
		return err
	}
	defer done()
	name := cli.InputName(paths[0])
	rows, err := table.NewReader(t.c.Context, file, name, t.isHeader)
	if err != nil {
		return err
	}
	defer rows.Close()
	if err := t.apply(rows); err != nil {
		return err
	}
	cli.NoteOfInput(t.c, paths[0], rows.Notes())
	return t.printModularity()
}

// isHeader recognises the first row of a partition file.
func (t *tracer) isHeader(fields []string) bool {
	if len(fields) < 2 {
		return false
	}
	_, isVertex := t.byName[fields[1]]
	return !isVertex && strings.EqualFold(fields[1], "community")
}

func (t *tracer) apply(rows *table.Reader) error {
	for first := true; ; first = false {
		fields, err := rows.Next()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case len(fields) < 2:
			return rows.Errorf("a move needs a vertex and a community")
		case first && t.isHeader(fields):
			continue
		}
		move, err := t.find(fields[:2])
		if err != nil {
			return rows.Errorf("%v; a community has the name of the vertex that started in it", err)
		}
		t.Move(move[0], move[1])
	}
}
