package quantity_test

import (
	"fmt"

	"example.com/esla/model/quantity"
)

func ExampleParseBandwidth() {
	bandwidth, _ := quantity.ParseBandwidth("100 Mbit/s")
	fmt.Println(int64(bandwidth), "is", bandwidth)

	// A spelling that could be read in two ways is refused.
	_, err := quantity.ParseBandwidth("100 mbps")
	fmt.Println(err)
	// Output:
	// 12500000 is 12.5 MB/s
	// "100 mbps" could be bits (100 Mbit/s) or bytes (100 MB/s): write the one you mean
}

// Rates add up exactly, whatever period they are written in.
func ExampleParseThroughput() {
	rate, _ := quantity.ParseThroughput("100/min")
	fmt.Println(rate, 3*rate)
	// Output: 100/min 5/s
}
