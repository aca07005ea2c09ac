<?xml version="1.0" encoding="UTF-8"?>
<!-- The four phases of Pacifici, Spreitzer, Tantawi and Youssef: light, heavy, more basic, more premium. -->
<Workload Version="1">
  <Duration>40 min</Duration>
  <Runs>8</Runs>
  <Load SLA="../utility-heavy/clocks.xml" Class="premium">
    <Users Count="5" Think="1 s" For="10 min"/>
    <Users Count="20" Think="1 s" For="10 min"/>
    <Users Count="5" Think="1 s" For="10 min"/>
    <Users Count="20" Think="1 s" For="10 min"/>
  </Load>
  <Load SLA="../utility-heavy/clocks.xml" Class="basic">
    <Users Count="5" Think="1 s" For="10 min"/>
    <Users Count="20" Think="1 s" For="10 min"/>
    <Users Count="20" Think="1 s" For="10 min"/>
    <Users Count="5" Think="1 s" For="10 min"/>
  </Load>
</Workload>
