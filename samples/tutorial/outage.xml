<?xml version="1.0" encoding="UTF-8"?>
<Workload Version="1">
  <Duration>10 min</Duration>
  <Load SLA="wheels.xml">
    <Arrivals Rate="40/s"/>
  </Load>
  <Failure Server="127.0.0.1:18080" At="2 min" For="30 s"/>
</Workload>
