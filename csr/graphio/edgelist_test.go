package graphio

import (
	"strings"
	"testing"
	"unicode/utf16"
)

func utf16Bytes(text string, low int) string {
	var bytes []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		bytes = append(bytes, byte(unit>>(8*low)), byte(unit>>(8-8*low)))
	}
	return string(bytes)
}

func TestTableFormsGiveTheCleanResult(t *testing.T) {
	const (
		clean = "source,target,weight\nZoë,Ann Lee,1.5\nAnn Lee,Bo,2\nBo,Zoë,1\n"
		want  = "Zoë Ann Lee Bo | Zoë-Ann Lee:1.5 Zoë-Bo Ann Lee-Bo:2"
	)
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	_, headless, _ := strings.Cut(clean, "\n")
	samples := []sample{
		{title: "clean", text: clean},
		{title: "no final newline", text: strings.TrimSpace(clean)},
		{title: "BOM", text: "\ufeff" + clean},
		{title: "UTF-16LE", text: utf16Bytes("\ufeff"+with(",", "\t", "\n", "\r\n"), 0)},
		{title: "UTF-16BE", text: utf16Bytes("\ufeff"+clean, 1)},
		{title: "UTF-16 without a mark", text: utf16Bytes(clean, 0), options: Options{Encoding: "utf-16le"}},
		{title: "Windows-1252", text: with("ë", "\xeb"), notes: says("Windows-1252")},
		{title: "CRLF", text: with("\n", "\r\n")},
		{title: "CR", text: with("\n", "\r")},
		{title: "semicolons", text: with(",", ";")},
		{title: "tabs", text: with(",", "\t")},
		{title: "Markdown", text: "| source | target | weight |\n|---|:--|--:|\n| Zoë | Ann Lee | 1.5 |\n| Ann Lee | Bo | 2 |\n| Bo | Zoë | 1 |\n"},
		{title: "ruled bars", text: with(",", " | ", "weight\n", "weight\n-----+-----+----\n")},
		{title: "bars", text: with(",", "|")},
		{title: "spaces", text: with(",", "  ", "Ann Lee", `"Ann Lee"`)},
		{title: "padded cells", text: with(",", " , ", "\n", " \n")},
		{title: "sep line", text: "sep=;\n" + with(",", ";")},
		{title: "sep line for a colon", text: "sep=:\r\n" + with(",", ":")},
		{title: "decimal commas", text: with(",", ";", ".", ",")},
		{title: "quoted decimal commas", text: with("1.5", `"1,5"`)},
		{title: "all quoted", text: `"` + strings.TrimSuffix(with(",", `","`, "\n", "\"\n\""), `"`)},
		{title: "from and to", text: with("source,target,weight", "FROM,To,Weight")},
		{title: "other order", text: "Weight,Target,Source\n1.5,Ann Lee,Zoë\n2,Bo,Ann Lee\n1,Zoë,Bo\n"},
		{title: "Gephi", text: "Source,Target,Type,Id,Label,timeset,Weight\nZoë,Ann Lee,Undirected,0,,,1.5\nAnn Lee,Bo,Undirected,1,,,2\nBo,Zoë,Undirected,2,,,1.0\n"},
		{title: "pandas", text: ",source,target,weight\n0,Zoë,Ann Lee,1.5\n1,Ann Lee,Bo,2.0\n2,Bo,Zoë,1.0\n"},
		{title: "R", text: "\"from\" \"to\" \"weight\"\n\"1\" \"Zoë\" \"Ann Lee\" 1.5\n\"2\" \"Ann Lee\" \"Bo\" 2\n\"3\" \"Bo\" \"Zoë\" 1\n"},
		{title: "Neo4j", text: with("source,target,weight\n", ":START_ID(Person),:END_ID(Person),weight:float,:TYPE\n", "\n", ",KNOWS\n")},
		{title: "remark of two lines", text: with("weight\n", "weight,remark\n", "1.5\n", "1.5,\"met; twice,\nin \"\"Rome\"\"\"\n")},
		{title: "titles", text: "Friends, as of May\nExported by hand,,\n\n" + clean, notes: says("lines 1 to 2")},
		{title: "title without header", text: "Friends\n" + headless, notes: says("title", "column 3")},
		{title: "blank and empty rows", text: with("\n", "\n\n,,\n")},
		{title: "trailing separators", text: with("\n", ",,\n")},
		{title: "comments", text: "# one\n% two\n" + with("2\n", "2\n# three, \"four\n"), notes: says("taken as comments")},
		{title: "no header", text: headless, notes: says("column 3")},
		{title: "commented header", text: "# " + clean},
		{title: "count line", text: "3,3\n" + headless, notes: says("counts", "column 3")},
		{title: "joined files", text: with("2\n", "2\nsource,target,weight\n"), notes: says("repeat the header")},
		{title: "joined files with marks", text: "\ufeff" + with("2\n", "2\n\ufeffsource,target,weight\n"), notes: says("repeat the header")},
		{title: "unknown names", text: with("source,target,weight", "who,whom,count"), notes: says("header", "as the ends", `"count" was taken as the weight`)},
		{title: "picked by name", text: "n,x,y\n1.5,Zoë,Ann Lee\n2,Ann Lee,Bo\n1,Bo,Zoë\n", options: Options{Source: "X", Target: "y", Weight: "n"}},
		{title: "picked by number", text: "1.5,Zoë,Ann Lee\n2,Ann Lee,Bo\n1,Bo,Zoë\n", options: Options{Source: "2", Target: "3", Weight: "1"}},
	}
	for i := range samples {
		samples[i].want = want
	}
	checkSamples(t, "edges.csv", samples)
}

func TestNames(t *testing.T) {
	checkSamples(t, "graph.txt", []sample{
		{title: "numeric order", text: "30 4\n4 100\n", want: "4 30 100 | 4-30 4-100"},
		{title: "order of appearance", text: "30 4\n4 x\n", want: "30 4 x | 30-4 4-x", notes: says(`but for 1, such as "x"`)},
		{title: "leading zeros", text: "007 7\n7 10\n0 00\n", want: "0 00 7 007 10 | 0-00 7-007 7-10"},
		{title: "negative", text: "-1 5\n5 -20\n", want: "-20 -1 5 | -20-5 -1-5"},
		{title: "sparse", text: "1 4294967295\n1 4000000000\n", want: "1 4000000000 4294967295 | 1-4000000000 1-4294967295"},
		{title: "past 32 bits", text: "1 4294967296\n0 1\n", want: "0 1 4294967296 | 0-1 1-4294967296"},
		{title: "19 digits", text: "9223372036854775807 9223372036854775806\n", want: "9223372036854775806 9223372036854775807 | 9223372036854775806-9223372036854775807"},
		{title: "20 digits", text: "1 18446744073709551617\n2 1\n", want: "1 2 18446744073709551617 | 1-2 1-18446744073709551617"},
		{title: "fractions are text", text: "1.0 1\n1 1.5\n", want: "1.0 1 1.5 | 1.0-1 1-1.5", notes: says(`such as "1.0"`)},
		{title: "whole numbers as floats", text: "7.0 1\n1e+05 7\n007 7e0\n", want: "1 7 007 100000 | 1-7 7-007 7-100000", notes: says(`like "7.0" were read like 7`)},
		{title: "floats on two sides", text: "u,v\n1,2.0\n2,1.0\n", options: twoSided, want: "row:1 row:2 col:1* col:2* | row:1-col:2 row:2-col:1", notes: says("header", "whole numbers", "same names")},
		{title: "other scripts", text: "東京\tМосква\nМосква\tالقاهرة\n", want: "東京 Москва القاهرة | 東京-Москва Москва-القاهرة"},
		{title: "quotes within", text: "from,to\n\"Al\" Smith,5\" disk\n\"a \"\"b\"\", c\",\" d\"\n", want: `"Al" Smith 5" disk a "b", c  d | "Al" Smith-5" disk a "b", c- d`},
		{title: "formula guard", text: "from,to\n'=1+1,'tis\n''@x,'-\n", want: "=1+1 'tis '@x - | =1+1-'tis '@x--"},
		{title: "no guard in TSV", text: "from\tto\n'=1\tb\n", want: "'=1 b | '=1-b"},
		{title: "tags", text: "# who uses what\nann #go\n#go #rust\n", want: "ann #go #rust | ann-#go #go-#rust", notes: says("1 line starting with # or % taken as edges")},
		{title: "only tags", text: "#go #c\n#go #rust\n", want: "#go #c #rust | #go-#c #go-#rust", notes: says("2 lines starting")},
		{title: "tags with numbers", text: "#go 1\n#go 2\n", want: "#go 1 2 | #go-1 #go-2", notes: says("whole numbers but", "2 lines starting")},
		{title: "edge commented out", text: "#made today\n0 1\n#1 2\n", want: "0 1 | 0-1", notes: says("1 line starting with # or % taken as comments")},
		{title: "header behind a mark", text: "#from to\na b\n", want: "a b | a-b"},
		{title: "comment after an edge", text: "0 1 # the first\n1 2\n", want: "0 1 2 | 0-1 1-2"},
		{title: "sides apart", text: "u1 a\nu2 a\n", options: Options{Bipartite: true}, want: "u1 a* u2 | u1-a a-u2"},
		{title: "sides overlap", text: "2 1\n1 1\n", options: Options{Bipartite: true}, want: "row:1 row:2 col:1* | row:1-col:1 row:2-col:1", notes: says("looks like a count", "same names")},
	})
}

func TestDoubtfulTables(t *testing.T) {
	checkSamples(t, "graph.txt", []sample{
		{title: "words above numbers", text: "left right\n1 2\n", want: "1 2 | 1-2", notes: says("taken as the header")},
		{title: "words above words", text: "cat,dog\nann,bo\n", want: "cat dog ann bo | cat-dog ann-bo", notes: says("--header makes it the header")},
		{title: "header on request", text: "cat,dog\nann,bo\n", options: Options{Header: HeaderPresent}, want: "ann bo | ann-bo"},
		{title: "edge on request", text: "from,to\nto,be\n", options: Options{Header: HeaderAbsent}, want: "from to be | from-to to-be"},
		{title: "words that recur", text: "go from\nfrom to\nto go\n", want: "go from to | go-from go-to from-to"},
		{title: "usual names in a later row", text: "a b\nstart end\nc d\n", want: "a b start end c d | a-b start-end c-d", notes: says("taken as an edge")},
		{title: "usual names that recur", text: "start end\nstart a\na end\n", want: "start a end | start-a a-end", notes: says("although vertices have these names")},
		{title: "vertex named like its column", text: "source,target,weight\na,target,2\n", want: "a target | a-target:2"},
		{title: "twin columns", text: "protein1 protein2\nP53 MDM2\n", want: "P53 MDM2 | P53-MDM2", notes: says("taken as the header")},
		{title: "twin vertices", text: "node1 node2\nnode3 node4\n", want: "node1 node2 node3 node4 | node1-node2 node3-node4", notes: says("taken as an edge")},
		{title: "numbered columns", text: "0,1\n5,6\n", options: Options{Header: HeaderPresent}, want: "5 6 | 5-6"},

		{title: "time", text: "1 2 1082040961\n2 3 1082155839\n", want: "1 2 3 | 1-2 2-3", notes: says("looks like a time")},
		{title: "time in milliseconds", text: "1,2,1082040961000\n", want: "1 2 | 1-2", notes: says("looks like a time")},
		{title: "time as weight", text: "1 2 1082040961\n", options: Options{Weight: "3"}, want: "1 2 | 1-2:1.082040961e+09", notes: says("columns 1 and 2 were taken as the ends")},
		{title: "date", text: "1 2 2024-05-01\n2 3 2024-05-02\n", want: "1 2 3 | 1-2 2-3", notes: says("not a number")},
		{title: "label", text: "a,b,friend\nb,c,foe\n", want: "a b c | a-b b-c", notes: says("not a number")},
		{title: "named numbers", text: "from,to,year\na,b,1999\n", want: "a b | a-b", notes: says(`"year" holds numbers but was not taken`)},
		{title: "named in a comment", text: "# src dst day\n1 2 17\n", want: "1 2 | 1-2", notes: says(`"day" holds numbers`)},
		{title: "weight and time", text: "1 2 5 1082040961\n", want: "1 2 | 1-2:5", notes: says("after the third", "column 3")},
		{title: "empty weight", text: "from,to,weight\na,b,\nb,c,2\n", want: `!2: "a,b,": the weight "" is a missing value`},
		{title: "networkx", text: "0 1 {'weight': 2.5, 'kind': 'x'}\n1 2 {'kind': 'y', 'weight': np.float64(3.0)}\n", want: "0 1 2 | 0-1:2.5 1-2:3", notes: says("column 3")},
		{title: "networkx with commas", text: "0,1,{'kind': 'x', 'weight': 2}\n", want: "0 1 | 0-1:2", notes: says("column 3")},
		{title: "networkx without data", text: "0 1 {}\n1 2 {}\n", want: "0 1 2 | 0-1 1-2", notes: says("as the ends")},
		{title: "blanks and decimal commas", text: "a b 0,5\nb c 1,25\n", want: "a b c | a-b:0.5 b-c:1.25", notes: says("column 3")},
		{title: "tabs and spaces", text: "1\t2\n2 3\n  3 \t 4\n", want: "1 2 3 4 | 1-2 2-3 3-4"},
		{title: "thousands", text: "from;to;weight\na;b;1.234,5\nb;c;2.000\n", want: "a b c | a-b:1234.5 b-c:2000"},
		{title: "spaced thousands", text: "from;to;weight\na;b;1\u00a0234,5\nb;c;2'000\n", want: "a b c | a-b:1234.5 b-c:2000"},
		{title: "weight first", text: "weight,who,whom\n2,a,b\n", want: "a b | a-b:2", notes: says("header", `"who" and "whom"`)},
		{title: "English thousands", text: "from,to,weight\na,b,\"1,234\"\nb,c,0.5\n", want: "a b c | a-b:1234 b-c:0.5"},
		{title: "thousands or fraction", text: "from\tto\tweight\na\tb\t1,234\n", want: `!2: "a\tb\t1,234": the weight "1,234" may be`},
		{title: "column without a name", text: "from to\n1 2 5\n2 3 1\n", want: `!2: "1 2 5": the row has 3 columns, but the header has 2`},
		{title: "bare decimal comma", text: "from,to,weight\na,b,0,5\n", want: `!2: "a,b,0,5": the row has 4 columns, but the header has 3`},
		{title: "Gephi's arcs", text: "Source,Target,Type\na,b,Directed\n", want: "a b | a-b", notes: says("declares arcs")},

		{title: "unnamed columns above an index", text: ",0,1\n0,5,6\n1,6,7\n", want: "5 6 7 | 5-6 6-7", notes: says("header", "taken as the ends")},
		{title: "unnamed columns above words", text: "0,1\na,b\nb,c\n", want: "a b c | a-b b-c", notes: says("header")},
		{title: "two kinds of space", text: "from,to\nA B,c\nA\u00a0B,c\n", want: "A B c A\u00a0B | A B-c c-A\u00a0B", notes: says(`"A B" and "A\u00a0B" look alike`)},
		{title: "two kinds of accent", text: "e\u0301 c\nc \u00e9\n", want: "e\u0301 c \u00e9 | e\u0301-c c-\u00e9", notes: says("look alike")},
		{title: "spreadsheet error on top", text: "#N/A,2\n1,3\n", want: `!1: "#N/A,2": an edge needs two ends`},
		{title: "triples picked", text: "a pp b\nb pd c\nc pp a\n", options: Options{Source: "1", Target: "3"}, want: "a b c | a-b a-c b-c"},

		{title: "count line", text: "4 3\n1 2\n2 3\n3 4\n", want: "1 2 3 4 | 1-2 2-3 3-4", notes: says("counts")},
		{title: "count line refused", text: "4 3\n1 2\n2 4\n1 4\n", options: Options{Header: HeaderAbsent}, want: "1 2 3 4 | 1-2 1-4 2-4 3-4"},
		{title: "count of sparse names", text: "3 2\n10 20\n20 30\n", want: "10 20 30 | 10-20 20-30", notes: says("counts")},
		{title: "matrix sizes", text: "4 4 2\n1 2\n2 3\n", want: "1 2 3 4 | 1-2 2-3", notes: says("counts")},
		{title: "edge like a count", text: "1 2\n2 3\n3 1\n", want: "1 2 3 | 1-2 1-3 2-3"},
		{title: "edge like a count above text", text: "9 5\na 5\n", want: "9 5 a | 9-5 5-a", notes: says("whole numbers but")},
		{title: "count that disagrees", text: "3 9\n0 1\n1 2\n", want: "0 1 2 3 9 | 0-1 1-2 3-9", notes: says("looks like a count")},
		{title: "comment that disagrees", text: "# Nodes: 3 Edges: 9\n0 1\n", want: "0 1 | 0-1", notes: says("promises 9 edges")},
		{title: "title above numbers", text: "My small test graph\n0 1\n1 2\n", want: "0 1 2 | 0-1 1-2", notes: says("title")},

		{title: "short row", text: "0 1\n2\n3 4\n", want: `!2: "2": an edge needs two ends`},
		{title: "lone number on top", text: "2\n0 1\n1 2\n", want: "0 1 2 | 0-1 1-2", notes: says("title")},
		{title: "empty end", text: "0\t1\t5\n2\t\t5\n", want: `!2: "2\t\t5": an edge needs two ends`},
		{title: "adjacency lists", text: "0 1 2\n1 2 3 4\n", want: `!2: "1 2 3 4": the row has 4 columns`},
		{title: "name with a space", text: "ann bo\nbo cy\ncy New York\n", want: `!3: "cy New York": the weight "York"`},
		{title: "name with a space, unweighted", text: "ann bo\nbo cy\ncy New York\n", options: Options{Unweighted: true}, want: `!3: "cy New York": the row has 3 columns`},
		{title: "other separator", text: "a,b\nb,c\nc;d\n", want: `!3: "c;d": an edge needs two ends`},
		{title: "no such column", text: "from,to\na,b\n", options: Options{Weight: "w"}, want: `!1: "from,to": --weight: there is no column "w"`},
	})
}
