<?xml version="1.0" encoding="UTF-8"?>
<!-- The heavy load of Pacifici, Spreitzer, Tantawi and Youssef: 20 clients of each class, for 10 slots. -->
<Workload Version="1">
  <Duration>5 h</Duration>
  <WarmUp>5 min</WarmUp>
  <Load SLA="clocks.xml" Class="premium">
    <Users Count="20" Think="1 s"/>
  </Load>
  <Load SLA="clocks.xml" Class="basic">
    <Users Count="20" Think="1 s"/>
  </Load>
</Workload>
