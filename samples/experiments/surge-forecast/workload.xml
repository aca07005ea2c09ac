<?xml version="1.0" encoding="UTF-8"?>
<!-- The load steps of ../surge, but forecast. Three settings differ too: the pool plans every 5 s and not every 100 s,
     its season is the load's period, and there is one season of warm-up to learn from. See docs/benchmarks.md. -->
<Workload Version="1">
  <Duration>1000 s</Duration>
  <WarmUp>1000 s</WarmUp>
  <Runs>2</Runs>
  <Load SLA="../surge/larks.xml">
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
  <Load SLA="../surge/owls.xml">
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
