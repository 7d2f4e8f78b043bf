package markup

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/internal/files/table"
)

// tag takes the layer and the time of the edge on line at from its attributes.
func (d *Document) tag(attributes []attribute, at int) error {
	if d.Layer != "" {
		name, layer := cmp.Or(valueOf(attributes, d.Layer), valueOf(d.tagDefaults, d.Layer)), uint32(load.NoLayer)
		if !slices.Contains([]string{"", "NaN", "nan", "NAN"}, name) { // networkx spells pandas' gaps so in JSON, XML and GML
			layer = d.Tags.LayerNumber([]byte(name))
		} else if !d.DropMissing {
			return d.lacks(d.Layer, at)
		}
		d.Tags.Layers = append(d.Tags.Layers, layer)
	}
	if d.Time == "" {
		return nil
	}
	text := cmp.Or(valueOf(attributes, d.Time), valueOf(d.tagDefaults, d.Time))
	if text == "" && !d.DropMissing {
		return d.lacks(d.Time, at)
	}
	value, isDate, err := d.ParseTime(text, 0)
	switch {
	case err != nil:
		return d.Faultf(load.Line{Number: at}, "%v", err)
	case math.IsNaN(value):
	case d.hasTimes && isDate != d.Tags.Dates:
		return d.Faultf(load.Line{Number: at, Text: text}, "some times are numbers and others dates; write them all in one way")
	default:
		d.hasTimes, d.Tags.Dates = true, isDate
	}
	d.Tags.Times = append(d.Tags.Times, value)
	return nil
}

func (d *Document) lacks(name string, at int) error {
	return d.Faultf(load.Line{Number: at}, "an edge has no attribute %s; check its spelling, or pass over such edges with --missing drop", table.Quote(name))
}

// valueOf returns the value of the attribute with a name, or else with that name in another case.
func valueOf(attributes []attribute, name string) string {
	at := indexOf(attributes, name)
	if at < 0 {
		at = slices.IndexFunc(attributes, func(a attribute) bool { return strings.EqualFold(a.name, name) })
	}
	if at < 0 {
		return ""
	}
	return strings.TrimSpace(attributes[at].value)
}

func (d *Document) isTag(name string) bool {
	return name != "" && (strings.EqualFold(name, d.Layer) || strings.EqualFold(name, d.Time))
}
