<?xml version="1.0" encoding="UTF-8"?>
<DOC Version="1">
  <Communications>
    <ND>
      <NdAddr>127.0.2.1</NdAddr>
      <SLA>anvils.xml</SLA>
      <SLA>biscuits.xml</SLA>
    </ND>
    <ND>
      <NdAddr>127.0.2.2</NdAddr>
      <SLA>clouds.xml</SLA>
      <SLA>dragons.xml</SLA>
    </ND>
  </Communications>
</DOC>
