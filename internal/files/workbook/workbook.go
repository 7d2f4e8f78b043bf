// Package workbook reads the sheets of an .xlsx file as tab-separated text.
//
// A workbook is a zip of XML files: a list of sheets, the strings that they
// share, and each sheet's cells. Only the strings are held in memory. XML that
// is damaged or cut short is an error, never a shorter sheet.
package workbook

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

const (
	// Index is the member that marks a zip as a workbook.
	Index         = "xl/workbook.xml"
	relationships = "xl/_rels/workbook.xml.rels"
)

// Book is an open workbook.
type Book struct {
	// Sheets lists those that are not empty.
	Sheets []Sheet

	ctx     context.Context
	members map[string]*zip.File // by their names in lower case
	shared  []byte               // the shared strings, end to end
	ends    []int                // string i is shared[ends[i]:ends[i+1]]
}

// Sheet is a sheet of a [Book].
type Sheet struct {
	Name   string
	Hidden bool

	member string
	margin int // the empty columns left of the table
}

func damaged(err error) error {
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return fmt.Errorf("the workbook is cut short or damaged (%w); save it again", err)
}

// Open reads the list of sheets and the shared strings.
func Open(ctx context.Context, archive *zip.Reader) (*Book, error) {
	b := &Book{ctx: ctx, members: map[string]*zip.File{}, ends: []int{0}}
	for _, file := range archive.File {
		b.members[strings.ToLower(strings.ReplaceAll(file.Name, `\`, "/"))] = file
	}
	var index struct {
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			Link  string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	var links struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	err := cmp.Or(b.scan(Index, func(s *scanner) error { return s.Decode(&index) }),
		b.scan(relationships, func(s *scanner) error { return s.Decode(&links) }))
	worksheets := map[string]string{} // not sheets that are one chart
	for _, link := range links.All {
		member, absolute := strings.CutPrefix(link.Target, "/")
		if !absolute {
			member = path.Join("xl", member)
		}
		if kind := path.Base(link.Type); kind == "worksheet" {
			worksheets[link.ID] = member
		} else if kind == "sharedStrings" && len(b.ends) == 1 && err == nil {
			err = b.scan(member, b.readShared)
		}
	}
	for _, entry := range index.Sheets {
		if member := worksheets[entry.Link]; member != "" && err == nil {
			delete(worksheets, entry.Link)
			err = b.list(Sheet{Name: entry.Name, Hidden: strings.HasSuffix(strings.ToLower(entry.State), "hidden"), member: member})
		}
	}
	if err != nil {
		return nil, cmp.Or(ctx.Err(), damaged(err))
	}
	return b, nil
}

// list adds the sheet if its first rows hold anything, and finds its margin in them.
func (b *Book) list(sheet Sheet) error {
	const sampleRows = 1000
	return b.scan(sheet.member, func(s *scanner) error {
		rows, seen := rowReader{book: b, scanner: s}, 0
		for sheet.margin = maxColumns; seen < sampleRows; {
			if more, err := rows.next(); err != nil {
				return err
			} else if !more {
				break
			}
			if filled := bytes.TrimLeft(rows.text, "\t"); len(filled) > 0 {
				sheet.margin, seen = min(sheet.margin, len(rows.text)-len(filled)), seen+1
			}
		}
		if seen > 0 {
			b.Sheets = append(b.Sheets, sheet)
		}
		return nil
	})
}

func (b *Book) readShared(s *scanner) error {
	for {
		_, err := s.seek("si", "sst")
		if errors.Is(err, errClosed) {
			return s.drain()
		} else if err != nil {
			return err
		}
		if b.shared, err = s.appendContent(b.shared, "si"); err != nil {
			return err
		}
		b.ends = append(b.ends, len(b.shared))
	}
}

// scanner walks over the XML of one member.
type scanner struct {
	*xml.Decoder
	ctx    context.Context
	member io.ReadCloser
}

func (b *Book) open(name string) (*scanner, error) {
	file := b.members[strings.ToLower(name)]
	if file == nil {
		return nil, fmt.Errorf("it lacks %s", name)
	}
	member, err := file.Open()
	if err != nil {
		return nil, err
	}
	return &scanner{xml.NewDecoder(member), b.ctx, member}, nil
}

func (b *Book) scan(name string, read func(*scanner) error) error {
	s, err := b.open(name)
	if err != nil {
		return err
	}
	return cmp.Or(read(s), s.member.Close())
}

// drain reads to the member's end, where its checksum is tested.
func (s *scanner) drain() error {
	_, err := io.Copy(io.Discard, s.member)
	return err
}

// errClosed says that seek came to the end of the parent.
var errClosed = errors.New("an element ends early")

// seek moves into the next element of a name within parent, and returns its attributes.
func (s *scanner) seek(name, parent string) ([]xml.Attr, error) {
	for s.ctx.Err() == nil {
		token, err := s.RawToken()
		if err != nil {
			return nil, err
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == name {
			return start.Attr, nil
		} else if end, ok := token.(xml.EndElement); ok && end.Name.Local == parent {
			return nil, errClosed
		}
	}
	return nil, s.ctx.Err()
}

// appendContent appends the value or the runs of text of the present element, and
// leaves it. Formulas and phonetic hints are not content.
func (s *scanner) appendContent(dst []byte, element string) ([]byte, error) {
	start, inText, inHint := len(dst), false, false
	for {
		token, err := s.RawToken()
		switch token := token.(type) {
		case nil:
			return nil, err
		case xml.StartElement:
			inHint = inHint || token.Name.Local == "rPh"
			inText = !inHint && (token.Name.Local == "t" || token.Name.Local == "v")
		case xml.CharData:
			if inText {
				dst = append(dst, token...)
			}
		case xml.EndElement:
			if token.Name.Local == element {
				return append(dst[:start], unescape(dst[start:])...), nil
			}
			inText, inHint = false, inHint && token.Name.Local != "rPh"
		}
	}
}

// escape is how a workbook spells a character that XML cannot hold.
var escape = regexp.MustCompile(`_x[[:xdigit:]]{4}_`)

func unescape(text []byte) []byte {
	if !bytes.Contains(text, []byte("_x")) {
		return text
	}
	return escape.ReplaceAllFunc(text, func(match []byte) []byte {
		code, _ := strconv.ParseUint(string(match[2:6]), 16, 16) // the pattern admits no other digits
		return utf8.AppendRune(nil, rune(code))
	})
}

func attribute(attributes []xml.Attr, name string) string {
	if at := slices.IndexFunc(attributes, func(a xml.Attr) bool { return a.Name.Local == name }); at >= 0 {
		return attributes[at].Value
	}
	return ""
}
