package codegen_test

import (
	"fmt"
	"log"
	"os"
	"time"

	"example.com/esla/codegen"
	"example.com/esla/model"
)

// This example generates the enforcer's files for a sample site.
func ExampleGenerate() {
	out, err := os.MkdirTemp("", "generated")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(out)

	outcome, err := codegen.Generate(codegen.Request{
		Site: "../samples/classes",
		Out:  out,
		At:   time.Date(2027, time.January, 4, 12, 0, 0, 0, time.UTC),
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println("ok:", outcome.OK())
	for _, file := range outcome.Targets[0].Files {
		fmt.Println(file)
	}
	// Output:
	// ok: true
	// billing.json
	// dispatchers/127.0.2.1/admission.json
	// dispatchers/127.0.2.1/dispatcher.json
	// manager.json
	// reports.json
}

// This example lists the services that the enforcer would run, without writing any file.
func ExamplePlan() {
	site, err := model.LoadSite("../samples/classes")
	if err != nil {
		log.Fatal(err)
	}
	deployment := codegen.Plan(site, time.Date(2027, time.January, 4, 12, 0, 0, 0, time.UTC))
	for _, service := range deployment.Manager.Services {
		fmt.Println(service.ServiceID, "on", service.Dispatchers)
	}
	// Output:
	// Tartan Paint / shop on [127.0.2.1]
	// Radio Silence / web on [127.0.2.1]
	// Radio Silence / archive on [127.0.2.1]
	// Radio Silence / live on [127.0.2.1]
}
