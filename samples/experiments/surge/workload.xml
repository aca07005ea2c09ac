<?xml version="1.0" encoding="UTF-8"?>
<!-- The load steps of Abrahao and others, known to the planner in advance, on a first-come, first-served backend. -->
<Workload Version="1">
  <Duration>1000 s</Duration>
  <Runs>2</Runs>
  <Foresight>yes</Foresight>
  <Load SLA="larks.xml">
    <Arrivals Rate="0/s" For="100 s"/>
    <Arrivals Rate="200/s" For="100 s"/>
    <Arrivals Rate="400/s" For="100 s"/>
    <Arrivals Rate="600/s" For="100 s"/>
    <Arrivals Rate="800/s" For="100 s"/>
    <Arrivals Rate="1000/s" For="100 s"/>
    <Arrivals Rate="800/s" For="100 s"/>
    <Arrivals Rate="600/s" For="100 s"/>
    <Arrivals Rate="400/s" For="100 s"/>
    <Arrivals Rate="200/s" For="100 s"/>
  </Load>
  <Load SLA="owls.xml">
    <Arrivals Rate="1000/s" For="100 s"/>
    <Arrivals Rate="800/s" For="100 s"/>
    <Arrivals Rate="600/s" For="100 s"/>
    <Arrivals Rate="400/s" For="100 s"/>
    <Arrivals Rate="200/s" For="100 s"/>
    <Arrivals Rate="0/s" For="100 s"/>
    <Arrivals Rate="200/s" For="100 s"/>
    <Arrivals Rate="400/s" For="100 s"/>
    <Arrivals Rate="600/s" For="100 s"/>
    <Arrivals Rate="800/s" For="100 s"/>
  </Load>
</Workload>
