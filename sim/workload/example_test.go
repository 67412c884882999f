package workload_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/workload"
)

func Example() {
	w := workload.DebitCredit()
	w.Load.Messages = 1000
	sys, err := w.Start(sim.Options{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	tally, err := w.Drive(context.Background(), sys, nil)
	fmt.Println(tally.Completed, "completed")
	for _, check := range w.Verify(sys) {
		if check.Err != nil {
			fmt.Println(check.Name, "failed:", check.Err)
		}
	}
	if err := errors.Join(err, sys.Close()); err != nil {
		log.Fatal(err)
	}
	// Output: 1000 completed
}

func ExampleWorkload_Arrivals() {
	w := workload.Airline()
	w.Load = workload.Load{Rate: 100, Messages: 3, Mix: []workload.Share{{Program: "AVAL", Message: "FLIGHT {6 * 7}"}}}
	sys, err := w.Start(sim.Options{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	for a, err := range w.Arrivals(sys) {
		fmt.Println(a.Program, a.Text, err)
	}
	if err := sys.Close(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// AVAL FLIGHT 42 <nil>
	// AVAL FLIGHT 42 <nil>
	// AVAL FLIGHT 42 <nil>
}
