package simulate_test

import (
	"fmt"
	"log"
	"time"

	"example.com/esla/codegen"
	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/simulate"
	"example.com/esla/model"
)

// Forty clients keep ten slots of one second busy, so the pool serves ten requests a second.
func Example() {
	site, err := model.LoadSite("../../samples/experiments/utility-heavy")
	if err != nil {
		log.Fatal(err)
	}
	start := time.Date(2027, time.January, 4, 0, 0, 0, 0, time.UTC)
	workload := simulate.Workload{
		Start:    start,
		WarmUp:   time.Minute,
		Duration: 20 * time.Minute,
		Runs:     4,
		Seed:     1,
		Loads: []simulate.Load{{
			Service: config.ServiceID{Contract: "Soluble Clocks", Service: "quotes"},
			Class:   "premium",
			Users:   []simulate.Step{{Count: 40, Think: time.Second}},
		}},
	}

	service := simulate.Run(codegen.Plan(site, start), workload, nil).Services[0]
	fmt.Printf("%.0f requests a second, answered in %.0f s\n", service.Served.Mean, service.MeanResponse.Mean)
	for _, v := range service.Violations {
		fmt.Printf("the %s violates %s for %s\n", v.Party, v.Kind, v.Class)
	}
	// Output:
	// 10 requests a second, answered in 3 s
	// the provider violates mean-response for premium
}
