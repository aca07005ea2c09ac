<?xml version="1.0" encoding="UTF-8"?>
<Workload Version="1">
  <Duration>10 min</Duration>
  <Load SLA="wheels.xml">
    <Arrivals Rate="40/s" For="8 min"/>
    <Arrivals Rate="180/s" For="2 min"/>
  </Load>
</Workload>
