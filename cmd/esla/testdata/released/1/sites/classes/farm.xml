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
    <!-- 12 slots for 300 requests a second: one takes 40 ms. -->
    <Pool Name="web" Throughput="300/s">
      <Server Address="127.0.0.1:18080" Concurrency="4"/>
      <Server Address="127.0.0.1:18081" Concurrency="4"/>
      <Server Address="127.0.0.1:18082" Concurrency="4" Standby="yes"/>
    </Pool>
    <!-- With no port, each service's own is used. -->
    <Pool Name="media">
      <Server Address="127.0.0.2"/>
    </Pool>
  </Pools>
  <RateCard Currency="EUR" Every="month">
    <ServiceFee>25</ServiceFee>
    <BandwidthRate Price="4.50" Per="1 Mbit/s"/>
    <ThroughputRate Price="0.80" Per="1/s"/>
    <Reserve>25%</Reserve>
  </RateCard>
</DOC>
