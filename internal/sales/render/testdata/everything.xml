<?xml version="1.0" encoding="UTF-8"?>
<ESLA Version="1">
  <InformationSection>
    <ContractName>Chocolate Teapots</ContractName>
    <Duration TimeZone="Europe/London">
      <StartDate>2026-01-01</StartDate>
      <EndDate>2030-01-01</EndDate>
    </Duration>
  </InformationSection>
  <RoleSection>
    <Role Name="Customer">
      <RolePlayer MemberId="0011" IdCodeType="ZZ">
        <OrganizationName>Chocolate Teapots</OrganizationName>
        <Contact Type="MainContact">
          <Name>Web desk</Name>
          <Address>
            <AddressLine>1 Sample Street</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@teapots.example</EMail>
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
    <HTTPService Name="web" Grade="Gold">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18091</Port>
      <Host>teapots.example</Host>
      <Host>*.teapots.example</Host>
      <TLS>yes</TLS>
      <Priority>10</Priority>
      <BenchmarkValue Name="Webstone">125</BenchmarkValue>
      <Report Type="Emergency" Recipient="desk@teapots.example">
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
      <Event Value="OfficeHours" Hold="2 min">
        <When Days="Mon-Thu" From="08:00" To="13:00" TimeZone="Asia/Tokyo" StartDate="2026-02-01" EndDate="2026-03-01"/>
        <Constraint>errorRate &gt; 0.1</Constraint>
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
          <Surge Normal="20/s" Limit="40/s" Within="200 ms" Percentile="90%" Penalty="0.02" Reward="0.01" Interval="1 min"/>
          <Storage>20 GB</Storage>
        </ResourceList>
      </Event>
      <Class Name="search" Priority="5" RunningInterval="1 min">
        <Match Path="/s" Method="GET" Host="teapots.example" Header="A: b" SOAPAction="c"/>
        <UserType Name="staff" Header="D" Priority="3"/>
        <ResponseTime Within="2 s" Percentile="90%" Importance="2" Reward="2" Penalty="2"/>
        <Reliability>98%</Reliability>
        <Uptime>97%</Uptime>
        <LongestOutage>2 min</LongestOutage>
      </Class>
      <Credit Each="5" PerHour="2" Limit="50%"/>
      <Sessions Requests="50" Rate="3/s" Wait="1.5 s" Charge="2" Penalty="3" PenaltyKind="flat" Timeout="10 min"/>
    </HTTPService>
    <FTPService Name="ftp">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>21</Port>
      <PassivePorts>40000-40001</PassivePorts>
      <Priority>2</Priority>
      <Event Value="Initial">
        <ResourceList>
          <Streams Bandwidth="1 MB/s" LongestStall="2 s"/>
        </ResourceList>
      </Event>
    </FTPService>
    <BackupService Name="archive">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18092</Port>
      <Frequency>daily</Frequency>
      <Depth>7</Depth>
      <Event Value="Initial">
        <ResourceList>
          <Storage>50 GB</Storage>
        </ResourceList>
      </Event>
      <Event Value="Night">
        <When From="23:00" To="03:00"/>
        <ResourceList>
          <GuaranteedBandwidth>
            <GuaranteedValue>40 Mbit/s</GuaranteedValue>
            <Availability>
              <RunningInterval>5 min</RunningInterval>
              <SampleInterval>5 s</SampleInterval>
              <Limit>99.9%</Limit>
            </Availability>
          </GuaranteedBandwidth>
          <Storage>50 GB</Storage>
        </ResourceList>
      </Event>
    </BackupService>
  </ServicesSection>
</ESLA>
