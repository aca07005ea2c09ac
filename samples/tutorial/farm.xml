<?xml version="1.0" encoding="UTF-8"?>
<DOC Version="1">
  <Communications>
    <AggregateBandwidth>100 Mbit/s</AggregateBandwidth>
    <NetworkDispatchers>
      <ND>
        <NdAddr>127.0.2.1</NdAddr>
      </ND>
    </NetworkDispatchers>
  </Communications>
  <Pools>
    <Pool Name="web" Throughput="200/s">
      <Server Address="127.0.0.1:18080" Concurrency="8"/>
    </Pool>
  </Pools>
  <RateCard Currency="EUR" Every="month">
    <ServiceFee>25</ServiceFee>
    <BandwidthRate Price="4.50" Per="1 Mbit/s"/>
    <ThroughputRate Price="0.80" Per="1/s"/>
  </RateCard>
</DOC>
