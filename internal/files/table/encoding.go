package table

import (
	"bufio"
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\ufeff"

// recode tells binary content from text, and follows a text's byte-order mark.
func (in *Input) recode() error {
	head, err := in.Peek(markSize)
	if err != nil {
		return err
	}
	in.Binary = binaryOf(head)
	has := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case in.Binary != "":
	case has(byteOrderMark):
		in.Skip(len(byteOrderMark))
		in.marked = true
	case has("\xff\xfe\x00\x00"), has("\x00\x00\xfe\xff"):
		in.restart(utf32.UTF32(utf32.LittleEndian, utf32.ExpectBOM).NewDecoder().Reader(in.rest()))
		in.Recoded = true
	case has("\xff\xfe"), has("\xfe\xff"):
		in.restart(unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM).NewDecoder().Reader(in.rest()))
		in.Recoded = true
	}
	return nil
}

// LegacyNote is what to say once when [ToUTF8] has changed a name.
const LegacyNote = "the text is not UTF-8 and was read as Windows-1252; if names look wrong, give its encoding, such as --encoding gbk, shift_jis, euc-kr or windows-1251"

// ToUTF8 reads the bytes of text that are not UTF-8 as Windows-1252.
// x/text's decoder would garble the UTF-8 around them, and merge names that differ in a byte which Windows-1252 lacks.
func ToUTF8(text string) (decoded string, changed bool) {
	if utf8.ValidString(text) {
		return text, false
	}
	var mended strings.Builder
	for i, c := range text {
		if c == utf8.RuneError && !strings.HasPrefix(text[i:], "\ufffd") {
			if c = charmap.Windows1252.DecodeByte(text[i]); c == utf8.RuneError {
				c = rune(text[i]) // as Windows does with its five unused bytes, which keeps names apart
			}
		}
		mended.WriteRune(c)
	}
	return mended.String(), true
}

// codePages are the names that Windows and Python use and the registries lack.
var codePages = map[string]string{
	"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874",
	"euckr": "euc-kr", "eucjp": "euc-jp", "shiftjis": "shift_jis", "macroman": "macintosh", "utf8sig": "utf-8",
	"utf16": "utf-16le", "utf16le": "utf-16le", "utf16be": "utf-16be",
}

// FindEncoding returns the encoding with a name of the WHATWG's or IANA's list, in any case.
func FindEncoding(name string) (encoding.Encoding, error) {
	lower := strings.ToLower(name)
	bare := strings.NewReplacer("-", "", "_", "", " ", "").Replace(lower)
	for _, spelling := range []string{lower, codePages[bare], strings.ReplaceAll(lower, "_", "-"), bare} {
		if found, err := htmlindex.Get(spelling); err == nil && found != encoding.Replacement {
			return found, nil
		}
		if found, err := ianaindex.IANA.Encoding(spelling); err == nil && found != nil {
			return found, nil
		}
	}
	return nil, fmt.Errorf("unknown encoding %q; some known ones are utf-8, gbk, big5, shift_jis, euc-jp, euc-kr, windows-1251 and iso-8859-2", name)
}

// Decode reads the rest of the input in the named encoding, unless it has a
// byte-order mark. Bytes that the encoding lacks are an error.
func (in *Input) Decode(name string) error {
	found, err := FindEncoding(name)
	if err != nil || in.Recoded || in.marked || in.Binary != "" {
		return err
	}
	in.restart(&strictText{source: bufio.NewReader(found.NewDecoder().Reader(in.rest())), file: in.Name, encoding: name})
	in.Recoded = true
	return nil
}

// DecodedSample returns the start of a file that accompanies a graph. If that is not UTF-8, the
// input is read in the graph's encoding, if one is given.
func (in *Input) DecodedSample(encoding string) (string, error) {
	sample, _, err := in.Sample()
	if err != nil || encoding == "" || utf8.ValidString(sample) && !strings.Contains(sample, "\x00") { // UTF-16 has zeros, but may pass for UTF-8
		return sample, err
	}
	if err := in.Decode(encoding); err != nil {
		return "", err
	}
	sample, _, err = in.Sample()
	return sample, err
}

// strictText fails at the replacement character, which a decoder puts for any
// bytes that it does not know: two names could otherwise become one.
type strictText struct {
	source         *bufio.Reader
	file, encoding string
	lines          int
}

func (s *strictText) Read(p []byte) (int, error) {
	const replacement = "\ufffd"
	// Looking a little past the end finds a character that the end would split.
	window, err := s.source.Peek(min(len(p)+len(replacement), s.source.Size()))
	if at := bytes.Index(window, []byte(replacement)); at >= 0 {
		// The number is not in Line, which a reader of chunks takes as counted from its chunk.
		line := s.lines + bytes.Count(window[:at], []byte("\n")) + 1
		return 0, &Error{Name: s.file, Problem: fmt.Sprintf("line %d is not valid %s; give another --encoding", line, s.encoding)}
	}
	if len(window) == 0 {
		return 0, err
	}
	n := copy(p, window)
	if err == nil {
		n = len(window) - len(replacement)
	}
	s.lines += bytes.Count(window[:n], []byte("\n"))
	return s.source.Discard(n)
}
