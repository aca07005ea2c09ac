<?xml version="1.0" encoding="UTF-8"?>
<DOC Version="1">
  <Communications>
    <AggregateBandwidth>1 Gbit/s</AggregateBandwidth>
    <NetworkDispatchers>
      <ND>
        <NdAddr>127.0.2.1</NdAddr>
      </ND>
    </NetworkDispatchers>
  </Communications>
  <Pools>
    <Pool Name="cluster" Throughput="20/s">
      <Server Address="127.0.0.1:18080" Concurrency="20"/>
    </Pool>
  </Pools>
</DOC>
