package table

import (
	"bufio"
	"bytes"
	"fmt"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
)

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

// Decode reads the rest of the input in the named encoding, unless its first
// bytes have shown it to be Unicode. Bytes that the encoding lacks are an error.
func (in *Input) Decode(name string) error {
	found, err := FindEncoding(name)
	if err != nil || in.Recoded || in.marked || in.Binary != "" {
		return err
	}
	in.restart(&strictText{source: bufio.NewReader(found.NewDecoder().Reader(in.rest())), file: in.Name, encoding: name})
	in.Recoded = true
	return nil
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
