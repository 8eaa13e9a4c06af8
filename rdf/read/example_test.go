package read_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/read"
)

func ExampleFile() {
	file := strings.NewReader("from;to;km\nSt. Andrews;Dundee;22\n")
	report, err := read.File(context.Background(), file, "roads.csv", read.Options{}, func(batch *rdf.Batch) error {
		for i := range batch.Len() {
			fmt.Println(batch.Row(i))
		}
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report)
	// Output:
	// ["St. Andrews" "Dundee" 22]
	// CSV, semicolons, header (from, to, km)
}
