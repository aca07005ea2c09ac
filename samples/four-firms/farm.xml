<?xml version="1.0" encoding="UTF-8"?>
<DOC Version="1">
  <Communications>
    <AggregateBandwidth>10 MB/s</AggregateBandwidth>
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
    <Pool Name="web">
      <Server Address="127.0.0.1:18080"/>
    </Pool>
  </Pools>
</DOC>
