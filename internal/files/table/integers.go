package table

import (
	"bytes"
	"strconv"
)

// AsIntegers returns a function that gives each of count texts as a number, or
// nil unless all are integers in their plain spelling. It keeps none of them.
func AsIntegers(count int, appendText func(dst []byte, i int) []byte) func(i int) int64 {
	var text, plain []byte
	integer := func(i int) int64 {
		text = appendText(text[:0], i)
		number, _ := strconv.ParseInt(string(text), 10, 64) // after an error, the spelling differs
		return number
	}
	for i := range count {
		if plain = strconv.AppendInt(plain[:0], integer(i), 10); !bytes.Equal(plain, text) {
			return nil
		}
	}
	return integer
}
