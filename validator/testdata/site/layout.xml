<DOC Version="1">
  <Communications>
    <ND>
      <NdAddr>127.0.2.1</NdAddr>
      <SLA>shop.xml</SLA>
    </ND>
  </Communications>
</DOC>
