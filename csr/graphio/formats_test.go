package graphio

import (
	"strings"
	"testing"
)

var (
	asArcs     = Options{Directed: true}
	unweighted = Options{Unweighted: true}
	twoSided   = Options{Bipartite: true}
)

var metisSamples = []sample{
	{title: "plain", text: "% path\n4 2\n2\n1 3\n% aside\n2\n\n", want: "1 2 3 4 | 1-2 2-3"},
	{title: "fmt 1", text: "3 2 1\n2 5\n1 5 3 0.5\n2 0.5\n", want: "1 2 3 | 1-2:5 2-3:0.5"},
	{title: "fmt 10", text: "2 1 10\n9 2\n9 1\n", want: "1 2 | 1-2"},
	{title: "fmt 11", text: "2 1 011\n9 2 5\n9 1 5\n", want: "1 2 | 1-2:5"},
	{title: "fmt 100", text: "2 1 100\n9 2\n9 1\n", want: "1 2 | 1-2"},
	{title: "fmt 101", text: "2 1 101\n9 2 5\n9 1 5\n", want: "1 2 | 1-2:5"},
	{title: "fmt 110", text: "2 1 110 2\n9 8 7 2\n9 8 7 1\n", want: "1 2 | 1-2"},
	{title: "fmt 111", text: "2 1 111 2\r9 8 7 2 5\r9 8 7 1 5", want: "1 2 | 1-2:5"},
	{title: "blank first vertex", text: "3 1\r\n\r\n3\r\n2\r\n\r\n\r\n", want: "1 2 3 | 2-3"},
	{title: "trimmed end", text: "4 1\n2\n1\n", want: "1 2 3 4 | 1-2", notes: says("have no lines")},
	{title: "loop", text: "2 2\n1 2\n1\n", want: "1 2 | 1-1 1-2"},
	{title: "uneven weights", text: "2 1 1\n2 3\n1 4\n", want: "1 2 | 1-2:4", notes: says("heavier")},
	{title: "ignored weights", text: "2 1 1\n2 -3\n1 -3\n", options: unweighted, want: "1 2 | 1-2"},
	{title: "as arcs", text: "3 2\n2\n3\n\n", options: asArcs, want: "1 2 3 | 1>2 2>3"},
	{title: "asymmetric", text: "3 2\n2\n%\n1 3\n1\n", want: "!4: vertex 2 lists 3, but 3 does not list 2"},
	{title: "wrong count", text: "2 5\n2\n1\n", want: `!1: "2 5": the header promises 5 edges`},
	{title: "cut short", text: "3 2\n2\n1 3\n", want: `!1: "3 2": the header promises 3 vertices`},
	{title: "too many lines", text: "2 1\n2\n1\n1\n", want: "!4: there are more lines"},
	{title: "from zero", text: "2 1\n1\n0\n", want: `!3: "0": neighbour "0" is not a vertex from 1 to 2`},
	{title: "missing weight", text: "2 1 1\n2\n1 1\n", want: `!2: "2": the last neighbour lacks`},
	{title: "bad fmt", text: "2 1 2\n2\n1\n", want: `!1: "2 1 2": expected a METIS header`},
	{title: "lying header", text: "2000000000 1\n2\n1\n", want: `!1: "2000000000 1": 2000000000 vertices are past the limit`},
	{title: "no columns", text: "2 1\n2\n1\n", options: Options{Source: "1"}, want: "! --source, --target"},
	{title: "no sides", text: "2 1\n2\n1\n", options: twoSided, want: "! this metis file does not say which side"},
}

func TestMETIS(t *testing.T) {
	checkSamples(t, "g.graph", metisSamples)
	checkSamples(t, "bare", []sample{
		{title: "uneven lists", text: "3 2\n2\n1 3\n2\n", want: "1 2 3 | 1-2 2-3", notes: says("METIS")},
		{title: "cycle", text: "4 4\n2 4\n1 3\n2 4\n1 3\n", want: "1 2 3 4 | 1-2 1-4 2-3 3-4", notes: says("METIS")},
		{title: "edge above a blank line", text: "1 0\n\n", want: "0 1 | 0-1"},
		{title: "cycle as edges", text: "4 4\n1 2\n2 3\n3 4\n4 1\n", want: "1 2 3 4 | 1-2 1-4 2-3 3-4", notes: says("counts")},
		{title: "overridden", text: "4 4\n2 4\n1 3\n2 4\n1 3\n", options: Options{Format: "edgelist", Header: HeaderAbsent}, want: "1 2 3 4 | 1-3 2-4 4-4", notes: says("collapsed")},
	})
}

const banner = "%%MatrixMarket matrix "

var matrixSamples = []sample{
	{title: "pattern", text: banner + "coordinate pattern symmetric\n% note\n\n4 4 2\n2 1\n3 3\n", want: "1 2 3 4 | 1-2 3-3"},
	{title: "integer", text: strings.ToUpper(banner) + "Coordinate Integer Symmetric\r\n2 2 1\r\n  02  1  7 \r\n", want: "1 2 | 1-2:7"},
	{title: "general", text: banner + "coordinate real general\n2 2 2\n1 2 .5\n2 1 1E+0\n", want: "1 2 | 1-2:1.5", notes: says("declares arcs", "summed")},
	{title: "general as arcs", text: banner + "coordinate real general\n2 2 1\n2 1 3\n", options: asArcs, want: "1 2 | 2>1:3"},
	{title: "symmetric as arcs", text: banner + "coordinate real symmetric\n2 2 2\n2 1 3\n2 2 4\n", options: asArcs, want: "1 2 | 1>2:3 2>2:4 2>1:3", notes: says("two arcs")},
	{title: "rectangular", text: banner + "coordinate pattern general\n1 2 1\n1 1\n", want: "row:1 col:1* col:2* | row:1-col:1", notes: says("not square", "same names")},
	{title: "square with sides", text: banner + "coordinate pattern symmetric\n2 2 1\n2 1\n", options: twoSided, want: "row:1 row:2 col:1* col:2* | row:1-col:2 row:2-col:1", notes: says("same names")},
	{title: "array", text: banner + "array real general\n2 2\n0\n3\n0\n0\n", options: asArcs, want: "1 2 | 2>1:3"},
	{title: "symmetric array", text: banner + "array integer symmetric\n3 3\n0\n1\n0\n0\n2\n0\n", want: "1 2 3 | 1-2 2-3:2"},
	{title: "complex ignored", text: banner + "coordinate complex hermitian\n2 2 1\n2 1 1 -1\n", options: unweighted, want: "1 2 | 1-2"},
	{title: "sizes in a comment", text: banner + "coordinate integer symmetric\n% 3 3 2\n1 1 4\n3 2 1\n", want: "1 2 3 | 1-1:4 2-3"},
	{title: "numbers in a comment", text: banner + "coordinate integer symmetric\n% 3 3 2\n2 2 1\n2 1 5\n", want: "1 2 | 1-2:5"},
	{title: "Fortran", text: banner + "coordinate real symmetric\n3 3 2\n2 1 1.5D+01\n3 2 2d0\n", want: "1 2 3 | 1-2:15 2-3:2"},
	{title: "no entries", text: banner + "coordinate pattern general\n2 2 0\n", want: "1 2 |"},
	{title: "complex", text: banner + "coordinate complex general\n2 2 0\n", want: `!1: "%%MatrixMarket matrix coordinate complex general": complex or negative`},
	{title: "negative", text: banner + "coordinate real general\n2 2 1\n2 1 -3\n", want: `!3: "2 1 -3": the weight "-3" is negative; --negative drop`},
	{title: "outside", text: banner + "coordinate pattern general\n2 2 1\n2 3\n", want: `!3: "2 3": column "3" is not a whole number from 1 to 2`},
	{title: "from zero", text: banner + "coordinate pattern general\n2 2 1\n0 1\n", want: `!3: "0 1": row "0"`},
	{title: "cut short", text: banner + "coordinate pattern general\n2 2 2\n2 1\n", want: `!2: "2 2 2": the header promises 2 entries, but the file holds 1`},
	{title: "missing value", text: banner + "coordinate real general\n2 2 1\n2 1\n", want: `!3: "2 1": the row has 2 columns`},
	{title: "value in a pattern", text: banner + "coordinate pattern general\n2 2 1\n2 1 5\n", want: `!3: "2 1 5": the row has 3 columns`},
	{title: "lying sizes", text: banner + "coordinate pattern general\n2000000000 2000000000 1\n2 1\n", want: `!2: "2000000000 2000000000 1": 2000000000 vertices are past`},
	{title: "lying count", text: banner + "coordinate pattern general\n2 2 9000000000000\n2 1\n", want: `!2: "2 2 9000000000000": the header promises`},
}

func TestMatrixMarket(t *testing.T) { checkSamples(t, "g", matrixSamples) }

var konectSamples = []sample{
	{title: "isolated vertex", text: "% sym unweighted\n% 1 3 3\n1 2 \n", want: "1 2 3 | 1-2"},
	{title: "weights and times", text: "% asym posweighted\n1 2 0.5 1082040961\n", want: "1 2 | 1-2:0.5", notes: says("declares arcs")},
	{title: "multiplicities", text: "% sym positive\n1\t2\t3\n2\t1\t1\n", want: "1 2 | 1-2:4", notes: says("summed")},
	{title: "bipartite", text: "% bip unweighted\n% 2 1 2\n1 1\n1 2\n", want: "row:1 col:1* col:2* | row:1-col:1 row:1-col:2", notes: says("same names")},
	{title: "signed", text: "% sym signed\n1 2 -1\n", want: `!2: "1 2 -1": the weight "-1" is negative`},
	{title: "cut short", text: "% sym unweighted\n% 2 3 3\n1 2\n", want: `!2: "% 2 3 3": the header promises 2 edges`},
	{title: "repeats count", text: "% sym positive\n1 2\n2 1\n2 3\n", want: "1 2 3 | 1-2:2 2-3", notes: says("summed")},
	{title: "events", text: "% sym dynamic\n1 2 +1 10\n2 3 +1 11\n2 1 -1 12\n3 4 -1 14\n3 4 +1 13\n3 4 +1 15\n", want: "1 2 3 4 | 2-3 3-4", notes: says("without the 1 removed")},
	{title: "isolated on each side", text: "% bip unweighted\n% 1 2 3\n2 1\n", want: "row:1 row:2 col:1* col:2* col:3* | row:2-col:1", notes: says("same names")},
}

func TestKONECT(t *testing.T) { checkSamples(t, "out.g", konectSamples) }

var dimacsSamples = []sample{
	{title: "edges", text: "c a path\np edge 4 2\nn 1 9\ne 1 2\ne 2 3\n", want: "1 2 3 4 | 1-2 2-3"},
	{title: "arcs", text: "p sp 2 1\na 2 1 7\n", options: asArcs, want: "1 2 | 2>1:7", notes: says("lengths")},
	{title: "PACE", text: "p tw 2 1\n1 2\n", want: "1 2 | 1-2"},
	{title: "both directions", text: "p col 2 1\ne 1 2\ne 2 1\n", want: "1 2 | 1-2", notes: says("both directions", "collapsed")},
	{title: "cut short", text: "p edge 3 3\ne 1 2\n", want: `!1: "p edge 3 3": the header promises 3 edges`},
	{title: "outside", text: "c\np edge 2 1\ne 1 3\n", want: `!3: "e 1 3": vertex "3" is not`},
	{title: "flow", text: "p min 2 1\na 1 2 0 4 9\n", want: `!2: "a 1 2 0 4 9": it is not clear`},
	{title: "lying header", text: "p edge 2000000000 0\n", want: `!1: "p edge 2000000000 0": 2000000000 vertices are past`},
}

func TestDIMACS(t *testing.T) { checkSamples(t, "g", dimacsSamples) }

var pajekSamples = []sample{
	{title: "labels", text: "*Network n\n*Vertices 3\n1 \"a b\" 0.1 0.2 ic Red\n2 c\n*Arcs\n*Edges\n1 2 2.5 c Blue\n2 3 c Red\n", want: "a b c 3 | a b-c:2.5 c-3"},
	{title: "numbers as labels", text: "*vertices 2\n1 \"20\"\n2 \"3\"\n*edges\n1 2\n", want: "3 20 | 3-20"},
	{title: "repeated labels", text: "*Vertices 2\n1 a\n2 a\n*Edges\n1 2\n", want: "1 2 | 1-2", notes: says("named by their numbers")},
	{title: "mixed", text: "*Vertices 3\n*Arcs :1 \"likes\"\n1 2\n*Edges\n2 3\n", options: asArcs, want: "1 2 3 | 1>2 2>3 3>2", notes: says("two arcs")},
	{title: "lists", text: "*Vertices 4\n*Arcslist\n1 2 3\n*Edgeslist\n4 1\n2\n", want: "1 2 3 4 | 1-2 1-3 1-4", notes: says("declares arcs")},
	{title: "matrix", text: "*Vertices 2\n*Matrix\n0 2\n0 0\n", options: asArcs, want: "1 2 | 1>2:2"},
	{title: "matrix of ones", text: "*Vertices 2\n*Matrix\n0 1\n1 0\n", want: "1 2 | 1-2", notes: says("declares arcs", "collapsed")},
	{title: "two-mode matrix", text: "*Vertices 3 1\n*Matrix\n0 4\n", want: "1 2* 3* | 1-3:4"},
	{title: "project", text: "*Network a\n*Vertices 2 1\n1 x\n2 y\n*Edges\n1 2\n*Partition p\n*Vertices 2\n1\n2\n*Network b\n", want: "x y* | x-y", notes: says("several networks")},
	{title: "Windows-1252", text: "*Vertices 1\r1 \"Zo\xeb\"\r", want: "Zoë |", notes: says("Windows-1252")},
	{title: "Infomap", text: "*Vertices 2\n*Links\n1 2 3\n", want: "1 2 | 1-2:3"},
	{title: "title", text: "Bob's \"net\n*Vertices 2\n*Edges 1\n1 2\n", want: "1 2 | 1-2", notes: says("title")},
	{title: "partition first", text: "*Partition p\n*Vertices 2\n1\n1\n*Network n\n*Vertices 3\n*Edges\n1 3\n", want: "1 2 3 | 1-3"},
	{title: "drawing hint", text: "*Vertices 3\n*Edgeslist\n1 -2 3\n", want: "1 2 3 | 1-2 1-3"},
	{title: "entities", text: "*Vertices 2\n1 \"Zo&#235;\"\n2 \"R&D &#x22;\"\n", want: `Zoë R&D " |`, notes: says("entities")},
	{title: "needless entities", text: "*Vertices 2\n1 \"R&#38;D\"\n2 \"&#65;&#x3c;\"\n*Edges\n", want: "R&#38;D &#65;&#x3c; |"},
	{title: "literal labels", text: "% literal labels\r\n*Vertices 1\r\n1 \"Zo&#235;\"\r\n", want: "Zo&#235; |"},
	{title: "within a mode", text: "*Vertices 3 2\n*Edges\n1 2\n", want: `!3: "1 2": both ends are in one mode`},
	{title: "outside", text: "*Vertices 2\n*Edges\n1 3\n", want: `!3: "1 3": vertex "3" is not`},
	{title: "short matrix", text: "*Vertices 2\n*Matrix\n0 1\n", want: "! the file ends before its matrix"},
	{title: "unknown section", text: "*Vertices 2\n*Ties\n1 2\n", want: `!2: "*Ties": expected *Edges`},
	{title: "lying header", text: "*Vertices 2000000000\n1 a\n", want: `!1: "*Vertices 2000000000": 2000000000 vertices are past`},
}

func TestPajek(t *testing.T) { checkSamples(t, "g", pajekSamples) }

const gmlNodes = "graph [\nnode [ id 1 ] node [ id 2 ]\n"

var gmlSamples = []sample{
	{title: "labels", text: "Creator \"x\"\n# note\ngraph\n[ edge[source 2 target 1]\nnode [ id 1 label \"R&amp;D &#235; &not\" graphics [ id 7 ] ] node [ id 2 label \"b\nc\" ] ]", want: "b\nc R&D ë &not | b\nc-R&D ë &not"},
	{title: "repeated labels", text: `graph [ node [ id 5 label "a" ] node [ id 4 label "a" ] ]`, want: "4 5 |", notes: says("named by their ids")},
	{title: "weight before value", text: gmlNodes + "edge [ source 1 target 2 value -1 weight 2 ] ]", want: "1 2 | 1-2:2"},
	{title: "value", text: gmlNodes + "edge [ source 1 target 2 value 3 ] ]", want: "1 2 | 1-2:3", notes: says(`"value" was taken`)},
	{title: "value that is text", text: gmlNodes + "edge [ source 1 target 2 value \"x\" ] ]", want: "1 2 | 1-2"},
	{title: "other attribute", text: gmlNodes + "edge [ id 0 source 1 target 2 km 3 ] ]", want: "1 2 | 1-2", notes: says(`"km" holds numbers`)},
	{title: "picked attribute", text: gmlNodes + "edge [ source 1 target 2 km 3 weight 2 ] ]", options: Options{Weight: "km"}, want: "1 2 | 1-2:3"},
	{title: "directed at the end", text: gmlNodes + "edge [ source 2 target 1 ] directed 1 ]", want: "1 2 | 1-2", notes: says("declares arcs")},
	{title: "sides", text: "graph [ node [ id 1 bipartite 1 ] node [ id 2 bipartite 0 ] edge [ source 1 target 2 ] ]", options: twoSided, want: "1* 2 | 1-2"},
	{title: "undirected unless stated", text: gmlNodes + "edge [ source 1 target 2 ] ]", options: asArcs, want: "1 2 | 1>2 2>1", notes: says("two arcs")},
	{title: "an edge's own direction", text: gmlNodes + "directed 1 node [ id 3 ] edge [ source 1 target 2 ] edge [ source 2 target 3 directed 0 ] ]", options: asArcs, want: "1 2 3 | 1>2 2>3 3>2", notes: says("two arcs")},
	{title: "nodes without ids", text: `graph [ node [ id 1 ] node [ label "a" ] node [ ] ]`, want: "1 a unnamed 3 |"},
	{title: "next line", text: `graph [ node [ id 1 label "a&#133;" ] ]`, want: "a\u0085 |"},
	{title: "weight in its own case", text: gmlNodes + "edge [ source 1 target 2 weight 2 Weight 7 ] ]", options: Options{Weight: "Weight"}, want: "1 2 | 1-2:7"},
	{title: "missing attribute", text: gmlNodes + "edge [ source 1 target 2 ] ]", options: Options{Weight: "km"}, want: "! --weight: no edge has"},
	{title: "negative", text: gmlNodes + "edge [ source 1 target 2\nweight -2 ] ]", want: `!4: the weight "-2" is negative`},
	{title: "unknown end", text: gmlNodes + "edge [ source 1 target 9 ] ]", want: `!3: "9": an edge ends at this id`},
	{title: "repeated id", text: gmlNodes + "node [ id 1 ] ]", want: `!3: "1": the node on line 2`},
	{title: "lost bracket", text: gmlNodes + "edge [ source 1 target 2\nedge [ source 2 target 1 ] ] ]", want: `!4: "edge [ source 2 target 1 ] ] ]": "edge" is out of place`},
	{title: "early bracket", text: gmlNodes + "] edge [ source 1 target 2 ]", want: `!3: "] edge [ source 1 target 2 ]": "edge" is out of place`},
	{title: "cut short", text: gmlNodes + "edge [ source 1 target 2 ]", want: "! the file ends before"},
	{title: "deep", text: "graph [" + strings.Repeat("a [\n", 200), want: `!100: "a [": lists are nested past`},
}

func TestGML(t *testing.T) { checkSamples(t, "g", gmlSamples) }

func graphMLText(keys, graph string) string {
	return `<?xml version="1.0"?><!-- x --><graphml xmlns="http://graphml.graphdrawing.org/xmlns">` + keys +
		"\n<graph edgedefault=\"undirected\"><node id=\"a\"/><node id=\"b\"/>\n" + graph + "</graph></graphml>"
}

var graphMLSamples = []sample{
	{
		title: "default weight", want: "a b | a-a:2 a-b:7",
		text: graphMLText(`<key id="d" for="edge" attr.name="weight"><default>7</default></key>`,
			`<edge source="a" target="b"/><edge source="a" target="a"><data key="d"> 2 </data></edge>`),
	},
	{
		title: "a key for each type", want: "a b | a-a:2 a-b:0.5",
		text: graphMLText(`<key id="i" for="edge" attr.name="weight"/><key id="f" for="edge" attr.name="weight"/>`,
			`<edge source="a" target="b"><data key="f">0.5</data></edge><edge source="a" target="a"><data key="i">2</data></edge>`),
	},
	{title: "weight of nodes", text: graphMLText(`<key id="d" for="node" attr.name="weight"><default>7</default></key>`, `<edge source="a" target="b"/>`), want: "a b | a-b"},
	{title: "one arc", text: graphMLText("", `<edge source="b" target="a" directed="true"/>`), options: asArcs, want: "a b | b>a"},
	{title: "nested", text: graphMLText("", `<node id="c"><data key="x"><node id="no"/></data><graph><node id="d"/><edge source="d" target="a"/></graph></node>`), want: "a b c d | a-d"},
	{title: "igraph's names", text: `<graphml><key id="v" attr.name="name"/><graph><node id="n0"><data key="v">x &amp; y</data></node></graph></graphml>`, want: "x & y |"},
	{title: "Latin-1", text: "<?xml version='1.0' encoding='ISO-8859-1'?><graphml><graph><node id='\xeb'/></graph></graphml>", want: "ë |"},
	{title: "UTF-16", text: utf16Bytes("\ufeff<?xml version='1.0' encoding='UTF-16'?><graphml><graph><node id='ë'/></graph></graphml>", 0), want: "ë |"},
	{title: "default side", options: twoSided, want: "a b c* | a-c", text: graphMLText(`<key id="s" for="node" attr.name="bipartite"><default>0</default></key>`, `<node id="c"><data key="s">1</data></node><edge source="a" target="c"/>`)},
	{title: "yEd", want: "Ann Bo |", text: `<graphml xmlns:y="y"><graph><node id="n0"><data key="d"><y:ShapeNode><y:NodeLabel>Ann<y:LabelModel/></y:NodeLabel></y:ShapeNode></data>` +
		`<graph><node id="n0::n0"><data key="d"><y:ShapeNode><y:NodeLabel>Bo</y:NodeLabel></y:ShapeNode></data></node></graph></node></graph></graphml>`},
	{title: "yEd with ids", want: "a b c |", notes: says("labels that yEd draws"), text: graphMLText("", `<node id="c"><data key="d"><ShapeNode><NodeLabel>Cy</NodeLabel></ShapeNode></data></node>`)},
	{title: "two graphs", text: graphMLText("", `</graph><graph><node id="c"/>`), want: "a b |", notes: says("only the first")},
	{title: "hyperedge", text: graphMLText("", "<hyperedge/>"), want: `!3: "<hyperedge>": only plain edges`},
	{title: "unknown end", text: graphMLText("", `<edge source="a" target="z"/>`), want: `!3: "z": an edge ends at this id`},
	{title: "cut short", text: "<graphml><graph>\n<node id='a'/>", want: "!2: the XML is not well formed: unexpected EOF"},
	{title: "entities", text: `<!DOCTYPE graphml [<!ENTITY e "x">]><graphml><graph><node id="&e;"/></graph></graphml>`, want: "!1: the XML is not well formed: invalid character entity"},
	{title: "deep", text: "<graphml>" + strings.Repeat("<a>", 200), want: "!1: elements are nested past"},
}

func TestGraphML(t *testing.T) { checkSamples(t, "g", graphMLSamples) }

func gexfText(attributes, edges string) string {
	return `<gexf version="1.3"><graph defaultedgetype="undirected">` + attributes +
		"\n<nodes><node id=\"a\" label=\"A\"><nodes><node id=\"b\"/></nodes></node></nodes>\n<edges>" + edges + "</edges></graph></gexf>"
}

var gexfSamples = []sample{
	{title: "weights", text: gexfText("", `<edge source="a" target="b" weight="2.5"/><edge source="b" target="b"/>`), want: "a b | a-b:2.5 b-b"},
	{title: "types", text: gexfText("", `<edge source="b" target="a" type="directed"/>`), options: asArcs, want: "a b | b>a"},
	{title: "mutual", text: gexfText("", `<edge source="b" target="a" type="mutual"/>`), options: asArcs, want: "a b | a>b b>a", notes: says("two arcs")},
	{
		title: "picked attribute", options: Options{Weight: "calls"}, want: "a b | a-b:4",
		text: gexfText(`<attributes class="edge"><attribute id="0" title="calls"/></attributes>`,
			`<edge source="a" target="b" weight="9"><attvalues><attvalue for="0" value="4"/></attvalues></edge>`),
	},
	{
		title: "changing weight", want: `!3: "2": the edge has several weights`,
		text: gexfText("", `<edge source="a" target="b"><attvalues><attvalue for="weight" value="1"/><attvalue for="weight" value="2"/></attvalues></edge>`),
	},
	{title: "undirected unless stated", text: strings.Replace(gexfText("", `<edge source="a" target="b"/>`), "defaultedgetype", "x", 1), options: asArcs, want: "a b | a>b b>a", notes: says("two arcs")},
	{title: "dynamic weight", want: "a b | a-b:5", text: gexfText(`<attributes class="edge"><attribute id="weight" title="Weight"/></attributes>`, `<edge source="a" target="b" weight="1"><attvalues><attvalue for="weight" value="5"/></attvalues></edge>`)},
	{title: "XML 1.1", text: `<?xml version="1.1"?>` + gexfText("", ""), want: "a b |"},
	{title: "no end", text: gexfText("", `<edge source="a"/>`), want: "!3: an edge needs a source and a target"},
	{title: "no graph", text: "<gexf></gexf>", want: "! the file has no <graph>"},
}

func TestGEXF(t *testing.T) { checkSamples(t, "g", gexfSamples) }
