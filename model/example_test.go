package model_test

import (
	"fmt"
	"log"

	"example.com/esla/model"
)

func ExampleLoadSite() {
	site, err := model.LoadSite("../samples/classes")
	if err != nil {
		log.Fatal(err)
	}
	contract := site.Contract("../samples/classes/tartan.xml")
	service := &contract.Services[0]
	fmt.Println(contract.Name.Value, "is served by the pool", site.Pool(contract, service).Name.Value)
	for i, level := range service.Levels {
		fmt.Printf("%s (%s): %s\n", level.Name.Value, service.Schedule[i].Trigger, level.Throughput.Value)
	}
	// Output:
	// Tartan Paint is served by the pool web
	// Initial (default): 100/s
	// Sale (on-call): 130/s
}
