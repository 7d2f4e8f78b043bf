package markup

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/internal/files/table"
)

// xmlFile streams the elements of GraphML or GEXF. It expands no entity of the
// file's own, and fetches nothing.
type xmlFile struct {
	*Document
	decoder *xml.Decoder
	source  limitedReader
	depth   int
	graphs  int
}

// limitedReader fails when one token grows past the limit of a row.
type limitedReader struct {
	io.Reader
	remaining int
	err       error // the input's own
}

var errLongToken = fmt.Errorf("a tag or text is longer than the limit of %d MB", table.MaxRow>>20)

func (r *limitedReader) Read(p []byte) (n int, err error) {
	if r.remaining <= 0 {
		return 0, errLongToken
	}
	n, r.err = r.Reader.Read(p)
	r.remaining -= n
	return n, r.err
}

type element struct {
	xml.StartElement
	line int
}

func (e element) is(name string) bool { return e.Name.Local == name }

func (e element) get(name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

var newerXML = regexp.MustCompile(`^\s*<\?xml\s+version=.1\.1`)

// parse visits the children of the root, which must have the given name.
func (x *xmlFile) parse(r *load.Job, root string, visit func(element) error) error {
	x.Document, x.source.Reader = NewDocument(r), r.Input
	// GEXF's own examples declare XML 1.1, which the decoder refuses although it can read them.
	if declaration := newerXML.FindString(r.Sample); declaration != "" {
		r.Input.Skip(len(declaration))
		x.source.Reader = io.MultiReader(strings.NewReader(strings.TrimSuffix(declaration, "1")+"0"), r.Input)
	}
	x.decoder = xml.NewDecoder(bufio.NewReaderSize(&x.source, 64<<10))
	x.decoder.Entity = xml.HTMLEntity
	x.decoder.CharsetReader = func(name string, text io.Reader) (io.Reader, error) {
		if r.Input.Recoded || strings.HasPrefix(strings.ToLower(name), "utf") {
			return text, nil
		}
		encoding, err := htmlindex.Get(name)
		if err != nil {
			return nil, err
		}
		return encoding.NewDecoder().Reader(text), nil
	}
	err := x.children(func(e element) error {
		if !e.is(root) {
			return r.Faultf(load.Line{Number: e.line, Text: "<" + e.Name.Local + ">"}, "expected <%s>; --format names another format", root)
		}
		return x.children(visit)
	})
	switch {
	case err != nil:
		return err
	case x.graphs == 0:
		return r.Faultf(load.Line{}, "the file has no <graph> inside <%s>; --format names another format", root)
	case x.graphs > 1:
		r.Notef("the file holds %d graphs; only the first was read", x.graphs)
	}
	return nil
}

// content reads up to the end of the present element, or of the file. What
// visit leaves unread of a child is skipped. text, unless nil, gets the element's own text.
func (x *xmlFile) content(text *strings.Builder, visit func(element) error) error {
	for depth := x.depth; x.depth >= depth; {
		x.source.remaining = table.MaxRow
		at, _ := x.decoder.InputPos()
		token, err := x.decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return x.explain(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if x.depth++; x.depth > maxNesting {
				err = x.Faultf(load.Line{Number: at}, "elements are nested past the limit of %d", maxNesting)
			} else if x.depth == depth+1 && visit != nil {
				err = visit(element{token, at})
			}
		case xml.EndElement:
			x.depth--
		case xml.CharData:
			if text != nil && x.depth == depth && text.Len() <= load.MaxName {
				text.Write(token)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (x *xmlFile) children(visit func(element) error) error { return x.content(nil, visit) }

func (x *xmlFile) text() (string, error) {
	var text strings.Builder
	err := x.content(&text, nil)
	return text.String(), err
}

// defaultValue reads the <default> of an attribute's declaration.
func (x *xmlFile) defaultValue() (value string, err error) {
	err = x.children(func(e element) (err error) {
		if e.is("default") {
			value, err = x.text()
		}
		return err
	})
	return strings.TrimSpace(value), err
}

func (x *xmlFile) explain(err error) error {
	if x.source.err != nil && !errors.Is(x.source.err, io.EOF) {
		return x.source.err
	}
	at, _ := x.decoder.InputPos()
	problem := err.Error()
	if syntax := (*xml.SyntaxError)(nil); errors.As(err, &syntax) {
		problem = syntax.Msg
	}
	mend := "mend it, or export the graph again"
	if strings.Contains(problem, "EOF") {
		mend = "is the file cut short?"
	} else if strings.Contains(problem, "UTF-8") {
		mend = "save the file as UTF-8, or declare its encoding"
	}
	return x.Faultf(load.Line{Number: at}, "the XML is not well formed: %.200s; %s", problem, mend)
}

// directionOf reads a word that says how edges run.
func directionOf(word string, otherwise load.Direction) load.Direction {
	switch strings.ToLower(word) {
	case "directed", "true", "1":
		return load.Directed
	case "undirected", "mutual", "false", "0":
		return load.Undirected
	default:
		return otherwise
	}
}
