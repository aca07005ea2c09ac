package validator_test

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"time"

	"example.com/esla/model"
	"example.com/esla/validator"
)

// This example tries a contract's guarantee at 12 MB/s on a farm of 10 MB/s, without changing the file.
func ExampleValidate() {
	const file = "testdata/site/shop.xml"
	contract, err := os.ReadFile(file)
	if err != nil {
		log.Fatal(err)
	}
	draft := bytes.Replace(contract, []byte("6 MB/s"), []byte("12 MB/s"), 1)
	site, err := model.Load(model.SiteFiles("testdata/site").With(file, draft))
	if err != nil {
		log.Fatal(err)
	}

	report := validator.Validate(site, time.Date(2027, time.January, 1, 0, 0, 0, 0, time.UTC))
	fmt.Println("valid:", report.Valid())
	for _, finding := range report.Findings {
		fmt.Printf("%s, line %d: %s\n", finding.Rule, finding.At.Line, finding.Message)
	}
	// Output:
	// valid: false
	// farm-bandwidth, line 3: guarantees exceed the farm's 10 MB/s by 2 MB/s
}
