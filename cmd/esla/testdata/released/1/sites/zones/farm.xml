<?xml version="1.0" encoding="UTF-8"?>
<DOC Version="1">
  <Communications>
    <AggregateBandwidth>100 Mbit/s</AggregateBandwidth>
    <GlobalPolling>20 s</GlobalPolling>
    <NetworkDispatchers>
      <ND>
        <NdAddr>127.0.2.1</NdAddr>
        <NdPort>18001</NdPort>
        <NdPoll>5 s</NdPoll>
        <NdBandwidth>90 Mbit/s</NdBandwidth>
      </ND>
      <ND>
        <NdAddr>127.0.2.2</NdAddr>
        <NdBandwidth>80 Mbit/s</NdBandwidth>
      </ND>
    </NetworkDispatchers>
  </Communications>
  <Pools>
    <Pool Name="web" Throughput="300/s" Benchmark="Webstone">
      <Server Address="127.0.0.1:18080" Concurrency="50"/>
    </Pool>
    <Pool Name="files">
      <Server Address="127.0.0.1:18090"/>
    </Pool>
  </Pools>
  <Storage>1 TB</Storage>
  <RateCard Currency="GBP">
    <SetupFee>90</SetupFee>
    <BandwidthRate Price="0.006" Per="1 Mbit/s"/>
    <ThroughputRate Price="0.001" Per="1/s"/>
    <StorageRate Price="0.03" Per="1 TB"/>
    <Reserve>25%</Reserve>
  </RateCard>
</DOC>
