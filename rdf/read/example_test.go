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
		fmt.Println(batch.Len(), "row, which starts with", rdf.FromKey(string(batch.Keys[:batch.Ends[0]])))
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report)
	// Output:
	// 1 row, which starts with "St. Andrews"
	// CSV, semicolons, header (from, to, km)
}
