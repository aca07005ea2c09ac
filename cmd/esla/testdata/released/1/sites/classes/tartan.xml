<?xml version="1.0" encoding="UTF-8"?>
<!-- A shop whose checkout comes before its browsing. -->
<ESLA Version="1">
  <InformationSection>
    <ContractName>Tartan Paint</ContractName>
  </InformationSection>
  <RoleSection>
    <Role Name="Customer">
      <RolePlayer MemberId="0011" IdCodeType="ZZ">
        <OrganizationName>Tartan Paint</OrganizationName>
        <Contact Type="MainContact">
          <Name>Web desk</Name>
          <Address>
            <AddressLine>1 Sample Street</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@tartan.example</EMail>
          <Telephone>555-0111</Telephone>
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
    <HTTPService Name="shop">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18101</Port>
      <Priority>10</Priority>
      <Report Type="Standard" Recipient="desk@tartan.example">
        <Interval>daily</Interval>
      </Report>
      <Report Type="Emergency" Recipient="desk@tartan.example">
        <Interval>1 h</Interval>
      </Report>
      <Report Type="Modification" Recipient="desk@tartan.example"/>
      <Credit Each="5" PerHour="20" Limit="50%"/>
      <Event Value="Initial">
        <ResourceList>
          <GuaranteedThroughput>
            <GuaranteedValue>100/s</GuaranteedValue>
            <Availability>
              <RunningInterval>5 min</RunningInterval>
              <SampleInterval>5 s</SampleInterval>
              <Limit>99%</Limit>
            </Availability>
          </GuaranteedThroughput>
          <MaximumThroughput>300/s</MaximumThroughput>
          <MaximumServiceTime>1 s</MaximumServiceTime>
        </ResourceList>
      </Event>
      <!-- On call: esla event 'Tartan Paint' shop Sale -->
      <Event Value="Sale">
        <ResourceList>
          <GuaranteedThroughput>
            <GuaranteedValue>130/s</GuaranteedValue>
            <Availability>
              <RunningInterval>5 min</RunningInterval>
              <SampleInterval>5 s</SampleInterval>
              <Limit>99%</Limit>
            </Availability>
          </GuaranteedThroughput>
          <MaximumServiceTime>1 s</MaximumServiceTime>
        </ResourceList>
      </Event>
      <Class Name="checkout" Priority="1">
        <Match Path="/checkout/*"/>
        <Match Path="/basket" Method="POST"/>
        <UserType Name="trade" Header="X-Account: trade-*"/>
        <ResponseTime Within="250 ms" Percentile="95%"/>
        <Reliability>99.9%</Reliability>
        <Uptime>99.9%</Uptime>
      </Class>
      <Class Name="browsing">
        <ResponseTime Within="500 ms"/>
      </Class>
    </HTTPService>
  </ServicesSection>
</ESLA>
