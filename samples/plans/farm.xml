<?xml version="1.0" encoding="UTF-8"?>
<!-- Each contract has a price of its own, so the farm needs no rate card. -->
<DOC Version="1">
  <Communications>
    <AggregateBandwidth>10 Gbit/s</AggregateBandwidth>
    <NetworkDispatchers>
      <ND>
        <NdAddr>127.0.2.1</NdAddr>
      </ND>
      <ND>
        <NdAddr>127.0.2.2</NdAddr>
      </ND>
    </NetworkDispatchers>
  </Communications>
  <Pools>
    <Pool Name="web" Throughput="2000/s">
      <Server Address="127.0.0.1:18080"/>
      <Server Address="127.0.0.1:18081"/>
    </Pool>
  </Pools>
</DOC>
