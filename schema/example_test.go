package schema_test

import (
	"fmt"

	"example.com/esla/schema"
)

// Read finds every fault in one pass, and the parts that have none can still be used.
func ExampleRead() {
	const farm = `<DOC>
  <Communications>
    <AggregateBandwith>1 Gbit/s</AggregateBandwith>
    <NetworkDispatchers>
      <ND><NdAddr>192.0.2.1</NdAddr><NdAddr>192.0.2.2</NdAddr></ND>
    </NetworkDispatchers>
  </Communications>
</DOC>`
	doc := schema.Read("farm.xml", []byte(farm), schema.Farm)
	for _, fault := range doc.Faults {
		fmt.Printf("%s: %s [%s]\n", fault.At, fault.Message, fault.Rule)
	}

	// The document leaves this element out, so it has its default.
	timeout := doc.Root.Child("Communications").Child("IdleTimeout")
	fmt.Println(timeout.Value, timeout.Implied)
	// Output:
	// farm.xml:3:5: Communications has no element AggregateBandwith; did you mean AggregateBandwidth? [unknown-name]
	// farm.xml:5:37: ND already has NdAddr, on line 5 [repeated-part]
	// 5 min true
}

func ExampleDocument_Canonical() {
	const layout = `<DOC><Communications>
	<ND><SLA>shop.xml</SLA><NdAddr> 192.0.2.1 </NdAddr></ND></Communications></DOC>`
	fmt.Printf("%s", schema.Read("layout.xml", []byte(layout), schema.Layout).Canonical())
	// Output:
	// <?xml version="1.0" encoding="UTF-8"?>
	// <DOC>
	//   <Communications>
	//     <ND>
	//       <NdAddr>192.0.2.1</NdAddr>
	//       <SLA>shop.xml</SLA>
	//     </ND>
	//   </Communications>
	// </DOC>
}
