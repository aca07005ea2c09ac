package enforcer_test

import (
	"context"
	"fmt"
	"log"
	"net/netip"
	"os"
	"os/signal"
	"time"

	"example.com/esla/enforcer"
	"example.com/esla/enforcer/config"
)

// This example runs a whole farm in one process, from the files that esla generate wrote, until it is interrupted.
func Example() {
	farm, err := enforcer.Start(enforcer.Options{
		Load:  func() (*config.Deployment, error) { return config.Load("generated") },
		State: "state",
		// Listen on loopback, whatever addresses the contracts give their services.
		Bind: netip.MustParseAddr("127.0.0.1"),
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("The console is at", farm.Console())

	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	<-interrupts

	// Give open connections 30 seconds to finish.
	ctx, cancel := context.WithTimeout(context.Background(), 30*time.Second)
	defer cancel()
	drained, err := farm.Stop(ctx)
	if err != nil {
		fmt.Println("Some records were lost:", err)
	}
	if !drained {
		fmt.Println("Some connections were closed before they had finished.")
	}
}
