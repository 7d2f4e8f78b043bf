// Package workbook reads the sheets of an .xlsx file as tab-separated text.
//
// A workbook is a zip of XML files: a list of sheets, the strings that they
// share, and each sheet's cells. Only the strings are held in memory. XML that
// is damaged or cut short is an error, never a shorter sheet.
//
// excelize does not serve: with the cells' types it takes 3 times the time and 5 times the memory, and it drops escaped emoji.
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
	"unicode/utf16"
)

// usualIndex is where nearly all programs put the list of sheets.
const usualIndex = "xl/workbook.xml"

// Book is an open workbook.
type Book struct {
	// Sheets lists those that are not empty.
	Sheets []Sheet

	ctx     context.Context
	members map[string]*zip.File // by their names in lower case
	shared  []byte               // the shared strings, end to end
	ends    []int                // string i is shared[ends[i]:ends[i+1]]
	calendar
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

// link is an entry in a member's list of the others that it refers to.
type link struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

func newBook(ctx context.Context, archive *zip.Reader) *Book {
	b := &Book{ctx: ctx, members: map[string]*zip.File{}, ends: []int{0}}
	for _, file := range archive.File {
		b.members[strings.ToLower(strings.ReplaceAll(file.Name, `\`, "/"))] = file
	}
	return b
}

// linksOf returns the links of a member, or of the whole file for "". Their types are single words, and their targets whole paths.
func (b *Book) linksOf(member string) ([]link, error) {
	var list struct {
		Links []link `xml:"Relationship"`
	}
	folder, name := path.Split(member)
	err := b.decode(folder+"_rels/"+name+".rels", &list)
	for i, entry := range list.Links {
		target, absolute := strings.CutPrefix(entry.Target, "/")
		if !absolute {
			target = path.Join(folder, target)
		}
		list.Links[i] = link{entry.ID, path.Base(entry.Type), target}
	}
	return list.Links, err
}

// index returns the member that lists the sheets, or "".
func (b *Book) index() string {
	if b.members[usualIndex] != nil {
		return usualIndex
	}
	links, _ := b.linksOf("") // a zip without them is no workbook
	for _, entry := range links {
		if entry.Type == "officeDocument" && strings.HasPrefix(strings.ToLower(entry.Target), "xl/") {
			return entry.Target
		}
	}
	return ""
}

// Is reports whether a zip is a workbook.
func Is(archive *zip.Reader) bool { return newBook(context.Background(), archive).index() != "" }

// Open reads the list of sheets and the shared strings.
func Open(ctx context.Context, archive *zip.Reader) (*Book, error) {
	b := newBook(ctx, archive)
	var index struct {
		Properties struct {
			From1904 string `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			Link  string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	links, err := b.linksOf(b.index())
	err = cmp.Or(b.decode(b.index(), &index), err)
	b.from1904 = index.Properties.From1904 == "1" || index.Properties.From1904 == "true"
	worksheets := map[string]string{} // not sheets that are one chart
	for _, entry := range links {
		switch {
		case err != nil:
		case entry.Type == "worksheet":
			worksheets[entry.ID] = entry.Target
		case entry.Type == "sharedStrings" && len(b.ends) == 1:
			err = b.scan(entry.Target, b.readShared)
		case entry.Type == "styles" && b.isDate == nil && b.members[strings.ToLower(entry.Target)] != nil:
			err = b.readStyles(entry.Target)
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
	// hasFormula says that the element that appendContent last read has one.
	hasFormula bool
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
	return &scanner{Decoder: xml.NewDecoder(member), ctx: b.ctx, member: member}, nil
}

func (b *Book) scan(name string, read func(*scanner) error) error {
	s, err := b.open(name)
	if err != nil {
		return err
	}
	return cmp.Or(read(s), s.member.Close())
}

// decode reads a member into a struct.
func (b *Book) decode(name string, into any) error {
	return b.scan(name, func(s *scanner) error { return s.Decode(into) })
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
	s.hasFormula = false
	for {
		token, err := s.RawToken()
		switch token := token.(type) {
		case nil:
			return nil, err
		case xml.StartElement:
			s.hasFormula = s.hasFormula || token.Name.Local == "f"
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

// escape is how a workbook spells characters that XML cannot hold: as units of UTF-16, of which an emoji takes two.
var escape = regexp.MustCompile(`(_x[[:xdigit:]]{4}_)+`)

func unescape(text []byte) []byte {
	if !bytes.Contains(text, []byte("_x")) {
		return text
	}
	return escape.ReplaceAllFunc(text, func(match []byte) []byte {
		var units []uint16
		for unit := range slices.Chunk(match, len("_x0000_")) {
			code, _ := strconv.ParseUint(string(unit[2:6]), 16, 16) // the pattern admits no other digits
			units = append(units, uint16(code))
		}
		return []byte(string(utf16.Decode(units)))
	})
}

func attribute(attributes []xml.Attr, name string) string {
	if at := slices.IndexFunc(attributes, func(a xml.Attr) bool { return a.Name.Local == name }); at >= 0 {
		return attributes[at].Value
	}
	return ""
}
