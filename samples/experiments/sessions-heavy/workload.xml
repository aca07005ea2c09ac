<?xml version="1.0" encoding="UTF-8"?>
<!-- Experiment 1 of Mazzucco, Mazzara and Dragoni, at its heaviest: 21 requests a second for 20 slots.
     A shared pool with the best fixed cap earns about as much as the lending policy. See docs/benchmarks.md. -->
<Workload Version="1">
  <Duration>4 h</Duration>
  <WarmUp>10 min</WarmUp>
  <Load SLA="baskets.xml" Service="type1">
    <NewSessions Rate="0.1/s"/>
  </Load>
  <Load SLA="baskets.xml" Service="type2">
    <NewSessions Rate="0.04/s"/>
  </Load>
  <Load SLA="baskets.xml" Service="type3">
    <NewSessions Rate="0.08/s"/>
  </Load>
  <Load SLA="baskets.xml" Service="type4">
    <NewSessions Rate="0.2/s"/>
  </Load>
</Workload>
