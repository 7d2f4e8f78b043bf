package table

import (
	"slices"
	"testing"
)

func TestCellsReadBack(t *testing.T) {
	for text, want := range map[string]string{
		"plain": "plain", "-3": "-3", "'tis": "'tis", "a;b": `"a;b"`, `a"b`: `"a""b"`, "\u00a0a": "\"\u00a0a\"", "a\nb": "\"a\nb\"",
		"=1": `"'=1"`, "-": `"'-"`, "-a": `"'-a"`, "'-3": `"''-3"`, "\ufeffa": "\"\ufeffa\"",
	} {
		cell, _ := CellStyle{CSV: true, Guard: true}.Append(nil, []byte(text), false)
		scanner := Scanner{Dialect: Dialect{Separator: ','}, Rest: string(cell) + ",x\n"}
		if scanner.Next(); string(cell) != want || !slices.Equal(scanner.Fields, []string{text, "x"}) {
			t.Errorf("%q was written %s, want %s, and read as %q", text, cell, want, scanner.Fields)
		}
	}
}
