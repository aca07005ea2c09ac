<?xml version="1.0" encoding="UTF-8"?>
<!-- Experiment 3 of Mazzucco, Mazzara and Dragoni, with hyperexponential service. Each case is a rate of sessions of type 4. -->
<Workload Version="1">
  <Duration>2 h</Duration>
  <WarmUp>10 min</WarmUp>
  <Load SLA="baskets.xml" Service="type1">
    <NewSessions Rate="0.1/s"/>
    <ServiceTime Mean="200 ms" Weight="80"/>
    <ServiceTime Mean="4.2 s" Weight="20"/>
  </Load>
  <Load SLA="baskets.xml" Service="type2">
    <NewSessions Rate="0.04/s"/>
    <ServiceTime Mean="200 ms" Weight="80"/>
    <ServiceTime Mean="4.2 s" Weight="20"/>
  </Load>
  <Load SLA="baskets.xml" Service="type3">
    <NewSessions Rate="0.08/s"/>
    <ServiceTime Mean="200 ms" Weight="80"/>
    <ServiceTime Mean="4.2 s" Weight="20"/>
  </Load>
  <Case Name="0.02">
    <Load SLA="baskets.xml" Service="type4">
      <NewSessions Rate="0.02/s"/>
      <ServiceTime Mean="200 ms" Weight="80"/>
      <ServiceTime Mean="4.2 s" Weight="20"/>
    </Load>
  </Case>
  <Case Name="0.06">
    <Load SLA="baskets.xml" Service="type4">
      <NewSessions Rate="0.06/s"/>
      <ServiceTime Mean="200 ms" Weight="80"/>
      <ServiceTime Mean="4.2 s" Weight="20"/>
    </Load>
  </Case>
  <Case Name="0.1">
    <Load SLA="baskets.xml" Service="type4">
      <NewSessions Rate="0.1/s"/>
      <ServiceTime Mean="200 ms" Weight="80"/>
      <ServiceTime Mean="4.2 s" Weight="20"/>
    </Load>
  </Case>
  <Case Name="0.14">
    <Load SLA="baskets.xml" Service="type4">
      <NewSessions Rate="0.14/s"/>
      <ServiceTime Mean="200 ms" Weight="80"/>
      <ServiceTime Mean="4.2 s" Weight="20"/>
    </Load>
  </Case>
  <Case Name="0.2">
    <Load SLA="baskets.xml" Service="type4">
      <NewSessions Rate="0.2/s"/>
      <ServiceTime Mean="200 ms" Weight="80"/>
      <ServiceTime Mean="4.2 s" Weight="20"/>
    </Load>
  </Case>
</Workload>
