package config_test

import (
	"fmt"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/model/quantity"
)

// This example lists a service's objectives, with the target and the window of each.
func ExampleAgreement_Promise() {
	agreement := config.Agreement{Requests: config.AdmittedService{
		Classes: []config.Class{
			{
				Name: "checkout",
				Response: config.Response{
					Within:     config.Duration(2 * time.Second),
					Percentile: quantity.One * 95 / 100,
				},
				Reliability:     quantity.One * 999 / 1000,
				RunningInterval: config.Duration(5 * time.Minute),
			},
		},
	}}
	for _, objective := range agreement.Requests.Objectives() {
		promise := agreement.Promise(objective)
		fmt.Printf("%s: %s\n", objective.Words(), agreement.Wording(objective, false))
		fmt.Printf("  at least %g over %v\n", promise.Target, promise.Window)
	}
	// Output:
	// response time: 95% answered within 2 s
	//   at least 0.95 over 5m0s
	// reliability: 99.9% answered without a server's error
	//   at least 0.999 over 5m0s
}

// A response time includes the queue wait. A client that gives up early is not held against the provider.
func ExampleObjective_Judge() {
	class := &config.Class{Response: config.Response{Within: config.Duration(2 * time.Second)}}
	judge := config.Objective{Kind: config.ResponseObjective}.Judge()
	for _, request := range []config.FinishedRequest{
		{Served: true, Service: time.Second},
		{Served: true, Wait: 2 * time.Second, Service: time.Second},
		{Abandoned: true, Wait: time.Second},
	} {
		good, counted := judge(request, &config.AdmittedLevel{}, class)
		fmt.Println("counted:", counted, "good:", good)
	}
	// Output:
	// counted: true good: true
	// counted: true good: false
	// counted: false good: false
}
