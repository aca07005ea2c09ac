<?xml version="1.0" encoding="UTF-8"?>
<!-- Busy in the New York day, which never meets the London morning, with a level in reserve for a rush. -->
<ESLA Version="1">
  <InformationSection>
    <ContractName>Skyhook Supplies</ContractName>
    <Duration TimeZone="America/New_York">
      <StartDate>2026-01-01</StartDate>
    </Duration>
  </InformationSection>
  <RoleSection>
    <Role Name="Customer">
      <RolePlayer MemberId="0012" IdCodeType="ZZ">
        <OrganizationName>Skyhook Supplies</OrganizationName>
        <Contact Type="MainContact">
          <Name>Web desk</Name>
          <Address>
            <AddressLine>1 Sample Street</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@skyhooks.example</EMail>
          <Telephone>555-0112</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
    <Role Name="Server">
      <RolePlayer MemberId="0099" IdCodeType="ZZ">
        <OrganizationName>Imaginary Hosting</OrganizationName>
        <Contact Type="MainContact">
          <Name>Accounts desk</Name>
          <Address>
            <AddressLine>99 Placeholder Park</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@imaginary-hosting.example</EMail>
          <Telephone>555-0199</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
  </RoleSection>
  <ServicesSection>
    <HTTPService Name="web">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18091</Port>
      <Host>skyhooks.example</Host>
      <Host>*.skyhooks.example</Host>
      <Priority>10</Priority>
      <BenchmarkValue Name="Webstone">125</BenchmarkValue>
      <Report Type="Emergency" Recipient="desk@skyhooks.example">
        <Interval>10 min</Interval>
      </Report>
      <Event Value="Initial">
        <ResourceList>
          <GuaranteedBandwidth>
            <GuaranteedValue>10 Mbit/s</GuaranteedValue>
            <Availability>
              <RunningInterval>5 min</RunningInterval>
              <SampleInterval>5 s</SampleInterval>
              <Limit>99.9%</Limit>
            </Availability>
          </GuaranteedBandwidth>
          <Storage>20 GB</Storage>
        </ResourceList>
      </Event>
      <Event Value="OfficeHours">
        <When Days="Mon-Fri" From="09:00" To="17:00"/>
        <ResourceList>
          <GuaranteedBandwidth>
            <GuaranteedValue>60 Mbit/s</GuaranteedValue>
            <Availability>
              <RunningInterval>5 min</RunningInterval>
              <SampleInterval>5 s</SampleInterval>
              <Limit>99.9%</Limit>
            </Availability>
          </GuaranteedBandwidth>
          <MaximumBandwidth>90 Mbit/s</MaximumBandwidth>
          <GuaranteedThroughput>
            <GuaranteedValue>200/s</GuaranteedValue>
            <Availability>
              <RunningInterval>5 min</RunningInterval>
              <SampleCount>60</SampleCount>
              <Limit>99.9%</Limit>
            </Availability>
          </GuaranteedThroughput>
          <MaximumThroughput>400/s</MaximumThroughput>
          <MaximumServiceTime>250ms</MaximumServiceTime>
          <Storage>20 GB</Storage>
        </ResourceList>
      </Event>
      <Event Value="Rush">
        <When Days="Sat,Sun"/>
        <Constraint>throughput &gt; 100</Constraint>
        <ResourceList>
          <GuaranteedBandwidth>
            <GuaranteedValue>30 Mbit/s</GuaranteedValue>
            <Availability>
              <RunningInterval>5 min</RunningInterval>
              <SampleInterval>5 s</SampleInterval>
              <Limit>99.9%</Limit>
            </Availability>
          </GuaranteedBandwidth>
          <Storage>20 GB</Storage>
        </ResourceList>
      </Event>
    </HTTPService>
    <FTPService Name="catalogues">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18093</Port>
      <Priority>30</Priority>
      <Event Value="Initial">
        <ResourceList>
          <GuaranteedBandwidth>
            <GuaranteedValue>5 Mbit/s</GuaranteedValue>
            <Availability>
              <RunningInterval>5 min</RunningInterval>
              <SampleInterval>5 s</SampleInterval>
              <Limit>99.9%</Limit>
            </Availability>
          </GuaranteedBandwidth>
        </ResourceList>
      </Event>
    </FTPService>
  </ServicesSection>
</ESLA>
