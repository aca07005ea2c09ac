<?xml version="1.0" encoding="UTF-8"?>
<!-- esla:ignore empty-layout until the first esla publish -->
<DOC Version="1">
  <Communications>
    <ND>
      <NdAddr>127.0.2.1</NdAddr>
    </ND>
  </Communications>
</DOC>
