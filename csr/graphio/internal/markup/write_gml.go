package markup

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/plouvain/plouvain/csr/graphio/internal/emit"
)

// WriteGML writes GML in ASCII, with the names as labels.
func WriteGML(w *emit.Writer) error {
	if err := w.RequireNames(utf8.Valid, ".plv"); err != nil {
		return err
	}
	attributes := vertexAttributes(w)
	keys, err := gmlKeys(w, attributes)
	if err != nil {
		return err
	}
	w.Printf("graph [\n  directed %s\n", emit.When(w.Graph.Directed(), "1", "0"))
	w.PrintVertices(func(p *emit.Page, v int) {
		p.Text("  node [ id ").Integer(v).Text(` label "`).Name(v, escapeGML).Text(`"`)
		for i, a := range attributes {
			gmlNumber(p.Text(" ").Text(keys[i]).Text(" "), a.At(v))
		}
		p.Text(" ]\n")
	})
	w.PrintEdges(func(p *emit.Page, from, to int, weight float64) {
		p.Text("  edge [ source ").Integer(from).Text(" target ").Integer(to)
		if w.Graph.Weighted() {
			gmlNumber(p.Text(" weight "), weight)
		}
		p.Text(" ]\n")
	})
	w.Printf("]\n")
	return nil
}

// unfitForGMLKey matches what a key cannot have, or start with.
var unfitForGMLKey = regexp.MustCompile(`^[^A-Za-z]+|[^A-Za-z0-9_]`)

func gmlKeys(w *emit.Writer, attributes []emit.Attribute) (keys []string, err error) {
	for _, a := range attributes {
		key := unfitForGMLKey.ReplaceAllString(a.Name, "_")
		if key[0] == '_' || slices.Contains(keys, key) {
			return nil, fmt.Errorf("gml cannot hold an attribute named %q: write GraphML", a.Name)
		}
		if key != a.Name {
			w.Notef("gml has only letters and digits in keys, so the attribute %q becomes %s", a.Name, key)
		}
		keys = append(keys, key)
	}
	return keys, nil
}

// gmlNumber appends an integer of 32 bits, or a real, which must have a point.
func gmlNumber(p *emit.Page, value float64) {
	start := len(p.Bytes)
	digits, _, _ := bytes.Cut(p.Number(value).Bytes[start:], []byte("e"))
	if (!emit.IsWhole(value) || math.Abs(value) > math.MaxInt32) && bytes.IndexByte(digits, '.') < 0 {
		p.Bytes = slices.Insert(p.Bytes, start+len(digits), '.', '0')
	}
}

// escapeGML keeps the file in ASCII, as the format demands.
func escapeGML(dst, name []byte) []byte {
	for _, r := range string(name) {
		switch {
		case r == '&' || r == '"':
			dst = append(dst, xmlEscapes[r]...)
		case r < ' ' || r > '~':
			dst = append(strconv.AppendInt(append(dst, "&#"...), int64(r), 10), ';')
		default:
			dst = append(dst, byte(r))
		}
	}
	return dst
}
