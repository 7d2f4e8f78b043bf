package parquetfile

import (
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

func TestPagesOfOtherWriters(t *testing.T) {
	wideDeltas, err := parquet.DeltaBinaryPacked.EncodeInt64(nil, []int64{-2100000000, 2050000000, -1900000007})
	if err != nil {
		t.Fatal(err)
	}
	padding := strings.Repeat("\x00", 8) // fastparquet's
	for _, test := range []struct {
		column     parquet.Type
		method     format.Encoding
		data, want string
	}{
		{parquet.Int32Type, format.DeltaBinaryPacked, string(wideDeltas), "-2100000000 2050000000 -1900000007"},
		{parquet.ByteArrayType, format.Plain, "\x01\x00\x00\x00a\x02\x00\x00\x00bc" + padding, "a bc"},
		{parquet.FixedLenByteArrayType(3), format.Plain, "abcdef" + padding, "abc def"},
		{parquet.Int96Type, format.Plain, padding + "\x8d\x3d\x25\x00" + padding, "1970-01-02T00:00:00Z"},
	} {
		var page cells
		want := strings.Fields(test.want)
		if err := page.decode(test.column, test.method, []byte(test.data), len(want)); err != nil {
			t.Fatalf("%v: %v", test.column, err)
		}
		for i := range want {
			if got := string(page.at(i)); got != want[i] {
				t.Errorf("%v: got %s, want %s", test.column, got, want[i])
			}
		}
		if page.decode(test.column, test.method, []byte(test.data), 100) == nil {
			t.Errorf("%v: a page with too few values is read", test.column)
		}
	}
}
