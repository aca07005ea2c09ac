<?xml version="1.0" encoding="UTF-8"?>
<!-- The sixteen points of Pacifici, Spreitzer, Tantawi and Youssef. A case is named for its premium and basic clients. -->
<Workload Version="1">
  <Duration>20 min</Duration>
  <WarmUp>2 min</WarmUp>
  <Case Name="5+5">
    <Load SLA="../utility-heavy/clocks.xml" Class="premium">
      <Users Count="5" Think="1 s"/>
    </Load>
    <Load SLA="../utility-heavy/clocks.xml" Class="basic">
      <Users Count="5" Think="1 s"/>
    </Load>
  </Case>
  <Case Name="5+10">
    <Load SLA="../utility-heavy/clocks.xml" Class="premium">
      <Users Count="5" Think="1 s"/>
    </Load>
    <Load SLA="../utility-heavy/clocks.xml" Class="basic">
      <Users Count="10" Think="1 s"/>
    </Load>
  </Case>
  <Case Name="5+15">
    <Load SLA="../utility-heavy/clocks.xml" Class="premium">
      <Users Count="5" Think="1 s"/>
    </Load>
    <Load SLA="../utility-heavy/clocks.xml" Class="basic">
      <Users Count="15" Think="1 s"/>
    </Load>
  </Case>
  <Case Name="5+20">
    <Load SLA="../utility-heavy/clocks.xml" Class="premium">
      <Users Count="5" Think="1 s"/>
    </Load>
    <Load SLA="../utility-heavy/clocks.xml" Class="basic">
      <Users Count="20" Think="1 s"/>
    </Load>
  </Case>
  <Case Name="10+5">
    <Load SLA="../utility-heavy/clocks.xml" Class="premium">
      <Users Count="10" Think="1 s"/>
    </Load>
    <Load SLA="../utility-heavy/clocks.xml" Class="basic">
      <Users Count="5" Think="1 s"/>
    </Load>
  </Case>
  <Case Name="10+10">
    <Load SLA="../utility-heavy/clocks.xml" Class="premium">
      <Users Count="10" Think="1 s"/>
    </Load>
    <Load SLA="../utility-heavy/clocks.xml" Class="basic">
      <Users Count="10" Think="1 s"/>
    </Load>
  </Case>
  <Case Name="10+15">
    <Load SLA="../utility-heavy/clocks.xml" Class="premium">
      <Users Count="10" Think="1 s"/>
    </Load>
    <Load SLA="../utility-heavy/clocks.xml" Class="basic">
      <Users Count="15" Think="1 s"/>
    </Load>
  </Case>
  <Case Name="10+20">
    <Load SLA="../utility-heavy/clocks.xml" Class="premium">
      <Users Count="10" Think="1 s"/>
    </Load>
    <Load SLA="../utility-heavy/clocks.xml" Class="basic">
      <Users Count="20" Think="1 s"/>
    </Load>
  </Case>
  <Case Name="15+5">
    <Load SLA="../utility-heavy/clocks.xml" Class="premium">
      <Users Count="15" Think="1 s"/>
    </Load>
    <Load SLA="../utility-heavy/clocks.xml" Class="basic">
      <Users Count="5" Think="1 s"/>
    </Load>
  </Case>
  <Case Name="15+10">
    <Load SLA="../utility-heavy/clocks.xml" Class="premium">
      <Users Count="15" Think="1 s"/>
    </Load>
    <Load SLA="../utility-heavy/clocks.xml" Class="basic">
      <Users Count="10" Think="1 s"/>
    </Load>
  </Case>
  <Case Name="15+15">
    <Load SLA="../utility-heavy/clocks.xml" Class="premium">
      <Users Count="15" Think="1 s"/>
    </Load>
    <Load SLA="../utility-heavy/clocks.xml" Class="basic">
      <Users Count="15" Think="1 s"/>
    </Load>
  </Case>
  <Case Name="15+20">
    <Load SLA="../utility-heavy/clocks.xml" Class="premium">
      <Users Count="15" Think="1 s"/>
    </Load>
    <Load SLA="../utility-heavy/clocks.xml" Class="basic">
      <Users Count="20" Think="1 s"/>
    </Load>
  </Case>
  <Case Name="20+5">
    <Load SLA="../utility-heavy/clocks.xml" Class="premium">
      <Users Count="20" Think="1 s"/>
    </Load>
    <Load SLA="../utility-heavy/clocks.xml" Class="basic">
      <Users Count="5" Think="1 s"/>
    </Load>
  </Case>
  <Case Name="20+10">
    <Load SLA="../utility-heavy/clocks.xml" Class="premium">
      <Users Count="20" Think="1 s"/>
    </Load>
    <Load SLA="../utility-heavy/clocks.xml" Class="basic">
      <Users Count="10" Think="1 s"/>
    </Load>
  </Case>
  <Case Name="20+15">
    <Load SLA="../utility-heavy/clocks.xml" Class="premium">
      <Users Count="20" Think="1 s"/>
    </Load>
    <Load SLA="../utility-heavy/clocks.xml" Class="basic">
      <Users Count="15" Think="1 s"/>
    </Load>
  </Case>
  <Case Name="20+20">
    <Load SLA="../utility-heavy/clocks.xml" Class="premium">
      <Users Count="20" Think="1 s"/>
    </Load>
    <Load SLA="../utility-heavy/clocks.xml" Class="basic">
      <Users Count="20" Think="1 s"/>
    </Load>
  </Case>
</Workload>
