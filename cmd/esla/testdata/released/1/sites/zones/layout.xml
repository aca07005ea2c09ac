<?xml version="1.0" encoding="UTF-8"?>
<DOC Version="1">
  <Communications>
    <ND>
      <NdAddr>127.0.2.1</NdAddr>
      <SLA>teapots.xml</SLA>
      <SLA>skyhooks.xml</SLA>
    </ND>
    <ND>
      <NdAddr>127.0.2.2</NdAddr>
      <SLA>skyhooks.xml</SLA>
    </ND>
  </Communications>
  <Route SLA="teapots.xml" Pool="web"/>
  <Route SLA="teapots.xml" Service="archive" Pool="files"/>
  <Route SLA="skyhooks.xml" Pool="web"/>
  <Route SLA="skyhooks.xml" Service="catalogues" Pool="files"/>
</DOC>
