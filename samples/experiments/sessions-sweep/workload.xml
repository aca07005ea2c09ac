<?xml version="1.0" encoding="UTF-8"?>
<!-- Experiment 1 of Mazzucco, Mazzara and Dragoni. Each case is a rate of sessions of type 4. -->
<Workload Version="1">
  <Duration>2 h</Duration>
  <WarmUp>10 min</WarmUp>
  <Load SLA="../sessions-heavy/baskets.xml" Service="type1">
    <NewSessions Rate="0.1/s"/>
  </Load>
  <Load SLA="../sessions-heavy/baskets.xml" Service="type2">
    <NewSessions Rate="0.04/s"/>
  </Load>
  <Load SLA="../sessions-heavy/baskets.xml" Service="type3">
    <NewSessions Rate="0.08/s"/>
  </Load>
  <Case Name="0.02">
    <Load SLA="../sessions-heavy/baskets.xml" Service="type4">
      <NewSessions Rate="0.02/s"/>
    </Load>
  </Case>
  <Case Name="0.06">
    <Load SLA="../sessions-heavy/baskets.xml" Service="type4">
      <NewSessions Rate="0.06/s"/>
    </Load>
  </Case>
  <Case Name="0.1">
    <Load SLA="../sessions-heavy/baskets.xml" Service="type4">
      <NewSessions Rate="0.1/s"/>
    </Load>
  </Case>
  <Case Name="0.14">
    <Load SLA="../sessions-heavy/baskets.xml" Service="type4">
      <NewSessions Rate="0.14/s"/>
    </Load>
  </Case>
  <Case Name="0.2">
    <Load SLA="../sessions-heavy/baskets.xml" Service="type4">
      <NewSessions Rate="0.2/s"/>
    </Load>
  </Case>
</Workload>
