package graphio

import (
	"strings"
	"testing"
)

var jsonSamples = []sample{
	{
		title: "networkx", want: "a b c | a-b:2.5 b-c",
		text: `{"directed": false, "multigraph": true, "graph": {"name": "x", "edges": 2}, "nodes": [{"id": "a", "age": NaN}, {"id": "b", "at": [1, 2]}, {"id": "c"}],
			"edges": [{"source": "a", "target": "b", "key": 0, "weight": 2.5}, {"weight": 1, "source": "b", "target": "c", "key": 0}]}`,
	},
	{
		title: "links first, direction last", options: Options{Directed: true}, want: "1 2 7 | 2>1",
		text: `{"links": [{"source": 2, "target": 1}], "nodes": [{"id": 7}, {"id": 2}, {"id": 1}], "directed": true}`,
	},
	{
		title: "undirected as arcs", options: Options{Directed: true}, want: "1 2 | 1>2 2>1", notes: says("two arcs"),
		text: `{"directed": false, "nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 2, "target": 1}]}`,
	},
	{title: "tuples", text: `{"nodes": [{"id": [0, 0]}, {"id": [0, 1]}], "links": [{"source": [0, 0], "target": [0, 1]}]}`, want: "(0, 0) (0, 1) | (0, 0)-(0, 1)"},
	{
		title: "d3 by position", want: "Zoë b | Zoë-b:3", notes: says(`"value" was taken as the weight`),
		text: `{"nodes": [{"name": "Zo\u00eb"}, {"name": "b"}], "links": [{"source": 1, "target": 0, "value": 3}]}`,
	},
	{title: "d3 by name", text: `{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": "a", "target": "b"}]}`, want: "a b | a-b"},
	{
		title: "d3 after a simulation", want: "a b | a-b",
		text: `{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": {"id": "a", "x": 1}, "target": {"index": 1, "id": "b"}, "index": 0}]}`,
	},
	{
		title: "networkx 1", want: "a b | a-b", notes: says("taken as positions"),
		text: `{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 0, "target": 1}]}`,
	},
	{
		title: "Cytoscape", want: "a b | a-b:2",
		text: `{"elements": {"nodes": [{"data": {"id": "61", "name": "a"}}, {"data": {"id": "62", "name": "b"}}], "edges": [{"data": {"source": "61", "target": "62", "weight": 2}}]}}`,
	},
	{
		title: "graphology", options: Options{Directed: true}, want: "a b | a>b:2",
		text: `{"options": {"type": "directed"}, "nodes": [{"key": "a"}, {"key": "b"}], "edges": [{"key": "e", "source": "a", "target": "b", "attributes": {"weight": 2}}]}`,
	},
	{title: "JSON Graph Format", text: `{"graph": {"nodes": {"a": {"label": "A"}, "b": {}}, "edges": [{"source": "a", "target": "b"}]}}`, want: "a b | a-b"},
	{title: "records", text: `[{"from": 1, "to": 2}, {"from": 2, "to": 3}]`, want: pathGraph},
	{title: "a lost node", text: "{\"nodes\": [{\"id\": \"a\"}],\n\"links\": [{\"source\": \"a\", \"target\": \"z\"}]}", want: `!2: "z": an edge ends at this id`},
	{title: "a bad weight", text: "[{\"source\": 1, \"target\": 2},\n{\"source\": 1, \"target\": 3, \"weight\": NaN}]", want: "!2:"},
	{title: "a list as weight", text: `[{"source": 1, "target": 2, "weight": [1]}]`, want: `!1: "[1]}]": expected a name or a number`},
	{title: "cut short", text: "{\"nodes\": [\n{\"id\":", want: "!2: this is not valid JSON"},
	{title: "two values", text: "{\"source\": 1,\n\"target\": 2}\n{\"source\": 2, \"target\": 3}\n", want: "!3: a second JSON value"},
	{title: "an inner source", text: `[{"metadata": {"source": "x", "weight": 9}, "source": "a", "target": "b", "weight": 2}]`, want: "a b | a-b:2"},
	{title: "the source of the data", text: `[{"source": "x", "from": "a", "to": "b"}]`, want: "a b | a-b"},
	{title: "an inner id", text: `{"nodes": [{"data": {"id": "x"}, "id": "a"}], "links": [{"source": "a", "target": "a"}]}`, want: "a | a-a"},
	{title: "2 and 2.0", text: `{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 2.0}]}`, want: "1 2 | 1-2", notes: says("2 and 2.0")},
	{title: "2 and 2.0 in records", text: `[{"source": 1, "target": 2.0}, {"source": 2, "target": 3.0}]`, want: pathGraph, notes: says("2 and 2.0")},
	{
		title: "VOSviewer", want: "a b | a-b:2", notes: says(`"strength" was taken`),
		text: `{"network": {"items": [{"id": 1, "label": "a"}, {"id": 2, "label": "b"}], "links": [{"source_id": 1, "target_id": 2, "strength": 2}]}}`,
	},
	{title: "a null end", text: `[{"source": 1, "target": null}]`, want: "!1: an edge needs a source and a target, and one is missing; complete it, or pass over such edges with --missing drop"},
	{title: "a null weight", text: `[{"source": 1, "target": 2, "weight": 2}, {"source": 1, "target": 3, "weight": null}]`, want: `!1: the weight "null" is a missing value`},
	{title: "only null weights", text: `[{"source": 1, "target": 2, "weight": null}]`, want: "1 2 | 1-2"},
	{
		title: "nulls dropped", options: Options{Missing: MissingDrop}, want: "1 2 3 4 | 1-2:2", notes: says("a missing end", "weight is missing"),
		text: `[{"source": 1, "target": 2, "weight": 2}, {"source": 1, "target": 3, "weight": null}, {"source": null, "target": 4}]`,
	},
	{title: "adjacency", text: `{"nodes": [{"id": 1}], "adjacency": [[]]}`, want: `! this JSON has no list named "links"`},
	{title: "a matrix", text: `[[0, 1], [1, 0]]`, want: "!1: an edge must be an object"},
}

func TestJSON(t *testing.T) { checkSamples(t, "g", jsonSamples) }

func TestJSONLines(t *testing.T) {
	const first = `{"source": "NA", "target": "Zo\u00eb", "tags": [1], "weight": 2}` + "\r\n\n"
	checkSamples(t, "g", []sample{
		{title: "keys in any order", text: first + `{"weight": 0.5, "target": "#b", "source": "NA"}`, want: "NA Zoë #b | NA-Zoë:2 NA-#b:0.5"},
		{title: "as json", text: first + first, options: Options{Format: "json"}, want: "NA Zoë | NA-Zoë:4", notes: says("summed")},
		{title: "a null end", text: first + `{"source": "a", "target": null, "weight": 1}`, want: "!3:"},
		{title: "an absent weight", text: first + `{"source": "a", "target": "NA"}`, options: Options{Missing: MissingDrop}, want: "NA Zoë a | NA-Zoë:2", notes: says("weight is missing")},
		{title: "a graph on each line", text: strings.Repeat(`{"directed": false, "n": 2, "links": [{"source": 1, "target": 2}]}`+"\n", 2), want: "!2: a second JSON value"},
		{title: "inner keys", text: `{"a": {"id": 1}, "b": {"id": 2}}` + "\n" + `{"a": {"id": 2}, "b": {"id": 3}}`, options: Options{Source: "a.id", Target: "b.id"}, want: pathGraph},
		{title: "cut short", text: first + `{"source": "a", "tar`, want: "! line 3 is not one JSON object"},
		{
			title: "a late key", want: pathGraph, notes: says(`the key "weight" is not in the first lines`, "collapsed"),
			text: strings.Repeat(`{"source": 1, "target": 2}`+"\n", 12000) + `{"source": 2, "target": 3, "weight": 5}`,
		},
	})
}

func FuzzJSON(f *testing.F) { fuzzFormat(f, "json", jsonSamples) }
