<?xml version="1.0" encoding="UTF-8"?>
<DOC Version="1">
  <Communications>
    <ND>
      <NdAddr>127.0.2.1</NdAddr>
      <SLA>tartan.xml</SLA>
      <SLA>silence.xml</SLA>
    </ND>
  </Communications>
  <Route SLA="tartan.xml" Pool="web"/>
  <Route SLA="silence.xml" Pool="media"/>
  <Route SLA="silence.xml" Service="web" Pool="web"/>
</DOC>
