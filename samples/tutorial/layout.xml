<?xml version="1.0" encoding="UTF-8"?>
<DOC Version="1">
  <Communications>
    <ND>
      <NdAddr>127.0.2.1</NdAddr>
      <SLA>wheels.xml</SLA>
    </ND>
  </Communications>
</DOC>
