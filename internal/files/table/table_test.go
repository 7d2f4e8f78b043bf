package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// rowsOf writes each row as "line:field|field".
func rowsOf(t *testing.T, source io.Reader) (rows, notes []string, err error) {
	reader, err := NewReader(t.Context(), source, "t", func(fields []string) bool { return slices.Contains(fields, "vertex") })
	if err != nil {
		return nil, nil, err
	}
	defer reader.Close()
	for {
		fields, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return rows, reader.Notes(), nil
		} else if err != nil {
			return nil, nil, err
		}
		rows = append(rows, fmt.Sprint(reader.Line(), ":", strings.Join(fields, "|")))
	}
}

func TestReader(t *testing.T) {
	for _, test := range []struct {
		text, want string
		notes      int
	}{
		{"", "", 0},
		{"a\nb", "1:a 2:b", 0},
		{"a b\tc\r\n\r\nd, e\tf\r\n", "1:a b|c 3:d, e|f", 0},
		{"a;0,5\rb;1,5\r", "1:a|0,5 2:b|1,5", 0},
		{"a,\"x;y\"\nb,\"y;z\"\n", "1:a|x;y 2:b|y;z", 0},
		{"\"a,b\" c\n\"d,e\" f\n", "1:a,b|c 2:d,e|f", 0},
		{"sep=;\na,b;c\n", "2:a,b|c", 0},
		{"\"a\r\n\r\nb\",c\n,,\n d , \"e \" ,,\n", "1:a\r\n\r\nb|c 5:d|e ", 0},
		{"Run of May, final\nvertex,community\na,1\n", "2:vertex|community 3:a|1", 1},
		{"# note\nvertex\tcommunity\n#tag\t1\n7\t2\n", "2:vertex|community 3:#tag|1 4:7|2", 0},
		{"é\xe9 \x81", "1:éé|\u0081", 1},
		{"\x80 1\n\x1a", "1:€|1", 1},
		{"\xff\xfe\x00\x00a\x00\x00\x00", "1:a", 0},
	} {
		rows, notes, err := rowsOf(t, iotest.OneByteReader(strings.NewReader(test.text)))
		if got := strings.Join(rows, " "); err != nil || got != test.want || len(notes) != test.notes {
			t.Errorf("%q: rows %q, notes %q, error %v; want %q", test.text, got, notes, err, test.want)
		}
	}
}

func TestCompression(t *testing.T) {
	const text = "a b\n"
	streams := map[string][]byte{"bzip2": []byte("\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x0a\xe4\xec\xc4\x00\x00\x01\x51\x00\x00\x10\x40\x00\x30\x00\x20\x00\x21\x9a\x68\x33\x4d\x17\x3c\x5d\xc9\x14\xe1\x42\x40\x2b\x93\xb3\x10")}
	for name, open := range map[string]func(io.Writer) (io.WriteCloser, error){
		"gzip": func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil },
		"zstd": func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w) },
		"xz":   func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) },
	} {
		var packed bytes.Buffer
		writer, err := open(&packed)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := io.WriteString(writer, text); err != nil || writer.Close() != nil {
			t.Fatal(err)
		}
		streams[name] = packed.Bytes()
	}
	for name, stream := range streams {
		twice := slices.Concat(stream, stream)
		if rows, _, err := rowsOf(t, bytes.NewReader(twice)); err != nil || !slices.Equal(rows, []string{"1:a|b", "2:a|b"}) {
			t.Errorf("two %s streams: %q, %v", name, rows, err)
		}
		for length := 10; length < len(twice); length++ {
			rows, _, err := rowsOf(t, bytes.NewReader(twice[:length]))
			if length != len(stream) && (err == nil || !strings.Contains(err.Error(), name+" data is cut short")) {
				t.Errorf("%s cut at %d of 2 × %d: %q, %v", name, length, len(stream), rows, err)
			}
		}
	}
}

// FuzzWholeRows checks that cutting a text where WholeRows allows changes no row.
func FuzzWholeRows(f *testing.F) {
	f.Add("a,\"b\r\n\"\"c\"\r\n# \"\n#t,\"x\"\n\"5\" d,e\n", uint8(1), uint8(7))
	f.Fuzz(func(t *testing.T, text string, separator, length uint8) {
		dialect := Dialect{Separator: " ,\t"[separator%3], TagWidth: 2}
		scan := func(parts ...string) (rows []string) {
			scanner := Scanner{Dialect: dialect}
			for _, scanner.Rest = range parts {
				for scanner.Next() {
					rows = append(rows, fmt.Sprintf("%d %q", scanner.Line, scanner.Fields))
				}
			}
			return append(rows, fmt.Sprint(scanner.Err, scanner.Lines))
		}
		cut := dialect.WholeRows([]byte(text[:min(int(length), len(text))]))
		if whole, parts := scan(text), scan(text[:cut], text[cut:]); !slices.Equal(whole, parts) {
			t.Fatalf("whole %q, cut at %d %q", whole, cut, parts)
		}
	})
}
