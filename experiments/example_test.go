package experiments_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/plouvain/plouvain/experiments"
)

// The two files hold made-up rows.
func ExampleCompare() {
	tables, err := experiments.Compare("testdata/old.jsonl", "testdata/new.jsonl", "")
	if err != nil {
		log.Fatal(err)
	}
	paragraphs := strings.Split(tables, "\n\n")
	fmt.Print(paragraphs[len(paragraphs)-1])
	// Output:
	// | Graph | Mode        | old  | new  | Ratio             | Verdict       |
	// | ----- | ----------- | ---- | ---- | ----------------- | ------------- |
	// | web   | default (8) | 3.00 | 2.00 | 1.50 [1.35, 1.67] | new is faster |
}
