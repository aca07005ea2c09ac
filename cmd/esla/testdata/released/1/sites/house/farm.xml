<?xml version="1.0" encoding="UTF-8"?>
<!-- What you have to sell, and at what price. Every figure here is an example. -->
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
    <Pool Name="web" Throughput="2000/s">
      <Server Address="127.0.0.1:18080"/>
    </Pool>
  </Pools>
  <Storage>10 TB</Storage>
  <RateCard Currency="EUR" Every="month">
    <SetupFee>150</SetupFee>
    <ServiceFee>25</ServiceFee>
    <BandwidthRate Price="4.50" Per="1 Mbit/s"/>
    <ThroughputRate Price="0.80" Per="1/s"/>
    <StorageRate Price="20" Per="1 TB"/>
    <Reserve>25%</Reserve>
  </RateCard>
</DOC>
