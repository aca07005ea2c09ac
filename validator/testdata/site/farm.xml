<DOC Version="1">
  <Communications>
    <AggregateBandwidth>10 MB/s</AggregateBandwidth>
    <NetworkDispatchers>
      <ND>
        <NdAddr>127.0.2.1</NdAddr>
      </ND>
    </NetworkDispatchers>
  </Communications>
  <Pools>
    <Pool Name="web" Throughput="100/s">
      <Server Address="127.0.0.1:9000" Concurrency="1"/>
    </Pool>
  </Pools>
</DOC>
