package graphio

import "testing"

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
	{title: "lines", text: "{\"source\": 1, \"target\": 2}\n{\"source\": 2, \"target\": 3}\n", want: "!2: a second JSON value"},
	{title: "adjacency", text: `{"nodes": [{"id": 1}], "adjacency": [[]]}`, want: `! this JSON has no list named "links"`},
	{title: "a matrix", text: `[[0, 1], [1, 0]]`, want: "!1: an edge must be an object"},
}

func TestJSON(t *testing.T) { checkSamples(t, "g", jsonSamples) }

func FuzzJSON(f *testing.F) { fuzzFormat(f, "json", jsonSamples) }
