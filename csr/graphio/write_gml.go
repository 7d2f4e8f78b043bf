package graphio

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"unicode/utf8"
)

func (w *writer) gml() error {
	if err := w.requireNames(utf8.Valid, ".plv"); err != nil {
		return err
	}
	attributes := w.vertexAttributes()
	keys, err := w.gmlKeys(attributes)
	if err != nil {
		return err
	}
	w.printf("graph [\n  directed %s\n", when(w.graph.Directed(), "1", "0"))
	w.printVertices(func(p *page, v int) {
		p.text("  node [ id ").integer(v).text(` label "`).name(v, escapeGML).text(`"`)
		for i, a := range attributes {
			p.text(" ").text(keys[i]).text(" ").gmlNumber(a.at(v))
		}
		p.text(" ]\n")
	})
	w.printEdges(func(p *page, from, to int, weight float64) {
		p.text("  edge [ source ").integer(from).text(" target ").integer(to)
		if w.graph.Weighted() {
			p.text(" weight ").gmlNumber(weight)
		}
		p.text(" ]\n")
	})
	w.printf("]\n")
	return nil
}

// unfitForGMLKey matches what a key cannot have, or start with.
var unfitForGMLKey = regexp.MustCompile(`^[^A-Za-z]+|[^A-Za-z0-9_]`)

func (w *writer) gmlKeys(attributes []Attribute) (keys []string, err error) {
	for _, a := range attributes {
		key := unfitForGMLKey.ReplaceAllString(a.Name, "_")
		if key[0] == '_' || slices.Contains(keys, key) {
			return nil, fmt.Errorf("gml cannot hold an attribute named %q: write GraphML", a.Name)
		}
		if key != a.Name {
			w.notef("gml has only letters and digits in keys, so the attribute %q becomes %s", a.Name, key)
		}
		keys = append(keys, key)
	}
	return keys, nil
}

// gmlNumber appends an integer of 32 bits, or a real, which must have a point.
func (p *page) gmlNumber(value float64) {
	start := len(p.bytes)
	digits, _, _ := bytes.Cut(p.number(value).bytes[start:], []byte("e"))
	if (!isWhole(value) || math.Abs(value) > math.MaxInt32) && bytes.IndexByte(digits, '.') < 0 {
		p.bytes = slices.Insert(p.bytes, start+len(digits), '.', '0')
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
