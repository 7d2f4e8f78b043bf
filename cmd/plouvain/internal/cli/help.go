package cli

import (
	"fmt"
	"slices"
	"strings"

	urfave "github.com/urfave/cli/v2"
)

// job is a section of the help.
type job struct {
	heading  string
	commands []string
}

// jobs groups the commands, the most wanted first.
var jobs = []job{
	{"FIND COMMUNITIES", []string{"detect", "scales"}},
	{"JUDGE AND SHOW THEM", []string{"score", "report"}},
	{"FIND OTHER KINDS OF GROUP", []string{"overlap", "local", "cohesive", "cocluster"}},
	{"WORK WITH USERS AND ITEMS", []string{"project", "recommend"}},
	{"INSPECT AND MAKE GRAPHS", []string{"info", "convert", "generate"}},
	{"STUDY THE METHODS", []string{"bench", "trace"}},
}

// helpTemplate returns the template of "plouvain --help". A command without a job comes last.
func helpTemplate(app *urfave.App) string {
	others, width := job{heading: "OTHER COMMANDS"}, 0
	for _, command := range app.VisibleCommands() {
		width = max(width, len(command.Name))
		if !slices.ContainsFunc(jobs, func(j job) bool { return slices.Contains(j.commands, command.Name) }) {
			others.commands = append(others.commands, command.Name)
		}
	}
	var text strings.Builder
	text.WriteString("{{.Name}} {{.Version}}: {{.Usage}}\n\nUSAGE:\n   {{.UsageText}}\n")
	for _, j := range slices.Concat(jobs, []job{others}) {
		fmt.Fprintf(&text, "\n%s:\n", j.heading)
		for _, name := range j.commands {
			if command := app.Command(name); command != nil {
				fmt.Fprintf(&text, "   %-*s  %s\n", width, name, command.Usage)
			}
		}
	}
	text.WriteString("\nGLOBAL OPTIONS:{{range .VisibleFlags}}\n   {{.}}{{end}}\n\n{{.Description}}\n")
	return text.String()
}
